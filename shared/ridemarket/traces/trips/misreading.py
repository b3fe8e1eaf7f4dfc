"""Tells a trace that was misread from one that merely has dirty rows."""

from datetime import datetime
from zoneinfo import ZoneInfo

import polars as pl

from ridemarket.errors import InputError, Problem
from ridemarket.market.point import Point
from ridemarket.market.swapped import swapped_against, swapped_against_zone
from ridemarket.tables.text import at_line
from ridemarket.traces.trips.cleaning import DROPOFF, PICKUP, centre_of
from ridemarket.traces.trips.drops import Drop

_WAYS_OUT = {
    Drop.MALFORMED_ROW: "Check the file's delimiter and quotes.",
    Drop.UNREADABLE_TIME: (
        "Write times such as 2013-07-01 08:05:00, or choose other columns with "
        "--column pickup_time=NAME and --column dropoff_time=NAME."
    ),
    Drop.UNREADABLE_ROUTE: "Write a route as [[lon,lat],[lon,lat]].",
    Drop.MISSING_PLACE: "Write decimal degrees, or choose other columns with --column.",
    Drop.UNKNOWN_ZONE: "Check that --zones is the table for this trace.",
}
_LOST_SHARE = 0.9
_SOUTHERNMOST_CITY, _NORTHERNMOST_CITY = -56, 79


def check_readable(rows: pl.DataFrame, file_name: str) -> None:
    for reason, way_out in _WAYS_OUT.items():
        lost = rows.filter(reason=reason.value).sort("line")
        if len(lost) > _LOST_SHARE * len(rows):
            message = (
                f"{len(lost):,} of {len(rows):,} rows would be dropped as {reason}, such as this "
                f"one: {lost['detail'][0]!r}. {way_out}"
            )
            raise InputError(Problem(message, at_line(file_name, lost["line"][0])))


def check_not_swapped(rows: pl.DataFrame, file_name: str, timezone: str) -> None:
    pickup, dropoff = Point(*centre_of(rows, PICKUP)), Point(*centre_of(rows, DROPOFF))
    if swapped_against(dropoff, pickup):
        message = (
            f"Pickups are around {_shown(pickup)} and drop-offs around {_shown(dropoff)}: one has "
            "latitude and longitude swapped. Name its columns, as in --column dropoff_lat=NAME."
        )
    elif abs(pickup.lat) > 180 or abs(pickup.lon) > 180:
        message = f"Pickups are around {_shown(pickup)}, which is not in degrees. Convert them."
    elif (
        pickup.lat < _SOUTHERNMOST_CITY
        or pickup.lat > _NORTHERNMOST_CITY
        or swapped_against_zone(pickup, timezone)
    ):
        message = (
            f"Pickups are around {_shown(pickup)}, so latitude and longitude look swapped. Give "
            "--swap-lat-lon, or --no-swap-lat-lon if they are right."
        )
    else:
        return
    raise InputError(Problem(message, file_name))


def nothing_in_range(starts: pl.Series, file_name: str, timezone: str) -> InputError:
    first, last = (
        f"{datetime.fromtimestamp(time, ZoneInfo(timezone)):%Y-%m-%d %H:%M}"
        for time in starts.clip(0, 4e9).sort().gather([0, -1])
    )
    message = (
        f"No trip starts in the time asked for. They run from {first} to {last} in {timezone}: "
        "change --day, --from or --to."
    )
    return InputError(Problem(message, file_name))


def _shown(point: Point) -> str:
    return f"(lat {point.lat:.2f}, lon {point.lon:.2f})"
