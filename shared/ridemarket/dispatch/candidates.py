"""Who could take a task, and on what terms."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ridemarket.compiled import Floats, inlined, take_highest_bit, tight_kernel
from ridemarket.dispatch.state import Shift
from ridemarket.market.driver import Driver
from ridemarket.market.reasons import Reason
from ridemarket.market.travel import (
    SITE_ROWS,
    may_be_within,
    on_time,
    road_km,
    site_in,
    site_of,
    store_site,
)

# The rows of the fleet's table, which has a column for each shift.
FREE_AT, SHIFT_END, HEARD_UNTIL, SECONDS_PER_KM, KM_PER_SECOND, COST_PER_KM = range(6)
PROFIT, TASKS_LEFT, HOMEWARD_KM, PLACE = range(6, 10)
DESTINATION = PLACE + SITE_ROWS
FLEET_ROWS = DESTINATION + SITE_ROWS

# The rows of the table that `find_candidates` fills, which has a column for each candidate.
COLUMN, DEPARTS_AT, ARRIVES_AT, APPROACH_KM, MARGIN = range(5)
TERMS = 5

OBSTACLES = (
    Reason.NO_DRIVER_IN_REACH,
    Reason.TASK_CAP_REACHED,
    Reason.WINDOW_TOO_SHORT,
    Reason.SHIFT_ENDS_TOO_SOON,
    Reason.UNPROFITABLE,
)
_OUT_OF_REACH, _AT_CAP, _TOO_SLOW, _FAR_FROM_HOME, _AT_A_LOSS = range(len(OBSTACLES))


@dataclass(slots=True)
class Candidates:
    """The drivers who could take a task, as arrays with one entry each."""

    _terms: Any
    _fleet: Any
    _shifts: Sequence[Shift]

    def __len__(self) -> int:
        return len(self.margin)

    def copy(self) -> "Candidates":
        """One whose arrays can be changed without harm."""
        return Candidates(self._terms.copy(), self._fleet, self._shifts)

    @property
    def drivers(self) -> list[Driver]:
        """Their shifts, as announced."""
        return [self._shifts[int(column)].driver for column in self._terms[COLUMN]]

    @property
    def profit(self) -> Floats:
        """What each has earned in this shift, with the tasks already given to them."""
        return self._fleet[PROFIT, self._terms[COLUMN].astype(np.intp)]

    @property
    def free_at(self) -> Floats:
        """When each was, or will be, done with their last task. Before any, the shift's start."""
        return self._fleet[FREE_AT, self._terms[COLUMN].astype(np.intp)]

    @property
    def arrives_at(self) -> Floats:
        """When each would reach the pickup."""
        return self._terms[ARRIVES_AT]

    @property
    def approach_km(self) -> Floats:
        """How far each would drive to the pickup."""
        return self._terms[APPROACH_KM]

    @property
    def margin(self) -> Floats:
        """What the task would add to each one's profit (Eq. 14)."""
        return self._terms[MARGIN]


@tight_kernel
def set_shift(
    fleet: Floats, column: int, lat: float, lon: float, seconds_per_km: float, cost_per_km: float
) -> None:
    store_site(fleet[DESTINATION:, column], site_of(lat, lon))
    fleet[SECONDS_PER_KM, column], fleet[KM_PER_SECOND, column] = seconds_per_km, 1 / seconds_per_km
    fleet[COST_PER_KM, column] = cost_per_km


@tight_kernel
def set_progress(
    roads: float,
    fleet: Floats,
    column: int,
    lat: float,
    lon: float,
    free_at: float,
    shift_end: float,
    heard_until: float,
    profit: float,
    tasks_left: int,
) -> None:
    place = site_of(lat, lon)
    store_site(fleet[PLACE:, column], place)
    fleet[HOMEWARD_KM, column] = road_km(roads, place, site_in(fleet[DESTINATION:], column))
    fleet[FREE_AT, column], fleet[SHIFT_END, column] = free_at, shift_end
    fleet[HEARD_UNTIL, column] = heard_until
    fleet[PROFIT, column], fleet[TASKS_LEFT, column] = profit, tasks_left


@tight_kernel
def find_candidates(
    roads: float, fleet: Floats, stop: int, request: Floats, terms: Floats
) -> tuple[int, int]:
    """Fill `terms` from the first columns. Returns the count, and the furthest obstacle met."""
    now, pickup_by, dropoff_by = request[0], request[1], request[2]
    price, ride_km, slowest_seconds_per_km = request[3], request[4], request[5]
    pickup, dropoff = site_of(request[6], request[7]), site_of(request[8], request[9])
    count, obstacle = 0, _OUT_OF_REACH
    for start in range(0, stop, 64):
        near = _sieve(roads, fleet, start, min(stop - start, 64), pickup, now, pickup_by)
        while near:
            lane, near = take_highest_bit(near)
            n = np.uint64(start + lane)
            if fleet[HEARD_UNTIL, n] < now:
                continue
            departs_at, pace = max(now, fleet[FREE_AT, n]), fleet[SECONDS_PER_KM, n]
            approach_km = road_km(roads, site_in(fleet[PLACE:], n), pickup)
            if not on_time(approach_km, pace, pickup_by - departs_at):
                continue
            homeward_km = road_km(roads, dropoff, site_in(fleet[DESTINATION:], n))
            extra_km = approach_km + ride_km + homeward_km - fleet[HOMEWARD_KM, n]
            margin = price - fleet[COST_PER_KM, n] * extra_km
            if fleet[TASKS_LEFT, n] <= 0:
                obstacle = max(obstacle, _AT_CAP)
            elif pace > slowest_seconds_per_km:
                obstacle = max(obstacle, _TOO_SLOW)
            elif not on_time(homeward_km, pace, fleet[SHIFT_END, n] - dropoff_by):
                obstacle = max(obstacle, _FAR_FROM_HOME)
            elif fleet[PROFIT, n] + margin < 0:
                obstacle = _AT_A_LOSS
            else:
                terms[COLUMN, count], terms[DEPARTS_AT, count] = n, departs_at
                terms[ARRIVES_AT, count] = departs_at + approach_km * pace
                terms[APPROACH_KM, count], terms[MARGIN, count] = approach_km, margin
                count += 1
    return count, obstacle


@inlined
def _sieve(
    roads: float, fleet: Floats, start: int, count: int, pickup: Any, now: float, pickup_by: float
) -> Any:
    """A bit for each driver who may be in reach.

    With vector instructions a driver costs a fraction of a nanosecond, so even a large city
    needs no spatial index, which every location would have to update.
    """
    places, near = fleet[PLACE:], np.uint64(0)
    for lane in range(np.uint64(count)):
        n = np.uint64(start) + lane
        departs_at = fleet[FREE_AT, n] if fleet[FREE_AT, n] > now else now
        reach_km = (pickup_by - departs_at + 1) * fleet[KM_PER_SECOND, n]
        in_reach = may_be_within(roads, site_in(places, n), pickup, reach_km)
        near |= np.uint64(in_reach & (fleet[SHIFT_END, n] >= pickup_by)) << lane
    return near


@tight_kernel
def count_free_near(
    roads: float, fleet: Floats, stop: int, lat: float, lon: float, km: float, now: float, by: float
) -> int:
    """How many drivers at work now will be free within `km` of a place by a time."""
    count, place = 0, site_of(lat, lon)
    for n in range(stop):
        at_work = (
            min(fleet[SHIFT_END, n], fleet[HEARD_UNTIL, n]) >= now and fleet[TASKS_LEFT, n] > 0
        )
        if at_work and fleet[FREE_AT, n] <= by:
            count += road_km(roads, site_in(fleet[PLACE:], n), place) <= km
    return count


@tight_kernel
def top_two(scores: Floats) -> tuple[int, int, bool]:
    """The best and the next (-1 if none), and whether a tie leaves either in doubt."""
    best, second = 0, -1
    for index in range(1, len(scores)):
        if scores[index] > scores[best]:
            best, second = index, best
        elif second < 0 or scores[index] > scores[second]:
            second = index
    rivals = 0
    for score in scores:
        rivals += score >= scores[second]
    return best, second, second >= 0 and (rivals > 2 or scores[best] == scores[second])
