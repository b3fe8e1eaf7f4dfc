"""The task map (Section III-B): a market as the arrays that kernels read.

Its arcs are too many to store, so `approach_km` and its siblings work each one out on demand.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ridemarket.compiled import Indices, Records, inlined
from ridemarket.market.market import Market
from ridemarket.market.plan import Routes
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


@dataclass(frozen=True)
class TaskMap:
    """The graph, and the ids behind its indices."""

    graph: Graph
    task_ids: Sequence[str]
    driver_ids: Sequence[str]

    @classmethod
    def of(cls, market: Market) -> "TaskMap":
        travel = TravelModel(market.settings.detour_factor)
        tasks = [task for task in market.tasks if task.cancelled_at is None]
        tasks.sort(key=lambda task: (task.pickup_by, task.task_id))
        task_rows = _task_rows(tasks, travel)
        by_end = np.argsort(task_rows["end"], kind="stable").astype(np.int32)
        graph = Graph(travel.roads, task_rows, _driver_rows(market, travel, task_rows), by_end)
        return cls(graph, [t.task_id for t in tasks], [d.driver_id for d in market.drivers])

    def named(self, routes: Iterable[tuple[int, Indices]]) -> Routes:
        """Routes by id, from (driver, tasks) by index."""
        return {
            self.driver_ids[driver]: [self.task_ids[task] for task in route]
            for driver, route in routes
            if len(route)
        }


def _task_rows(tasks: Sequence[Task], travel: TravelModel) -> Records:
    rows = np.zeros(len(tasks), TASK)
    rows["start"] = [task.pickup_by for task in tasks]
    rows["pickup"] = travel.sites([task.pickup for task in tasks])
    rows["end"] = [task.ends_at for task in tasks]
    rows["dropoff"] = travel.sites([task.dropoff for task in tasks])
    rows["price"] = [task.price for task in tasks]
    rows["ride_km"] = [task.km(travel) for task in tasks]
    rows["slowest_seconds_per_km"] = [task.slowest_seconds_per_km(travel) for task in tasks]
    return rows


def _driver_rows(market: Market, travel: TravelModel, tasks: Records) -> Records:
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
    rows["first_task"] = np.searchsorted(tasks["start"], rows["shift_start"])
    rows["stop_task"] = np.searchsorted(tasks["start"], rows["shift_end"])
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
