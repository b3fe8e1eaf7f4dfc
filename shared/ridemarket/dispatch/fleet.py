"""A market's shifts, and the search among them."""

import math
import struct
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ridemarket.dispatch import candidates
from ridemarket.dispatch.candidates import Candidates
from ridemarket.dispatch.policies import policy_named
from ridemarket.dispatch.state import MarketState, Shift
from ridemarket.market.point import Point
from ridemarket.market.reasons import Reason
from ridemarket.market.task import Task
from ridemarket.market.travel import TravelModel

_REQUEST = struct.Struct("10d")


class Choice(NamedTuple):
    shift: Shift
    departs_at: float
    arrives_at: float
    approach_km: float
    margin: float
    runner_up_margin: float | None = None
    candidates: int | None = None
    score: float | None = None
    runner_up_id: str | None = None
    runner_up_score: float | None = None


def last_stop(shift: Shift) -> tuple[Point, float]:
    """Where and when the driver is free for another task."""
    if not shift.rides:
        return shift.place, max(shift.free_at, shift.driver.shift_start)
    task = shift.rides[-1].assignment.task
    return task.dropoff, task.dropoff_by


class Fleet:
    """The shifts are the state. The table that the search reads is a copy, kept by `refresh`."""

    def __init__(self, state: MarketState) -> None:
        self.settings = state.opening.settings
        self.travel = TravelModel(self.settings.detour_factor)
        self.shifts = state.shifts
        self._roads = self.travel.roads
        self._policy = policy_named(state.opening.policy)
        self._silence_limit_s = state.opening.silence_limit_s or math.inf
        self._request_bytes = bytearray(_REQUEST.size)
        self._request = np.frombuffer(self._request_bytes)
        self.keep_only(list(self.shifts))

    def keep_only(self, shifts: list[Shift]) -> None:
        self.shifts.clear()
        self._by_driver: dict[str, list[Shift]] = {}
        self._columns: dict[int, int] = {}
        self._table = np.zeros((candidates.FLEET_ROWS, len(shifts)))
        self._terms = np.empty((candidates.TERMS, len(shifts)))
        for shift in shifts:
            self.add(shift)

    def shifts_of(self, driver_id: str) -> Sequence[Shift]:
        """In order of time."""
        return self._by_driver.get(driver_id, ())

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
        driver, column = shift.driver, self._columns[shift.number]
        pace, cost = driver.seconds_per_km(self.settings), float(driver.km_cost(self.settings))
        candidates.set_shift(self._table, column, *driver.destination, pace, cost)
        self.refresh(shift)

    def refresh(self, shift: Shift) -> None:
        (lat, lon), free_at = last_stop(shift)
        profit = shift.profit
        for ride in shift.rides:
            profit += ride.assignment.margin
        candidates.set_progress(
            self._roads,
            self._table,
            self._columns[shift.number],
            lat,
            lon,
            free_at,
            shift.driver.shift_end if shift.ended_at is None else -math.inf,
            math.inf if shift.located_at is None else shift.located_at + self._silence_limit_s,
            profit,
            shift.driver.task_cap - shift.finished - len(shift.rides),
        )

    def choose(self, task: Task, now: float, declined_by: Sequence[str]) -> Choice | Reason:
        """The candidate whom the policy scores highest, or why there is none."""
        count, obstacle = self._search(task, now, 0, len(self.shifts))
        if count == 0:
            return candidates.OBSTACLES[obstacle]
        terms = self._terms[:, :count]
        if declined_by:
            ids = [self.shifts[int(n)].driver.driver_id for n in terms[candidates.COLUMN]]
            terms = terms[:, [driver_id not in declined_by for driver_id in ids]].copy()
            if terms.size == 0:
                return Reason.DRIVERS_DECLINED
        scores = self._policy.score(task, Candidates(terms))
        best, second, tied = candidates.top_two(scores)
        if tied:
            ids = [self.shifts[int(n)].driver.driver_id for n in terms[candidates.COLUMN]]
            best, second, *_ = sorted(range(len(ids)), key=lambda i: (-scores[i], ids[i]))
        column, *figures = terms[:, best].tolist()
        shift, count, score = self.shifts[int(column)], len(scores), scores.item(best)
        if second < 0:
            return Choice(shift, *figures, None, count, score)  # type: ignore[call-arg]
        rival = self.shifts[int(terms.item(candidates.COLUMN, second))].driver.driver_id
        figures += terms.item(candidates.MARGIN, second), count, score, rival, scores.item(second)
        return Choice(shift, *figures)

    def terms_for(self, shift: Shift, task: Task, now: float) -> Choice | None:
        """On what terms this driver could add the task. Silence is no bar to keeping one."""
        column = self._columns[shift.number]
        self.refresh(shift)
        self._table[candidates.HEARD_UNTIL, column] = math.inf
        count, _ = self._search(task, now, column, column + 1)
        self.refresh(shift)
        return Choice(shift, *self._terms[1:, 0].tolist()) if count else None

    def count_free_near(self, place: Point, km: float, now: float, by: float) -> int:
        stop = len(self.shifts)
        return candidates.count_free_near(self._roads, self._table, stop, *place, km, now, by)

    def _search(self, task: Task, now: float, first: int, stop: int) -> tuple[int, int]:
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
        table, terms = self._table, self._terms
        return candidates.find_candidates(self._roads, table, first, stop, self._request, terms)
