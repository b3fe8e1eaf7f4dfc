"""From earlier markets to a history, and from a history to the demand that a market starts with."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np

from ridemarket.compiled import Floats, Records
from ridemarket.dispatch.history import HOURS, MAX_ZONES, UsualDemand
from ridemarket.dispatch.lookahead.demand import DEMAND, LONG_MEMORY, SHORTEST_NOTICE_S, learn
from ridemarket.errors import InputError
from ridemarket.market.market import Market
from ridemarket.market.travel import TravelModel, point_of

_HOUR_S = 3600


def hour_of_day(time: float, timezone: str) -> float:
    local = datetime.fromtimestamp(time, ZoneInfo(timezone))
    return local.hour + local.minute / 60


def history_of(markets: Iterable[Market]) -> tuple[UsualDemand, ...]:
    demand = np.zeros(1, DEMAND)
    counts, hours_seen = np.zeros((MAX_ZONES, HOURS)), np.zeros(HOURS)
    for market in sorted((m for m in markets if m.tasks), key=lambda m: m.tasks[0].published_at):
        timezone = market.settings.timezone
        for task in market.tasks:
            zone = learn(demand, task, market.settings, fading=False)
            counts[zone, int(hour_of_day(task.published_at, timezone))] += 1
        hours_seen += _hours_spanned(market)
    if not counts.any():
        raise InputError("the history has no tasks. Name markets of earlier days in this city.")
    usual = counts.sum(axis=1, keepdims=True) / hours_seen.sum()
    # An hour that was hardly seen is taken to be an average one.
    hourly = np.where(hours_seen >= 0.5, counts / np.maximum(hours_seen, 0.5), usual)
    learned, days = demand[0], hours_seen.sum() / HOURS
    return tuple(
        UsualDemand(
            place=point_of(tuple(learned["sites"][:, zone])),
            notice_s=_brief(learned["notice_s"][zone]),
            ride_s=_brief(min(learned["ride_s"][zone], HOURS * _HOUR_S)),
            gain=_brief(learned["gain"][zone]),
            hourly_requests=tuple(map(_brief, hourly[zone])),
            daily_dropoffs=_brief(learned["dropoffs"][zone] / days),
        )
        for zone in range(learned["zones"])
    )


def start_from(history: Sequence[UsualDemand], demand: Records, travel: TravelModel) -> None:
    """The history counts as one day's requests, and fades as they would."""
    fresh, zones = demand[0], len(history)
    requests = np.array([sum(zone.hourly_requests) for zone in history])
    weight = LONG_MEMORY / max(requests.sum(), LONG_MEMORY)
    fresh["zones"] = fresh["pinned"] = zones
    fresh["sites"][:, :zones] = travel.sites([zone.place for zone in history]).T
    fresh["notice_s"][:zones] = [max(zone.notice_s, SHORTEST_NOTICE_S) for zone in history]
    fresh["ride_s"][:zones] = [zone.ride_s for zone in history]
    fresh["gain"][:zones] = [zone.gain for zone in history]
    fresh["requests"][:zones] = weight * requests
    fresh["dropoffs"][:zones] = [weight * zone.daily_dropoffs for zone in history]


def _hours_spanned(market: Market) -> Floats:
    """For how long each hour of the day was watched, in hours."""
    first = market.tasks[0].published_at
    last = max(market.tasks[-1].published_at, first + _HOUR_S)
    quarters = np.arange(first, last, _HOUR_S / 4)
    hours = [int(hour_of_day(time, market.settings.timezone)) for time in quarters]
    return np.bincount(hours, minlength=HOURS) / 4


def _brief(number: float) -> float:
    """Four digits are all that is known, and read the same on any machine."""
    return float(f"{number:.4g}")
