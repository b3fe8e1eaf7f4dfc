"""The paper's greedy (Algorithm 1): give away the most profitable route left, again and again."""

import heapq

import numpy as np

from ridemarket.compiled import Indices
from ridemarket.planning.best_route import TAKEN, best_route
from ridemarket.planning.task_map import Graph


def greedy(graph: Graph) -> dict[int, Indices]:
    """Earns at least 1/(D+1) of the optimum, where D is the most tasks on a route (Theorem 1)."""
    tolls = np.zeros(len(graph.tasks))
    # Taking tasks away never improves a route, so a stale profit is an upper bound, and only
    # the driver on top of the heap needs a fresh one.
    heap: list[tuple[float, int, Indices]] = []

    def offer(driver: int) -> None:
        profit, route = best_route(graph, driver, tolls)
        if profit > 0:
            heapq.heappush(heap, (-profit, driver, route))

    for driver in range(len(graph.drivers)):
        offer(driver)
    routes = {}
    while heap:
        _, driver, route = heapq.heappop(heap)
        if tolls[route].any():
            offer(driver)
        else:
            routes[driver] = route
            tolls[route] = TAKEN
    return routes
