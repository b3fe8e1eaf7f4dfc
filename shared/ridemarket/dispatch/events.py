"""What happens in a market. Times are Unix seconds.

Events and decisions are msgspec structs, which are made ten times faster than dataclasses.
"""

from msgspec import Struct, field

from ridemarket.dispatch.history import UsualDemand
from ridemarket.market.checks import Checks
from ridemarket.market.driver import Driver
from ridemarket.market.objective import Objective
from ridemarket.market.point import Point
from ridemarket.market.pricing import Tariff
from ridemarket.market.settings import Settings
from ridemarket.market.task import Task

DEFAULT_SILENCE_LIMIT_S = 900.0


class MarketOpened(Struct, frozen=True, kw_only=True):
    settings: Settings
    policy: str
    at: float = 0.0
    objective: Objective = Objective.PROFIT
    tariff: Tariff = field(default_factory=Tariff)
    silence_limit_s: float = DEFAULT_SILENCE_LIMIT_S
    """A driver whose locations have stopped for longer is offered no work. 0 for no limit."""
    fingerprint: str = ""
    """Tells a repeat of this market from another one under the same id."""
    history: tuple[UsualDemand, ...] = ()
    """What earlier days were like, for `lookahead` to start from."""
    may_turn_down: bool = False
    """Reject a new task if even its best candidate scores below zero."""

    def __post_init__(self) -> None:
        checks = Checks()
        checks.times(opened_at=self.at)
        checks.within("silence_limit_s", self.silence_limit_s, 0, 86_400)
        if self.fingerprint:
            checks.identifier("fingerprint", self.fingerprint)
        checks.finish()


class ShiftAnnounced(Struct, frozen=True):
    driver: Driver


class ShiftChanged(Struct, frozen=True):
    driver: Driver
    at: float


class ShiftEnded(Struct, frozen=True):
    driver_id: str
    at: float


class DriverLocated(Struct, frozen=True):
    driver_id: str
    position: Point
    at: float


class TaskPublished(Struct, frozen=True):
    task: Task
    needs_quote: bool = False
    """The task came without a price, and its own is a placeholder."""

    @property
    def at(self) -> float:
        return self.task.published_at


class RideEvent(Struct, frozen=True):
    task_id: str
    at: float


class RiderPickedUp(RideEvent, frozen=True):
    pass


class RideFinished(RideEvent, frozen=True):
    pass


class TaskCancelled(RideEvent, frozen=True):
    pass


class RiderMissed(RideEvent, frozen=True):
    """The driver was at the pickup, and the rider did not show."""


class DriverDeclined(RideEvent, frozen=True):
    driver_id: str


class MarketClosed(Struct, frozen=True):
    pass


Event = (
    MarketOpened
    | ShiftAnnounced
    | ShiftChanged
    | ShiftEnded
    | DriverLocated
    | TaskPublished
    | RideEvent
    | MarketClosed
)
