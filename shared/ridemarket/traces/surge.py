"""The surge multiplier that each recorded trip would have met."""

import numpy as np
from numpy.typing import NDArray

from ridemarket.compiled import Floats
from ridemarket.market.pricing import SURGE_WINDOW_S, Tariff, square_of
from ridemarket.market.time import LATEST_TIME


def surges(
    tariff: Tariff, published: Floats, pickups: Floats, ends: Floats, dropoffs: Floats
) -> Floats:
    """Recent requests in the pickup's square, against the rides that lately ended there."""
    places = np.vstack([pickups, dropoffs]).tolist()
    _, squares = np.unique([square_of(*place) for place in places], return_inverse=True)
    # One number orders by square and then by time.
    keys = squares * int(2 * LATEST_TIME) + np.concatenate([published, ends]).astype(np.int64)
    requests, arrivals = np.split(keys, 2)

    def recent(happenings: NDArray[np.int64]) -> NDArray[np.intp]:
        ordered = np.sort(happenings)
        return ordered.searchsorted(requests) - ordered.searchsorted(requests - int(SURGE_WINDOW_S))

    return np.asarray(tariff.surge(recent(requests), recent(arrivals)))
