"""A market's shifts, and the search among them."""

import math
import struct
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ridemarket.compiled import Floats
from ridemarket.dispatch import candidates
from ridemarket.dispatch.candidates import Candidates
from ridemarket.dispatch.policies import Policy, scores_of
from ridemarket.dispatch.state import MarketState, Shift
from ridemarket.market.point import Point
from ridemarket.market.reasons import Reason
from ridemarket.market.task import Task
from ridemarket.market.time import to_microsecond
from ridemarket.market.travel import TravelModel

_REQUEST = struct.Struct("10d")


class Choice(NamedTuple):
    """The fields of `TaskAssigned`, from `departs_from` on."""

    departs_from: Point
    departs_at: float
    arrives_at: float
    approach_km: float
    margin: float
    runner_up_margin: float | None = None
    candidates: int | None = None
    score: float | None = None
    runner_up_id: str | None = None
    runner_up_score: float | None = None


class Standing(NamedTuple):
    """Where and when a driver is free for another task, and how their day has gone by then."""

    place: Point
    free_at: float
    profit: float
    tasks_left: int


def standing_after(shift: Shift, rides: int) -> Standing:
    place, free_at = _stop_after(shift, rides)
    return Standing(place, free_at, *_earned_after(shift, rides))


def _stop_after(shift: Shift, rides: int) -> tuple[Point, float]:
    if rides:
        task = shift.rides[rides - 1].assignment.task
        return task.dropoff, task.dropoff_by
    if shift.move:
        return shift.move.target, shift.move.arrives_at
    return shift.place, max(shift.free_at, shift.driver.shift_start)


def _earned_after(shift: Shift, rides: int) -> tuple[float, int]:
    profit = shift.profit
    for ride in shift.rides[:rides]:
        profit += ride.assignment.margin
    return profit, shift.driver.task_cap - shift.finished - rides


def due_home_at(shift: Shift) -> float:
    """For a shift that has been ended, too soon for anything."""
    return shift.driver.shift_end if shift.ended_at is None else -math.inf


class Fleet:
    """The shifts are the state. The table that the search reads is a copy, kept by `refresh`."""

    def __init__(self, state: MarketState, policy: Policy, longest_wait_s: float | None) -> None:
        """With `longest_wait_s`, drivers hold back so as not to be at a pickup any earlier."""
        self.settings = state.opening.settings
        self.travel = TravelModel(self.settings.detour_factor)
        self.shifts = state.shifts
        self.changed: set[int] = set()
        """The columns that a second copy has yet to catch up with."""
        self._roads, self._policy, self._longest_wait_s = self.travel.roads, policy, longest_wait_s
        self._silence_limit_s = state.opening.silence_limit_s or math.inf
        self._request_bytes = bytearray(_REQUEST.size)
        self._request = np.frombuffer(self._request_bytes)
        self._trial = np.zeros((candidates.FLEET_ROWS, 1))
        self.keep_only(list(self.shifts))

    def keep_only(self, shifts: list[Shift]) -> None:
        self.shifts.clear()
        self.changed.clear()
        self._by_driver: dict[str, list[Shift]] = {}
        self._columns: dict[int, int] = {}
        self._table = np.zeros((candidates.FLEET_ROWS, len(shifts)))
        self._terms = np.empty((candidates.TERMS, len(shifts)))
        for shift in shifts:
            self.add(shift)

    def shifts_of(self, driver_id: str) -> Sequence[Shift]:
        """In order of time."""
        return self._by_driver.get(driver_id, ())

    def column_of(self, shift: Shift) -> int:
        return self._columns[shift.number]

    def heard_until(self, shift: Shift) -> float:
        return math.inf if shift.located_at is None else shift.located_at + self._silence_limit_s

    def add(self, shift: Shift) -> None:
        column = self._columns[shift.number] = len(self.shifts)
        if column == self._table.shape[1]:
            self._table = np.hstack([self._table, np.zeros((candidates.FLEET_ROWS, column + 16))])
            self._terms = np.empty((candidates.TERMS, self._table.shape[1]))
        self.shifts.append(shift)
        own = self._by_driver.setdefault(shift.driver.driver_id, [])
        own.append(shift)
        own.sort(key=lambda each: each.driver.shift_start)
        self.refresh_driver(shift)

    def refresh_driver(self, shift: Shift) -> None:
        self._set_shift(self._table, self._columns[shift.number], shift)
        self.refresh(shift)

    def refresh(self, shift: Shift) -> None:
        column, rides = self._columns[shift.number], len(shift.rides)
        (lat, lon), free_at = _stop_after(shift, rides)
        profit, tasks_left = _earned_after(shift, rides)
        times = free_at, due_home_at(shift), self.heard_until(shift)
        candidates.set_progress(
            self._roads, self._table, column, lat, lon, *times, profit, tasks_left
        )
        self.changed.add(column)

    def touch(self, shift: Shift) -> None:
        """In place of `refresh`, after a change that leaves the end of the route as it was."""
        self.changed.add(self._columns[shift.number])

    def choose(
        self, task: Task, now: float, declined_by: Sequence[str]
    ) -> tuple[Shift, Choice] | Reason:
        """The candidate whom the policy scores highest, or why there is none."""
        count, obstacle = self._search(self._table, len(self.shifts), task, now)
        if count == 0:
            return candidates.OBSTACLES[obstacle]
        terms = self._terms[:, :count]
        if declined_by:
            terms = terms[:, [name not in declined_by for name in self._ids_in(terms)]].copy()
            if terms.size == 0:
                return Reason.DRIVERS_DECLINED
        scores = scores_of(self._policy, task, Candidates(terms, self._table, self.shifts))
        best, second, tied = candidates.top_two(scores)
        if tied:
            ids = self._ids_in(terms)
            best, second, *_ = sorted(range(len(ids)), key=lambda i: (-scores[i], ids[i]))
        column, departs_at, arrives_at, km, margin = terms[:, best].tolist()
        shift, count, score = self.shifts[int(column)], len(scores), scores.item(best)
        place = _stop_after(shift, len(shift.rides))[0]
        way = place, *self._times(shift, task, departs_at, arrives_at, km), km, margin
        if second < 0:
            return shift, Choice(*way, None, count, score)
        rival = self.shifts[int(terms.item(candidates.COLUMN, second))].driver.driver_id
        rival_margin = terms.item(candidates.MARGIN, second)
        return shift, Choice(*way, rival_margin, count, score, rival, scores.item(second))

    def terms_for(self, shift: Shift, standing: Standing, task: Task, now: float) -> Choice | None:
        """On what terms this driver could add the task. Silence is no bar to keeping one."""
        place, free_at, profit, tasks_left = standing
        self._set_shift(self._trial, 0, shift)
        times = free_at, due_home_at(shift), math.inf
        candidates.set_progress(self._roads, self._trial, 0, *place, *times, profit, tasks_left)
        if self._search(self._trial, 1, task, now)[0] == 0:
            return None
        _, departs_at, arrives_at, km, margin = self._terms[:, 0].tolist()
        return Choice(place, *self._times(shift, task, departs_at, arrives_at, km), km, margin)

    def count_free_near(self, place: Point, km: float, now: float, by: float) -> int:
        stop = len(self.shifts)
        return candidates.count_free_near(self._roads, self._table, stop, *place, km, now, by)

    def _times(
        self, shift: Shift, task: Task, departs_at: float, arrives_at: float, km: float
    ) -> tuple[float, float]:
        if self._longest_wait_s is not None:
            drive_s = km * shift.driver.seconds_per_km(self.settings)
            latest = to_microsecond(task.pickup_by - self._longest_wait_s - drive_s)
            if latest > departs_at:
                departs_at, arrives_at = latest, latest + drive_s
        return departs_at, to_microsecond(arrives_at)

    def _ids_in(self, terms: Floats) -> list[str]:
        return [self.shifts[int(n)].driver.driver_id for n in terms[candidates.COLUMN]]

    def _set_shift(self, table: Floats, column: int, shift: Shift) -> None:
        driver = shift.driver
        pace, cost = driver.seconds_per_km(self.settings), float(driver.km_cost(self.settings))
        candidates.set_shift(table, column, *driver.destination, pace, cost)

    def _search(self, table: Floats, columns: int, task: Task, now: float) -> tuple[int, int]:
        # Quicker than assigning a tuple to the array.
        _REQUEST.pack_into(
            self._request_bytes,
            0,
            now,
            task.pickup_by,
            task.dropoff_by,
            task.price,
            task.km(self.travel),
            task.slowest_seconds_per_km(self.travel),
            *task.pickup,
            *task.dropoff,
        )
        return candidates.find_candidates(self._roads, table, columns, self._request, self._terms)
