"""Learns from each request, and every few minutes of market time looks the whole fleet over.

Only requests and finished rides prompt it, so how often drivers report changes no decision.
"""

import numpy as np

from ridemarket.dispatch.drives import Drives
from ridemarket.dispatch.fleet import Fleet
from ridemarket.dispatch.lookahead.demand import DEMAND, learn
from ridemarket.dispatch.lookahead.forecast import Forecast
from ridemarket.dispatch.lookahead.matching import Matching
from ridemarket.dispatch.lookahead.moves import next_move
from ridemarket.dispatch.lookahead.outlook import prepare_desk, survey
from ridemarket.dispatch.lookahead.view import View, first_foresight
from ridemarket.dispatch.rides import Rides
from ridemarket.dispatch.routing import request_of, reroute
from ridemarket.dispatch.state import MarketState, Shift
from ridemarket.market.task import Task
from ridemarket.market.travel import Site, point_of

LONGEST_WAIT_S = 60.0
"""Drivers leave so as to be this early for a pickup. Until then they are free for other work."""
_REVIEWS_PER_RIDE = 6
_SMALL_FLEET = 200
"""Fewer drivers than this are quickly looked over, and so are more often."""
_LONGEST_REVIEW_INTERVAL_S = 300.0
_RIDES_RECHECKED = 48
"""At each review, in turn."""
_LEAP_S, _LEAP_REQUESTS = 900.0, 5
"""A time further than both from the one before may be from a wrong clock, and moves nobody."""


class Planner:
    def __init__(self, state: MarketState, fleet: Fleet, drives: Drives, rides: Rides) -> None:
        state.foresight = self._foresight = state.foresight or first_foresight(state.opening)
        self._fleet, self._drives, self._rides = fleet, drives, rides
        self._demand = np.frombuffer(self._foresight.demand, DEMAND)
        self._forecast = Forecast(state.opening, self._foresight, self._demand)
        self._view = View(self._foresight, fleet)
        self._matching = Matching(self._view, fleet, drives, rides)
        rides.answer = self._matching.answer

    def after_request(self, task: Task, now: float) -> None:
        learn(self._demand, task, self._fleet.settings)
        self._foresight.new_requests += 1
        if self._believes(now) and self._is_review_due(now):
            self._review(now)

    def after_ride(self, shift: Shift, now: float) -> None:
        if not self._believes(now):
            return
        if self._is_review_due(now):
            self._review(now)
        else:
            column = self._fleet.column_of(shift)
            self._order_moves(column, column + 1, now)

    def _believes(self, now: float) -> bool:
        before, self._foresight.heard_at = self._foresight.heard_at, now
        if before is None:
            return True
        apart_s, rate = abs(now - before), self._view.outlook["total_rate"].item()
        return bool(apart_s <= _LEAP_S or apart_s * rate <= _LEAP_REQUESTS)

    def _is_review_due(self, now: float) -> bool:
        if (last := self._foresight.reviewed_at) is None:
            return True
        outlook = self._view.outlook[0]
        interval_s = outlook["mean_ride_s"] / _REVIEWS_PER_RIDE
        interval_s *= min(1, (outlook["drivers_on_shift"] + 1) / _SMALL_FLEET)
        return not last - _LEAP_S < now < last + min(interval_s, _LONGEST_REVIEW_INTERVAL_S)

    def _review(self, now: float) -> None:
        last, self._foresight.reviewed_at = self._foresight.reviewed_at, now
        self._forecast.update(self._view.outlook, now, 0 if last is None else max(0, now - last))
        for column in np.flatnonzero(self._view.scene().days["move_ends_at"] <= now):
            self._drives.end_move(shift := self._fleet.shifts[column], now)
            self._fleet.refresh(shift)
        scene = self._view.scene()
        prepare_desk(scene)
        survey(scene, now)
        self._recheck_rides(now)
        self._order_moves(0, len(self._fleet.shifts), now)

    def _recheck_rides(self, now: float) -> None:
        booked, left = np.flatnonzero(self._view.scene().days["rides"]), _RIDES_RECHECKED
        turn = np.searchsorted(booked, self._foresight.last_rechecked, "right")
        for column in np.roll(booked, -turn).tolist():
            left -= self._matching.recheck(column, now)
            self._foresight.last_rechecked = column
            if left <= 0:
                break

    def _order_moves(self, column: int, stop: int, now: float) -> None:
        """One driver at a time, so that each knows where those before are going."""
        while column < stop:
            column, site, gain = next_move(self._view.scene(), column, stop, now)
            if column < stop:
                self._send(self._fleet.shifts[column], site, gain, now)
            column += 1

    def _send(self, shift: Shift, site: Site, gain: float, now: float) -> None:
        here, target = self._drives.position(shift, now), point_of(site)
        arrives_at = self._drives.arrival(shift, here, target, now)
        booked = map(request_of, shift.rides)
        if route := reroute(self._fleet, shift, 0, booked, arrives_at, target):
            self._drives.end_move(shift, now)
            self._drives.order_move(shift, target, now, gain)
            self._rides.follow([route], now)
            self._view.repost(shift, now)
