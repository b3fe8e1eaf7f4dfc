"""The task map (Section III-B): a market as the arrays that kernels read.

Its arcs are too many to store, so `approach_km` and its siblings work each one out on demand.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ridemarket.compiled import Indices, Records, inlined, tight_kernel
from ridemarket.market.market import Market
from ridemarket.market.objective import Objective
from ridemarket.market.plan import Routes
from ridemarket.market.reasons import Reason
from ridemarket.market.task import Task
from ridemarket.market.travel import SITE, TravelModel, on_time, road_km

NO_ARC = np.inf
"""The length of a drive that cannot be made in time."""

TASK = np.dtype(
    [
        ("start", np.float64),
        ("pickup", SITE),
        ("end", np.float64),
        ("dropoff", SITE),
        ("value", np.float64),  # The price, or under welfare the willingness to pay.
        ("price", np.float64),
        ("ride_km", np.float64),
        ("slowest_seconds_per_km", np.float64),
    ]
)
DRIVER = np.dtype(
    [
        ("shift_start", np.float64),
        ("origin", SITE),
        ("shift_end", np.float64),
        ("destination", SITE),
        ("direct_km", np.float64),
        ("seconds_per_km", np.float64),
        ("cost_per_km", np.float64),
        ("task_cap", np.int64),
        # The tasks that start within the shift are tasks[first_task:stop_task].
        ("first_task", np.int64),
        ("stop_task", np.int64),
    ]
)


class Graph(NamedTuple):
    """Tasks are in pickup order, so every arc points forward."""

    roads: float
    tasks: Records
    drivers: Records
    by_end: Indices
    """The tasks in the order in which they end."""


Assignment = dict[int, Indices]
"""A plan by index: the tasks of each driver who has any."""


def graph_of(roads: float, tasks: Records, drivers: Records) -> Graph:
    drivers["first_task"] = np.searchsorted(tasks["start"], drivers["shift_start"])
    drivers["stop_task"] = np.searchsorted(tasks["start"], drivers["shift_end"])
    return Graph(roads, tasks, drivers, np.argsort(tasks["end"], kind="stable").astype(np.int32))


def arc_count(graph: Graph) -> float:
    """At most how many arcs all the drivers' task maps have together."""
    tasks_in_shift = (graph.drivers["stop_task"] - graph.drivers["first_task"]).astype(np.float64)
    return float((tasks_in_shift * (tasks_in_shift + 3) / 2).sum())


def mean_value(graph: Graph) -> float:
    """The unit in which steps and penalties are set, so that the currency does not matter."""
    saved = graph.drivers["cost_per_km"] * graph.drivers["direct_km"]
    return float(graph.tasks["value"].mean() or saved.mean() or 1)


@dataclass(frozen=True)
class TaskMap:
    """The graph, and the ids behind its indices."""

    graph: Graph
    task_ids: Sequence[str]
    driver_ids: Sequence[str]

    @classmethod
    def of(cls, market: Market, objective: Objective) -> "TaskMap":
        travel = TravelModel(market.settings.detour_factor)
        tasks = [task for task in market.tasks if exclusion(task, objective) is None]
        tasks.sort(key=lambda task: (task.pickup_by, task.task_id))
        task_rows = _task_rows(tasks, travel, objective)
        graph = graph_of(travel.roads, task_rows, _driver_rows(market, travel))
        return cls(graph, [t.task_id for t in tasks], [d.driver_id for d in market.drivers])

    def named(self, plan: Assignment) -> Routes:
        return {
            self.driver_ids[driver]: [self.task_ids[task] for task in route]
            for driver, route in plan.items()
        }


def exclusion(task: Task, objective: Objective) -> Reason | None:
    """Why a task is no part of any plan."""
    if task.cancelled_at is not None:
        return Reason.CANCELLED
    if objective is Objective.WELFARE and task.price > task.worth:
        return Reason.PRICE_TOO_HIGH
    return None


def _task_rows(tasks: Sequence[Task], travel: TravelModel, objective: Objective) -> Records:
    rows = np.zeros(len(tasks), TASK)
    rows["start"] = [task.pickup_by for task in tasks]
    rows["pickup"] = travel.sites([task.pickup for task in tasks])
    rows["end"] = [task.ends_at for task in tasks]
    rows["dropoff"] = travel.sites([task.dropoff for task in tasks])
    rows["price"] = [task.price for task in tasks]
    rows["value"] = [t.worth for t in tasks] if objective is Objective.WELFARE else rows["price"]
    rows["ride_km"] = [task.km(travel) for task in tasks]
    rows["slowest_seconds_per_km"] = [task.slowest_seconds_per_km(travel) for task in tasks]
    return rows


def _driver_rows(market: Market, travel: TravelModel) -> Records:
    drivers = market.drivers
    rows = np.zeros(len(drivers), DRIVER)
    rows["shift_start"] = [driver.shift_start for driver in drivers]
    rows["origin"] = travel.sites([driver.origin for driver in drivers])
    rows["shift_end"] = [driver.shift_end for driver in drivers]
    rows["destination"] = travel.sites([driver.destination for driver in drivers])
    rows["direct_km"] = [travel.leg_km(driver.origin, driver.destination) for driver in drivers]
    rows["seconds_per_km"] = [driver.seconds_per_km(market.settings) for driver in drivers]
    rows["cost_per_km"] = [driver.km_cost(market.settings) for driver in drivers]
    rows["task_cap"] = [driver.task_cap for driver in drivers]
    return rows


@inlined
def first_km(roads: float, driver: Any, task: Any) -> float:
    """From the driver's origin to a pickup (Eq. 2)."""
    km = road_km(roads, driver.origin, task.pickup)
    return km if on_time(km, driver.seconds_per_km, task.start - driver.shift_start) else NO_ARC


@inlined
def approach_km(roads: float, driver: Any, before: Any, task: Any) -> float:
    """From one task's drop-off to the next one's pickup (Eq. 3)."""
    km = road_km(roads, before.dropoff, task.pickup)
    return km if on_time(km, driver.seconds_per_km, task.start - before.end) else NO_ARC


@inlined
def homeward_km(roads: float, driver: Any, task: Any) -> float:
    """From a drop-off to the destination. `NO_ARC` means that the driver cannot take the task."""
    if driver.seconds_per_km > task.slowest_seconds_per_km:
        return NO_ARC
    km = road_km(roads, task.dropoff, driver.destination)
    return km if on_time(km, driver.seconds_per_km, driver.shift_end - task.end) else NO_ARC


@tight_kernel
def route_worth(graph: Graph, driver_index: int, route: Indices) -> tuple[float, float]:
    """A route's value and its profit, or minus infinity twice if it cannot be driven."""
    roads, tasks, driver = graph.roads, graph.tasks, graph.drivers[driver_index]
    if len(route) == 0:
        return 0.0, 0.0
    value = price = home_km = 0.0
    km = first_km(roads, driver, tasks[route[0]]) - driver.direct_km
    for step in range(len(route)):
        task = tasks[route[step]]
        if step > 0:
            km += approach_km(roads, driver, tasks[route[step - 1]], task)
        home_km = homeward_km(roads, driver, task)
        if home_km == NO_ARC:
            break
        value, price, km = value + task.value, price + task.price, km + task.ride_km
    if km + home_km == NO_ARC or len(route) > driver.task_cap:
        return -np.inf, -np.inf
    cost = driver.cost_per_km * (km + home_km)
    return value - cost, price - cost
