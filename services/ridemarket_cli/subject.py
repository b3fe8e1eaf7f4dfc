"""The market that a planning command is about, and who does the planning."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar

import ridemarket
from ridemarket import Bound, Evaluation, InputError, Market, Settings, Solution
from ridemarket_runtime.logs import quieten_grpc

if TYPE_CHECKING:
    from ridemarket_optimizer import LiveDispatch, OptimizerClient

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Answer(Generic[_Result]):
    result: _Result
    settings: Settings
    task_count: int
    live: "LiveDispatch | None" = None


@dataclass(frozen=True)
class Subject:
    market: Market | str
    """One that was read from a folder, or the id of one in the ledger."""
    optimizer: "OptimizerClient | None"

    @classmethod
    def named(cls, name: str, server: str | None, *, from_ledger: bool) -> Self:
        if server is None:
            if from_ledger:
                raise InputError("--from-ledger needs an optimizer to read it. Give --server.")
            return cls(ridemarket.read_market(name), None)
        quieten_grpc()
        # Imported only now, as gRPC takes a noticeable part of a short time limit to load.
        from ridemarket_optimizer import OptimizerClient

        optimizer = OptimizerClient(server)
        is_folder = Path(name).exists() and not from_ledger
        return cls(ridemarket.read_market(name) if is_folder else name, optimizer)

    @property
    def known_task_count(self) -> int:
        return len(self.market.tasks) if isinstance(self.market, Market) else 0

    def solve(self, *arguments: Any, **controls: Any) -> Answer[Solution]:
        return self._ask("solve", *arguments, **controls)

    def bound(self, *arguments: Any, **controls: Any) -> Answer[Bound]:
        return self._ask("bound", *arguments, **controls)

    def evaluate(self, *arguments: Any) -> Answer[Evaluation]:
        return self._ask("evaluate", *arguments)

    def _ask(self, call: str, *arguments: Any, **controls: Any) -> Answer[Any]:
        """The client mirrors the library, so one name and one list of arguments serve both."""
        if isinstance(market := self.market, Market):
            result = getattr(self.optimizer or ridemarket, call)(market, *arguments, **controls)
            return Answer(result, market.settings, len(market.tasks))
        ask_about_ledger = getattr(self.optimizer, f"{call}_in_ledger")
        try:
            result, live = ask_about_ledger(market, *arguments, **controls)
        except InputError as error:
            if error.problems[0].field == "market_id" and not Path(market).exists():
                raise InputError(*error.problems, "Nor is there such a folder.") from None
            raise
        return Answer(result, live.settings, live.task_count, live)
