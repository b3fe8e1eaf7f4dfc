"""The dispatch engine: a pure function from one market's ordered events to its decisions.

It reads no clock and does no I/O, so that after a crash it repeats itself exactly.
"""

from dataclasses import dataclass, field

from ridemarket.dispatch.decisions import (
    Decision,
    MarketAccepted,
    MarketEnded,
    ShiftAccepted,
    TaskAssigned,
    TaskRejected,
)
from ridemarket.dispatch.events import (
    DriverLocated,
    Event,
    MarketClosed,
    MarketOpened,
    ShiftAnnounced,
    TaskPublished,
)
from ridemarket.dispatch.fleet import Fleet
from ridemarket.dispatch.policies import policy_named
from ridemarket.dispatch.shift import Shift
from ridemarket.errors import InputError
from ridemarket.market.driver import Driver
from ridemarket.market.reasons import Reason
from ridemarket.market.task import Task
from ridemarket.market.time import to_microsecond


@dataclass(slots=True)
class MarketState:
    """All that an engine knows: one built from a copy of this decides the same from there on."""

    opening: MarketOpened
    sequence: int = 0
    clock: float = 0.0
    closed: bool = False
    shifts: list[Shift] = field(default_factory=list)
    answered: set[str] = field(default_factory=set)


class Engine:
    def __init__(self, state: MarketState) -> None:
        self.state = state
        self._policy = policy_named(state.opening.policy)
        self._fleet = Fleet(state.opening.settings, state.shifts)
        state.shifts = self._fleet.shifts

    def handle(self, event: Event) -> list[Decision]:
        """A repeated event changes nothing. Nor does an impossible one: it raises `InputError`."""
        if self.state.closed and not isinstance(event, MarketOpened | MarketClosed):
            raise InputError("the market has closed. Open one under a new market id.")
        match event:
            case DriverLocated():
                return self._locate(event)
            case TaskPublished():
                return self._answer(event.task)
            case ShiftAnnounced():
                return self._enrol(event.driver)
            case MarketOpened():
                return self._open(event)
            case MarketClosed():
                return self._close()

    def _next_sequence(self) -> int:
        self.state.sequence += 1
        return self.state.sequence

    def _open(self, opening: MarketOpened) -> list[Decision]:
        if opening != self.state.opening:
            raise InputError(
                "this market id is taken by a different market, or by the same one with "
                "other options. Use a new market id."
            )
        if self.state.sequence:
            return []
        self.state.clock = opening.at
        return [MarketAccepted(self._next_sequence(), opening.at, opening)]

    def _enrol(self, driver: Driver) -> list[Decision]:
        if known := self._fleet.get(driver.driver_id):
            if known.driver == driver:
                return []
            raise InputError(f"driver {driver.driver_id!r} has a shift already. Use a new id.")
        self._fleet.add(Shift(driver, driver.origin))
        return [ShiftAccepted(self._next_sequence(), self.state.clock, driver)]

    def _locate(self, event: DriverLocated) -> list[Decision]:
        shift = self._fleet.get(event.driver_id)
        if shift is None:
            raise InputError(f"driver {event.driver_id!r} has no shift. Announce it first.")
        if event.at >= shift.place_at:
            shift.place, shift.place_at = event.position, event.at
            self._fleet.refresh(shift)
        return []

    def _answer(self, task: Task) -> list[Decision]:
        state = self.state
        if task.task_id in state.answered:
            return []
        state.answered.add(task.task_id)
        now = state.clock = max(state.clock, task.published_at)
        choice = self._fleet.choose(task, now, self._policy)
        if isinstance(choice, Reason):
            return [TaskRejected(self._next_sequence(), now, task, choice)]
        shift = choice.shift
        assigned = TaskAssigned(
            self._next_sequence(),
            now,
            task=task,
            driver_id=shift.driver.driver_id,
            departs_from=shift.place,
            departs_at=choice.departs_at,
            arrives_at=to_microsecond(choice.arrives_at),
            approach_km=choice.approach_km,
            margin=choice.margin,
            runner_up_margin=choice.runner_up_margin,
        )
        shift.place, shift.place_at = task.dropoff, task.dropoff_by
        shift.profit += choice.margin
        shift.tasks_taken += 1
        self._fleet.refresh(shift)
        return [assigned]

    def _close(self) -> list[Decision]:
        if self.state.closed:
            return []
        self.state.closed = True
        self.state.shifts.clear()
        self.state.answered.clear()
        return [MarketEnded(self._next_sequence(), self.state.clock)]
