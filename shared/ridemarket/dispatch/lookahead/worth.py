"""What a gap in a driver's day is worth: the requests that it may save, less the driving."""

import math
from typing import Any, NamedTuple

from ridemarket.compiled import inlined, tight_kernel
from ridemarket.dispatch.lookahead.board import Gap
from ridemarket.dispatch.lookahead.outlook import Scene, fill_cover
from ridemarket.market.travel import Site, road_km

# Spans of time are in rides: multiples of the time that this market's mean ride takes.
HORIZON_RIDES = 2.2
"""What lies this far ahead counts for a third."""
_LAST_CALL_RIDES = 0.45
"""With less time than this to spare, a driver is of no use."""
_BUSY_RIDES = 0.6
"""For how long one request keeps a driver from the next."""
_HIRES_PER_RIDE = 0.15
"""A driver expects this many rides in the time of one, on top of an even share of the demand."""


class Weights(NamedTuple):
    """How much of each hope is counted."""

    earnings: float
    homeward: float
    """Another ride would make the way from here to the gap's end moot."""
    approach: float
    """And it would call for a drive from here to where the demand is."""


FOR_TASKS = Weights(earnings=0.8, homeward=0.85, approach=0.6)
FOR_MOVES = Weights(earnings=1.0, homeward=0.1, approach=0.4)


class Prospect(NamedTuple):
    """What a place offers a driver who waits there."""

    earning_rate: float
    km_to_demand: float


@inlined
def earning_rate(outlook: Any, lost_share: float, lost_gain: float) -> float:
    """From the share of requests that only this driver would save, and that times their gain."""
    busy = outlook.total_rate * lost_share * _BUSY_RIDES * outlook.mean_ride_s
    return outlook.total_rate * lost_gain / (1 + busy)


@tight_kernel
def prospect_at(scene: Scene, site: Site, pace: float) -> Prospect:
    """For the driver who was last left out."""
    outlook, desk = scene.outlook[0], scene.desk[0]
    fill_cover(scene, site, pace, 0.0)
    lost_share = lost_gain = km = 0.0
    for zone in range(outlook.zones):
        saved = outlook.share[zone] * desk.cover[zone] * desk.lost_without[zone]
        lost_share += saved
        lost_gain += saved * outlook.gain[zone]
        km += outlook.share[zone] * desk.km[zone]
    return Prospect(earning_rate(outlook, lost_share, lost_gain), km)


@tight_kernel
def useful_s(outlook: Any, day: Any, gap: Gap, km: float) -> float:
    """For how long the driver can wait for a request. `km` is the way across the gap."""
    if outlook.zones == 0:
        return 0.0
    return gap.due_at - gap.free_at - km * day.pace - _LAST_CALL_RIDES * outlook.mean_ride_s


@tight_kernel
def worth_with(
    scene: Scene, day: Any, gap: Gap, now: float, prospect: Prospect, weights: Weights
) -> float:
    outlook, km = scene.outlook[0], road_km(scene.roads, gap.start, gap.end)
    waiting_s, earnings = useful_s(outlook, day, gap, km), 0.0
    if waiting_s <= 0:
        return -day.cost_per_km * km
    if prospect.earning_rate:
        horizon_s = HORIZON_RIDES * outlook.mean_ride_s
        discount = math.exp((now - gap.free_at) / horizon_s)
        earnings = (
            prospect.earning_rate * horizon_s * discount * -math.expm1(-waiting_s / horizon_s)
        )
    hire_rate = outlook.total_rate / max(outlook.drivers_on_shift, 1)
    hired = -math.expm1(-waiting_s * (hire_rate + _HIRES_PER_RIDE / outlook.mean_ride_s))
    km += hired * (weights.approach * prospect.km_to_demand - weights.homeward * km)
    return weights.earnings * earnings - day.cost_per_km * km


@tight_kernel
def worth(scene: Scene, day: Any, gap: Gap, now: float, closely: bool) -> float:
    """Closely, for the driver who was last left out. Or else quickly, by the driving alone."""
    prospect = Prospect(0.0, 0.0)
    if (
        closely
        and useful_s(scene.outlook[0], day, gap, road_km(scene.roads, gap.start, gap.end)) > 0
    ):
        prospect = prospect_at(scene, gap.start, day.pace)
    return worth_with(scene, day, gap, now, prospect, FOR_TASKS)
