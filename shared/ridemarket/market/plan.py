"""Who does what, in which order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ridemarket.market.checks import Checks
from ridemarket.market.point import Point


@dataclass(frozen=True, slots=True)
class Move:
    """A drive without a rider, to wait somewhere better."""

    target: Point
    depart_at: float

    def __post_init__(self) -> None:
        checks = Checks()
        checks.point("target", self.target)
        checks.times(depart_at=self.depart_at)
        checks.finish()


Stop = str | Move
"""A task, by its id, or a move."""

Routes = Mapping[str, Sequence[Stop]]
"""A plan: each driver's stops in order, by driver id. A driver left out does nothing."""
