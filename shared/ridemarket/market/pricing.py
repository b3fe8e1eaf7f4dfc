"""What a ride costs its rider (Eq. 15)."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ridemarket.market.checks import MAX_AMOUNT, Checks
from ridemarket.market.point import KM_PER_DEGREE

SURGE_WINDOW_S = 900.0
SURGE_AREA_KM = 2.0
_SURGE_PER_SHORTAGE = 0.25
_SQUARES_PER_DEGREE = KM_PER_DEGREE / SURGE_AREA_KM


def square_of(lat: float, lon: float) -> int:
    """The number of the square that a place is in, for counting demand and supply."""
    row = math.floor(lat * _SQUARES_PER_DEGREE)
    narrowing = math.cos(math.radians(row / _SQUARES_PER_DEGREE))
    return row * 100_000 + math.floor(lon * _SQUARES_PER_DEGREE * narrowing)


@dataclass(frozen=True, slots=True, kw_only=True)
class Tariff:
    """Its methods take numbers or arrays alike."""

    fare_per_km: float = 0.80
    fare_per_minute: float = 0.25
    surge_cap: float = 2.0
    """The highest multiplier. 1 turns surge pricing off."""

    def __post_init__(self) -> None:
        checks = Checks()
        checks.within("fare_per_km", self.fare_per_km, 0, MAX_AMOUNT)
        checks.within("fare_per_minute", self.fare_per_minute, 0, MAX_AMOUNT)
        checks.within("surge_cap", self.surge_cap, 1, 100, "Use 1 for no surge.")
        checks.finish()

    def surge(self, requests: Any, drivers: Any) -> Any:
        """The multiplier for a request, given the earlier ones and the drivers in its area."""
        shortage = (requests + 1) / (drivers + 1) - 1
        return np.clip(1 + _SURGE_PER_SHORTAGE * shortage, 1, self.surge_cap)

    def price(self, km: Any, seconds: Any, surge: Any = 1.0) -> Any:
        fare = self.fare_per_km * km + self.fare_per_minute * seconds / 60
        return np.round(surge * fare, 2)
