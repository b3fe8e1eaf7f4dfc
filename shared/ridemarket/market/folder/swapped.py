"""Notices columns of latitudes and longitudes that have changed places.

Most swapped points are valid ones. What gives them away is that they are far from the city of
the market's time zone, or from the pickups, and that swapping them back brings them close.
"""

import re
from collections.abc import Iterator, Sequence
from importlib.resources import files
from statistics import median

from ridemarket.errors import Problem
from ridemarket.market.driver import Driver
from ridemarket.market.folder.layout import DRIVERS, TASKS
from ridemarket.market.point import Point
from ridemarket.market.task import Task

_FAR_DEGREES = 10
_SAME_CITY_DEGREES = 1
_SAME_ZONE_SHARE = 0.25
"""A time zone is wide, so there a swap need only close most of the gap."""


def find_swapped_columns(
    tasks: Sequence[Task], drivers: Sequence[Driver], timezone: str
) -> Iterator[Problem]:
    middles = {
        (layout.file_name, name): _middle([getattr(record, name) for record in records])
        for layout, records in ((TASKS, tasks), (DRIVERS, drivers))
        for name in layout.points
        if records
    }
    city = _city_of(timezone)
    reference = city or middles.get((TASKS.file_name, "pickup"))
    if reference is None:
        return
    for (file_name, name), (lat, lon) in middles.items():
        gap = _degrees_apart(Point(lat, lon), reference)
        near = gap * _SAME_ZONE_SHARE if city else _SAME_CITY_DEGREES
        if gap > _FAR_DEGREES and _degrees_apart(Point(lon, lat), reference) < near:
            landmark = timezone if city else "the pickups"
            otherwise = (
                "set the right timezone in market.toml" if city else "swap those of the pickups"
            )
            yield Problem(
                f"{name}_lat (around {lat:.2f}) and {name}_lon (around {lon:.2f}) look swapped: "
                f"only the other way round are they near {landmark}. Swap the two names in the "
                f"header, or else {otherwise}.",
                file_name,
                f"{name}_lat",
            )


def _middle(points: list[Point]) -> Point:
    return Point(median(point.lat for point in points), median(point.lon for point in points))


def _degrees_apart(one: Point, other: Point) -> float:
    return max(abs(one.lat - other.lat), abs(one.lon - other.lon))


def _city_of(timezone: str) -> Point | None:
    """To the whole degree, from lines such as `PT  +3843-00908  Europe/Lisbon`."""
    zones = files("tzdata").joinpath("zoneinfo", "zone.tab").read_text(encoding="utf-8")
    found = re.search(rf"\t([+-]\d\d)\d+([+-]\d\d\d)\d+\t{re.escape(timezone)}\s", zones)
    return Point(int(found[1]), int(found[2])) if found else None
