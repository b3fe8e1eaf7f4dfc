"""The dispatch engine: a pure function from one market's ordered events to its decisions.

It reads no clock and does no I/O, so that after a crash it repeats itself exactly.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from ridemarket.dispatch import clock, events, quotes
from ridemarket.dispatch.decisions import Cause, Decision, MarketAccepted, MarketEnded
from ridemarket.dispatch.drives import Drives
from ridemarket.dispatch.fleet import Fleet
from ridemarket.dispatch.journal import Journal
from ridemarket.dispatch.lookahead.planner import LONGEST_WAIT_S, Planner
from ridemarket.dispatch.policies import policy_named
from ridemarket.dispatch.policies.lookahead import Lookahead
from ridemarket.dispatch.rides import Rides
from ridemarket.dispatch.roster import Roster
from ridemarket.dispatch.routing import Request
from ridemarket.dispatch.state import MarketState, Memory, Ride, Shift
from ridemarket.errors import InputError
from ridemarket.market.objective import Objective
from ridemarket.market.reasons import Reason
from ridemarket.market.time import iso_time

__all__ = ["Engine", "MarketState"]


class Engine:
    def __init__(self, state: MarketState) -> None:
        self.state = state
        policy = policy_named(state.opening.policy)
        looks_ahead = isinstance(policy, Lookahead) and not state.closed
        self._journal = journal = Journal(state)
        self._fleet = fleet = Fleet(state, policy, LONGEST_WAIT_S if looks_ahead else None)
        self._drives = drives = Drives(fleet, journal)
        self._rides = rides = Rides(fleet, drives, journal, state.opening.may_turn_down)
        self._roster = roster = Roster(state, fleet, drives, rides, journal)
        self._planner = Planner(state, fleet, drives, rides) if looks_ahead else None
        self._handlers: dict[type, Callable[[Any], None]] = {
            events.MarketOpened: self._open,
            events.ShiftAnnounced: roster.announce,
            events.ShiftChanged: roster.change,
            events.ShiftEnded: roster.end,
            events.DriverLocated: roster.locate,
            events.TaskPublished: self._answer,
            events.RiderPickedUp: partial(self._follow, rides.pick_up),
            events.RideFinished: partial(self._follow, self._finish),
            events.TaskCancelled: partial(self._follow, rides.cancel),
            events.RiderMissed: partial(self._follow, rides.miss),
            events.DriverDeclined: self._decline,
            events.MarketClosed: self._close,
        }

    def handle(self, event: events.Event) -> list[Decision]:
        """A repeated event changes nothing. Nor does an impossible one: it raises `InputError`."""
        if self.state.closed and not isinstance(event, events.MarketOpened | events.MarketClosed):
            raise InputError("the market has closed. Open one under a new market id.")
        self._handlers[type(event)](event)
        return self._journal.take()

    def _open(self, opening: events.MarketOpened) -> None:
        if opening != self.state.opening:
            raise InputError(
                "this market id is taken by a different market, or by the same one with "
                "other options. Use a new market id."
            )
        if self.state.sequence == 0:
            self._journal.add(MarketAccepted, opening.at, opening)

    def _answer(self, event: events.TaskPublished) -> None:
        task, state, memory = event.task, self.state, self.state.memory
        if task.task_id in memory.answered or self._rides.find(task.task_id):
            return
        if task.published_at < memory.clock - clock.MEMORY_S:
            raise InputError(
                f"task {task.task_id!r} was published at {iso_time(task.published_at)}, too long "
                f"before the market's time ({iso_time(memory.clock)}) to tell it from a repeat."
            )
        if len(memory.answered) >= clock.MAX_REMEMBERED_TASKS:
            raise InputError(
                f"the market is at its limit of {clock.MAX_REMEMBERED_TASKS:,} tasks in six hours "
                "of its time. Check the sender's clock, and carry on in smaller markets."
            )
        memory.answered[task.task_id] = task.dropoff_by
        clock.witness(memory, task.published_at, has_shifts=bool(state.shifts))
        if clock.is_time_to_tidy(memory):
            clock.forget_old_requests(memory)
            self._roster.tidy()

        now = max(memory.clock, task.published_at)
        if event.needs_quote:
            task = quotes.quoted(state, self._fleet, task, now)
        quotes.note_request(state, task)
        minds_worth = event.needs_quote or state.opening.objective is Objective.WELFARE
        if minds_worth and task.price > task.worth:
            self._rides.reject(Request(task, Cause.PUBLISHED), now, Reason.PRICE_TOO_HIGH)
            return
        self._rides.answer(Request(task, Cause.PUBLISHED), now)
        if self._planner:
            self._planner.after_request(task, now)

    def _finish(self, shift: Shift, ride: Ride, at: float) -> None:
        self._rides.finish(shift, ride, at)
        if self._planner:
            self._planner.after_ride(shift, at)

    def _follow(self, step: Callable[[Shift, Ride, float], None], event: events.RideEvent) -> None:
        """News of a task that was rejected, or has ended, is no fault: it crossed the answer."""
        if found := self._rides.find(event.task_id):
            shift, ride = found
            task = ride.assignment.task
            if not task.published_at <= event.at <= task.dropoff_by + clock.DAY_S:
                raise InputError(
                    f"its time ({iso_time(event.at)}) is before task {task.task_id!r} was "
                    "published, or over a day after its drop-off. Check the sender's clock."
                )
            step(shift, ride, event.at)
        elif event.task_id not in self.state.memory.answered:
            raise InputError(f"task {event.task_id[:200]!r} is unknown, or ended long ago.")

    def _decline(self, event: events.DriverDeclined) -> None:
        found = self._rides.find(event.task_id)
        if not found or found[0].driver.driver_id == event.driver_id:
            self._follow(self._rides.decline, event)

    def _close(self, _: events.MarketClosed) -> None:
        state = self.state
        if not state.closed:
            heard_at = state.foresight and state.foresight.heard_at
            now = max([state.opening.at, *state.memory.latest_times, heard_at or 0])
            for shift in state.shifts:
                self._rides.finish_all(shift)
                self._drives.end_move(shift, now)
            self._journal.add(MarketEnded, now)
            state.closed, state.memory, state.foresight = True, Memory(), None
            self._fleet.keep_only([])
