"""The labels of a longest-path search: where a driver can be, from when, having earned what.

They are kept in order of time. A search goes from the newest back, and passes over the chunks
that hold nothing high enough.
"""

from typing import Any, NamedTuple

import numpy as np

from ridemarket.compiled import Floats, Indices, inlined
from ridemarket.market.travel import on_time, road_km, site_in, store_site
from ridemarket.planning.sieve import (
    CHUNK,
    PLACE,
    STOP_ROWS,
    TIME,
    WORTH,
    reach_of,
    sieve,
    take_last,
)

NO_TASK = -1


class Labels(NamedTuple):
    stops: Floats
    tasks: Indices
    tops: Floats
    """The highest worth in each chunk."""
    tops_so_far: Floats
    """The highest worth in each chunk or any before it."""
    favourite: Indices
    """The label that won last."""


@inlined
def room_for(count: int) -> Labels:
    chunks = count // CHUNK + 1
    stops, tasks = np.zeros((STOP_ROWS, chunks * CHUNK)), np.empty(chunks * CHUNK, np.int32)
    return Labels(stops, tasks, np.empty(chunks), np.empty(chunks), np.zeros(1, np.int32))


@inlined
def best_label(
    roads: float, driver: Any, labels: Labels, count: int, task: Any
) -> tuple[float, int]:
    """The most that the driver can have at a pickup, and after which task."""
    stops, reach = labels.stops, reach_of(driver.seconds_per_km, driver.cost_per_km)
    place, time = (task.pickup[0], task.pickup[1], task.pickup[2]), task.start
    best, parent = -np.inf, NO_TASK
    if count:
        # A good first offer lets the sieve stop most of the rest.
        best = _offer(roads, driver, stops, labels.favourite[0], place, time)
        parent = labels.tasks[labels.favourite[0]]
    for chunk in range((count - 1) // CHUNK, -1, -1):
        if labels.tops_so_far[chunk] <= best:
            break
        if labels.tops[chunk] <= best:
            continue
        passed = sieve(roads, stops, chunk, place, time, best, reach)
        while passed:
            at, passed = take_last(passed, chunk)
            if stops[WORTH, at] > best:
                offer = _offer(roads, driver, stops, at, place, time)
                if offer > best:
                    best, parent, labels.favourite[0] = offer, labels.tasks[at], at
    return best, parent


@inlined
def is_outdone(
    roads: float, driver: Any, labels: Labels, count: int, task: Any, worth: float
) -> bool:
    """Whether driving to this drop-off from a recent label is as good as serving the task."""
    stops, reach = labels.stops, reach_of(driver.seconds_per_km, driver.cost_per_km)
    # The margin keeps two drives that are each just on time from adding up to a late one.
    place, time = (task.dropoff[0], task.dropoff[1], task.dropoff[2]), task.end - 1e-3
    newest = (count - 1) // CHUNK
    for chunk in range(newest, max(newest - 3, -1), -1):
        passed = sieve(roads, stops, chunk, place, time, worth, reach)
        while passed:
            at, passed = take_last(passed, chunk)
            if _offer(roads, driver, stops, at, place, time) >= worth:
                return True
    return False


@inlined
def _offer(roads: float, driver: Any, stops: Floats, at: int, place: Any, time: float) -> float:
    km = road_km(roads, site_in(stops[PLACE:], at), place)
    in_time = on_time(km, driver.seconds_per_km, time - stops[TIME, at])
    return stops[WORTH, at] - driver.cost_per_km * km if in_time else -np.inf


@inlined
def add_label(labels: Labels, count: int, task: Any, index: int, worth: float) -> None:
    chunk = count // CHUNK
    if count == 0:
        labels.favourite[0] = 0
    if count % CHUNK == 0:
        for blank in range(count, count + CHUNK):
            labels.stops[WORTH, blank] = -np.inf
        labels.tops[chunk] = -np.inf
        labels.tops_so_far[chunk] = labels.tops_so_far[chunk - 1] if chunk else -np.inf
    labels.stops[WORTH, count], labels.stops[TIME, count] = worth, task.end
    store_site(labels.stops[PLACE:, count], task.dropoff)
    labels.tasks[count] = index
    labels.tops[chunk] = max(labels.tops[chunk], worth)
    labels.tops_so_far[chunk] = max(labels.tops_so_far[chunk], worth)
