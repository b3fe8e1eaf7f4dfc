"""Tells when latitudes and longitudes have changed places.

Most swapped points are valid ones. What gives them away is that they are far from the city of
the time zone, or from the other points, and that swapping them back brings them close.
"""

import re
from importlib.resources import files

from ridemarket.market.point import Point

_FAR_DEGREES = 10
_SAME_CITY_DEGREES = 1
_SAME_ZONE_SHARE = 0.25
"""A time zone is wide, so there a swap need only close most of the gap."""


def swapped_against_zone(point: Point, timezone: str) -> bool:
    city = city_of(timezone)
    if city is None:
        return False
    gap = _degrees_apart(point, city)
    return gap > _FAR_DEGREES and _degrees_apart(Point(*point[::-1]), city) < gap * _SAME_ZONE_SHARE


def swapped_against(point: Point, neighbour: Point) -> bool:
    return (
        _degrees_apart(point, neighbour) > _FAR_DEGREES
        and _degrees_apart(Point(*point[::-1]), neighbour) < _SAME_CITY_DEGREES
    )


def city_of(timezone: str) -> Point | None:
    """To the whole degree, from lines such as `PT  +3843-00908  Europe/Lisbon`."""
    zones = files("tzdata").joinpath("zoneinfo", "zone.tab").read_text(encoding="utf-8")
    found = re.search(rf"\t([+-]\d\d)\d+([+-]\d\d\d)\d+\t{re.escape(timezone)}\s", zones)
    return Point(int(found[1]), int(found[2])) if found else None


def _degrees_apart(one: Point, other: Point) -> float:
    return max(abs(one.lat - other.lat), abs(one.lon - other.lon))
