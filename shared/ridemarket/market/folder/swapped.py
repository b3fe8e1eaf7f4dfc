"""Reports a market's columns of latitudes and longitudes that have changed places."""

from collections.abc import Iterator, Sequence
from statistics import median

from ridemarket.errors import Problem
from ridemarket.market.driver import Driver
from ridemarket.market.folder.layout import DRIVERS, TASKS
from ridemarket.market.point import Point
from ridemarket.market.swapped import city_of, swapped_against, swapped_against_zone
from ridemarket.market.task import Task


def find_swapped_columns(
    tasks: Sequence[Task], drivers: Sequence[Driver], timezone: str
) -> Iterator[Problem]:
    middles = {
        (layout.file_name, name): _middle([getattr(record, name) for record in records])
        for layout, records in ((TASKS, tasks), (DRIVERS, drivers))
        for name in layout.points
        if records
    }
    city, pickups = city_of(timezone), middles.get((TASKS.file_name, "pickup"))
    for (file_name, name), middle in middles.items():
        lat, lon = middle
        if swapped_against_zone(middle, timezone) or (
            not city and pickups and swapped_against(middle, pickups)
        ):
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
