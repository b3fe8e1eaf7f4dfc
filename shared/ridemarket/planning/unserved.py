"""Why a plan leaves each of its unserved tasks."""

import numpy as np

from ridemarket.compiled import Indices, kernel
from ridemarket.market.market import Market
from ridemarket.market.objective import Objective
from ridemarket.market.reasons import Reason
from ridemarket.planning.task_map import (
    NO_ARC,
    Assignment,
    Graph,
    TaskMap,
    exclusion,
    first_km,
    homeward_km,
)

_OBSTACLES = (
    Reason.NO_DRIVER_IN_REACH,
    Reason.WINDOW_TOO_SHORT,
    Reason.SHIFT_ENDS_TOO_SOON,
    Reason.UNPROFITABLE,
    Reason.TASK_CAP_REACHED,
    Reason.DRIVERS_BUSY,
)
_OUT_OF_REACH, _TOO_SLOW, _FAR_FROM_HOME, _AT_A_LOSS, _AT_CAP, _BUSY = range(len(_OBSTACLES))


def reasons_for(
    market: Market, objective: Objective, task_map: TaskMap, plan: Assignment
) -> dict[str, Reason]:
    graph = task_map.graph
    is_open, counts = np.ones(len(graph.tasks), np.bool_), np.zeros(len(graph.drivers), np.int32)
    for driver, route in plan.items():
        is_open[route], counts[driver] = False, len(route)
    tasks = np.flatnonzero(is_open).astype(np.int32)
    reasons = {
        task_map.task_ids[task]: _OBSTACLES[obstacle]
        for task, obstacle in zip(tasks.tolist(), _obstacles(graph, tasks, counts), strict=True)
    }
    return {
        task.task_id: reason
        for task in market.tasks
        if (reason := reasons.get(task.task_id) or exclusion(task, objective))
    }


@kernel
def _obstacles(graph: Graph, tasks: Indices, task_counts: Indices) -> Indices:
    """How far the best-placed driver would get with each task as their only one."""
    obstacles = np.full(len(tasks), _OUT_OF_REACH, np.int32)
    for index in range(len(tasks)):
        task = graph.tasks[tasks[index]]
        for n in range(len(graph.drivers)):
            driver = graph.drivers[n]
            if not driver.first_task <= tasks[index] < driver.stop_task:
                continue
            km, home_km = (
                first_km(graph.roads, driver, task),
                homeward_km(graph.roads, driver, task),
            )
            if km == NO_ARC:
                continue
            if driver.seconds_per_km > task.slowest_seconds_per_km:
                obstacle = _TOO_SLOW
            elif home_km == NO_ARC:
                obstacle = _FAR_FROM_HOME
            elif task.price <= driver.cost_per_km * (
                km + task.ride_km + home_km - driver.direct_km
            ):
                obstacle = _AT_A_LOSS
            else:
                obstacle = _AT_CAP if task_counts[n] >= driver.task_cap else _BUSY
            obstacles[index] = max(obstacles[index], obstacle)
            if obstacle == _BUSY:
                break
    return obstacles
