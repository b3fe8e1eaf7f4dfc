"""One driver's best route: a longest path in the task map, over all of its arcs."""

from typing import Any

import numpy as np

from ridemarket.compiled import Floats, Indices, kernel
from ridemarket.planning.task_map import NO_ARC, Graph, approach_km, first_km, homeward_km

TAKEN = np.inf
"""The toll that closes a task."""

_UNREACHED = -np.inf
_ORIGIN = -1


@kernel
def best_route(graph: Graph, driver_index: int, tolls: Floats) -> tuple[float, Indices]:
    """The route that earns most when each task costs its toll, and what it earns after tolls.

    The empty route, which earns 0, wins unless another earns more.
    """
    driver = graph.drivers[driver_index]
    count = driver.stop_task - driver.first_task
    values, parents = np.empty((1, count)), np.empty((1, count), np.int32)
    profit, last = _extend(graph, driver, tolls, values[0], values[0], parents[0])
    route = _trace(parents, last) + np.int32(driver.first_task)
    if len(route) <= driver.task_cap:
        return profit, route

    # The cap binds. Layer k holds the best routes of at most k tasks.
    values = np.full((driver.task_cap + 1, count), _UNREACHED)
    parents = np.empty((driver.task_cap + 1, count), np.int32)
    profit, last = 0.0, _ORIGIN
    for k in range(1, driver.task_cap + 1):
        profit, last = _extend(graph, driver, tolls, values[k - 1], values[k], parents[k])
    return profit, _trace(parents, last) + np.int32(driver.first_task)


@kernel
def _extend(
    graph: Graph, driver: Any, tolls: Floats, earlier: Floats, values: Floats, parents: Indices
) -> tuple[float, int]:
    """Fill in the best value at each task's drop-off, coming from the origin or from `earlier`.

    Returns the best profit of a whole route, and that route's last task.
    """
    roads, tasks, by_end = graph.roads, graph.tasks, graph.by_end
    offset, cost_per_km = driver.first_task, driver.cost_per_km
    # Tasks that have ended, by rising value: a search from the top stops at the first that
    # could not win even with no way to drive.
    ended = np.empty(len(values), np.int32)
    ended_count = next_to_end = 0
    best_profit, best_last = 0.0, _ORIGIN
    for m in range(len(values)):
        task = tasks[offset + m]
        values[m] = _UNREACHED
        home_km = NO_ARC if tolls[offset + m] == TAKEN else homeward_km(roads, driver, task)
        if home_km == NO_ARC:
            continue

        while tasks[by_end[next_to_end]].end <= task.start:
            before = by_end[next_to_end] - offset
            next_to_end += 1
            if before >= 0 and earlier[before] > _UNREACHED:
                slot = ended_count
                while slot > 0 and earlier[ended[slot - 1]] > earlier[before]:
                    ended[slot] = ended[slot - 1]
                    slot -= 1
                ended[slot] = before
                ended_count += 1

        km = first_km(roads, driver, task)
        value = _UNREACHED if km == NO_ARC else cost_per_km * (driver.direct_km - km)
        parents[m] = _ORIGIN
        for slot in range(ended_count - 1, -1, -1):
            before = ended[slot]
            if earlier[before] <= value:
                break
            km = approach_km(roads, driver, tasks[offset + before], task)
            if km != NO_ARC and earlier[before] - cost_per_km * km > value:
                value, parents[m] = earlier[before] - cost_per_km * km, before

        values[m] = value + task.price - cost_per_km * task.ride_km - tolls[offset + m]
        if values[m] - cost_per_km * home_km > best_profit:
            best_profit, best_last = values[m] - cost_per_km * home_km, m
    return best_profit, best_last


@kernel
def _trace(parents: Indices, last: int) -> Indices:
    """Follow the parents back to the origin, one layer down a step where there are layers."""
    backwards = np.empty(parents.shape[1], np.int32)
    length, layer = 0, len(parents) - 1
    while last != _ORIGIN:
        backwards[length] = last
        length += 1
        last, layer = parents[layer, last], max(layer - 1, 0)
    return backwards[:length][::-1].copy()
