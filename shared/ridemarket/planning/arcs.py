"""The few arcs of the task map that good routes use."""

from typing import NamedTuple

import numpy as np

from ridemarket.compiled import Floats, Indices, Singles, kernel
from ridemarket.market.travel import ON_TIME_SLACK_S, road_km
from ridemarket.planning.task_map import Graph


class Arcs(NamedTuple):
    """Those into task m are `starts[m]` up to `starts[m + 1]`."""

    starts: Indices
    tails: Indices
    km: Singles
    slowest: Singles
    """The most seconds per km at which an arc can be driven in time."""


def arcs_of(graph: Graph, tails: Indices, heads: Indices) -> Arcs:
    task_count = len(graph.tasks)
    heads, tails = np.divmod(np.unique(heads.astype(np.int64) * task_count + tails), task_count)
    km, slowest = _measure(graph, tails, heads)
    starts = np.searchsorted(heads, np.arange(task_count + 1))
    return Arcs(
        starts.astype(np.int32),
        tails.astype(np.int32),
        *(each.astype(np.float32) for each in (km, slowest)),
    )


def with_arcs(graph: Graph, arcs: Arcs, tails: Indices, heads: Indices) -> Arcs:
    known = np.repeat(np.arange(len(graph.tasks)), np.diff(arcs.starts))
    return arcs_of(graph, np.concatenate([arcs.tails, tails]), np.concatenate([known, heads]))


@kernel
def _measure(graph: Graph, tails: Indices, heads: Indices) -> tuple[Floats, Floats]:
    km, slowest = np.empty(len(tails)), np.empty(len(tails))
    for arc in range(len(tails)):
        before, task = graph.tasks[tails[arc]], graph.tasks[heads[arc]]
        km[arc] = road_km(graph.roads, before.dropoff, task.pickup)
        slowest[arc] = min((task.start - before.end + ON_TIME_SLACK_S) / km[arc], 1e9) * (1 - 1e-6)
    return km, slowest
