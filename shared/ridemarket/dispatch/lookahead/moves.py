"""Which idle driver would be worth more somewhere else, after the cost of getting there."""

from typing import Any

from ridemarket.compiled import Floats, inlined, tight_kernel
from ridemarket.dispatch.lookahead.board import (
    Gap,
    can_cross,
    gap_between,
    is_at_work,
    is_moving,
    rides_begun,
)
from ridemarket.dispatch.lookahead.outlook import Scene, leave_out
from ridemarket.dispatch.lookahead.worth import (
    FOR_MOVES,
    HORIZON_RIDES,
    Prospect,
    earning_rate,
    prospect_at,
    useful_s,
    worth_with,
)
from ridemarket.market.travel import (
    Site,
    fill_km_from,
    fill_km_to,
    road_km,
    site_along,
    site_at,
    site_in,
)

_WORTH_THE_BOTHER = 0.055
"""A move must be expected to gain this share of what a mean request does."""
_NEGLIGIBLE_CHANCE = 0.003


@tight_kernel
def next_move(scene: Scene, first: int, stop: int, now: float) -> tuple[int, Site, float]:
    """The first of these columns that should move, where to, and the gain. Or else `stop`."""
    outlook, desk = scene.outlook[0], scene.desk[0]
    desk.anybodys[:] = 0
    for zone in range(outlook.zones):
        _spread(outlook, desk, zone, outlook.lost[zone], desk.anybodys)
    for column in range(first, stop):
        day, rides = scene.days[column], scene.rides[column]
        if not is_at_work(day, now) or not day.free_at <= now <= day.sets_out_at:
            continue
        gap = gap_between(day, rides, 0, 0, now)
        if day.tasks_left <= 0 or rides_begun(day, rides, now):
            continue
        if useful_s(outlook, day, gap, road_km(scene.roads, gap.start, gap.end)) > 0:
            leave_out(scene, column)
            target, gain = _best_move(scene, day, gap)
            if gain > 0:
                return column, target, gain
    return stop, site_in(outlook.sites, 0), 0.0


@tight_kernel
def _best_move(scene: Scene, day: Any, gap: Gap) -> tuple[Site, float]:
    """For a driver who is moving already, that may be to stop."""
    outlook, best = scene.outlook[0], gap.start
    as_planned = best_worth = _worth_going(scene, day, gap, gap.start)
    if is_moving(day, gap.free_at):
        as_planned = _worth_going(scene, day, gap, site_at(day.target))
    to_beat = as_planned + max(_WORTH_THE_BOTHER * outlook.mean_gain, 1e-6)
    zone = _likeliest_zone(scene, day, gap, max(to_beat, best_worth))
    if zone >= 0:
        # To cover a zone, it is often enough to go part of the way.
        for share in (1.0, 0.8, 0.6, 0.4):
            target = site_along(gap.start, site_in(outlook.sites, zone), share)
            there = _worth_going(scene, day, gap, target)
            if there > best_worth:
                best, best_worth = target, there
    return best, best_worth - as_planned if best_worth > to_beat else 0.0


@tight_kernel
def _likeliest_zone(scene: Scene, day: Any, gap: Gap, to_beat: float) -> int:
    """Or -1. A zone offers what it would to anybody, plus what this driver now covers."""
    outlook, desk, now = scene.outlook[0], scene.desk[0], gap.free_at
    for zone in range(outlook.zones):
        desk.own[0, zone], desk.own[1, zone] = desk.anybodys[0, zone], desk.anybodys[1, zone]
    for zone in range(outlook.zones):
        _spread(outlook, desk, zone, desk.lost_without[zone] - outlook.lost[zone], desk.own)
    fill_km_from(scene.roads, gap.start, outlook.sites, outlook.zones, desk.km)
    fill_km_to(scene.roads, gap.end, outlook.sites, outlook.zones, desk.onward_km)
    best, longest_s = -1, min(HORIZON_RIDES * outlook.mean_ride_s, gap.due_at - now)
    for zone in range(outlook.zones):
        rate, km = earning_rate(outlook, desk.own[0, zone], desk.own[1, zone]), desk.km[zone]
        least_km = km + (1 - FOR_MOVES.homeward) * desk.onward_km[zone]
        if rate * longest_s - day.cost_per_km * least_km <= to_beat:
            continue
        rest = Gap(site_in(outlook.sites, zone), now + km * day.pace, gap.end, gap.due_at)
        prospect = Prospect(rate, desk.km_to_demand[zone])
        there = worth_with(scene, day, rest, now, prospect, FOR_MOVES) - day.cost_per_km * km
        if there > to_beat and can_cross(scene.roads, day, _with_a_second_spare(rest)):
            best, to_beat = zone, there
    return best


@tight_kernel
def _worth_going(scene: Scene, day: Any, gap: Gap, target: Site) -> float:
    km = road_km(scene.roads, gap.start, target)
    rest = Gap(target, gap.free_at + km * day.pace, gap.end, gap.due_at)
    prospect = prospect_at(scene, target, day.pace)
    return worth_with(scene, day, rest, gap.free_at, prospect, FOR_MOVES) - day.cost_per_km * km


@inlined
def _with_a_second_spare(gap: Gap) -> Gap:
    """Targets and arrivals are rounded before they are sent."""
    return Gap(gap.start, gap.free_at + 1, gap.end, gap.due_at)


@tight_kernel
def _spread(outlook: Any, desk: Any, zone: int, lost: float, onto: Floats) -> None:
    """Credit a zone's lost requests, and their gain, to every spot that covers it."""
    if lost > _NEGLIGIBLE_CHANCE:
        share, covers = lost * outlook.share[zone], desk.covers[zone]
        gain, shares, gains = share * outlook.gain[zone], onto[0], onto[1]
        for spot in range(outlook.zones):
            shares[spot] += share * covers[spot]
            gains[spot] += gain * covers[spot]
