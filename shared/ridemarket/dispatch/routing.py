"""A new order of tasks for one driver, checked against every rule before anything changes."""

from collections.abc import Iterable
from typing import NamedTuple

from ridemarket.dispatch.decisions import Cause
from ridemarket.dispatch.fleet import Choice, Fleet, Standing, standing_after
from ridemarket.dispatch.state import Ride, Shift
from ridemarket.market.point import Point
from ridemarket.market.task import Task


class Request(NamedTuple):
    """A task that is to be given a driver, for the first time or again."""

    task: Task
    cause: Cause
    number: int | None = None
    """The sequence of its first answer, if it has had one."""
    declined_by: tuple[str, ...] = ()


class Reroute(NamedTuple):
    """The driver keeps their first `kept` rides, and then has these."""

    shift: Shift
    kept: int
    legs: list[tuple[Request, Choice]]


def request_of(ride: Ride, cause: Cause = Cause.REPLANNED) -> Request:
    return Request(ride.assignment.task, cause, ride.assignment.task_number, ride.declined_by)


def reroute(
    fleet: Fleet,
    shift: Shift,
    kept: int,
    requests: Iterable[Request],
    now: float,
    start: Point | None = None,
) -> Reroute | None:
    """None if a rule forbids it. With `start`, the driver sets out from there at `now`."""
    standing, legs = standing_after(shift, kept), []
    if start:
        free_at = max(now, shift.free_at, shift.driver.shift_start)
        standing = standing._replace(place=start, free_at=free_at)
        # A measured ride may beat empty driving, so a way that leads to one need not lead home.
        if start != shift.place and not _can_get_home(fleet, shift, standing):
            return None
    for request in requests:
        task = request.task
        choice = fleet.terms_for(shift, standing, task, now)
        if choice is None or shift.driver.driver_id in request.declined_by:
            return None
        legs.append((request, choice))
        profit, tasks_left = standing.profit + choice.margin, standing.tasks_left - 1
        standing = Standing(task.dropoff, task.dropoff_by, profit, tasks_left)
    return Reroute(shift, kept, legs)


def _can_get_home(fleet: Fleet, shift: Shift, standing: Standing) -> bool:
    driver = shift.driver
    km = fleet.travel.leg_km(standing.place, driver.destination)
    return standing.free_at + km * driver.seconds_per_km(fleet.settings) <= driver.shift_end
