"""The well-known traces, and what their publishers say that their headers do not."""

from collections.abc import Collection
from dataclasses import dataclass

from ridemarket.traces.trips.options import DistanceUnit


@dataclass(frozen=True, kw_only=True)
class Layout:
    name: str
    marks: tuple[str, ...] = ()
    """Sets of names, as `name_key` gives them and with spaces between. Any one set will do."""
    timezone: str | None = None
    currency: str | None = None
    distance_unit: DistanceUnit | None = None
    time_rounding_s: float = 0
    """Times are rounded to the nearest multiple of this."""
    has_centroids: bool = False
    """Places are the centres of areas."""


LAYOUTS = (
    Layout(
        name="Porto",
        marks=("taxiid timestamp polyline",),
        timezone="Europe/Lisbon",
        currency="EUR",
    ),
    Layout(
        name="New York",
        marks=(
            *("tpeppickupdatetime", "lpeppickupdatetime", "trippickupdatetime fareamt"),
            *("pickupdatetime mtatax", "pickupdatetime storeandfwdflag", "medallion hacklicense"),
            *("hvfhslicensenum", "dispatchingbasenum", "pulocationid dolocationid"),
        ),
        timezone="America/New_York",
        currency="USD",
        distance_unit="miles",
    ),
    Layout(
        name="Chicago",
        marks=("tripstarttimestamp pickupcentroidlatitude",),
        timezone="America/Chicago",
        currency="USD",
        time_rounding_s=900,
        has_centroids=True,
    ),
)
OTHER = Layout(name="other")


def recognise(keys: Collection[str]) -> Layout:
    known = (layout for layout in LAYOUTS for mark in layout.marks if {*mark.split()} <= {*keys})
    return next(known, OTHER)
