"""The bound that shadow prices prove."""

from concurrent.futures import Executor

import numpy as np

from ridemarket.compiled import Floats
from ridemarket.planning.best_route import best_route
from ridemarket.planning.route_mix import RouteList
from ridemarket.planning.task_map import Graph


def best_replies(graph: Graph, tolls: Floats, threads: Executor) -> tuple[float, RouteList]:
    """L(tolls), which no plan can beat, and the best route of each driver behind it."""
    drivers = range(len(graph.drivers))
    shares = [drivers[start : start + 16] for start in drivers[::16]]
    replies = [
        reply
        for share in threads.map(lambda share: [best_route(graph, n, tolls) for n in share], shares)
        for reply in share
    ]
    stops = np.concatenate([np.zeros(0, np.int32), *(route for _, route in replies)])
    starts = np.cumsum([0, *(len(route) for _, route in replies)], dtype=np.int32)
    profits = np.array([pay + tolls[route].sum() for pay, route in replies])
    return float(tolls.sum() + sum(pay for pay, _ in replies)), RouteList(starts, stops, profits)
