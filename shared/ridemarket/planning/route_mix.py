"""A fractional plan: a few weighted routes for each driver, the variables of the LP (Eq. 9).

It is improved as an augmented Lagrangian. A task's toll is its shadow price plus a penalty on
the weight that uses it beyond 1, and each driver shifts weight to the route that pays best
after tolls.
"""

from typing import NamedTuple

import numpy as np

from ridemarket.compiled import Floats, Indices, inlined, kernel


class RouteList(NamedTuple):
    """Routes end to end: route r has the tasks `stops[starts[r]:starts[r + 1]]`."""

    starts: Indices
    stops: Indices
    profits: Floats


class RouteMix(NamedTuple):
    """Driver n has routes `first_route[n]` up to `first_route[n + 1]`, of total weight 1."""

    routes: RouteList
    first_route: Indices
    weights: Floats
    loads: Floats
    """For each task, the weight of the routes that use it."""


def idle_mix(driver_count: int, task_count: int) -> RouteMix:
    """Every driver on the empty route."""
    routes = RouteList(
        np.zeros(driver_count + 1, np.int32), np.zeros(0, np.int32), np.zeros(driver_count)
    )
    first_route = np.arange(driver_count + 1, dtype=np.int32)
    return RouteMix(routes, first_route, np.ones(driver_count), np.zeros(task_count))


@kernel
def with_routes(mix: RouteMix, fresh: RouteList) -> RouteMix:
    """Drop the routes that have no weight, and give each driver one more at weight 0."""
    old = mix.routes
    most = len(old.profits) + len(fresh.profits)
    stops = np.empty(len(old.stops) + len(fresh.stops), np.int32)
    new = RouteList(np.zeros(most + 1, np.int32), stops, np.empty(most))
    first_route, weights = np.zeros_like(mix.first_route), np.zeros(most)
    count = 0
    for driver in range(len(fresh.profits)):
        known = False
        for route in range(mix.first_route[driver], mix.first_route[driver + 1]):
            if mix.weights[route] > 0:
                known = known or _same_route(old, route, fresh, driver)
                _copy_route(old, route, new, count)
                weights[count] = mix.weights[route]
                count += 1
        if not known:
            _copy_route(fresh, driver, new, count)
            count += 1
        first_route[driver + 1] = count
    routes = RouteList(new.starts[: count + 1], stops[: new.starts[count]], new.profits[:count])
    return RouteMix(routes, first_route, weights[:count], mix.loads)


@kernel
def _same_route(ours: RouteList, route: int, theirs: RouteList, other: int) -> bool:
    start, other_start = ours.starts[route], theirs.starts[other]
    length = ours.starts[route + 1] - start
    if length != theirs.starts[other + 1] - other_start:
        return False
    step = 0
    while step < length and ours.stops[start + step] == theirs.stops[other_start + step]:
        step += 1
    return bool(step == length)


@kernel
def _copy_route(source: RouteList, route: int, target: RouteList, slot: int) -> None:
    end = target.starts[slot]
    for stop in range(source.starts[route], source.starts[route + 1]):
        target.stops[end] = source.stops[stop]
        end += 1
    target.starts[slot + 1] = end
    target.profits[slot] = source.profits[route]


@inlined
def toll(shadow_price: float, load: float, penalty: float) -> float:
    return max(0.0, shadow_price + penalty * (load - 1))


@kernel
def rebalance(mix: RouteMix, shadow_prices: Floats, penalty: float, sweeps: int) -> None:
    """Have each driver in turn shift weight from their worst route to their best."""
    starts, stops, profits = mix.routes
    weights, loads = mix.weights, mix.loads
    on_best = np.full(len(loads), -1, np.int32)
    for _ in range(sweeps):
        for driver in range(len(mix.first_route) - 1):
            first, stop = mix.first_route[driver], mix.first_route[driver + 1]
            if stop - first == 1:
                continue
            best = worst = first
            best_pay, worst_pay = -np.inf, np.inf
            for route in range(first, stop):
                pay = profits[route]
                for at in range(starts[route], starts[route + 1]):
                    pay -= toll(shadow_prices[stops[at]], loads[stops[at]], penalty)
                if pay > best_pay:
                    best, best_pay = route, pay
                if pay < worst_pay and weights[route] > 0:
                    worst, worst_pay = route, pay
            if best_pay <= worst_pay:
                continue

            # Each task on just one of the two closes the gap by `penalty` per unit of weight.
            unshared = starts[best + 1] - starts[best]
            for at in range(starts[best], starts[best + 1]):
                on_best[stops[at]] = best
            for at in range(starts[worst], starts[worst + 1]):
                unshared += -1 if on_best[stops[at]] == best else 1
            shift = min(weights[worst], (best_pay - worst_pay) / (penalty * max(unshared, 1)))
            weights[best] += shift
            weights[worst] -= shift
            for at in range(starts[best], starts[best + 1]):
                loads[stops[at]] += shift
            for at in range(starts[worst], starts[worst + 1]):
                loads[stops[at]] -= shift
