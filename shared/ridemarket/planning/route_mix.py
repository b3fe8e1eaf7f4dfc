"""A fractional plan: a few weighted routes for each driver, the variables of the LP (Eq. 9).

It is improved as an augmented Lagrangian. A task's toll is its shadow price plus a penalty on
the weight that uses it beyond 1, and each driver shifts weight to the route that pays best
after tolls.
"""

from typing import NamedTuple

import numpy as np

from ridemarket.compiled import Floats, Indices, inlined, tight_kernel
from ridemarket.planning.replies import Replies


class RouteMix(NamedTuple):
    first_route: Indices
    """Driver n has the routes from `first_route[n]` up to `first_route[n + 1]`."""
    first_stop: Indices
    """Route r has the stops from `first_stop[r]` up to `first_stop[r + 1]`."""
    stops: Indices
    worths: Floats
    weights: Floats
    """A driver's add up to 1."""


def idle_mix(driver_count: int) -> RouteMix:
    """Every driver on the empty route."""
    first_route = np.arange(driver_count + 1, dtype=np.int32)
    nothing = np.zeros(driver_count + 1, np.int32)
    return RouteMix(
        first_route, nothing, nothing[:0], np.zeros(driver_count), np.ones(driver_count)
    )


def with_replies(mix: RouteMix, replies: Replies, active: Indices) -> RouteMix:
    """The active drivers' routes that have weight, and each one's reply at weight 0."""
    most = len(mix.worths) + len(active)
    stops = np.empty(len(mix.stops) + replies.lengths.sum(), np.int32)
    first_route, first_stop = np.zeros_like(mix.first_route), np.zeros(most + 1, np.int32)
    new = RouteMix(first_route, first_stop, stops, np.empty(most), np.empty(most))
    count = _merge(mix, replies, active, new)
    first_stop, stops = first_stop[: count + 1], stops[: first_stop[count]]
    return RouteMix(first_route, first_stop, stops, new.worths[:count], new.weights[:count])


@tight_kernel
def _merge(old: RouteMix, replies: Replies, active: Indices, new: RouteMix) -> int:
    count = next_active = 0
    for driver in range(len(replies.lengths)):
        if next_active < len(active) and active[next_active] == driver:
            next_active += 1
            reply, is_known = replies.stops[driver, : replies.lengths[driver]], False
            for route in range(old.first_route[driver], old.first_route[driver + 1]):
                if old.weights[route] > 0:
                    stops = old.stops[old.first_stop[route] : old.first_stop[route + 1]]
                    is_known = is_known or _same(stops, reply)
                    count = _append(new, count, stops, old.worths[route], old.weights[route])
            if not is_known:
                count = _append(new, count, reply, replies.worths[driver], 0.0)
        new.first_route[driver + 1] = count
    return count


@inlined
def _same(ours: Indices, theirs: Indices) -> bool:
    step = 0
    while step < len(ours) == len(theirs) and ours[step] == theirs[step]:
        step += 1
    return step == len(ours) == len(theirs)


@inlined
def _append(mix: RouteMix, count: int, stops: Indices, worth: float, weight: float) -> int:
    start = mix.first_stop[count]
    for step in range(len(stops)):
        mix.stops[start + step] = stops[step]
    mix.first_stop[count + 1], mix.worths[count], mix.weights[count] = (
        start + len(stops),
        worth,
        weight,
    )
    return count + 1


def loads_of(mix: RouteMix, task_count: int) -> Floats:
    """For each task, the weight of the routes that use it."""
    weights = np.repeat(mix.weights, np.diff(mix.first_stop))
    return np.bincount(mix.stops, weights, task_count).astype(np.float64, copy=False)


@tight_kernel
def rebalance(mix: RouteMix, tolls: Floats, penalty: float, sweeps: int, marks: Indices) -> None:
    """Have each driver in turn shift weight from their worst route to their best.

    `tolls` follow the shifts. They count as 0 where they are below it. `marks` is room to work in.
    """
    first_route, first_stop, stops, worths, weights = mix
    for _ in range(sweeps):
        for driver in range(len(first_route) - 1):
            if first_route[driver + 1] - first_route[driver] < 2:
                continue
            best = worst = 0
            best_pay, worst_pay = -np.inf, np.inf
            for route in range(first_route[driver], first_route[driver + 1]):
                pay = worths[route]
                for at in range(np.uint32(first_stop[route]), np.uint32(first_stop[route + 1])):
                    toll = tolls[np.uint32(stops[at])]
                    pay -= toll if toll > 0 else 0.0
                if pay > best_pay:
                    best, best_pay = route, pay
                if pay < worst_pay and weights[route] > 0:
                    worst, worst_pay = route, pay
            if best_pay <= worst_pay:
                continue

            # Each task on just one of the two closes the gap by `penalty` per unit of weight.
            gaining = stops[first_stop[best] : first_stop[best + 1]]
            losing = stops[first_stop[worst] : first_stop[worst + 1]]
            unshared = len(gaining)
            for task in gaining:
                marks[task] = best
            for task in losing:
                unshared += -1 if marks[task] == best else 1
            shift = min(weights[worst], (best_pay - worst_pay) / (penalty * max(unshared, 1)))
            weights[best] += shift
            weights[worst] -= shift
            for task in gaining:
                tolls[task] += penalty * shift
            for task in losing:
                tolls[task] -= penalty * shift
