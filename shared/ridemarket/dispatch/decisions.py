"""What the engine answers. A market's decisions are numbered from 1, without gaps."""

from dataclasses import dataclass

from ridemarket.dispatch.events import MarketOpened
from ridemarket.market.driver import Driver
from ridemarket.market.point import Point
from ridemarket.market.reasons import Reason
from ridemarket.market.task import Task


@dataclass(frozen=True, slots=True)
class Decision:
    sequence: int
    at: float
    """The market's time, in Unix seconds."""


@dataclass(frozen=True, slots=True)
class MarketAccepted(Decision):
    opening: MarketOpened


@dataclass(frozen=True, slots=True)
class ShiftAccepted(Decision):
    driver: Driver


@dataclass(frozen=True, slots=True, kw_only=True)
class TaskAssigned(Decision):
    task: Task
    driver_id: str
    departs_from: Point
    departs_at: float
    arrives_at: float
    approach_km: float
    margin: float
    """What the task adds to the driver's profit (Eq. 14)."""
    runner_up_margin: float | None
    """The margin of the policy's second choice, if it had one."""


@dataclass(frozen=True, slots=True)
class TaskRejected(Decision):
    task: Task
    reason: Reason


@dataclass(frozen=True, slots=True)
class MarketEnded(Decision):
    pass
