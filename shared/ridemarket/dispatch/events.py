"""What happens in a market. Times are Unix seconds."""

from dataclasses import dataclass

from ridemarket.market.checks import Checks
from ridemarket.market.driver import Driver
from ridemarket.market.point import Point
from ridemarket.market.settings import Settings
from ridemarket.market.task import Task


@dataclass(frozen=True, slots=True, kw_only=True)
class MarketOpened:
    settings: Settings
    policy: str
    at: float = 0.0
    fingerprint: str = ""
    """Tells a repeat of this market from another one under the same id."""

    def __post_init__(self) -> None:
        checks = Checks()
        checks.times(opened_at=self.at)
        checks.finish()


@dataclass(frozen=True, slots=True)
class ShiftAnnounced:
    driver: Driver


@dataclass(frozen=True, slots=True)
class DriverLocated:
    driver_id: str
    position: Point
    at: float

    def __post_init__(self) -> None:
        checks = Checks()
        checks.point("position", self.position)
        checks.times(located_at=self.at)
        checks.finish()


@dataclass(frozen=True, slots=True)
class TaskPublished:
    task: Task

    @property
    def at(self) -> float:
        return self.task.published_at


@dataclass(frozen=True, slots=True)
class MarketClosed:
    pass


Event = MarketOpened | ShiftAnnounced | DriverLocated | TaskPublished | MarketClosed
