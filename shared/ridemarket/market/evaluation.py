"""What a plan is worth."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ridemarket.errors import InputError, Problem
from ridemarket.market.itinerary import Itinerary, walk
from ridemarket.market.market import Market
from ridemarket.market.plan import Move, Routes
from ridemarket.market.task import Task


@dataclass(frozen=True, kw_only=True)
class Earnings:
    """The totals of a plan, or of a day of dispatch."""

    profit: float
    """Prices less the cost of all driving beyond the drivers' direct trips (Eq. 4)."""
    welfare: float
    """Profit, plus what riders would have paid beyond the price (Eq. 6)."""
    revenue: float
    served: int
    empty_km: float
    """Driven to pickups and on moves. The way home is left out, as it would be driven anyway."""


@dataclass(frozen=True, kw_only=True)
class Evaluation(Earnings):
    """A plan that keeps every rule, and what it earns."""

    routes: Routes = field(repr=False)
    itineraries: Mapping[str, Itinerary] = field(repr=False)


def evaluate(market: Market, routes: Routes) -> Evaluation:
    """Check a plan and work out its value. Raises `InputError` with each route's first fault."""
    drivers = {driver.driver_id: driver for driver in market.drivers}
    tasks = {task.task_id: task for task in market.tasks}
    taken_by: dict[str, str] = {}

    def claim(task_id: str, driver_id: str) -> Task:
        if task_id not in tasks:
            message = f"task {task_id!r} is not in the market. Check its id."
        elif task_id in taken_by:
            message = f"task {task_id!r} is on the route of {taken_by[task_id]!r} too. Keep one."
        else:
            taken_by[task_id] = driver_id
            return tasks[task_id]
        raise InputError(Problem(message, f"route of {driver_id!r}", "routes"))

    itineraries, problems = {}, list[Problem]()
    for driver_id, stops in sorted(routes.items()):
        if driver_id not in drivers:
            message = f"driver {driver_id!r} is not in the market. Check the id."
            problems.append(Problem(message, field="routes"))
        elif stops:
            try:
                route = [s if isinstance(s, Move) else claim(s, driver_id) for s in stops]
                itineraries[driver_id] = walk(drivers[driver_id], route, market.settings)
            except InputError as error:
                problems += error.problems
    if problems:
        raise InputError(*problems)

    served = [tasks[task_id] for task_id in taken_by]
    profit = sum((itinerary.profit for itinerary in itineraries.values()), 0.0)
    return Evaluation(
        profit=profit,
        welfare=profit + sum(task.worth - task.price for task in served),
        revenue=sum((task.price for task in served), 0.0),
        served=len(served),
        empty_km=sum((v.empty_km for day in itineraries.values() for v in day.visits), 0.0),
        routes={driver_id: tuple(routes[driver_id]) for driver_id in itineraries},
        itineraries=itineraries,
    )
