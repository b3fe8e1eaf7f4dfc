"""The seeded models for what no trace records."""

import numpy as np

from ridemarket.compiled import Floats
from ridemarket.market.point import KM_PER_DEGREE

MAX_SEED = 2**63 - 1
MAX_NOTICE_MINUTES = 24 * 60

MEAN_RIDER_SURPLUS = 0.25
"""What a rider would pay on top, as a share of the price."""
MEDIAN_SHIFT_HOURS = 6.9
"""That of Porto's taxis."""


def draw_worths(prices: Floats, rng: np.random.Generator) -> Floats:
    """Never below the price, since the rider did ask for the ride."""
    worths = (prices * (1 + rng.exponential(MEAN_RIDER_SURPLUS, len(prices)))).round(2)
    return np.maximum(worths, prices)


def draw_shifts_around(busy_times: Floats, rng: np.random.Generator) -> Floats:
    """(start, end) centred on times of demand, so the fleet swells and shrinks with the day."""
    hours = np.clip(MEDIAN_SHIFT_HOURS * rng.lognormal(0, 0.35, len(busy_times)), 2, 12)
    return np.column_stack([busy_times - hours * 1800, busy_times + hours * 1800]).round()


def scatter(places: Floats, radius_km: float, rng: np.random.Generator) -> Floats:
    """Each (lat, lon) moved to a point drawn evenly from the disc around it."""
    share, turn = rng.random((len(places), 2)).T
    degrees = radius_km * np.sqrt(share) / KM_PER_DEGREE
    lat = np.clip(places[:, 0] + degrees * np.cos(2 * np.pi * turn), -90, 90)
    lon = places[:, 1] + degrees * np.sin(2 * np.pi * turn) / np.cos(np.radians(lat))
    return np.column_stack([lat, (lon + 180) % 360 - 180]).round(6)
