"""The life of a ride, from the offer to its end."""

from collections.abc import Callable, Sequence

from ridemarket.dispatch.clock import DAY_S
from ridemarket.dispatch.decisions import (
    Cause,
    Ending,
    RideEnded,
    RideStarted,
    TaskAssigned,
    TaskRejected,
)
from ridemarket.dispatch.drives import Drives
from ridemarket.dispatch.fleet import Choice, Fleet, standing_after
from ridemarket.dispatch.journal import Journal
from ridemarket.dispatch.routing import Request, Reroute, request_of
from ridemarket.dispatch.state import Ride, Shift
from ridemarket.errors import InputError
from ridemarket.market.reasons import Reason

_UNREPORTED_GRACE_S = 2 * 3600.0
"""After this, a ride that nobody has reported on is taken to have finished on time."""


class Rides:
    def __init__(self, fleet: Fleet, drives: Drives, journal: Journal, may_turn_down: bool) -> None:
        self.answer: Callable[[Request, float], None] = self.append
        """How a task gets its driver. A planner puts its own way here."""
        self._fleet, self._drives, self._journal = fleet, drives, journal
        self._may_turn_down = may_turn_down
        self._open = {
            ride.assignment.task.task_id: (shift, ride)
            for shift in fleet.shifts
            for ride in shift.rides
        }

    def find(self, task_id: str) -> tuple[Shift, Ride] | None:
        return self._open.get(task_id)

    def append(self, request: Request, now: float) -> None:
        """Put the task at the end of the route of whoever the policy scores highest."""
        chosen = self._fleet.choose(request.task, now, request.declined_by)
        if isinstance(chosen, Reason):
            self.reject(request, now, chosen)
        elif not self.turns_down(request, now, chosen[1].score):
            self._give(chosen[0], request, chosen[1], now)
            self._fleet.refresh(chosen[0])

    def reject(self, request: Request, now: float, reason: Reason) -> None:
        number = request.number or self._journal.next_sequence
        self._journal.add(TaskRejected, now, number, request.task, request.cause, reason)

    def turns_down(self, request: Request, now: float, score: float | None) -> bool:
        """Never a rider who has been told yes."""
        if self._may_turn_down and request.cause is Cause.PUBLISHED and (score or 0) < 0:
            self.reject(request, now, Reason.TURNED_DOWN)
            return True
        return False

    def reroute(self, routes: Sequence[Reroute], now: float) -> None:
        """Between them, the new routes hold every ride that the old ones lose."""
        for shift, kept, _ in routes:
            if kept == 0:
                self._drives.stop(shift, now)
        self.follow(routes, now)

    def follow(self, routes: Sequence[Reroute], now: float) -> None:
        for shift, kept, legs in routes:
            del shift.rides[kept:]
            for request, choice in legs:
                self._give(shift, request, choice, now)
            self._fleet.refresh(shift)

    def pick_up(self, shift: Shift, ride: Ride, at: float) -> None:
        if not ride.picked_up:
            self._come_to(shift, ride, at)
            ride.picked_up, given = True, ride.assignment
            self._fleet.touch(shift)
            self._journal.add(
                RideStarted, at, given.task_number, given.task.task_id, given.driver_id
            )

    def finish(self, shift: Shift, ride: Ride, at: float) -> None:
        self._come_to(shift, ride, at)
        self._finish_first(shift, at, presumed=False)
        if at != ride.assignment.task.dropoff_by:
            self.replan(shift, 0, at, Cause.EARLIER_RIDE_CHANGED)

    def cancel(self, shift: Shift, ride: Ride, at: float) -> None:
        given, drive = ride.assignment, self._drives.drive
        if ride.picked_up:
            drive(shift, given.task.pickup, given.departs_at, at, whole_way=True)
            drive(shift, given.task.dropoff, given.task.pickup_by, at)
        elif shift.rides[0] is ride and at > given.departs_at:
            self._drives.stop(shift, at)
        self._end(ride, at, Ending.CANCELLED, presumed=False)
        self._take_off(shift, ride, at)

    def miss(self, shift: Shift, ride: Ride, at: float) -> None:
        _require_unstarted(ride, "its rider cannot be missing")
        self._come_to(shift, ride, at)
        given = ride.assignment
        self._drives.drive(shift, given.task.pickup, given.departs_at, at, whole_way=True)
        self._end(ride, at, Ending.NO_SHOW, presumed=False)
        self._take_off(shift, ride, at)

    def decline(self, shift: Shift, ride: Ride, at: float) -> None:
        _require_unstarted(ride, "it cannot be declined")
        self._take_off(shift, ride, at)
        ride.declined_by += (shift.driver.driver_id,)
        self.answer(request_of(ride, Cause.DRIVER_DECLINED), at)

    def replan(self, shift: Shift, kept: int, now: float, cause: Cause) -> None:
        """Check the rides after the first `kept` anew, and offer others those now out of reach."""
        waiting, lost = shift.rides[kept:], []
        del shift.rides[kept:]
        for ride in waiting:
            old, standing = ride.assignment, standing_after(shift, len(shift.rides))
            is_under_way = (
                standing.place == old.departs_from and standing.free_at <= old.departs_at <= now
            )
            since = old.departs_at if is_under_way else now
            if choice := self._fleet.terms_for(shift, standing, old.task, since):
                self._give(shift, request_of(ride, cause), choice, now)
                continue
            if is_under_way and not shift.rides:
                self._drives.end_move(shift, now, at_target=True)
                self._drives.drive(shift, old.task.pickup, old.departs_at, now)
            del self._open[old.task.task_id]
            lost.append(ride)
        self._fleet.refresh(shift)
        for ride in lost:
            self.answer(request_of(ride, cause), now)

    def finish_unreported(self, shift: Shift, at: float) -> None:
        """An app that reports no pickups reports no finishes either."""
        while shift.rides and not shift.rides[0].picked_up and _first_due_at(shift) <= at:
            self._finish_first(shift, _first_due_at(shift), presumed=True)

    def finish_all(self, shift: Shift) -> None:
        while shift.rides:
            self._finish_first(shift, _first_due_at(shift), presumed=True)

    def finish_overdue(self, shift: Shift, clock: float) -> None:
        while shift.rides:
            grace_s = DAY_S if shift.rides[0].picked_up else _UNREPORTED_GRACE_S
            if clock < _first_due_at(shift) + grace_s:
                break
            self._finish_first(shift, _first_due_at(shift), presumed=True)

    def _give(self, shift: Shift, request: Request, choice: Choice, now: float) -> None:
        """A ride that stays with its driver on the same terms needs no new answer."""
        task, cause, number, declined_by = request
        holder, ride = self._open.get(task.task_id) or (None, None)
        if ride and holder is shift:
            old = ride.assignment
            terms = old.departs_from, old.departs_at, old.arrives_at, old.approach_km, old.margin
            if terms == choice[:5]:
                shift.rides.append(ride)
                return
            if choice.score is None:
                reasons = old.candidates, old.score, old.runner_up_id, old.runner_up_score
                choice = Choice(*choice[:5], old.runner_up_margin, *reasons)
        which = number or self._journal.next_sequence, task, cause, shift.driver.driver_id
        ride = Ride(self._journal.add(TaskAssigned, now, *which, *choice), declined_by)
        shift.rides.append(ride)
        self._open[task.task_id] = shift, ride

    def _take_off(self, shift: Shift, ride: Ride, now: float) -> None:
        position = shift.rides.index(ride)
        del shift.rides[position], self._open[ride.assignment.task.task_id]
        self.replan(shift, position, now, Cause.EARLIER_RIDE_CHANGED)

    def _come_to(self, shift: Shift, ride: Ride, at: float) -> None:
        """News of a ride means that whatever was to come before it is done."""
        if shift.move:
            self._drives.end_move(shift, at, at_target=True)
        while shift.rides[0] is not ride:
            self._finish_first(shift, min(_first_due_at(shift), at), presumed=True)

    def _finish_first(self, shift: Shift, at: float, *, presumed: bool) -> None:
        if shift.move:
            self._drives.end_move(shift, at, at_target=True)
        ride = shift.rides.pop(0)
        task = ride.assignment.task
        del self._open[task.task_id]
        shift.place, shift.free_at = task.dropoff, at
        shift.profit += ride.assignment.margin
        shift.finished += 1
        self._end(ride, at, Ending.FINISHED, presumed=presumed)
        if at == task.dropoff_by:
            self._fleet.touch(shift)
        else:
            self._fleet.refresh(shift)

    def _end(self, ride: Ride, at: float, ending: Ending, *, presumed: bool) -> None:
        given = ride.assignment
        which = given.task_number, given.task.task_id, given.driver_id
        self._journal.add(RideEnded, at, *which, ending, given.task.price, presumed)


def _first_due_at(shift: Shift) -> float:
    return shift.rides[0].assignment.task.dropoff_by


def _require_unstarted(ride: Ride, consequence: str) -> None:
    if ride.picked_up:
        raise InputError(
            f"task {ride.assignment.task.task_id!r} has been picked up, so {consequence}. "
            "Send ride_finished or task_cancelled."
        )
