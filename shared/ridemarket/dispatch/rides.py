"""The life of a ride, from the offer to its end."""

from ridemarket.dispatch.clock import DAY_S
from ridemarket.dispatch.decisions import (
    Cause,
    DriverMoved,
    Ending,
    RideEnded,
    RideStarted,
    TaskAssigned,
    TaskRejected,
)
from ridemarket.dispatch.fleet import Choice, Fleet, last_stop
from ridemarket.dispatch.journal import Journal
from ridemarket.dispatch.state import Ride, Shift
from ridemarket.errors import InputError
from ridemarket.market.point import Point
from ridemarket.market.reasons import Reason
from ridemarket.market.task import Task
from ridemarket.market.time import to_microsecond

_UNREPORTED_GRACE_S = 2 * 3600.0
"""After this, a ride that nobody has reported on is taken to have finished on time."""


class Rides:
    def __init__(self, fleet: Fleet, journal: Journal) -> None:
        self._fleet, self._journal = fleet, journal
        self._open = {
            ride.assignment.task.task_id: (shift, ride)
            for shift in fleet.shifts
            for ride in shift.rides
        }

    def find(self, task_id: str) -> tuple[Shift, Ride] | None:
        return self._open.get(task_id)

    def offer(
        self, number: int, task: Task, now: float, cause: Cause, declined_by: tuple[str, ...] = ()
    ) -> None:
        choice = self._fleet.choose(task, now, declined_by)
        if isinstance(choice, Reason):
            self._journal.add(TaskRejected, now, number, task, cause, choice)
        else:
            self._append(
                choice.shift, Ride(self._assign(number, task, now, cause, choice), declined_by)
            )

    def pick_up(self, shift: Shift, ride: Ride, at: float) -> None:
        if not ride.picked_up:
            self._finish_those_before(shift, ride, at)
            ride.picked_up, given = True, ride.assignment
            self._journal.add(
                RideStarted, at, given.task_number, given.task.task_id, given.driver_id
            )

    def finish(self, shift: Shift, ride: Ride, at: float) -> None:
        self._finish_those_before(shift, ride, at)
        self._finish_first(shift, at, presumed=False)
        if at != ride.assignment.task.dropoff_by:
            self.replan(shift, 0, at, Cause.EARLIER_RIDE_CHANGED)

    def cancel(self, shift: Shift, ride: Ride, at: float) -> None:
        self._stop_short(shift, ride, at)
        self._end(ride, at, Ending.CANCELLED, presumed=False)
        self._take_off(shift, ride, at)

    def miss(self, shift: Shift, ride: Ride, at: float) -> None:
        _require_unstarted(ride, "its rider cannot be missing")
        self._finish_those_before(shift, ride, at)
        given = ride.assignment
        self._drive(shift, given.task.pickup, given.departs_at, at, whole_way=True)
        self._end(ride, at, Ending.NO_SHOW, presumed=False)
        self._take_off(shift, ride, at)

    def decline(self, shift: Shift, ride: Ride, at: float) -> None:
        _require_unstarted(ride, "it cannot be declined")
        self._take_off(shift, ride, at)
        declined_by, given = (*ride.declined_by, shift.driver.driver_id), ride.assignment
        self.offer(given.task_number, given.task, at, Cause.DRIVER_DECLINED, declined_by)

    def replan(self, shift: Shift, kept: int, now: float, cause: Cause) -> None:
        """Check the rides after the first `kept` anew, and offer others those now out of reach."""
        waiting, lost = shift.rides[kept:], []
        del shift.rides[kept:]
        for ride in waiting:
            old = ride.assignment
            place, free_at = last_stop(shift)
            is_under_way = place == old.departs_from and free_at <= old.departs_at <= now
            choice = self._fleet.terms_for(shift, old.task, old.departs_at if is_under_way else now)
            if choice is None:
                if is_under_way and not shift.rides:
                    self._drive(shift, old.task.pickup, old.departs_at, now)
                del self._open[old.task.task_id]
                lost.append(ride)
                continue
            terms = (place, choice.departs_at, to_microsecond(choice.arrives_at), choice.margin)
            if terms != (old.departs_from, old.departs_at, old.arrives_at, old.margin):
                ride.assignment = self._assign(old.task_number, old.task, now, cause, choice)
            shift.rides.append(ride)
        self._fleet.refresh(shift)
        for ride in lost:
            old = ride.assignment
            self.offer(old.task_number, old.task, now, cause, ride.declined_by)

    def finish_all(self, shift: Shift) -> None:
        while shift.rides:
            self._finish_first(shift, shift.rides[0].assignment.task.dropoff_by, presumed=True)

    def finish_overdue(self, shift: Shift, clock: float) -> None:
        while shift.rides:
            due_at = shift.rides[0].assignment.task.dropoff_by
            if clock < due_at + (DAY_S if shift.rides[0].picked_up else _UNREPORTED_GRACE_S):
                break
            self._finish_first(shift, due_at, presumed=True)

    def _assign(
        self, number: int, task: Task, now: float, cause: Cause, choice: Choice
    ) -> TaskAssigned:
        shift, departs_at, arrives_at, *terms = choice
        whence = shift.driver.driver_id, last_stop(shift)[0], departs_at, to_microsecond(arrives_at)
        return self._journal.add(TaskAssigned, now, number, task, cause, *whence, *terms)

    def _append(self, shift: Shift, ride: Ride) -> None:
        shift.rides.append(ride)
        self._open[ride.assignment.task.task_id] = shift, ride
        self._fleet.refresh(shift)

    def _take_off(self, shift: Shift, ride: Ride, now: float) -> None:
        position = shift.rides.index(ride)
        del shift.rides[position], self._open[ride.assignment.task.task_id]
        self.replan(shift, position, now, Cause.EARLIER_RIDE_CHANGED)

    def _finish_those_before(self, shift: Shift, ride: Ride, at: float) -> None:
        while shift.rides[0] is not ride:
            due_at = shift.rides[0].assignment.task.dropoff_by
            self._finish_first(shift, min(due_at, at), presumed=True)

    def _finish_first(self, shift: Shift, at: float, *, presumed: bool) -> None:
        ride = shift.rides.pop(0)
        task = ride.assignment.task
        del self._open[task.task_id]
        shift.place, shift.free_at = task.dropoff, at
        shift.profit += ride.assignment.margin
        shift.finished += 1
        self._end(ride, at, Ending.FINISHED, presumed=presumed)
        if at != task.dropoff_by:
            self._fleet.refresh(shift)

    def _end(self, ride: Ride, at: float, ending: Ending, *, presumed: bool) -> None:
        given = ride.assignment
        which = given.task_number, given.task.task_id, given.driver_id
        self._journal.add(RideEnded, at, *which, ending, given.task.price, presumed)

    def _stop_short(self, shift: Shift, ride: Ride, now: float) -> None:
        """Leave the driver as far along as they have got with a ride that is called off."""
        if shift.rides[0] is ride:
            given = ride.assignment
            self._drive(shift, given.task.pickup, given.departs_at, now, whole_way=ride.picked_up)
            if ride.picked_up:
                self._drive(shift, given.task.dropoff, given.task.pickup_by, now)

    def _drive(
        self, shift: Shift, target: Point, departs_at: float, now: float, *, whole_way: bool = False
    ) -> None:
        driver, start, travel = shift.driver, shift.place, self._fleet.travel
        seconds = travel.leg_km(start, target) * driver.seconds_per_km(self._fleet.settings)
        share = 1 if whole_way or seconds == 0 else (now - departs_at) / seconds
        shift.place, shift.free_at = travel.along(start, target, share), max(shift.free_at, now)
        if shift.place != start:
            km, home = travel.leg_km(start, shift.place), driver.destination
            extra_km = km + travel.leg_km(shift.place, home) - travel.leg_km(start, home)
            cost = max(0.0, driver.km_cost(self._fleet.settings) * extra_km)
            ends_at = to_microsecond(min(now, departs_at + seconds))
            route = start, shift.place, min(departs_at, now)
            self._journal.add(DriverMoved, ends_at, driver.driver_id, *route, km, cost)


def _require_unstarted(ride: Ride, consequence: str) -> None:
    if ride.picked_up:
        raise InputError(
            f"task {ride.assignment.task.task_id!r} has been picked up, so {consequence}. "
            "Send ride_finished or task_cancelled."
        )
