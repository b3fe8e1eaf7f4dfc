"""Where the drivers are, as they follow the decisions."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from ridemarket.dispatch.decisions import Decision, TaskAssigned
from ridemarket.dispatch.events import DriverLocated
from ridemarket.market.driver import Driver
from ridemarket.market.market import Market
from ridemarket.market.point import Point
from ridemarket.market.travel import TravelModel


class _Leg(NamedTuple):
    departs_at: float
    arrives_at: float
    end: Point


class Whereabouts:
    """Drivers wait where their last ride ended. Ask about times in rising order."""

    def __init__(self, market: Market) -> None:
        self._travel = TravelModel(market.settings.detour_factor)
        self._yet_to_start = deque(sorted(market.drivers, key=lambda driver: driver.shift_start))
        self._on_shift: list[Driver] = []
        self._places = {driver.driver_id: driver.origin for driver in market.drivers}
        self._legs: dict[str, deque[_Leg]] = {driver_id: deque() for driver_id in self._places}

    def follow(self, decision: Decision) -> None:
        if isinstance(decision, TaskAssigned) and decision.driver_id in self._legs:
            task = decision.task
            self._legs[decision.driver_id] += (
                _Leg(decision.departs_at, decision.arrives_at, task.pickup),
                _Leg(task.pickup_by, task.dropoff_by, task.dropoff),
            )

    def next_on_shift(self, time: float) -> float:
        """The first moment, from this one on, at which anybody may be working."""
        if self._on_shift:
            return time
        return max(time, self._yet_to_start[0].shift_start) if self._yet_to_start else float("inf")

    def reports(self, time: float) -> Iterator[DriverLocated]:
        while self._yet_to_start and self._yet_to_start[0].shift_start <= time:
            self._on_shift.append(self._yet_to_start.popleft())
        self._on_shift = [driver for driver in self._on_shift if driver.shift_end >= time]
        for driver in self._on_shift:
            yield DriverLocated(driver.driver_id, self._position(driver.driver_id, time), time)

    def _position(self, driver_id: str, time: float) -> Point:
        legs = self._legs[driver_id]
        while legs and legs[0].arrives_at <= time:
            self._places[driver_id] = legs.popleft().end
        if not legs or time <= legs[0].departs_at:
            return self._places[driver_id]
        departs_at, arrives_at, end = legs[0]
        share = (time - departs_at) / (arrives_at - departs_at)
        return self._travel.along(self._places[driver_id], end, share)
