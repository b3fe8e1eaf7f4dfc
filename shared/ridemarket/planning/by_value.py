"""The paper's offline max-margin (Section V-B): the most valuable task first."""

from typing import Any

import numpy as np

from ridemarket.compiled import Indices, inlined, tight_kernel
from ridemarket.market.travel import road_km
from ridemarket.planning.effort import Effort
from ridemarket.planning.replies import Replies, no_replies
from ridemarket.planning.task_map import (
    NO_ARC,
    Assignment,
    Graph,
    approach_km,
    first_km,
    homeward_km,
)


def by_value(graph: Graph, effort: Effort) -> Assignment:
    """Each task goes to the candidate whose route gains most, wherever in the route it falls."""
    routes = no_replies(graph)
    order = np.argsort(-graph.tasks["value"], kind="stable").astype(np.int32)
    for tasks in np.array_split(order, len(order) // 200 + 1):
        if not effort.out_of_time:
            _place(graph, tasks, routes)
    return {n: routes.stops[n, :length] for n, length in enumerate(routes.lengths)}


@tight_kernel
def _place(graph: Graph, tasks: Indices, routes: Replies) -> None:
    """`routes.worths` holds each driver's running profit."""
    for m in tasks:
        task, chosen, chosen_slot, best_margin = graph.tasks[m], -1, 0, -np.inf
        for n in range(len(graph.drivers)):
            driver, length = graph.drivers[n], routes.lengths[n]
            if not driver.first_task <= m < driver.stop_task or length >= driver.task_cap:
                continue
            route, slot = routes.stops[n, :length], 0
            while slot < length and route[slot] < m:
                slot += 1
            km = _detour_km(graph, driver, route, slot, task)
            margin = task.price - driver.cost_per_km * km
            if km != NO_ARC and margin > best_margin and routes.worths[n] + margin >= 0:
                chosen, chosen_slot, best_margin = n, slot, margin
        if chosen >= 0:
            for slot in range(routes.lengths[chosen], chosen_slot, -1):
                routes.stops[chosen, slot] = routes.stops[chosen, slot - 1]
            routes.stops[chosen, chosen_slot] = m
            routes.lengths[chosen] += 1
            routes.worths[chosen] += best_margin


@inlined
def _detour_km(graph: Graph, driver: Any, route: Indices, slot: int, task: Any) -> float:
    """How much longer the route gets with the task in this slot, or `NO_ARC`."""
    roads, tasks = graph.roads, graph.tasks
    if slot == 0:
        km, start = first_km(roads, driver, task), driver.origin
    else:
        before = tasks[route[slot - 1]]
        km, start = approach_km(roads, driver, before, task), before.dropoff
    if km == NO_ARC:
        return NO_ARC
    onward_km, end = homeward_km(roads, driver, task), driver.destination
    if slot < len(route) and onward_km != NO_ARC:
        after = tasks[route[slot]]
        onward_km, end = approach_km(roads, driver, task, after), after.pickup
    return km + task.ride_km + onward_km - road_km(roads, start, end)  # type: ignore[no-any-return]
