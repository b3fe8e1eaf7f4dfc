"""A market as a routing solver sees it, and such a solver's plan as the market does.

A task is one stop with a point time window, and its ride is the service time. The matrices lead
from drop-offs to pickups, so they are asymmetric. Drivers must share one speed and one cost.
"""

from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ridemarket import Evaluation, InputError, Market, evaluate
from ridemarket.market.travel import TravelModel

# The peers count in integers. Times are rounded against the driver, so that plans stay valid.
_TICKS_PER_S = 10
_UNITS_PER_AMOUNT = 10_000

Tours = dict[int, list[int]]
"""Each driver's tasks, all by index."""


class Stop(NamedTuple):
    node: int
    start: int
    service: int
    gain: int


class Vehicle(NamedTuple):
    origin_node: int
    destination_node: int
    start: int
    end: int


@dataclass(frozen=True)
class Routing:
    """The nodes are the drivers' origins, then their destinations, then the tasks."""

    stops: list[Stop]
    vehicles: list[Vehicle]
    durations: NDArray[np.int64]
    costs: NDArray[np.int64]
    toll: int
    """Added to the cost of every arc into a task, so that none is negative."""

    @classmethod
    def of(cls, market: Market) -> Self:
        tasks, drivers, settings = market.tasks, market.drivers, market.settings
        travel, fleet = TravelModel(settings.detour_factor), len(drivers)
        depots = [d.origin for d in drivers] + [d.destination for d in drivers]
        exits = np.array(depots + [task.dropoff for task in tasks])
        entries = np.array(depots + [task.pickup for task in tasks])
        km = travel.km(exits[:, None], entries[None])
        durations = np.ceil(km * 3600 / settings.speed_kmh * _TICKS_PER_S).astype(np.int64)
        costs = np.rint(km * settings.cost_per_km * _UNITS_PER_AMOUNT).astype(np.int64)

        # A driver who works is credited with the direct trip (Eq. 4). One who does not is free.
        direct = (np.arange(fleet), np.arange(fleet, 2 * fleet))
        toll = int(costs[direct].max())
        costs[:, 2 * fleet :] += toll
        costs[:fleet, 2 * fleet :] -= costs[direct][:, None]
        for matrix in (costs, durations):
            matrix[direct] = 0
            np.fill_diagonal(matrix, 0)

        epoch = min(*(d.shift_start for d in drivers), *(task.pickup_by for task in tasks))

        def tick(time: float) -> int:
            return round((time - epoch) * _TICKS_PER_S)

        stops = []
        for node, task in enumerate(tasks, start=2 * fleet):
            gain = (task.price - settings.cost_per_km * task.km(travel)) * _UNITS_PER_AMOUNT
            start = tick(task.pickup_by)
            stops.append(Stop(node, start, tick(task.ends_at) - start, max(0, round(gain))))
        vehicles = [
            Vehicle(node, fleet + node, tick(driver.shift_start), tick(driver.shift_end))
            for node, driver in enumerate(drivers)
        ]
        return cls(stops, vehicles, durations, costs, toll)


def checked(market: Market, tours: Tours) -> Evaluation:
    routes = {}
    for index, tour in tours.items():
        driver_id = market.drivers[index].driver_id
        routes[driver_id] = _mended(market, driver_id, [market.tasks[n].task_id for n in tour])
    return evaluate(market, routes)


def _mended(market: Market, driver_id: str, route: list[str]) -> list[str]:
    """The peers cannot be told that no driver may lose money, or must always be able to get home.

    So a route that breaks a rule is not held against them: it loses the one task that costs least.
    """
    with suppress(InputError):
        evaluate(market, {driver_id: route})
        return route
    options: list[tuple[float, list[str]]] = [(0.0, [])]
    for left_out in route:
        shorter = [task_id for task_id in route if task_id != left_out]
        with suppress(InputError):
            options.append((evaluate(market, {driver_id: shorter}).profit, shorter))
    return max(options)[1]
