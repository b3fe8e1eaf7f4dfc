"""The LP bound Z_f* (Section III-E), found as the shadow prices that minimise L(u)."""

import os
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ridemarket.compiled import Floats
from ridemarket.planning.certificate import best_replies
from ridemarket.planning.route_mix import RouteMix, idle_mix, rebalance, with_routes
from ridemarket.planning.task_map import Graph

_PENALTY_PER_PRICE = 0.03
_SWEEPS = 30
_TOLERANCE = 2e-5


def lp_bound(graph: Graph, deadline: float) -> tuple[float, Floats]:
    """The lowest L(u) found by the deadline on the monotonic clock, and its u."""
    tasks = graph.tasks
    penalty = _PENALTY_PER_PRICE * (tasks["price"].mean() if tasks["price"].any() else 1.0)
    cheapest = graph.drivers["cost_per_km"].min() if len(graph.drivers) else 0.0
    shadow_prices = np.maximum(0, tasks["price"] - cheapest * tasks["ride_km"])
    mix = idle_mix(len(graph.drivers), len(tasks))
    lowest, certificate, tolls = np.inf, shadow_prices, shadow_prices
    with ThreadPoolExecutor(os.cpu_count()) as threads:
        while True:
            value, replies = best_replies(graph, tolls, threads)
            if value < lowest:
                lowest, certificate = value, tolls
            if lowest - _feasible_value(mix) <= _TOLERANCE * lowest or time.monotonic() > deadline:
                return lowest, certificate
            mix = with_routes(mix, replies)
            rebalance(mix, shadow_prices, penalty, _SWEEPS)
            tolls = np.maximum(0, shadow_prices + penalty * (mix.loads - 1))
            shadow_prices = (shadow_prices + tolls) / 2


def _feasible_value(mix: RouteMix) -> float:
    """A value that the LP surely reaches: each route scaled down by its most overused task."""
    starts, stops, profits = mix.routes
    overuse = np.ones(len(profits))
    np.maximum.at(overuse, np.repeat(np.arange(len(profits)), np.diff(starts)), mix.loads[stops])
    return float((mix.weights * profits / overuse).sum())
