"""What the engine answers. A market's decisions are numbered from 1, without gaps."""

from enum import StrEnum

from msgspec import Struct

from ridemarket.dispatch.events import MarketOpened
from ridemarket.market.driver import Driver
from ridemarket.market.point import Point
from ridemarket.market.reasons import Reason
from ridemarket.market.task import Task


class Cause(StrEnum):
    """Why a task is being answered."""

    PUBLISHED = "PUBLISHED"
    DRIVER_DECLINED = "DRIVER_DECLINED"
    SHIFT_CHANGED = "SHIFT_CHANGED"
    EARLIER_RIDE_CHANGED = "EARLIER_RIDE_CHANGED"
    """The driver's ride before it ended early or late, or fell away."""
    REPLANNED = "REPLANNED"
    """It was fitted around another task, or given to another driver, as that earns more."""


class Ending(StrEnum):
    FINISHED = "FINISHED"
    CANCELLED = "CANCELLED"
    NO_SHOW = "NO_SHOW"


# Decisions hold no cycles, and a day of them would keep the garbage collector busy.
class Decision(Struct, frozen=True, gc=False):
    sequence: int
    at: float
    """The market's time, in Unix seconds."""


class MarketAccepted(Decision, frozen=True):
    opening: MarketOpened


class ShiftAccepted(Decision, frozen=True):
    driver: Driver


class ShiftUpdated(Decision, frozen=True):
    shift_number: int
    """The sequence of the decision that accepted the shift."""
    driver: Driver
    ended_at: float | None


class Answer(Decision, frozen=True):
    """A task's latest answer is the one that stands."""

    task_number: int
    """The sequence of the task's first answer."""
    task: Task
    cause: Cause


class TaskAssigned(Answer, frozen=True):
    driver_id: str
    departs_from: Point
    departs_at: float
    arrives_at: float
    approach_km: float
    margin: float
    """What the task adds to the driver's profit (Eq. 14)."""
    runner_up_margin: float | None
    """The margin of the policy's second choice, if it had one."""
    candidates: int | None = None
    """How many drivers could have taken the task."""
    score: float | None = None
    """What the policy made of this driver. The highest score wins."""
    runner_up_id: str | None = None
    runner_up_score: float | None = None


class TaskRejected(Answer, frozen=True):
    reason: Reason


class RideStarted(Decision, frozen=True):
    task_number: int
    task_id: str
    driver_id: str


class RideEnded(Decision, frozen=True):
    task_number: int
    task_id: str
    driver_id: str
    ending: Ending
    price: float
    presumed: bool
    """Nobody reported the finish, so it is taken to have been on time."""


class MoveOrdered(Decision, frozen=True):
    """An idle driver is to go and wait elsewhere. `DriverMoved` follows, with how far they got."""

    driver_id: str
    start: Point
    target: Point
    arrives_at: float
    km: float
    expected_gain: float
    """How much more the market is expected to earn, after the move's cost."""


class DriverMoved(Decision, frozen=True):
    """A drive that no fare pays for: an ordered move, or the way to a task that fell away."""

    driver_id: str
    start: Point
    end: Point
    departs_at: float
    km: float
    cost: float
    """What it adds to the driver's costs, the way home included. The platform repays this."""


class MarketEnded(Decision, frozen=True):
    pass
