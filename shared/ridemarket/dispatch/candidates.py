"""Who could take a task, and on what terms."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ridemarket.compiled import Floats, Records, kernel
from ridemarket.market.reasons import Reason
from ridemarket.market.travel import SITE, may_be_within, on_time, road_km, site_of, store_site

READY_DRIVER = np.dtype(
    [
        ("free_at", np.float64),
        ("shift_end", np.float64),
        ("seconds_per_km", np.float64),
        ("place", SITE),
        ("destination", SITE),
        ("homeward_km", np.float64),
        ("cost_per_km", np.float64),
        ("profit", np.float64),
        ("tasks_left", np.int64),
    ]
)

REQUEST = np.dtype(
    [
        (name, np.float64)
        for name in (
            *("now", "pickup_by", "dropoff_by", "price", "ride_km", "slowest_seconds_per_km"),
            *("pickup_lat", "pickup_lon", "dropoff_lat", "dropoff_lon"),
        )
    ]
)

# The rows of the table that `find_candidates` fills, one column per candidate.
ROW, DEPARTS_AT, ARRIVES_AT, APPROACH_KM, MARGIN = range(5)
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

    _terms: Floats

    def __len__(self) -> int:
        return int(self._terms.shape[1])

    @property
    def arrives_at(self) -> Floats:
        """When each would reach the pickup."""
        return self._terms[ARRIVES_AT]  # type: ignore[no-any-return]

    @property
    def approach_km(self) -> Floats:
        """How far each would drive to the pickup."""
        return self._terms[APPROACH_KM]  # type: ignore[no-any-return]

    @property
    def margin(self) -> Floats:
        """What the task would add to each one's profit (Eq. 14)."""
        return self._terms[MARGIN]  # type: ignore[no-any-return]


@kernel
def make_ready(
    roads: float,
    drivers: Records,
    row: int,
    lat: float,
    lon: float,
    free_at: float,
    profit: float,
    tasks_left: int,
) -> None:
    driver: Any = drivers[row]
    store_site(driver.place, site_of(lat, lon))
    driver.homeward_km = road_km(roads, driver.place, driver.destination)
    driver.free_at, driver.profit, driver.tasks_left = free_at, profit, tasks_left


@kernel
def find_candidates(
    roads: float, drivers: Records, requests: Records, terms: Floats
) -> tuple[int, int]:
    """Fill `terms`. Returns the count, and the furthest of `OBSTACLES` that anyone met."""
    request: Any = requests[0]
    pickup_by = request.pickup_by
    pickup = site_of(request.pickup_lat, request.pickup_lon)
    dropoff = site_of(request.dropoff_lat, request.dropoff_lon)
    count, obstacle = 0, _OUT_OF_REACH
    for row in range(len(drivers)):
        driver: Any = drivers[row]
        departs_at = max(request.now, driver.free_at)
        if departs_at > pickup_by or driver.shift_end < pickup_by:
            continue
        reach_km = (pickup_by - departs_at + 1) / driver.seconds_per_km
        if not may_be_within(roads, driver.place, pickup, reach_km):
            continue
        approach_km = road_km(roads, driver.place, pickup)
        if not on_time(approach_km, driver.seconds_per_km, pickup_by - departs_at):
            continue

        homeward_km = road_km(roads, dropoff, driver.destination)
        margin = request.price - driver.cost_per_km * (
            approach_km + request.ride_km + homeward_km - driver.homeward_km
        )
        if driver.tasks_left <= 0:
            obstacle = max(obstacle, _AT_CAP)
        elif driver.seconds_per_km > request.slowest_seconds_per_km:
            obstacle = max(obstacle, _TOO_SLOW)
        elif not on_time(homeward_km, driver.seconds_per_km, driver.shift_end - request.dropoff_by):
            obstacle = max(obstacle, _FAR_FROM_HOME)
        elif driver.profit + margin < 0:
            obstacle = _AT_A_LOSS
        else:
            terms[ROW, count] = row
            terms[DEPARTS_AT, count] = departs_at
            terms[ARRIVES_AT, count] = departs_at + approach_km * driver.seconds_per_km
            terms[APPROACH_KM, count] = approach_km
            terms[MARGIN, count] = margin
            count += 1
    return count, obstacle


@kernel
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
