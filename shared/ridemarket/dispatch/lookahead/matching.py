"""Gives tasks their drivers, and other drivers later on where that earns more."""

import bisect
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ridemarket.dispatch.drives import Drives
from ridemarket.dispatch.fleet import Choice, Fleet
from ridemarket.dispatch.lookahead.board import RIDE, rides_begun
from ridemarket.dispatch.lookahead.exchanges import Cut, best_exchange
from ridemarket.dispatch.lookahead.openings import OPENING, find_openings
from ridemarket.dispatch.lookahead.view import View
from ridemarket.dispatch.rides import Rides
from ridemarket.dispatch.routing import Request, Reroute, request_of, reroute
from ridemarket.dispatch.state import Shift
from ridemarket.market.task import Task

# Counts, not seconds, limit the work, so that every machine decides alike.
_GAPS_SCORED = 12
_OUSTINGS_SCORED = 6
_WORTH_THE_BOTHER = 0.003
"""Changing a rider's driver must gain this share of what a mean request does."""
_HOPE_WHEN_REFUSING = 0.5
"""A fare in hand is surer than later ones, so these count for less in turning a task down."""


class _Opening(NamedTuple):
    margin: float
    shift: Shift
    position: int
    displaces: int
    request: Request


class _Option(NamedTuple):
    score: float
    opening: _Opening
    refuges: "_Options | None" = None
    """Where the ride that it would oust could go."""


class _Options(NamedTuple):
    best_first: list[_Option]
    candidates: int


class Matching:
    def __init__(self, view: View, fleet: Fleet, drives: Drives, rides: Rides) -> None:
        self._view, self._fleet, self._drives, self._rides = view, fleet, drives, rides
        self._task = np.zeros(1, RIDE)
        self._shortlists = np.zeros(_GAPS_SCORED, OPENING), np.zeros(_OUSTINGS_SCORED, OPENING)

    def answer(self, request: Request, now: float) -> None:
        options = self._options(request, now)
        for rank, option in enumerate(options.best_first):
            if routes := self._routes_for(options, rank, now):
                margin = option.opening.margin
                cautious_score = margin + _HOPE_WHEN_REFUSING * (option.score - margin)
                if not self._rides.turns_down(request, now, max(option.score, cautious_score)):
                    self._take(routes, now)
                return
        # The exact search has the last word on whether anybody can serve it, and if not, why.
        self._rides.append(request, now)

    def recheck(self, column: int, now: float) -> int:
        """Seek a trade at each ride of this driver that has not begun. Returns how many."""
        shift, scene = self._fleet.shifts[column], self._view.scene()
        begun = rides_begun(scene.days[column], scene.rides[column], now)
        positions = range(begun, len(shift.rides))
        for position in positions:
            other, gain = best_exchange(scene, (column, position), now)
            if gain > self._least_gain() and self._exchange((column, position), other, now):
                break
        return len(positions)

    def _options(self, request: Request, now: float) -> _Options:
        options, candidates = self._openings(request, now, displaces=0)
        for score, ousting, _ in self._openings(request, now, displaces=1).best_first:
            ride = ousting.shift.rides[ousting.position]
            if options and score + self._gain(ride.assignment.task) < options[0].score:
                continue  # It is rare for a ride to be worth more than that to another driver.
            refuges = self._openings(request_of(ride), now, displaces=0, besides=ousting.shift)
            if refuges.best_first:
                score += refuges.best_first[0].score - self._least_gain()
                bisect.insort(options, _Option(score, ousting, refuges), key=_rank)
                candidates += 1
        return _Options(options, candidates)

    def _openings(
        self, request: Request, now: float, *, displaces: int, besides: Shift | None = None
    ) -> _Options:
        fleet, shortlist = self._fleet, self._shortlists[displaces]
        barred = [shift for name in request.declined_by for shift in fleet.shifts_of(name)]
        columns = np.array([fleet.column_of(s) for s in (*barred, besides) if s], np.int64)
        scene = self._view.scene()
        self._view.board.describe(request.task, self._task)
        count = find_openings(scene, self._task, now, columns, displaces, shortlist)
        options = [
            _Option(score, _Opening(margin, fleet.shifts[column], position, displaces, request))
            for score, margin, column, position, _ in shortlist[:count].tolist()
        ]
        return _Options(sorted(options, key=_rank), count)

    def _routes_for(self, options: _Options, rank: int, now: float) -> list[Reroute] | None:
        """None if a rule forbids it after all, as the kernels do not follow up the later rides."""
        _, opening, refuges = options.best_first[rank]
        later = opening.shift.rides[opening.position + opening.displaces :]
        requests = [opening.request, *map(request_of, later)]
        route = self._route(opening.shift, opening.position, requests, now)
        others = self._routes_for(refuges, 0, now) if route and refuges else []
        if route is None or others is None:
            return None
        route.legs[0] = opening.request, _explained(route.legs[0][1], options, rank)
        return [route, *others]

    def _exchange(self, one: Cut, other: Cut, now: float) -> bool:
        shifts, routes = self._fleet.shifts, []
        for (column, kept), (giver, first) in ((one, other), (other, one)):
            requests = [request_of(ride) for ride in shifts[giver].rides[first:]]
            if not (route := self._route(shifts[column], kept, requests, now)):
                return False
            routes.append(route)
        self._take(routes, now)
        return True

    def _route(self, shift: Shift, kept: int, then: list[Request], now: float) -> Reroute | None:
        # A rider who has been told yes is not handed to a driver who is running late.
        if _is_overdue(shift, now) and any(self._is_anothers(each, shift) for each in then):
            return None
        start = None if kept else self._drives.position(shift, now)
        return reroute(self._fleet, shift, kept, then, now, start)

    def _is_anothers(self, request: Request, shift: Shift) -> bool:
        held = self._rides.find(request.task.task_id)
        return held is not None and held[0] is not shift

    def _take(self, routes: Sequence[Reroute], now: float) -> None:
        self._rides.reroute(routes, now)
        for route in routes:
            self._view.repost(route.shift, now)

    def _gain(self, task: Task) -> float:
        return task.price - self._fleet.settings.cost_per_km * task.km(self._fleet.travel)

    def _least_gain(self) -> float:
        return max(_WORTH_THE_BOTHER * self._view.mean_gain, 1e-6)


def _is_overdue(shift: Shift, now: float) -> bool:
    return any(ride.picked_up and ride.assignment.task.dropoff_by < now for ride in shift.rides[:1])


def _rank(option: _Option) -> tuple[float, str]:
    return -option.score, option.opening.shift.driver.driver_id


def _explained(choice: Choice, options: _Options, rank: int) -> Choice:
    chosen, *rest = options.best_first[rank:]
    choice = choice._replace(candidates=options.candidates, score=chosen.score)
    for score, opening, _ in rest:
        if opening.shift is not chosen.opening.shift:
            rival = opening.shift.driver.driver_id
            return choice._replace(
                runner_up_id=rival, runner_up_score=score, runner_up_margin=opening.margin
            )
    return choice
