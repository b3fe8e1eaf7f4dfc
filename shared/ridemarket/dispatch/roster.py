"""Shifts as they are announced, changed and ended, and where their drivers are."""

from ridemarket.dispatch.clock import DAY_S, MEMORY_S
from ridemarket.dispatch.decisions import Cause, ShiftAccepted, ShiftUpdated
from ridemarket.dispatch.drives import Drives
from ridemarket.dispatch.events import DriverLocated, ShiftAnnounced, ShiftChanged, ShiftEnded
from ridemarket.dispatch.fleet import Fleet
from ridemarket.dispatch.journal import Journal
from ridemarket.dispatch.rides import Rides
from ridemarket.dispatch.state import MarketState, Shift
from ridemarket.errors import InputError
from ridemarket.market.driver import Driver
from ridemarket.market.market import MAX_DRIVERS
from ridemarket.market.time import iso_time

_BAD_CLOCK_S = 3600.0
"""A location this far ahead of the one after it came from a wrong clock."""
_OFF_COURSE_KM = 1.0
"""Roads bend and receivers stray, but a driver this far from their orders has left them."""


class Roster:
    def __init__(
        self, state: MarketState, fleet: Fleet, drives: Drives, rides: Rides, journal: Journal
    ) -> None:
        self._state, self._fleet, self._journal = state, fleet, journal
        self._drives, self._rides = drives, rides

    def announce(self, event: ShiftAnnounced) -> None:
        driver, memory = event.driver, self._state.memory
        if overlapping := self._overlapping(driver):
            # Once a shift has changed, a repeat of its announcement no longer looks like it.
            if any(s.driver == driver or s.changed_at is not None for s in overlapping):
                return
            raise InputError(
                f"driver {driver.driver_id!r} has a shift from "
                f"{iso_time(overlapping[0].driver.shift_start)} already. Send shift_changed."
            )
        if driver.shift_end < memory.clock - MEMORY_S:
            raise InputError(f"the shift ended long ago, at {iso_time(driver.shift_end)}.")
        if len(self._fleet.shifts) >= MAX_DRIVERS:
            raise InputError(f"the market is at its limit of {MAX_DRIVERS:,} shifts. Split it.")
        accepted = self._journal.add(ShiftAccepted, memory.clock, driver)
        memory.last_shift_end = max(memory.last_shift_end, driver.shift_end)
        self._fleet.add(Shift(accepted.sequence, driver, driver.origin))

    def change(self, event: ShiftChanged) -> None:
        driver, overlapping = event.driver, self._overlapping(event.driver)
        if len(overlapping) != 1:
            raise InputError(
                f"the changed shift overlaps {len(overlapping)} shifts of {driver.driver_id!r}, "
                "not one. To move a shift further, end it and announce another."
            )
        (shift,) = overlapping
        _require_plausible(shift, event.at)
        if shift.changed_at is not None and event.at <= shift.changed_at:
            return
        has_moved = shift.rides or shift.move or shift.free_at or shift.located_at is not None
        shift.place = shift.place if has_moved else driver.origin
        shift.driver, shift.changed_at = driver, event.at
        memory = self._state.memory
        memory.last_shift_end = max(memory.last_shift_end, driver.shift_end)
        self._fleet.refresh_driver(shift)
        self._update(shift, event.at)

    def end(self, event: ShiftEnded) -> None:
        shift = self._shift_at(event.driver_id, event.at)
        if shift.ended_at is None and event.at < shift.driver.shift_end:
            shift.ended_at = event.at
            self._update(shift, event.at)

    def locate(self, event: DriverLocated) -> None:
        at = event.at
        shift = self._shift_at(event.driver_id, at)
        if (last := shift.located_at) is not None and at <= last:
            is_correction = last - at > _BAD_CLOCK_S and at >= self._state.memory.clock
            if not is_correction:
                return
        shift.located_at = at
        if shift.rides:
            self._rides.finish_unreported(shift, at)
        if not shift.rides and not shift.move:
            shift.place = event.position if at >= shift.free_at else shift.place
        elif self._is_off_course(shift, event):
            self._drives.abandon_move(shift, event.position, at)
            shift.place = event.position
            self._rides.replan(shift, 0, at, Cause.REPLANNED)
        self._fleet.refresh(shift)

    def tidy(self) -> None:
        clock, shifts = self._state.memory.clock, self._fleet.shifts
        for shift in shifts:
            if shift.rides:
                self._rides.finish_overdue(shift, clock)
        current = [s for s in shifts if s.rides or s.move or s.driver.shift_end >= clock - MEMORY_S]
        # Rebuilding the fleet's table is worth it only for a good share of it.
        if len(current) <= 0.75 * len(shifts):
            self._fleet.keep_only(current)

    def _is_off_course(self, shift: Shift, event: DriverLocated) -> bool:
        """Asked only of a driver who is moving, or who has yet to set out for their next ride."""
        move, first = shift.move, shift.rides[0] if shift.rides else None
        if first and (first.picked_up or event.at >= first.assignment.departs_at):
            return False
        if event.at < max(shift.free_at, shift.driver.shift_start, move.at if move else 0):
            return False
        expected = self._drives.position(shift, event.at)
        allowed_km = _OFF_COURSE_KM + (move.km / 4 if move and event.at < move.arrives_at else 0)
        return self._fleet.travel.leg_km(event.position, expected) > allowed_km

    def _update(self, shift: Shift, at: float) -> None:
        now = max(at, self._state.memory.clock)
        self._journal.add(ShiftUpdated, now, shift.number, shift.driver, shift.ended_at)
        self._drives.end_move(shift, now)
        if shift.rides and shift.rides[0].picked_up:
            begun = 1
        else:
            begun = sum(ride.assignment.task.pickup_by < now for ride in shift.rides)
        self._rides.replan(shift, begun, now, Cause.SHIFT_CHANGED)

    def _overlapping(self, driver: Driver) -> list[Shift]:
        return [
            shift
            for shift in self._fleet.shifts_of(driver.driver_id)
            if shift.driver.shift_start == driver.shift_start
            or (shift.driver.shift_start < driver.shift_end and driver.shift_start < _end_of(shift))
        ]

    def _shift_at(self, driver_id: str, at: float) -> Shift:
        """The one that is on at that time, or else the next, or else the last."""
        shifts = self._fleet.shifts_of(driver_id)
        for shift in shifts:
            if at <= _end_of(shift):
                return shift
        if not shifts:
            raise InputError(f"driver {driver_id[:200]!r} has no shift. Announce it first.")
        _require_plausible(shifts[-1], at)
        return shifts[-1]


def _end_of(shift: Shift) -> float:
    return shift.driver.shift_end if shift.ended_at is None else shift.ended_at


def _require_plausible(shift: Shift, at: float) -> None:
    if at > shift.driver.shift_end + DAY_S:
        raise InputError(
            f"its time ({iso_time(at)}) is over a day after the shift of "
            f"{shift.driver.driver_id!r} ends. Check the sender's clock."
        )
