"""One driver's best route: a longest path in the task map, over all of its arcs."""

from typing import Any

import numpy as np

from ridemarket.compiled import Floats, Indices, kernel, tight_kernel
from ridemarket.planning.labels import NO_TASK, Labels, add_label, best_label, is_outdone, room_for
from ridemarket.planning.task_map import NO_ARC, Graph, first_km, homeward_km, route_worth

TAKEN = np.inf
"""The toll that closes a task."""

_UNREACHED = -np.inf


def best_allowed_route(graph: Graph, driver: int, tolls: Floats) -> tuple[float, Indices]:
    """As `best_route`, but never one on which the driver loses money (Eq. 5b).

    Only under welfare can the best route be such a one. Finding the best of the others is a
    knapsack problem, so the riders' surplus is merely discounted until the route pays.
    """
    pay, route = best_route(graph, driver, tolls)
    for discount in (0.25, 0.5, 0.75, 0.9, 1.0):
        if route_worth(graph, driver, route)[1] >= -1e-9:
            break
        surplus = graph.tasks["value"] - graph.tasks["price"]
        _, route = best_route(graph, driver, tolls + discount * surplus)
        pay = route_worth(graph, driver, route)[0] - tolls[route].sum()
    return pay, route


@kernel
def best_route(graph: Graph, driver_index: int, tolls: Floats) -> tuple[float, Indices]:
    """The route that is worth most when each task costs its toll, and its worth after tolls.

    The empty route, which is worth 0, wins unless another is worth more.
    """
    driver = graph.drivers[driver_index]
    count = driver.stop_task - driver.first_task
    values, parents = np.empty((1, count)), np.empty((1, count), np.int32)
    labels = room_for(count)
    if driver.task_cap > 2:
        pay, last = _extend(graph, driver, tolls, labels, values[0], values[0], parents[0])
        route = _trace(parents, last, driver.first_task)
        if len(route) <= driver.task_cap:
            return pay, route

    # The cap binds. Layer k holds the best routes of at most k tasks.
    values, parents = np.empty((2, count)), np.empty((driver.task_cap + 1, count), np.int32)
    values[0] = _UNREACHED
    pay, last = 0.0, NO_TASK
    for k in range(1, driver.task_cap + 1):
        pay, last = _extend(
            graph, driver, tolls, labels, values[1 - k % 2], values[k % 2], parents[k]
        )
    return pay, _trace(parents, last, driver.first_task)


@tight_kernel
def _extend(
    graph: Graph,
    driver: Any,
    tolls: Floats,
    labels: Labels,
    earlier: Floats,
    values: Floats,
    parents: Indices,
) -> tuple[float, int]:
    """Fill in the best value at each task's drop-off, coming from the origin or from `earlier`.

    Returns the best worth of a whole route, and that route's last task.
    """
    roads, tasks, by_end = graph.roads, graph.tasks, graph.by_end
    offset, cost_per_km = driver.first_task, driver.cost_per_km
    label_count = next_to_end = 0
    best_pay, best_last = 0.0, NO_TASK
    for m in range(len(values)):
        task = tasks[offset + m]
        values[m] = _UNREACHED
        home_km = NO_ARC if tolls[offset + m] == TAKEN else homeward_km(roads, driver, task)
        if home_km == NO_ARC:
            continue
        while tasks[by_end[next_to_end]].end <= task.start:
            ended = by_end[next_to_end] - offset
            next_to_end += 1
            if ended >= 0 and earlier[ended] > _UNREACHED:
                before, worth = tasks[offset + ended], earlier[ended]
                if not is_outdone(roads, driver, labels, label_count, before, worth):
                    add_label(labels, label_count, before, ended, worth)
                    label_count += 1

        value, parents[m] = best_label(roads, driver, labels, label_count, task)
        if value <= cost_per_km * driver.direct_km:
            km = first_km(roads, driver, task)
            if km != NO_ARC and cost_per_km * (driver.direct_km - km) >= value:
                value, parents[m] = cost_per_km * (driver.direct_km - km), NO_TASK
        values[m] = value + task.value - cost_per_km * task.ride_km - tolls[offset + m]
        if values[m] - cost_per_km * home_km > best_pay:
            best_pay, best_last = values[m] - cost_per_km * home_km, m
    return best_pay, best_last


@kernel
def _trace(parents: Indices, last: int, offset: int) -> Indices:
    """Follow the parents back to the origin, one layer down a step where there are layers."""
    route = np.empty(parents.shape[1], np.int32)
    start, layer = len(route), len(parents) - 1
    while last != NO_TASK:
        start -= 1
        route[start] = offset + last
        last, layer = parents[layer, last], max(layer - 1, 0)
    return route[start:].copy()
