"""Best routes over a few arcs, for many drivers at once: one driver to each vector lane.

It works in single precision, and only proposes routes. Each is then checked and valued exactly.
"""

from typing import Any, NamedTuple

import numpy as np

from ridemarket.compiled import Flags, Floats, Indices, Singles, inlined, kernel, tight_kernel
from ridemarket.lanes import LANES, Lanes, if_above, load, spread, store
from ridemarket.market.travel import SITE_ROWS, km_from_lanes, km_to_lanes, pack_site
from ridemarket.planning.arcs import Arcs
from ridemarket.planning.replies import Replies
from ridemarket.planning.task_map import NO_ARC, Graph, first_km, route_worth

_MOST_LAYERS = 64
"""A cap takes one pass for each task it allows. A higher one is met by cutting the route short."""

# The rows of a convoy's table. Times count from the start of its first driver's shift.
_COST, _PACE, _CAP, _CREDIT, _SHIFT_START, _SHIFT_END, _ORIGIN = range(7)
_DESTINATION = _ORIGIN + SITE_ROWS
_ROUNDING_S = 0.05


class Convoy(NamedTuple):
    """Drivers with like shifts, and the tasks from `first_task` on that fall in any of them."""

    drivers: Indices
    first_task: int
    task_count: int
    layers: int
    """The highest cap, or 0 where caps are not counted."""
    table: Singles

    @property
    def size(self) -> int:
        """The rows that `propose` works through."""
        return self.task_count * max(self.layers, 1)


def form_convoys(graph: Graph, drivers: Indices, cap_binds: Flags) -> list[Convoy]:
    """Slabs by the start of the shift, each cut by its end, so that few lanes run empty."""
    convoys, caps = [], graph.drivers["task_cap"][drivers]
    # Caps within a factor of four share a convoy. Class 0 goes uncounted.
    classes = np.where(cap_binds[drivers] & (caps <= _MOST_LAYERS), np.log2(caps + 1) // 2 + 1, 0)
    for cap_class in np.unique(classes):
        group, layered = drivers[classes == cap_class], bool(cap_class)
        shifts = graph.drivers[group]
        slab_size = LANES * max(1, round(np.sqrt(len(group) / LANES) / 1.5))
        slabs = np.argsort(np.argsort(shifts["first_task"], kind="stable")) // slab_size
        ordered = group[np.lexsort((shifts["stop_task"], slabs))]
        for start in range(0, len(ordered), LANES):
            convoys.append(_convoy_of(graph, ordered[start : start + LANES], layered))
    return convoys


@kernel
def _convoy_of(graph: Graph, drivers: Indices, layered: bool) -> Convoy:
    table = np.zeros((_DESTINATION + SITE_ROWS, LANES), np.float32)
    leader = graph.drivers[drivers[0]]
    first_task, stop_task, layers = leader.first_task, leader.stop_task, 1
    for lane in range(len(drivers)):
        driver = graph.drivers[drivers[lane]]
        first_task, stop_task = min(first_task, driver.first_task), max(stop_task, driver.stop_task)
        layers = max(layers, driver.task_cap)
        table[_COST, lane], table[_PACE, lane] = driver.cost_per_km, driver.seconds_per_km
        table[_CAP, lane], table[_CREDIT, lane] = (
            driver.task_cap,
            driver.cost_per_km * driver.direct_km,
        )
        table[_SHIFT_START, lane] = driver.shift_start - leader.shift_start + _ROUNDING_S
        table[_SHIFT_END, lane] = driver.shift_end - leader.shift_start - _ROUNDING_S
        pack_site(table, _ORIGIN, lane, driver.origin, leader.origin)
        pack_site(table, _DESTINATION, lane, driver.destination, leader.origin)
    return Convoy(drivers, first_task, stop_task - first_task, layers if layered else 0, table)


@tight_kernel
def propose(
    graph: Graph, arcs: Arcs, convoy: Convoy, tolls: Floats, values: Singles, replies: Replies
) -> None:
    """Write each driver's best route into `replies`. `values` needs `convoy.size + 1` rows."""
    leader, table, count = graph.drivers[convoy.drivers[0]], convoy.table, convoy.task_count
    costs, paces = load(table, _COST), load(table, _PACE)
    nothing, best, best_row = spread(-np.inf), spread(0), spread(-1)
    for layer in range(max(convoy.layers, 1)):
        source = _source_row(convoy, layer)
        for index in range(count):
            m, row = convoy.first_task + index, layer * count + index
            if tolls[m] == np.inf:
                store(values, row, nothing)
                continue
            task = graph.tasks[m]
            value = _from_origin(graph.roads, table, leader, task)
            for arc in range(arcs.starts[m], arcs.starts[m + 1] if source >= 0 else 0):
                before = arcs.tails[arc] - convoy.first_task
                if before >= 0:
                    offer = load(values, source + before) - costs * spread(arcs.km[arc])
                    offer = if_above(paces, spread(arcs.slowest[arc]), nothing, offer)
                    value = if_above(offer, value, offer, value)
            homeward = _homeward(graph.roads, table, leader, task)
            value = value + spread(task.value - tolls[m]) - costs * spread(task.ride_km)
            value = if_above(homeward, nothing, value, nothing)
            store(values, row, value)
            at_home = if_above(load(table, _CAP), spread(layer), value + homeward, nothing)
            best_row = if_above(at_home, best, spread(row), best_row)
            best = if_above(at_home, best, at_home, best)

    spare_row = len(values) - 1
    store(values, spare_row, best_row)
    for lane in range(len(convoy.drivers)):
        _write_reply(graph, arcs, convoy, values, lane, int(values[spare_row, lane]), replies)


@inlined
def _source_row(convoy: Convoy, layer: int) -> int:
    """Where the routes that a layer extends begin in `values`. Negative if it extends none."""
    return (layer - 1) * convoy.task_count if convoy.layers else 0


@inlined
def _from_origin(roads: float, table: Singles, leader: Any, task: Any) -> Lanes:
    km = km_from_lanes(roads, table, _ORIGIN, task.pickup, leader.origin)
    arrival = load(table, _SHIFT_START) + km * load(table, _PACE)
    value = load(table, _CREDIT) - km * load(table, _COST)
    return if_above(arrival, spread(task.start - leader.shift_start), spread(-np.inf), value)


@inlined
def _homeward(roads: float, table: Singles, leader: Any, task: Any) -> Lanes:
    """What going home adds, or minus infinity for a driver who cannot take the task."""
    nothing, paces = spread(-np.inf), load(table, _PACE)
    km = km_to_lanes(roads, table, _DESTINATION, task.dropoff, leader.origin)
    arrival = spread(task.end - leader.shift_start) + km * paces
    value = if_above(arrival, load(table, _SHIFT_END), nothing, spread(0) - km * load(table, _COST))
    return if_above(paces, spread(task.slowest_seconds_per_km), nothing, value)


@tight_kernel
def _write_reply(
    graph: Graph, arcs: Arcs, convoy: Convoy, values: Singles, lane: int, row: int, replies: Replies
) -> None:
    """Trace a lane's route back from its last row."""
    n = convoy.drivers[lane]
    driver, route, length = graph.drivers[n], replies.stops[n], 0
    while row >= 0 and length < len(route):
        m = route[length] = convoy.first_task + row % convoy.task_count
        length += 1
        source = _source_row(convoy, row // convoy.task_count)
        km = first_km(graph.roads, driver, graph.tasks[m])
        row, best = -1, -np.inf if km == NO_ARC else driver.cost_per_km * (driver.direct_km - km)
        for arc in range(arcs.starts[m], arcs.starts[m + 1] if source >= 0 else 0):
            before = arcs.tails[arc] - convoy.first_task
            if before >= 0 and driver.seconds_per_km <= arcs.slowest[arc]:
                offer = values[source + before, lane] - driver.cost_per_km * arcs.km[arc]
                if offer > best:
                    row, best = source + before, offer
    for step in range(length // 2):
        route[step], route[length - 1 - step] = route[length - 1 - step], route[step]
    if length > driver.task_cap:
        length, replies.cap_binds[n] = driver.task_cap, True
    worth = route_worth(graph, n, route[:length])[0]
    replies.lengths[n], replies.worths[n] = (length, worth) if worth > -np.inf else (0, 0.0)
