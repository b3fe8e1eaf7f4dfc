"""A market's drivers, and the search for the one to send."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ridemarket.dispatch import candidates
from ridemarket.dispatch.candidates import Candidates, find_candidates, make_ready, top_two
from ridemarket.dispatch.policies import Policy
from ridemarket.dispatch.shift import Shift
from ridemarket.market.reasons import Reason
from ridemarket.market.settings import Settings
from ridemarket.market.task import Task
from ridemarket.market.travel import TravelModel


class Choice(NamedTuple):
    shift: Shift
    departs_at: float
    arrives_at: float
    approach_km: float
    margin: float
    runner_up_margin: float | None


class Fleet:
    """The shifts are the state. The arrays that the search reads are a copy, kept by `refresh`."""

    def __init__(self, settings: Settings, shifts: Iterable[Shift]) -> None:
        self._settings = settings
        self._travel = TravelModel(settings.detour_factor)
        self.shifts: list[Shift] = []
        self._rows: dict[str, int] = {}
        self._ready = np.zeros(0, candidates.READY_DRIVER)
        self._terms = np.empty((candidates.TERMS, 0))
        self._request = np.zeros(1, candidates.REQUEST)
        for shift in shifts:
            self.add(shift)

    def get(self, driver_id: str) -> Shift | None:
        row = self._rows.get(driver_id)
        return None if row is None else self.shifts[row]

    def add(self, shift: Shift) -> None:
        row, driver = len(self.shifts), shift.driver
        if row == len(self._ready):
            self._ready = np.concatenate([self._ready, np.zeros(row // 2 + 16, self._ready.dtype)])
            self._terms = np.empty((candidates.TERMS, len(self._ready)))
        self.shifts.append(shift)
        self._rows[driver.driver_id] = row
        ready = self._ready[row]
        ready["shift_end"] = driver.shift_end
        ready["destination"] = self._travel.sites(driver.destination)[0]
        ready["seconds_per_km"] = driver.seconds_per_km(self._settings)
        ready["cost_per_km"] = driver.km_cost(self._settings)
        self.refresh(shift)

    def refresh(self, shift: Shift) -> None:
        driver = shift.driver
        make_ready(
            self._travel.roads,
            self._ready,
            self._rows[driver.driver_id],
            *shift.place,
            max(driver.shift_start, shift.place_at),
            shift.profit,
            driver.task_cap - shift.tasks_taken,
        )

    def choose(self, task: Task, now: float, policy: Policy) -> Choice | Reason:
        """The candidate whom the policy scores highest, or why there is none."""
        travel = self._travel
        self._request[0] = (
            now,
            task.pickup_by,
            task.dropoff_by,
            task.price,
            task.km(travel),
            task.slowest_seconds_per_km(travel),
            *task.pickup,
            *task.dropoff,
        )
        count, obstacle = find_candidates(travel.roads, self._ready, self._request, self._terms)
        if count == 0:
            return candidates.OBSTACLES[obstacle]
        terms = self._terms[:, :count]
        scores = policy.score(task, Candidates(terms))
        best, second, tied = top_two(scores)
        if tied:
            ids = [self.shifts[int(row)].driver.driver_id for row in terms[candidates.ROW]]
            best, second, *_ = sorted(range(count), key=lambda i: (-scores[i], ids[i]))
        row, departs_at, arrives_at, approach_km, margin = terms[:, best].tolist()
        runner_up = terms.item(candidates.MARGIN, second) if count > 1 else None
        return Choice(self.shifts[int(row)], departs_at, arrives_at, approach_km, margin, runner_up)
