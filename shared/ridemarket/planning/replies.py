"""Each driver's answer to a set of tolls: the route that they would take."""

from typing import NamedTuple

import numpy as np

from ridemarket.compiled import Flags, Floats, Indices, kernel, tight_kernel
from ridemarket.planning.best_route import best_route
from ridemarket.planning.task_map import Graph


class Replies(NamedTuple):
    """Driver n's route is `stops[n, :lengths[n]]`."""

    stops: Indices
    lengths: Indices
    worths: Floats
    """Before tolls."""
    cap_binds: Flags
    """Whether the driver has ever wanted more tasks than their cap allows."""


def no_replies(graph: Graph) -> Replies:
    count = len(graph.drivers)
    stops = np.zeros((count, _most_tasks(graph)), np.int32)
    return Replies(stops, np.zeros(count, np.int32), np.zeros(count), np.zeros(count, np.bool_))


@tight_kernel
def _most_tasks(graph: Graph) -> int:
    """How many tasks the best-placed shift could hold if driving took no time."""
    most = 0
    for driver in graph.drivers:
        count, free_at = 0, driver.shift_start
        for m in graph.by_end:
            task = graph.tasks[m]
            if task.end > driver.shift_end + 1:
                break
            if task.start >= free_at - 1e-3:
                count, free_at = count + 1, task.end
        most = max(most, count)
    return most


@kernel
def reply_exactly(graph: Graph, drivers: Indices, tolls: Floats, replies: Replies) -> None:
    for driver in drivers:
        worth, route = best_route(graph, driver, tolls)
        replies.lengths[driver] = len(route)
        for step, task in enumerate(route):
            replies.stops[driver, step] = task
            worth += tolls[task]
        replies.worths[driver] = worth


@tight_kernel
def total_pay(replies: Replies, drivers: Indices, tolls: Floats) -> float:
    """What the drivers have after tolls."""
    total = 0.0
    for driver in drivers:
        total += replies.worths[driver]
        for step in range(replies.lengths[driver]):
            total -= tolls[replies.stops[driver, step]]
    return total


def arcs_used(replies: Replies) -> tuple[Indices, Indices]:
    """Their tails and heads."""
    used = np.arange(1, replies.stops.shape[1]) < replies.lengths[:, None]
    return replies.stops[:, :-1][used], replies.stops[:, 1:][used]
