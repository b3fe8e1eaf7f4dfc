"""Turns a fractional plan into a real one."""

import numpy as np

from ridemarket.planning.best_route import TAKEN, best_allowed_route
from ridemarket.planning.effort import Effort
from ridemarket.planning.relaxation import Relaxation
from ridemarket.planning.standing import Standing
from ridemarket.planning.task_map import Assignment, Graph, route_worth

_LEAST_STIFFNESS = 0.01
_ITERATIONS_PER_STEP = 10
_DECIDED = 0.95


def dive(
    rest: Relaxation, share: float, stiffness: float, effort: Effort, standing: Standing
) -> Assignment:
    """Fix this share of the drivers, the most decided first, let the others adapt, and repeat."""
    plan: Assignment = {}
    while len(rest.active):
        is_last = effort.spent
        fixed = _most_decided(rest, len(rest.active) if is_last else share * len(rest.active))
        plan |= fixed
        if is_last or not fixed:
            break
        rest = rest.without(np.array([*fixed], np.int32), np.concatenate([*fixed.values()]))
        rest.iterate(_ITERATIONS_PER_STEP, max(stiffness, _LEAST_STIFFNESS), standing)
    return plan


def _most_decided(rest: Relaxation, quota: float) -> Assignment:
    mix, tolls = rest.mix, rest.tolls.copy()
    drivers = np.repeat(np.arange(len(mix.first_route) - 1), np.diff(mix.first_route))
    # Idle drivers are never fixed: they may yet be needed.
    weights = mix.weights * (np.diff(mix.first_stop) > 0) * np.isin(drivers, rest.active)
    fixed: Assignment = {}
    for route in np.argsort(-weights, kind="stable")[: np.count_nonzero(weights)]:
        if len(fixed) >= quota and weights[route] < _DECIDED:
            break
        driver = int(drivers[route])
        tasks = mix.stops[mix.first_stop[route] : mix.first_stop[route + 1]]
        if driver in fixed or tolls[tasks].max() == TAKEN:
            continue
        if route_worth(rest.graph, driver, tasks)[1] < 0:
            _, tasks = best_allowed_route(rest.graph, driver, tolls)
        fixed[driver], tolls[tasks] = tasks.copy(), TAKEN
    return fixed


def let_each_choose_again(graph: Graph, plan: Assignment, effort: Effort) -> Assignment:
    """Each driver in turn takes the best route among their own tasks and the unserved ones."""
    plan, tolls = dict(plan), np.zeros(len(graph.tasks))
    for route in plan.values():
        tolls[route] = TAKEN
    for driver in range(len(graph.drivers)):
        if effort.out_of_time:
            break
        own = plan.get(driver, np.zeros(0, np.int32))
        tolls[own] = 0
        worth, route = best_allowed_route(graph, driver, tolls)
        plan[driver] = route if worth > route_worth(graph, driver, own)[0] else own
        tolls[plan[driver]] = TAKEN
    return plan
