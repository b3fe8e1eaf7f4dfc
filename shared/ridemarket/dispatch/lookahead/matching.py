"""Gives tasks their drivers, and other drivers later on where that earns more."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ridemarket.dispatch.drives import Drives
from ridemarket.dispatch.fleet import Fleet
from ridemarket.dispatch.lookahead.board import RIDE
from ridemarket.dispatch.lookahead.exchanges import Cut, best_exchange, first_open_cut
from ridemarket.dispatch.lookahead.openings import OPENING, find_openings
from ridemarket.dispatch.lookahead.view import View
from ridemarket.dispatch.rides import Rides
from ridemarket.dispatch.routing import Request, Reroute, request_of, reroute
from ridemarket.dispatch.state import Shift

# Counts, not seconds, limit the work, so that every machine decides alike.
_GAPS_SCORED = 12
_OUSTINGS_SCORED = 3
_WORTH_THE_BOTHER = 0.01
"""Changing a rider's driver must gain this share of what a mean request does."""


class _Opening(NamedTuple):
    score: float
    margin: float
    shift: Shift
    position: int
    displaces: int
    request: Request


class _Option(NamedTuple):
    """An opening for the task and, if that ousts a ride, one for the ride."""

    score: float
    steps: tuple[_Opening, ...]


class Matching:
    def __init__(self, view: View, fleet: Fleet, drives: Drives, rides: Rides) -> None:
        self._view, self._fleet, self._drives, self._rides = view, fleet, drives, rides
        self._task = np.zeros(1, RIDE)
        self._shortlists = np.zeros(_GAPS_SCORED, OPENING), np.zeros(_OUSTINGS_SCORED, OPENING)

    def answer(self, request: Request, now: float) -> None:
        options, count = self._options(request, now)
        for rank, option in enumerate(options):
            routes = [self._route_with(step, now) for step in option.steps]
            if not all(routes):
                continue
            if not self._rides.turns_down(request, now, option.score):
                chosen = [route for route in routes if route]
                _explain(chosen, option, options[rank + 1 :], count)
                self._take(chosen, now)
            return
        # The exact search has the last word on whether anybody can serve it, and if not, why.
        self._rides.append(request, now)

    def recheck(self, column: int, now: float) -> int:
        """Seek a trade at each ride that this driver has yet to set out for. Returns how many."""
        shift, scene = self._fleet.shifts[column], self._view.scene()
        positions = range(first_open_cut(scene, column, now), len(shift.rides))
        for position in positions:
            other, gain = best_exchange(scene, (column, position), now)
            if gain > self._least_gain() and self._exchange((column, position), other, now):
                break
        return len(positions)

    def _options(self, request: Request, now: float) -> tuple[list[_Option], int]:
        """The best first, and the number of drivers who have a gap for the task."""
        gaps, count = self._openings(request, now, displaces=0)
        options = [_Option(gap.score, (gap,)) for gap in gaps]
        for ousting in self._openings(request, now, displaces=1)[0]:
            ousted = request_of(ousting.shift.rides[ousting.position])
            # It is rare for a ride to be worth more to another driver than its price.
            if gaps and ousting.score + ousted.task.price < gaps[0].score:
                continue
            for refuge in self._openings(ousted, now, displaces=0, besides=ousting.shift)[0][:1]:
                score = ousting.score + refuge.score - self._least_gain()
                options.append(_Option(score, (ousting, refuge)))
        options.sort(key=lambda option: (-option.score, option.steps[0].shift.driver.driver_id))
        return options, count + len(options) - len(gaps)

    def _openings(
        self, request: Request, now: float, *, displaces: int, besides: Shift | None = None
    ) -> tuple[list[_Opening], int]:
        fleet, shortlist = self._fleet, self._shortlists[displaces]
        barred = [shift for name in request.declined_by for shift in fleet.shifts_of(name)]
        columns = [fleet.column_of(shift) for shift in (*barred, besides) if shift]
        scene = self._view.scene()
        self._view.board.describe(request.task, self._task)
        count = find_openings(
            scene, self._task, now, np.array(columns, np.int64), displaces, shortlist
        )
        openings = [
            _Opening(score, margin, fleet.shifts[column], position, displaces, request)
            for score, margin, column, position, _ in shortlist[:count].tolist()
        ]
        return sorted(openings, key=lambda each: (-each.score, each.shift.driver.driver_id)), count

    def _route_with(self, opening: _Opening, now: float) -> Reroute | None:
        later = opening.shift.rides[opening.position + opening.displaces :]
        requests = [opening.request, *map(request_of, later)]
        return self._route(opening.shift, opening.position, requests, now)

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
        start = None if kept else self._drives.position(shift, now)
        return reroute(self._fleet, shift, kept, then, now, start)

    def _take(self, routes: Sequence[Reroute], now: float) -> None:
        self._rides.reroute(routes, now)
        for route in routes:
            self._view.repost(route.shift, now)

    def _least_gain(self) -> float:
        return max(_WORTH_THE_BOTHER * self._view.mean_gain, 1e-6)


def _explain(routes: Sequence[Reroute], best: _Option, rest: Sequence[_Option], count: int) -> None:
    """Put the reasons for the choice into the task's answer."""
    (request, choice), driver = routes[0].legs[0], routes[0].shift.driver
    choice = choice._replace(candidates=count, score=best.score)
    if runner_up := next(_by_others(rest, driver.driver_id), None):
        first = runner_up.steps[0]
        choice = choice._replace(
            runner_up_id=first.shift.driver.driver_id,
            runner_up_score=runner_up.score,
            runner_up_margin=first.margin,
        )
    routes[0].legs[0] = request, choice


def _by_others(options: Sequence[_Option], driver_id: str) -> Iterator[_Option]:
    return (option for option in options if option.steps[0].shift.driver.driver_id != driver_id)
