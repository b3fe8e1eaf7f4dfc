"""A place on the map."""

from typing import NamedTuple

KM_PER_DEGREE = 111.2
"""Of latitude, roughly: for grids and scatter. Distances are the travel model's."""


class Point(NamedTuple):
    """Latitude and longitude in degrees (WGS 84)."""

    lat: float
    lon: float
