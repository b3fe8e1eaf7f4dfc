"""Where the drivers are, as they follow the decisions."""

import math
from collections import deque
from collections.abc import Iterator, Mapping

from ridemarket.dispatch.decisions import (
    Decision,
    DriverMoved,
    Ending,
    MoveOrdered,
    RideEnded,
    TaskAssigned,
)
from ridemarket.dispatch.events import DriverLocated
from ridemarket.market.driver import Driver
from ridemarket.market.market import Market
from ridemarket.market.point import Point
from ridemarket.market.travel import TravelModel


class Whereabouts:
    """Drivers wait where their last drive ended. Ask about times in rising order."""

    def __init__(self, market: Market) -> None:
        self._travel = TravelModel(market.settings.detour_factor)
        self._yet_to_start = deque(sorted(market.drivers, key=lambda driver: driver.shift_start))
        self._on_shift: list[Driver] = []
        self._places = {driver.driver_id: driver.origin for driver in market.drivers}
        self._dropoffs = {task.task_id: task.dropoff for task in market.tasks}
        self._moves: dict[str, MoveOrdered] = {}

    def follow(self, decision: Decision) -> None:
        if isinstance(decision, MoveOrdered):
            self._moves[decision.driver_id] = decision
        elif isinstance(decision, DriverMoved):
            self._moves.pop(decision.driver_id, None)
            self._places[decision.driver_id] = decision.end
        elif (
            isinstance(decision, RideEnded)
            and decision.ending is Ending.FINISHED
            and decision.task_id in self._dropoffs  # Another producer's task is not.
        ):
            self._places[decision.driver_id] = self._dropoffs[decision.task_id]

    def next_on_shift(self, time: float) -> float:
        """The first moment, from this one on, at which anybody may be working."""
        if self._on_shift:
            return time
        return max(time, self._yet_to_start[0].shift_start) if self._yet_to_start else math.inf

    def reports(
        self, time: float, open_rides: Mapping[str, TaskAssigned]
    ) -> Iterator[DriverLocated]:
        while self._yet_to_start and self._yet_to_start[0].shift_start <= time:
            self._on_shift.append(self._yet_to_start.popleft())
        self._on_shift = [driver for driver in self._on_shift if driver.shift_end >= time]
        latest_first = sorted(open_rides.values(), key=lambda ride: -ride.task.pickup_by)
        current = {ride.driver_id: ride for ride in latest_first}
        for driver in self._on_shift:
            ride, move = current.get(driver.driver_id), self._moves.get(driver.driver_id)
            if move and (time < move.arrives_at or not ride):
                position = self._between(move.start, move.at, move.target, move.arrives_at, time)
            else:
                position = self._along(ride, time) if ride else self._places[driver.driver_id]
            yield DriverLocated(driver.driver_id, position, time)

    def _along(self, ride: TaskAssigned, time: float) -> Point:
        task = ride.task
        if time >= task.pickup_by:
            return self._between(task.pickup, task.pickup_by, task.dropoff, task.dropoff_by, time)
        return self._between(ride.departs_from, ride.departs_at, task.pickup, ride.arrives_at, time)

    def _between(
        self, start: Point, leaves: float, end: Point, arrives: float, time: float
    ) -> Point:
        return self._travel.along(start, end, (time - leaves) / max(arrives - leaves, 1e-6))
