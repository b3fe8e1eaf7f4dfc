"""Each driver's day, in the same form whether it was dispatched or planned."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from ridemarket.dispatch.decisions import DriverMoved, TaskAssigned
from ridemarket.market.market import Market
from ridemarket.market.plan import Move
from ridemarket.planning.results import Solution
from ridemarket.playback.simulation import Simulation


class Stretch(NamedTuple):
    kind: Literal["approach", "ride", "move"]
    start: float
    end: float
    task_id: str = ""
    profit: float = 0.0
    """The driver's. A ride has its task's whole margin, and the platform repays a move."""


Workdays = dict[str, list[Stretch]]


def workdays_of(market: Market, result: Simulation | Solution) -> Workdays:
    """For every driver of the market, by id."""
    days: Workdays = {driver.driver_id: [] for driver in market.drivers}
    stretches = _planned(result) if isinstance(result, Solution) else _dispatched(market, result)
    for driver_id, stretch in stretches:
        days[driver_id].append(stretch)
    return days


def _planned(plan: Solution) -> Iterator[tuple[str, Stretch]]:
    for driver_id, itinerary in plan.itineraries.items():
        for visit in itinerary.visits:
            if isinstance(task := visit.stop, Move):
                yield driver_id, Stretch("move", visit.depart_at, visit.arrive_at)
                continue
            yield driver_id, Stretch("approach", visit.depart_at, visit.arrive_at)
            yield (
                driver_id,
                Stretch("ride", task.pickup_by, task.ends_at, task.task_id, visit.margin),
            )


def _dispatched(market: Market, day: Simulation) -> Iterator[tuple[str, Stretch]]:
    """From the decisions, since the routes do not say when a driver was told to set out."""
    answers = {d.task.task_id: d for d in day.decisions if isinstance(d, TaskAssigned)}
    for task in market.tasks:
        if task.task_id not in day.rejections and task.task_id not in day.abandoned:
            sent = answers[task.task_id]
            yield sent.driver_id, Stretch("approach", sent.departs_at, sent.arrives_at)
            yield (
                sent.driver_id,
                Stretch("ride", task.pickup_by, task.ends_at, task.task_id, sent.margin),
            )
    paces = {driver.driver_id: driver.seconds_per_km(market.settings) for driver in market.drivers}
    for move in day.decisions:
        if isinstance(move, DriverMoved):
            arrives_at = move.departs_at + move.km * paces[move.driver_id]
            yield move.driver_id, Stretch("move", move.departs_at, arrives_at)
