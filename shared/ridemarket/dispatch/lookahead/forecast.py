"""How many requests each zone will see soon: like the latest ones, or like this hour's usual."""

import math

import numpy as np

from ridemarket.compiled import Floats, Records
from ridemarket.dispatch.events import MarketOpened
from ridemarket.dispatch.history import HOURS, MAX_ZONES
from ridemarket.dispatch.lookahead.earlier_days import hour_of_day
from ridemarket.dispatch.state import Foresight

# Spans of time are in rides: multiples of the time that this market's mean ride takes.
_MEMORY_RIDES = 4.0
_LEAD_RIDES = 2.0
"""How far ahead history is consulted: about the time that it takes to be somewhere."""
_COLD_START_RIDES = 0.4
"""Keeps the first request from looking like a flood."""
_RECENT_SHARE = 0.4
"""How far the latest requests, rather than all, say where the next will come from."""
_USUAL_SHARE = 0.4
"""The same for what history has for this hour."""
_TRUST_IN_USUAL_RATE = 0.7
_PRIOR_REQUESTS = 10.0
"""It takes about this many requests to show that today is busier or quieter than usual."""
_PRIOR_GAINS = 2.0
"""A zone's gain starts out as if so many average requests had come from it."""
_SHORTEST_RIDE_S = 60.0


class Forecast:
    def __init__(self, opening: MarketOpened, foresight: Foresight, demand: Records) -> None:
        self._foresight, self._demand = foresight, demand[0]
        self._timezone = opening.settings.timezone
        self._usual = np.zeros((HOURS, MAX_ZONES))
        for number, zone in enumerate(opening.history):
            self._usual[:, number] = np.divide(zone.hourly_requests, 3600)
        self._has_history = bool(self._usual.any())

    def update(self, outlook: Records, now: float, elapsed_s: float) -> None:
        demand, seen, zones = self._demand, outlook[0], self._demand["zones"]
        shares = _shares(demand["requests"])
        ride_s = max(float((shares * demand["ride_s"]).sum()), _SHORTEST_RIDE_S)
        gain = (shares * demand["gain"]).sum()
        rate = self._rate(now, elapsed_s, ride_s)
        shares += _RECENT_SHARE * (_shares(demand["recent_requests"]) - shares)
        if self._has_history:
            usual = self._usual_at(now + _LEAD_RIDES * ride_s)
            busyness = (self._foresight.requests + _PRIOR_REQUESTS) / (
                self._foresight.foretold + _PRIOR_REQUESTS
            )
            rate += _TRUST_IN_USUAL_RATE * (busyness * usual.sum() - rate)
            shares = _shares(shares + _USUAL_SHARE * (_shares(usual) - shares))

        seen["zones"], seen["sites"], seen["notice_s"] = zones, demand["sites"], demand["notice_s"]
        seen["total_rate"], seen["mean_ride_s"], seen["mean_gain"] = rate, ride_s, gain
        seen["mean_notice_s"] = (shares * demand["notice_s"]).sum()
        seen["longest_notice_s"] = demand["notice_s"].max()
        seen["share"], seen["dropoff_share"] = shares, _shares(demand["dropoffs"])
        evidence = demand["requests"] / (demand["requests"] + _PRIOR_GAINS)
        seen["gain"] = gain + evidence * (demand["gain"] - gain)

    def _rate(self, now: float, elapsed_s: float, ride_s: float) -> float:
        """Requests a second, of late."""
        counts, memory_s = self._foresight, _MEMORY_RIDES * ride_s
        kept = math.exp(-elapsed_s / memory_s)
        added_s = memory_s * (1 - kept)
        counts.requests = kept * counts.requests + counts.new_requests
        counts.watched_s = kept * counts.watched_s + added_s
        counts.new_requests = 0
        if self._has_history:
            counts.foretold = kept * counts.foretold + added_s * float(self._usual_at(now).sum())
        return counts.requests / (counts.watched_s + _COLD_START_RIDES * ride_s)

    def _usual_at(self, time: float) -> Floats:
        """Each hour's count is its rate at half past, and the rate changes evenly in between."""
        hour, share = divmod(hour_of_day(time, self._timezone) - 0.5, 1)
        before, after = self._usual[int(hour) % HOURS], self._usual[int(hour + 1) % HOURS]
        return before + share * (after - before)


def _shares(weights: Floats) -> Floats:
    return weights / (weights.sum() or 1)
