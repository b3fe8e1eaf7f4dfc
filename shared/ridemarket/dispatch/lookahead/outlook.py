"""The chance that a request from each zone would find nobody, given where the drivers will be.

A driver is *posted* at their next gap, with a chance of still being there when needed. A request
is lost if all who cover it have gone.
"""

from typing import Any, NamedTuple

import numpy as np

from ridemarket.compiled import Records, inlined, tight_kernel
from ridemarket.dispatch.history import MAX_ZONES
from ridemarket.dispatch.lookahead.board import (
    gap_between,
    is_at_work,
    is_moving,
    rides_begun,
)
from ridemarket.dispatch.lookahead.demand import BY_ZONE, SITE_BY_ZONE
from ridemarket.market.travel import (
    SITE_ROWS,
    Site,
    fill_km_from,
    fill_km_to,
    road_km,
    site_at,
    site_in,
    store_site,
)

# Spans of time are in rides: multiples of the time that this market's mean ride takes.
_AMPLE_RIDES = 1.4
"""With this much to spare beyond the wait for a pickup, a driver can take whatever comes."""
_SOON_RIDES = 0.55
"""A driver who is free by then covers as much as an idle one."""
_WEAR_RIDES = 1.8
"""The requests that fall to a driver in this time make it less likely that they are there."""
_PRESENCE = 0.87
"""The chance for a driver to whom none fall."""
_FADE = 0.4
"""Cover fades out over this share of the notice, either side of it."""
_FAINT_SHARE = 0.02
_NEVER = 1e-200
"""A chance of loss is divided again as drivers leave, so it must not underflow."""

OUTLOOK = np.dtype(
    [
        ("zones", "<i8"),
        ("total_rate", "<f8"),  # Requests a second.
        ("drivers_on_shift", "<f8"),
        ("mean_ride_s", "<f8"),
        ("mean_notice_s", "<f8"),
        ("mean_gain", "<f8"),
        ("longest_notice_s", "<f8"),
        ("sites", SITE_BY_ZONE),
        ("notice_s", BY_ZONE),
        ("gain", BY_ZONE),
        ("share", BY_ZONE),
        ("dropoff_share", BY_ZONE),
        ("load", BY_ZONE),  # The requests a second that fall to each driver who covers the zone.
        ("lost", BY_ZONE),
    ]
)
POST = np.dtype(
    [("number", "<f8"), ("chance", "<f8"), ("lag_s", "<f8"), ("site", "<f8", SITE_ROWS)]
)
DESK = np.dtype(
    [
        # These follow from the outlook's zones, and are kept to save time.
        ("covers", "f4", (MAX_ZONES, MAX_ZONES)),  # [a, b]: how well a driver at b covers a.
        ("km_to_demand", BY_ZONE),
        ("steepness", BY_ZONE),
        # These hold nothing between calls.
        ("km", BY_ZONE),
        ("onward_km", BY_ZONE),
        ("cover", BY_ZONE),
        ("lost_without", BY_ZONE),
        ("anybodys", "f8", (2, MAX_ZONES)),
        ("own", "f8", (2, MAX_ZONES)),
    ]
)


class Scene(NamedTuple):
    """All that the kernels see. The outlook and the desk are arrays of one record."""

    roads: float
    pace: float
    days: Records
    rides: Records
    posts: Records
    outlook: Records
    desk: Records


@tight_kernel
def prepare_desk(scene: Scene) -> None:
    outlook, desk = scene.outlook[0], scene.desk[0]
    for zone in range(outlook.zones):
        desk.steepness[zone] = 1 / (2 * _FADE * outlook.notice_s[zone])
        desk.km_to_demand[zone] = 0
    for zone in range(outlook.zones):
        fill_km_to(scene.roads, site_in(outlook.sites, zone), outlook.sites, outlook.zones, desk.km)
        notice_s, steepness = outlook.notice_s[zone], desk.steepness[zone]
        covers, share = desk.covers[zone], outlook.share[zone]
        for spot in range(outlook.zones):
            covers[spot] = _fading(notice_s - desk.km[spot] * scene.pace, steepness)
            desk.km_to_demand[spot] += share * desk.km[spot]


@tight_kernel
def survey(scene: Scene, now: float) -> None:
    """Post every driver afresh."""
    outlook, desk, supply = scene.outlook[0], scene.desk[0], scene.desk[0].lost_without
    supply[:] = 0
    outlook.drivers_on_shift = 0
    for column in range(len(scene.days)):
        day = scene.days[column]
        if is_at_work(day, now) and day.free_at < now + outlook.mean_ride_s:
            outlook.drivers_on_shift += 1
        weight = _find_post(scene, column, now)
        if weight:
            for zone in range(outlook.zones):
                supply[zone] += weight * desk.cover[zone]
    for zone in range(outlook.zones):
        rate = outlook.total_rate * outlook.share[zone]
        outlook.load[zone] = rate * _drain(outlook, desk, zone) / max(supply[zone], 1)
        outlook.lost[zone] = 1
    for column in range(len(scene.days)):
        _take_up_post(scene, column, _find_post(scene, column, now))


@tight_kernel
def repost(scene: Scene, column: int, now: float) -> None:
    """After this driver's day has changed."""
    outlook = scene.outlook[0]
    leave_out(scene, column)
    for zone in range(outlook.zones):
        outlook.lost[zone] = scene.desk[0].lost_without[zone]
    _take_up_post(scene, column, _find_post(scene, column, now))


@tight_kernel
def leave_out(scene: Scene, column: int) -> None:
    """Fill the desk's `lost_without`: a driver is worth only what would be lost without them."""
    outlook, desk, post = scene.outlook[0], scene.desk[0], scene.posts[column]
    # When old shifts are cleared away, a column passes to another driver.
    chance = post.chance if post.number == scene.days[column].number else 0.0
    if chance:
        fill_cover(scene, site_at(post.site), scene.days[column].pace, post.lag_s)
    for zone in range(outlook.zones):
        desk.lost_without[zone] = min(1.0, outlook.lost[zone] / (1 - chance * desk.cover[zone]))


@tight_kernel
def fill_cover(scene: Scene, site: Site, pace: float, lag_s: float) -> None:
    """Fill the desk's `km`, and `cover`: the chance of getting to each zone's requests in time."""
    outlook, desk = scene.outlook[0], scene.desk[0]
    fill_km_from(scene.roads, site, outlook.sites, outlook.zones, desk.km)
    for zone in range(outlook.zones):
        spare_s = outlook.notice_s[zone] - lag_s - desk.km[zone] * pace
        desk.cover[zone] = _fading(spare_s, desk.steepness[zone])


@inlined
def _fading(spare_s: float, steepness: float) -> float:
    return min(max(0.5 + spare_s * steepness, 0.0), 1.0)


@tight_kernel
def _drain(outlook: Any, desk: Any, zone: int) -> float:
    """Where more rides start than end, the drivers run out faster."""
    starts = ends = _FAINT_SHARE
    for near in range(outlook.zones):
        starts += desk.covers[zone, near] * outlook.share[near]
        ends += desk.covers[zone, near] * outlook.dropoff_share[near]
    return starts / ends


@tight_kernel
def _find_post(scene: Scene, column: int, now: float) -> float:
    """Post a driver at their first gap of any use, and fill the cover. Returns its usefulness."""
    day, rides, outlook = scene.days[column], scene.rides[column], scene.outlook[0]
    post, reach_s = scene.posts[column], (1 + _FADE) * outlook.longest_notice_s
    soon = now + _SOON_RIDES * outlook.mean_ride_s
    if not is_at_work(day, now) or day.tasks_left <= 0 or day.free_at > soon + reach_s:
        return 0.0
    for kept in range(rides_begun(day, rides, now), day.rides + 1):
        start, free_at, end, due_at = gap_between(day, rides, kept, kept, now)
        if kept == 0 and is_moving(day, now):
            start, free_at = site_at(day.target), day.move_ends_at
        spare_s = due_at - free_at - road_km(scene.roads, start, end) * day.pace
        spare_s -= min(outlook.mean_notice_s, outlook.mean_ride_s)
        if spare_s > 0 and free_at < soon + reach_s:
            store_site(post.site, start)
            post.lag_s = max(0.0, free_at - soon)
            fill_cover(scene, start, day.pace, post.lag_s)
            return min(1.0, spare_s / (_AMPLE_RIDES * outlook.mean_ride_s))
    return 0.0


@tight_kernel
def _take_up_post(scene: Scene, column: int, usefulness: float) -> None:
    outlook, cover, post = scene.outlook[0], scene.desk[0].cover, scene.posts[column]
    post.number, post.chance = scene.days[column].number, 0
    if usefulness:
        load = 0.0
        for zone in range(outlook.zones):
            load += outlook.load[zone] * cover[zone]
        chance = usefulness * _PRESENCE / (1 + load * _WEAR_RIDES * outlook.mean_ride_s)
        for zone in range(outlook.zones):
            outlook.lost[zone] = max(outlook.lost[zone] * (1 - chance * cover[zone]), _NEVER)
        post.chance = chance
