"""A place on the map."""

from typing import NamedTuple

KM_PER_DEGREE = 111.2
"""Of latitude, roughly: for grids and scatter. Distances are the travel model's."""


class Point(NamedTuple):
    """Latitude and longitude in degrees (WGS 84)."""

    lat: float
    lon: float


def make_points(record: object, *fields: str) -> None:
    """Let a frozen record be given plain (lat, lon) pairs."""
    for field in fields:
        if type(place := getattr(record, field)) is not Point:
            object.__setattr__(record, field, Point(*place))
