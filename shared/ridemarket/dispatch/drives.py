"""The driving that no fare pays for: ordered moves, and the way to tasks that fall away."""

from ridemarket.dispatch.decisions import DriverMoved, MoveOrdered
from ridemarket.dispatch.fleet import Fleet
from ridemarket.dispatch.journal import Journal
from ridemarket.dispatch.state import Shift
from ridemarket.market.point import Point
from ridemarket.market.time import to_microsecond


class Drives:
    """These leave it to their callers to refresh the fleet, and to check the rides that follow."""

    def __init__(self, fleet: Fleet, journal: Journal) -> None:
        self._fleet, self._journal, self._travel = fleet, journal, fleet.travel

    def position(self, shift: Shift, now: float) -> Point:
        """Where a driver without a rider is, if they have done as they were told."""
        if shift.rides and now > (given := shift.rides[0].assignment).departs_at:
            return self._reached(
                shift, given.departs_from, given.task.pickup, given.departs_at, now
            )
        if move := shift.move:
            return self._reached(shift, move.start, move.target, move.at, now)
        return shift.place

    def arrival(self, shift: Shift, start: Point, target: Point, departs_at: float) -> float:
        return to_microsecond(departs_at + self._seconds(shift, start, target))

    def order_move(self, shift: Shift, target: Point, now: float, expected_gain: float) -> None:
        start = shift.place
        way = start, target, self.arrival(shift, start, target, now)
        km, driver_id = self._travel.leg_km(start, target), shift.driver.driver_id
        shift.move = self._journal.add(MoveOrdered, now, driver_id, *way, km, expected_gain)

    def end_move(self, shift: Shift, now: float, *, at_target: bool = False) -> None:
        if move := shift.move:
            end = self._reached(shift, move.start, move.target, move.at, now)
            self._end_move_at(shift, move, move.target if at_target else end, now)

    def abandon_move(self, shift: Shift, seen_at: Point, now: float) -> None:
        """The driver has gone their own way. Only their progress toward the target is repaid."""
        if move := shift.move:
            share = 1 - self._travel.leg_km(seen_at, move.target) / move.km if move.km else 0
            self._end_move_at(shift, move, self._travel.along(move.start, move.target, share), now)

    def stop(self, shift: Shift, now: float) -> None:
        """Leave a driver without a rider as far along as they have got."""
        if shift.rides and now > (given := shift.rides[0].assignment).departs_at:
            self.end_move(shift, now, at_target=True)
            self.drive(shift, given.task.pickup, given.departs_at, now)
        else:
            self.end_move(shift, now)

    def drive(
        self, shift: Shift, target: Point, departs_at: float, now: float, *, whole_way: bool = False
    ) -> None:
        start = shift.place
        end = target if whole_way else self._reached(shift, start, target, departs_at, now)
        shift.free_at = max(shift.free_at, now)
        if end != start:
            ends_at = min(now, self.arrival(shift, start, target, departs_at))
            self._book(shift, end, min(departs_at, now), ends_at)

    def _end_move_at(self, shift: Shift, move: MoveOrdered, end: Point, now: float) -> None:
        ends_at = min(now, move.arrives_at)
        shift.move, shift.free_at = None, max(shift.free_at, ends_at)
        self._book(shift, end, min(move.at, now), ends_at)

    def _book(self, shift: Shift, end: Point, departs_at: float, ends_at: float) -> None:
        driver, start, leg_km = shift.driver, shift.place, self._travel.leg_km
        km, home = leg_km(start, end), driver.destination
        extra_km = km + leg_km(end, home) - leg_km(start, home)
        cost = max(0.0, driver.km_cost(self._fleet.settings) * extra_km)
        shift.place = end
        self._journal.add(DriverMoved, ends_at, driver.driver_id, start, end, departs_at, km, cost)

    def _reached(
        self, shift: Shift, start: Point, target: Point, departs_at: float, now: float
    ) -> Point:
        # Arrivals are announced to the microsecond, and at that time the driver is there.
        seconds = self.arrival(shift, start, target, departs_at) - departs_at
        return self._travel.along(start, target, (now - departs_at) / seconds if seconds > 0 else 1)

    def _seconds(self, shift: Shift, start: Point, end: Point) -> float:
        return self._travel.leg_km(start, end) * shift.driver.seconds_per_km(self._fleet.settings)
