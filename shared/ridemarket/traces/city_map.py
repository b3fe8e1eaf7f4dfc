"""Where people start and end their rides in a generated city."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ridemarket.compiled import Floats
from ridemarket.market.point import Point
from ridemarket.market.travel import TravelModel

CENTRE = Point(41.155, -8.615)
PORTO_TASKS = 4_554
PORTO_HOT_SPOTS = 12
PORTO_SPREAD_KM = 1.8
"""The standard deviation of places around the centre, northward and eastward."""
HOT_SPOT_SPREAD_KM = 0.3
HOT_SPOT_SHARE = 0.55
SUBURB_SHARE = 0.15
SUBURB_STRETCH = 2.0

_CROW = TravelModel(detour_factor=1)


@dataclass(frozen=True)
class CityMap:
    """A dense centre, thin suburbs and a few hot spots. Places are rows of (lat, lon)."""

    spread_km: float
    hot_spots: Floats
    popularity: Floats

    @classmethod
    def for_demand(cls, tasks: int, rng: np.random.Generator) -> Self:
        """Porto's size up to Porto's demand. Beyond it, a city grows both wider and denser."""
        area = max(1.0, tasks / PORTO_TASKS) ** (2 / 3)
        spread_km = PORTO_SPREAD_KM * area**0.5
        count = round(PORTO_HOT_SPOTS * area)
        offsets_km = rng.normal(0, spread_km, (count, 2))
        offsets_km[0] = 0  # The busiest spot is downtown.
        by_rank = 1 / np.arange(1, count + 1)
        return cls(spread_km, _shifted(np.array(CENTRE), offsets_km), by_rank / by_rank.sum())

    def draw_places(self, count: int, rng: np.random.Generator) -> Floats:
        spots = rng.choice(self.hot_spots, count, p=self.popularity)
        at_spot = _shifted(spots, rng.normal(0, HOT_SPOT_SPREAD_KM, (count, 2)))
        stretch = np.where(rng.random((count, 1)) < SUBURB_SHARE, SUBURB_STRETCH, 1)
        anywhere = _shifted(np.array(CENTRE), rng.normal(0, self.spread_km, (count, 2)) * stretch)
        return np.where(rng.random((count, 1)) < HOT_SPOT_SHARE, at_spot, anywhere)

    def draw_places_from(self, starts: Floats, km: Floats, rng: np.random.Generator) -> Floats:
        """A place `km` from each start as the crow flies, toward somewhere that people go."""
        north, east = ((self.draw_places(len(starts), rng) - starts) * _km_per_degree()).T
        bearings = np.arctan2(east, north)
        return _shifted(starts, np.column_stack([km * np.cos(bearings), km * np.sin(bearings)]))


def _shifted(places: Floats, north_east_km: Floats) -> Floats:
    """Rounded to a tenth of a metre, as in a real trace."""
    return (places + north_east_km / _km_per_degree()).round(6)


def _km_per_degree() -> Floats:
    """Northward and eastward, at the centre."""
    return _CROW.km(CENTRE, CENTRE + np.eye(2))
