"""Where requests come from, learned one request at a time.

Requests that are alike in place and notice share a zone. Zones are as fine as the notice is
short, so nothing here depends on the size of the city.
"""

import math
from typing import Any

import numpy as np

from ridemarket.compiled import Records, tight_kernel
from ridemarket.dispatch.history import MAX_ZONES
from ridemarket.market.settings import Settings
from ridemarket.market.task import Task
from ridemarket.market.travel import (
    SITE_ROWS,
    Site,
    TravelModel,
    road_km,
    site_along,
    site_in,
    site_of,
    store_site,
)

SHORTEST_NOTICE_S, LONGEST_NOTICE_S = 30.0, 3600.0
"""With less, nobody can come in time wherever they wait. With more, anybody can."""
LONG_MEMORY = 2000
"""After this many further requests, one counts for a third."""
_SHORT_MEMORY = 300
_ZONE_RADIUS = 0.2
"""As a share of the distance that can be driven in the notice."""
_FORGOTTEN = 0.3

BY_ZONE = np.dtype(("<f8", MAX_ZONES))
SITE_BY_ZONE = np.dtype(("<f8", (SITE_ROWS, MAX_ZONES)))
DEMAND = np.dtype(
    [
        ("zones", "<i8"),
        ("pinned", "<i8"),  # The first zones are those of the history, and keep their numbers.
        ("sites", SITE_BY_ZONE),
        ("notice_s", BY_ZONE),
        ("ride_s", BY_ZONE),
        ("gain", BY_ZONE),
        ("requests", BY_ZONE),
        ("recent_requests", BY_ZONE),
        ("dropoffs", BY_ZONE),
    ]
)


def learn(demand: Records, task: Task, settings: Settings, *, fading: bool = True) -> int:
    """Count a request. Returns its zone."""
    travel = TravelModel(settings.detour_factor)
    notice_s = min(max(task.pickup_by - task.published_at, SHORTEST_NOTICE_S), LONGEST_NOTICE_S)
    gain = max(0.0, task.price - settings.cost_per_km * task.km(travel))
    if fading:
        _fade(demand)
    traits = notice_s, float(task.dropoff_by - task.pickup_by), gain
    ends = *map(float, task.pickup), *map(float, task.dropoff)
    return _count(demand, travel.roads, 3600 / settings.speed_kmh, ends, traits)


@tight_kernel
def _fade(records: Records) -> None:
    demand = records[0]
    for zone in range(demand.zones):
        demand.requests[zone] *= 1 - 1 / LONG_MEMORY
        demand.dropoffs[zone] *= 1 - 1 / LONG_MEMORY
        demand.recent_requests[zone] *= 1 - 1 / _SHORT_MEMORY


@tight_kernel
def _count(
    records: Records,
    roads: float,
    pace: float,
    ends: tuple[float, ...],
    traits: tuple[float, float, float],
) -> int:
    demand, pickup, (notice_s, ride_s, gain) = records[0], site_of(ends[0], ends[1]), traits
    zone, apart_s = _most_alike(demand, roads, pace, pickup, notice_s, 0.5)
    if apart_s > _ZONE_RADIUS * notice_s:
        zone = _clear_a_zone(demand, zone)
    demand.requests[zone] += 1
    demand.recent_requests[zone] += 1
    share = 1 / demand.requests[zone]
    store_site(demand.sites[:, zone], site_along(site_in(demand.sites, zone), pickup, share))
    demand.notice_s[zone] += share * (notice_s - demand.notice_s[zone])
    demand.ride_s[zone] += share * (ride_s - demand.ride_s[zone])
    demand.gain[zone] += share * (gain - demand.gain[zone])
    demand.dropoffs[_most_alike(demand, roads, pace, site_of(ends[2], ends[3]), 0.0, 0.0)[0]] += 1
    return zone


@tight_kernel
def _most_alike(
    demand: Any, roads: float, pace: float, site: Site, notice_s: float, notice_weight: float
) -> tuple[int, float]:
    nearest, least_s = 0, math.inf
    for zone in range(demand.zones):
        apart_s = road_km(roads, site_in(demand.sites, zone), site) * pace
        apart_s += notice_weight * abs(demand.notice_s[zone] - notice_s)
        if apart_s < least_s:
            nearest, least_s = zone, apart_s
    return nearest, least_s


@tight_kernel
def _clear_a_zone(demand: Any, fallback: int) -> int:
    """A new zone, or one that has been forgotten, or else the fallback as it is."""
    zone: int = demand.zones
    if zone < MAX_ZONES:
        demand.zones += 1
        return zone
    for zone in range(demand.pinned, MAX_ZONES):
        if demand.requests[zone] < _FORGOTTEN:
            demand.requests[zone] = demand.recent_requests[zone] = demand.dropoffs[zone] = 0
            return zone
    return fallback
