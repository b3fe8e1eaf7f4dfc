"""The paper's greedy (Algorithm 1): give away the most valuable route left, again and again."""

import heapq

import numpy as np

from ridemarket.compiled import Indices
from ridemarket.planning.best_route import TAKEN, best_allowed_route
from ridemarket.planning.effort import Effort
from ridemarket.planning.task_map import Assignment, Graph

_TASKS_WORTH_A_THREAD = 2_000


def greedy(graph: Graph, effort: Effort) -> Assignment:
    """Earns at least 1/(D+1) of the optimum, where D is the most tasks on a route (Theorem 1)."""
    tolls = np.zeros(len(graph.tasks))
    # Taking tasks away never improves a route, so a stale worth is an upper bound, and only
    # the drivers on top of the heap need a fresh one.
    heap: list[tuple[float, int, Indices]] = []
    batch_size = 1 if len(tolls) < _TASKS_WORTH_A_THREAD else 4 * effort.threads - 3

    def offer(drivers: list[int]) -> None:
        offers = []
        effort.share_out(
            lambda n, _: offers.append((n, *best_allowed_route(graph, n, tolls))), drivers
        )
        for driver, worth, route in offers:
            if worth > 0:
                heapq.heappush(heap, (-worth, driver, route))

    offer(list(range(len(graph.drivers))))
    plan: Assignment = {}
    while heap:
        stale: list[int] = []
        while heap and len(stale) < batch_size and tolls[heap[0][2]].any():
            stale.append(heapq.heappop(heap)[1])
        if stale:
            offer(stale)
        else:
            _, driver, route = heapq.heappop(heap)
            plan[driver], tolls[route] = route, TAKEN
    return plan
