"""Numbers the decisions, and collects those that one event leads to."""

from typing import Any, TypeVar

from ridemarket.dispatch.decisions import Decision
from ridemarket.dispatch.state import MarketState

_Decision = TypeVar("_Decision", bound=Decision)


class Journal:
    def __init__(self, state: MarketState) -> None:
        self._state = state
        self._pending: list[Decision] = []

    @property
    def next_sequence(self) -> int:
        return self._state.sequence + 1

    def add(self, kind: type[_Decision], at: float, *fields: Any) -> _Decision:
        self._state.sequence += 1
        decision = kind(self._state.sequence, at, *fields)
        self._pending.append(decision)
        return decision

    def take(self) -> list[Decision]:
        taken, self._pending = self._pending, []
        return taken
