"""The travel model: the only code that knows how far one place is from another.

Algorithms hold places as opaque *sites*, and ask `road_km(start, end)` in that order, so that
a road network with one-way streets can take this module's place.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ridemarket.compiled import Floats, Singles, inlined, kernel, tight_kernel
from ridemarket.lanes import Lanes, load, spread, square_root
from ridemarket.market.point import Point

EARTH_RADIUS_KM = 6371.0088
ON_TIME_SLACK_S = 1e-6

Site = tuple[float, float, float]
"""A place, prepared for `road_km`."""

SITE_ROWS = 3
SITE = np.dtype((np.float64, SITE_ROWS))
"""A site as a field of a record."""

# Up to this sine (255 km), four terms of the arcsine's series are exact to the last bit.
_SERIES_LIMIT = 0.02


@dataclass(frozen=True, slots=True)
class TravelModel:
    """Road km are great-circle km times a detour factor."""

    detour_factor: float

    @property
    def roads(self) -> float:
        """What kernels pass on to `road_km`, without looking at it."""
        return 2 * EARTH_RADIUS_KM * self.detour_factor

    def sites(self, points: ArrayLike) -> Floats:
        """One row per (lat, lon) pair."""
        return _sites_of(np.array(points, dtype=np.float64).reshape(-1, 2))

    def km(self, starts: ArrayLike, ends: ArrayLike) -> Floats:
        """Road km between (lat, lon) pairs, which broadcast against each other."""
        starts, ends = np.broadcast_arrays(starts, ends)
        return _row_km(self.roads, self.sites(starts), self.sites(ends)).reshape(starts.shape[:-1])

    def leg_km(self, start: Point, end: Point) -> float:
        return _leg_km(self.roads, *start, *end)

    def along(self, start: Point, end: Point, share: float) -> Point:
        """Where a driver is after this share of the way."""
        if share <= 0 or start == end:
            return start
        if share >= 1:
            return end
        return Point(*_along(*start, *end, share))


def point_of(site: Site) -> Point:
    """To a tenth of a metre."""
    lat, lon = _lat_lon_of(site)
    return Point(round(lat, 6), round(lon, 6))


def neighbourly_order(sites: Floats, group_size: int) -> NDArray[np.intp]:
    """An order in which each run of `group_size` sites lies close together."""
    if len(sites) <= group_size:
        return np.arange(len(sites))
    order = np.argsort(sites[:, sites.std(axis=0).argmax()], kind="stable")
    halves = np.split(order, [(len(sites) // group_size + 1) // 2 * group_size])
    return np.concatenate([half[neighbourly_order(sites[half], group_size)] for half in halves])


@inlined
def site_of(lat: float, lon: float) -> Site:
    """The point on a sphere of diameter 1, where a chord is the sine of half its angle."""
    lat, lon = math.radians(lat), math.radians(lon)
    return (
        math.cos(lat) * math.cos(lon) / 2,
        math.cos(lat) * math.sin(lon) / 2,
        math.sin(lat) / 2,
    )


@inlined
def site_in(columns: Floats, index: Any) -> Site:
    """From sites laid out as `sites.T.copy()`, over which a loop can be vectorised."""
    return columns[0, index], columns[1, index], columns[2, index]


@inlined
def store_site(field: Floats, site: Site) -> None:
    field[0], field[1], field[2] = site[0], site[1], site[2]


@inlined
def _chord_squared(start: Site, end: Site) -> float:
    x, y, z = start[0] - end[0], start[1] - end[1], start[2] - end[2]
    return x * x + y * y + z * z


@inlined
def road_km(roads: float, start: Site, end: Site) -> float:
    """The haversine distance times the detour factor, with no trigonometry inside a city."""
    square = _chord_squared(start, end)
    sine = math.sqrt(square)
    if sine > _SERIES_LIMIT:
        return roads * math.asin(min(sine, 1.0))
    return roads * sine * (1 + square * (1 / 6 + square * (3 / 40 + square * (15 / 336))))


@tight_kernel
def fill_km_from(roads: float, start: Site, ends: Floats, count: int, km: Floats) -> None:
    """`road_km` to each of the first columns, as a vector loop. Rough beyond a region."""
    for index in range(count):
        square = _chord_squared(start, site_in(ends, index))
        km[index] = roads * math.sqrt(square) * (1 + square * (1 / 6))


fill_km_to = fill_km_from
"""The same for drives from each column to the one site."""


@tight_kernel
def site_along(start: Site, end: Site, share: float) -> Site:
    """Where a driver is after this share of the way."""
    angle = road_km(2.0, start, end)
    if share <= 0 or share >= 1 or math.sin(angle) == 0:
        return end if share >= 1 else start
    behind = math.sin((1 - share) * angle) / math.sin(angle)
    ahead = math.sin(share * angle) / math.sin(angle)
    return (
        behind * start[0] + ahead * end[0],
        behind * start[1] + ahead * end[1],
        behind * start[2] + ahead * end[2],
    )


@tight_kernel
def _lat_lon_of(site: Site) -> tuple[float, float]:
    x, y, z = site
    return math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x))


@inlined
def site_at(field: Floats) -> Site:
    return field[0], field[1], field[2]


@inlined
def may_be_within(roads: float, start: Site, end: Site, km: float) -> bool:
    """A cheap sieve: false only if `road_km` is surely more than `km`, either way round."""
    return (km >= 0) & (_chord_squared(start, end) * (roads * roads) <= km * km * (1 + 1e-9))


@inlined
def pack_site(table: Singles, row: int, lane: int, site: Site, near: Site) -> None:
    """Put a site in one lane of `SITE_ROWS` rows. Single precision holds only near `near`."""
    for axis in range(SITE_ROWS):
        table[row + axis, lane] = site[axis] - near[axis]


@inlined
def km_from_lanes(roads: float, table: Singles, row: int, end: Site, near: Site) -> Lanes:
    """`road_km` from each of the packed sites, to within a metre inside a region."""
    x = load(table, row) - spread(end[0] - near[0])
    y = load(table, row + 1) - spread(end[1] - near[1])
    z = load(table, row + 2) - spread(end[2] - near[2])
    square = x * x + y * y + z * z
    return square_root(square) * (spread(roads) + spread(roads / 6) * square)


km_to_lanes = km_from_lanes
"""The same for drives that end at the packed sites."""


@inlined
def on_time(km: float, seconds_per_km: float, seconds: float) -> bool:
    return km * seconds_per_km <= seconds + ON_TIME_SLACK_S


@kernel
def _sites_of(points: Floats) -> Floats:
    sites = np.empty((len(points), 3))
    for row in range(len(points)):
        store_site(sites[row], site_of(points[row, 0], points[row, 1]))
    return sites


@kernel
def _row_km(roads: float, starts: Floats, ends: Floats) -> Floats:
    km = np.empty(len(starts))
    for row in range(len(starts)):
        km[row] = road_km(roads, starts[row], ends[row])
    return km


@kernel
def _leg_km(roads: float, lat: float, lon: float, end_lat: float, end_lon: float) -> float:
    return road_km(roads, site_of(lat, lon), site_of(end_lat, end_lon))


@kernel
def _along(
    lat: float, lon: float, end_lat: float, end_lon: float, share: float
) -> tuple[float, float]:
    return _lat_lon_of(site_along(site_of(lat, lon), site_of(end_lat, end_lon), share))
