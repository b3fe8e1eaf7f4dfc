"""The quick answers that `best` must never fall below."""

from collections import defaultdict

import numpy as np

from ridemarket.dispatch.decisions import Ending, RideEnded
from ridemarket.market.market import Market
from ridemarket.planning.by_value import by_value
from ridemarket.planning.effort import Effort
from ridemarket.planning.greedy import greedy
from ridemarket.planning.standing import Standing
from ridemarket.planning.task_map import Assignment, TaskMap, arc_count
from ridemarket.playback.script import opening_of
from ridemarket.playback.simulation import decide

_MOST_ARCS_FOR_GREEDY = 2e9
"""About two seconds."""


def take_head_start(market: Market, task_map: TaskMap, effort: Effort, standing: Standing) -> None:
    graph = task_map.graph
    standing.offer_plan(by_value(graph, effort))
    for policy in ("max-margin", "nearest"):
        standing.offer_plan(_dispatched(market, policy, task_map, effort))
    if arc_count(graph) <= _MOST_ARCS_FOR_GREEDY:
        standing.offer_plan(greedy(graph, effort))


def _dispatched(market: Market, policy: str, task_map: TaskMap, effort: Effort) -> Assignment:
    if effort.out_of_time:
        return {}
    tasks = {task_id: index for index, task_id in enumerate(task_map.task_ids)}
    drivers = {driver_id: index for index, driver_id in enumerate(task_map.driver_ids)}
    routes = defaultdict(list)
    for decision in decide(market, opening_of(market, policy), stop=lambda: effort.out_of_time):
        if (
            isinstance(decision, RideEnded)
            and decision.ending is Ending.FINISHED
            and decision.task_id in tasks
        ):
            routes[drivers[decision.driver_id]].append(tasks[decision.task_id])
    return {driver: np.array(sorted(route), np.int32) for driver, route in routes.items()}
