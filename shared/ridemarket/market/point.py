"""A place on the map."""

from typing import NamedTuple


class Point(NamedTuple):
    """Latitude and longitude in degrees (WGS 84)."""

    lat: float
    lon: float
