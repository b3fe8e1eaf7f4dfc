"""The drivers' days as the kernels read them: booked rides, and the gaps around them.

A gap has a start, an end and two times, just as a shift has. So a ride booked hours ahead only
splits its driver's shift in two, and either part can take tasks and be valued like any other.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ridemarket.compiled import Records, inlined, tight_kernel
from ridemarket.dispatch.fleet import Fleet, due_home_at
from ridemarket.dispatch.state import Shift
from ridemarket.market.task import Task
from ridemarket.market.travel import (
    SITE,
    Site,
    on_time,
    road_km,
    site_along,
    site_at,
    site_of,
    store_site,
)

_DAY_FIGURES = (
    "number",
    "free_at",
    "due_home_at",
    "heard_until",
    "pace",
    "cost_per_km",
    "tasks_left",
    "profit",  # That of the finished rides.
    "moves_at",
    "move_ends_at",  # Infinite without a move.
    "sets_out_at",  # For the first ride. Infinite without one.
    "gets_there_at",
)
_RIDE_FIGURES = (
    "pickup_by",
    "dropoff_by",
    "price",
    "km",
    "slowest_pace",
    "begins_at",  # From then on it is its driver's for good.
    "profit",  # The driver's, once it is done.
)
DAY = np.dtype(
    [(name, "f8") for name in _DAY_FIGURES]
    + [("rides", "i8"), ("place", SITE), ("target", SITE), ("home", SITE)]
)
RIDE = np.dtype([(name, "f8") for name in _RIDE_FIGURES] + [("pickup", SITE), ("dropoff", SITE)])


class Gap(NamedTuple):
    start: Site
    free_at: float
    end: Site
    due_at: float


class Board:
    """A copy of the fleet, in the same columns."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self.days, self.rides = np.zeros(0, DAY), np.zeros((0, 2), RIDE)
        self._all_days = self.days

    def catch_up(self) -> None:
        shifts, changed = self._fleet.shifts, self._fleet.changed
        if len(shifts) != len(self.days):
            self._make_room(len(shifts), 0)
        while changed:
            column = changed.pop()
            self._copy(column, shifts[column])

    def describe(self, task: Task, into: Records, position: int = 0, *booking: float) -> None:
        travel = self._fleet.travel
        terms = task.price, task.km(travel), task.slowest_seconds_per_km(travel)
        times = task.pickup_by, task.dropoff_by
        figures = np.array((*times, *terms, *(booking or (0, 0)), *task.pickup, *task.dropoff))
        _set_ride(into, position, figures)

    def _copy(self, column: int, shift: Shift) -> None:
        driver, move, rides, settings = shift.driver, shift.move, shift.rides, self._fleet.settings
        if len(rides) > self.rides.shape[1]:
            self._make_room(len(self.days), len(rides))
        first = rides[0].assignment if rides else None
        figures = (
            shift.number,
            max(shift.free_at, driver.shift_start),
            due_home_at(shift),
            self._fleet.heard_until(shift),
            driver.seconds_per_km(settings),
            driver.km_cost(settings),
            driver.task_cap - shift.finished - len(rides),
            shift.profit,
            *((move.at, move.arrives_at) if move else (math.inf, math.inf)),
            *((first.departs_at, first.arrives_at) if first else (math.inf, math.inf)),
            *shift.place,
            *(move.target if move else shift.place),
            *driver.destination,
        )
        _set_day(self.days, column, np.array(figures), len(rides))
        profit = shift.profit
        for position, ride in enumerate(rides):
            task, profit = ride.assignment.task, profit + ride.assignment.margin
            begins_at = -math.inf if ride.picked_up else task.pickup_by
            self.describe(task, self.rides[column], position, begins_at, profit)

    def _make_room(self, days: int, rides: int) -> None:
        more_days = days if days > len(self._all_days) else 0
        more_rides = rides if rides > self.rides.shape[1] else 0
        if more_days or more_rides:
            self._all_days = np.append(self._all_days, np.zeros(more_days, DAY))
            had, self.rides = (
                self.rides,
                np.zeros((len(self._all_days), self.rides.shape[1] + more_rides), RIDE),
            )
            self.rides[: had.shape[0], : had.shape[1]] = had
        self.days = self._all_days[:days]


@tight_kernel
def _set_day(days: Records, column: int, figures: Any, rides: int) -> None:
    day = days[column]
    day.number, day.free_at, day.due_home_at, day.heard_until = figures[:4]
    day.pace, day.cost_per_km, day.tasks_left, day.profit = figures[4:8]
    day.moves_at, day.move_ends_at, day.sets_out_at, day.gets_there_at = figures[8:12]
    day.rides = rides
    store_site(day.place, site_of(figures[12], figures[13]))
    store_site(day.target, site_of(figures[14], figures[15]))
    store_site(day.home, site_of(figures[16], figures[17]))


@tight_kernel
def _set_ride(rides: Records, position: int, figures: Any) -> None:
    ride = rides[position]
    ride.pickup_by, ride.dropoff_by, ride.price, ride.km, ride.slowest_pace = figures[:5]
    ride.begins_at, ride.profit = figures[5:7]
    store_site(ride.pickup, site_of(figures[7], figures[8]))
    store_site(ride.dropoff, site_of(figures[9], figures[10]))


@tight_kernel
def is_at_work(day: Any, now: float) -> bool:
    """Or will be, later on."""
    return day.due_home_at > now and day.heard_until >= now


@tight_kernel
def is_moving(day: Any, now: float) -> bool:
    return now < day.move_ends_at < math.inf


@tight_kernel
def rides_begun(day: Any, rides: Records, now: float) -> int:
    count = 0
    while count < day.rides and rides[count].begins_at <= now:
        count += 1
    return count


@tight_kernel
def rides_done_by(day: Any, rides: Records, time: float) -> int:
    count = 0
    while count < day.rides and rides[count].dropoff_by <= time:
        count += 1
    return count


@tight_kernel
def gap_between(day: Any, rides: Records, kept: int, following: int, now: float) -> Gap:
    """From after the first `kept` rides until ride number `following`, or the shift's end."""
    if kept:
        start, free_at = site_at(rides[kept - 1].dropoff), rides[kept - 1].dropoff_by
    else:
        start, free_at = _position(day, rides, now), day.free_at
    if following < day.rides:
        end, due_at = site_at(rides[following].pickup), rides[following].pickup_by
    else:
        end, due_at = site_at(day.home), day.due_home_at
    return Gap(start, max(now, free_at), end, due_at)


@inlined
def gap_before(ride: Any, gap: Gap) -> Gap:
    return Gap(gap.start, gap.free_at, site_at(ride.pickup), ride.pickup_by)


@inlined
def gap_after(ride: Any, gap: Gap) -> Gap:
    return Gap(site_at(ride.dropoff), ride.dropoff_by, gap.end, gap.due_at)


@tight_kernel
def can_cross(roads: float, day: Any, gap: Gap) -> bool:
    return on_time(road_km(roads, gap.start, gap.end), day.pace, gap.due_at - gap.free_at)


@tight_kernel
def _position(day: Any, rides: Records, now: float) -> Site:
    if now > day.sets_out_at:
        share = (now - day.sets_out_at) / (day.gets_there_at - day.sets_out_at)
        return site_along(site_at(day.target), site_at(rides[0].pickup), share)
    if now > day.moves_at:
        share = (now - day.moves_at) / (day.move_ends_at - day.moves_at)
        return site_along(site_at(day.place), site_at(day.target), share)
    return site_at(day.place)
