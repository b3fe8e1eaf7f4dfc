"""Prices for the tasks that come without one (Eq. 15), with the surge of the moment."""

from dataclasses import replace

from ridemarket.dispatch.fleet import Fleet
from ridemarket.dispatch.state import MarketState
from ridemarket.market.checks import MAX_AMOUNT
from ridemarket.market.pricing import SURGE_AREA_KM, SURGE_WINDOW_S, square_of
from ridemarket.market.task import Task

_MOST_REQUESTS_KEPT = 2_000
"""For each square. So many within the window put the surge at any sane cap."""


def note_request(state: MarketState, task: Task) -> None:
    times = state.memory.requests.setdefault(square_of(*task.pickup), [])
    times.append(task.published_at)
    oldest = min(state.memory.clock - SURGE_WINDOW_S, task.published_at)
    while times[0] < oldest or len(times) > _MOST_REQUESTS_KEPT:
        del times[0]


def quoted(state: MarketState, fleet: Fleet, task: Task, now: float) -> Task:
    """Recent requests from the pickup's square, against the drivers who will be free nearby."""
    times = state.memory.requests.get(square_of(*task.pickup), [])
    requests = sum(now - SURGE_WINDOW_S <= time <= now for time in times)
    # By road, this reaches about as much ground as a square holds.
    reach_km = 0.56 * SURGE_AREA_KM * fleet.settings.detour_factor
    drivers = fleet.count_free_near(task.pickup, reach_km, now, task.pickup_by)
    tariff, seconds = state.opening.tariff, task.dropoff_by - task.pickup_by
    price = tariff.price(task.km(fleet.travel), seconds, tariff.surge(requests, drivers))
    return replace(task, price=min(float(price), MAX_AMOUNT))
