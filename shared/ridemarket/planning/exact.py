"""The integer program (Eq. 4 and 5), solved by HiGHS.

Shadow prices shrink it first. A plan is worth at most L(u), less what each driver gives up by
not taking their best route at those prices. So an arc whose every route gives up more than the
gap to the plan in hand is in no better plan.
"""

from typing import Any, NamedTuple

import highspy
import numpy as np

from ridemarket.compiled import Floats, Indices, kernel
from ridemarket.errors import InputError, Problem
from ridemarket.planning.effort import Effort
from ridemarket.planning.standing import Standing
from ridemarket.planning.task_map import (
    NO_ARC,
    Assignment,
    Graph,
    approach_km,
    arc_count,
    first_km,
    homeward_km,
)

MAX_ARCS = 2_000_000
_HOME = -1
"""Stands for the origin as an arc's tail, and for the destination as its head."""


class Columns(NamedTuple):
    """One for each arc that a driver may use."""

    drivers: Indices
    tails: Indices
    heads: Indices
    values: Floats
    profits: Floats


def check_size(graph: Graph) -> None:
    if (count := arc_count(graph)) > MAX_ARCS:
        message = (
            f"The market is too large for the method exact: its drivers have {count:,.0f} arcs "
            f"to choose from, and the limit is {MAX_ARCS:,}. Use the method best, which also "
            "proves how near it is."
        )
        raise InputError(Problem(message, field="method"))


def solve_exactly(graph: Graph, effort: Effort, standing: Standing) -> float:
    """Improve the standing plan. Returns the proven bound: its value, unless time ran out."""
    slack = standing.bound - standing.value + 1e-7 * (1 + standing.bound)
    columns = useful_columns(graph, standing.shadow_prices, slack)
    if len(columns.values) == 0:
        return standing.value
    highs = program(graph, columns, integral=True)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("time_limit", effort.seconds_left)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(effort.out_of_time))
    highs.run()
    if highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
        standing.offer_plan(_plan_of(columns, np.array(highs.getSolution().col_value) > 0.5))
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        return standing.value
    proven = highs.getInfo().mip_dual_bound if highs.getInfo().mip_node_count > 0 else np.inf
    return max(standing.value, min(standing.bound, proven))


def useful_columns(graph: Graph, shadow_prices: Floats, slack: float) -> Columns:
    """The arcs on a route within `slack` of its driver's best. Under a cap, all of them."""
    parts = []
    for n, driver in enumerate(graph.drivers):
        tasks = np.append(np.arange(driver["first_task"], driver["stop_task"]), _HOME)
        costs = _arc_costs(graph, n)
        tolled = np.append((graph.tasks["value"] - shadow_prices)[tasks[:-1]], 0) - costs
        through = _best_through(tolled)
        is_capped = driver["task_cap"] < len(tasks) - 1
        floor = (0 if is_capped else max(0, through.max())) - slack
        tails, heads = np.nonzero((through >= floor) & (through > -np.inf))
        value, price = (np.append(graph.tasks[f][tasks[:-1]], 0)[heads] for f in ("value", "price"))
        cost = costs[tails, heads]
        parts.append(
            (np.full(len(cost), n), tasks[tails], tasks[heads], value - cost, price - cost)
        )
    return Columns(*map(np.concatenate, zip(*parts, strict=True)))


@kernel
def _arc_costs(graph: Graph, n: int) -> Floats:
    """From each task in the shift to each, with the head's ride. The last index is `_HOME`."""
    roads, driver = graph.roads, graph.drivers[n]
    tasks = graph.tasks[driver.first_task : driver.stop_task]
    costs = np.full((len(tasks) + 1, len(tasks) + 1), np.inf)
    for head in range(len(tasks)):
        task = tasks[head]
        if homeward_km(roads, driver, task) == NO_ARC:
            continue
        costs[head, _HOME] = driver.cost_per_km * homeward_km(roads, driver, task)
        for tail in range(_HOME, head):
            if tail == _HOME:
                km = first_km(roads, driver, task) - driver.direct_km
            else:
                km = approach_km(roads, driver, tasks[tail], task)
            if km != NO_ARC:
                costs[tail, head] = driver.cost_per_km * (km + task.ride_km)
    return costs


def _best_through(gains: Floats) -> Floats:
    """For each arc, the best route that uses it."""
    count = len(gains) - 1
    forward, backward = np.append(gains[_HOME, :-1], 0), np.append(gains[:-1, _HOME], 0)
    for m in range(1, count):
        forward[m] = max(forward[m], (forward[:m] + gains[:m, m]).max())
    for m in range(count - 2, -1, -1):
        backward[m] = max(backward[m], (gains[m, m + 1 : -1] + backward[m + 1 : -1]).max())
    return np.asarray(forward[:, None] + gains + backward)


def program(graph: Graph, columns: Columns, *, integral: bool) -> highspy.Highs:
    drivers, tails, heads, values, profits = columns
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.silent()
    count, every = len(values), np.arange(len(values), dtype=np.int32)
    highs.addVars(count, np.zeros(count), np.ones(count))
    highs.changeColsCost(count, every, values)
    highs.changeColsIntegrality(count, every, np.full(count, integral, np.uint8))
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)

    def add_rows(keys: Any, members: Any, factors: Any, low: Any, high: Any) -> None:
        """One row for each key. The limits are numbers, or arrays to look the keys up in."""
        order = np.argsort(keys, kind="stable")
        rows, starts = np.unique(keys[order], return_index=True)
        limits = (x[rows] if np.ndim(x) else np.full(len(rows), x) for x in (low, high))
        factors = np.broadcast_to(factors, len(keys))[order].astype(np.float64)
        highs.addRows(len(rows), *limits, len(keys), starts, members[order], factors)

    entering, leaving, starting = (
        every[heads != _HOME],
        every[tails != _HOME],
        every[tails == _HOME],
    )
    add_rows(heads[entering], entering, 1, 0.0, 1.0)  # Eq. 5a
    add_rows(drivers[starting], starting, 1, 0.0, 1.0)  # Eq. 5c
    add_rows(drivers[entering], entering, 1, 0.0, graph.drivers["task_cap"].astype(np.float64))
    both = np.concatenate([entering, leaving])
    visits = drivers[both] * len(graph.tasks) + np.concatenate([heads[entering], tails[leaving]])
    add_rows(
        visits, both, np.repeat([1, -1], [len(entering), len(leaving)]), 0.0, 0.0
    )  # Eq. 5e, 5f
    if integral and (profits != values).any():
        add_rows(drivers, every, profits, 0.0, np.inf)  # Eq. 5b
    return highs  # type: ignore[no-any-return]


def _plan_of(columns: Columns, chosen: Any) -> Assignment:
    visits = chosen & (columns.heads != _HOME)
    drivers, tasks = columns.drivers[visits], columns.heads[visits].astype(np.int32)
    return {int(driver): np.sort(tasks[drivers == driver]) for driver in np.unique(drivers)}
