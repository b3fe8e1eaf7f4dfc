"""What a policy or an offline method made of a market, in the terms that both share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Self

from ridemarket.compiled import working_time
from ridemarket.dispatch.policies import policy_names
from ridemarket.errors import InputError
from ridemarket.planning.results import Method, Solution
from ridemarket.playback.simulation import Simulation

NOTHING = 1e-9
"""An amount this small is a rounding error, and nothing is divided by it."""


@dataclass(frozen=True)
class Outcome:
    name: str
    result: Simulation | Solution
    seconds: float

    @classmethod
    def timed(cls, name: str, work: Callable[[], Simulation | Solution]) -> Self:
        started_at = working_time()
        return cls(name, work(), working_time() - started_at)

    @property
    def is_online(self) -> bool:
        return isinstance(self.result, Simulation)

    @property
    def cut_short(self) -> bool:
        return isinstance(self.result, Solution) and self.result.cut_short

    @property
    def lost(self) -> Mapping[str, str]:
        """Why each task that was not served was not, by its id."""
        if isinstance(self.result, Solution):
            return self.result.unserved
        return {**self.result.rejections, **self.result.abandoned}


def policies_to_compare() -> list[str]:
    """Users' own policies too. Results go by name, so none may have that of an offline method."""
    for name in (names := policy_names()):
        if name in list(Method):
            raise InputError(f"The policy {name!r} has the name of an offline method. Rename it.")
    return names


def quotient(amount: float, whole: float) -> float | None:
    """None where it would mean nothing, as in an empty market."""
    return amount / whole if whole > NOTHING else None
