"""Looks through a chunk of stops at once for those that may be worth driving to, or from."""

from typing import Any

import numpy as np

from ridemarket.compiled import Floats, inlined, take_highest_bit
from ridemarket.market.travel import SITE_ROWS, Site, may_be_within, site_in

CHUNK = 32

# The rows of a table of stops, which has a column for each stop.
WORTH, TIME, PLACE = 0, 1, 2
STOP_ROWS = PLACE + SITE_ROWS


def blank_stops(count: int) -> Floats:
    """Whole chunks of stops that no sieve lets through."""
    stops = np.zeros((STOP_ROWS, (count // CHUNK + 1) * CHUNK))
    stops[WORTH] = -np.inf
    return stops


@inlined
def sieve(
    roads: float, stops: Floats, chunk: int, place: Site, time: float, floor: float, reach: Any
) -> Any:
    """A bit for each stop that may be near enough in time, and worth over `floor` after the drive.

    `reach` holds the km per second and the km per unit of cost.
    """
    places, base, passed = stops[PLACE:], np.uint64(chunk * CHUNK), np.uint64(0)
    for lane in range(np.uint64(CHUNK)):
        in_time_km = (abs(stops[TIME, base + lane] - time) + 1) * reach[0]
        worthwhile_km = (stops[WORTH, base + lane] - floor) * reach[1]
        # A blank stop under a floor of minus infinity gives NaN, which must be kept, to fail.
        km = in_time_km if in_time_km < worthwhile_km else worthwhile_km
        passed |= np.uint64(may_be_within(roads, site_in(places, base + lane), place, km)) << lane
    return passed


@inlined
def reach_of(seconds_per_km: float, cost_per_km: float) -> tuple[float, float]:
    return 1 / seconds_per_km, 1 / max(cost_per_km, 1e-100)


@inlined
def take_last(passed: Any, chunk: int) -> tuple[int, Any]:
    """The last stop that passed, and the bits of the others."""
    lane, others = take_highest_bit(passed)
    return chunk * CHUNK + lane, others
