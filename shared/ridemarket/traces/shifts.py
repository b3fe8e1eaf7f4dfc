"""The drivers of a market made from a trace (Section VI-A)."""

import math

import numpy as np
import polars as pl

from ridemarket.compiled import Floats
from ridemarket.market.driver import Driver
from ridemarket.market.market import MAX_DRIVERS
from ridemarket.market.settings import Settings
from ridemarket.market.travel import TravelModel
from ridemarket.traces.draws import draw_shifts_around, scatter
from ridemarket.traces.recipe import Recipe
from ridemarket.traces.records import drivers_of, numbered
from ridemarket.traces.trips.cleaning import DROPOFF

BREAK_S = 2 * 3600
"""A taxi that is idle for longer has ended its shift."""
MARGIN_S = 20 * 60
"""A shift begins this long before its first trip, and ends this long after its last."""
TASKS_PER_SHIFT = 6
"""As in Porto, and about as in Chicago."""
_HOME_RADIUS_KM = 0.3


def draw_drivers(
    trips: pl.DataFrame,
    task_count: int,
    settings: Settings,
    recipe: Recipe,
    rng: np.random.Generator,
) -> list[Driver]:
    """For one seed, a smaller fleet is part of any larger one."""
    if trips.is_empty():
        return []
    for_order, for_times, for_lengths, for_homes, for_scatter = rng.spawn(5)
    recorded = for_order.permutation(_recorded_shifts(trips))
    count = recipe.drivers
    if count is None:
        # A sample of the trips gets its share of the fleet.
        shifts_per_trip = len(recorded) / max(trips["taxi_id"].count(), 1) or 1 / TASKS_PER_SHIFT
        count = min(math.ceil(round(task_count * shifts_per_trip, 6)), MAX_DRIVERS)
    busy_times = trips["start"].to_numpy()[
        _draw_rows(trips, max(0, count - len(recorded)), for_times)
    ]
    shifts = np.vstack([recorded[:count], draw_shifts_around(busy_times, for_lengths)])

    # People live where rides end.
    homes = trips[DROPOFF].to_numpy()[_draw_rows(trips, 2 * count, for_homes)]
    homes = scatter(homes, _HOME_RADIUS_KM, for_scatter)
    origins = homes[0::2]
    destinations = homes[1::2] if recipe.driver_model == "hitchhiking" else origins
    direct_km = TravelModel(settings.detour_factor).km(origins, destinations)
    direct_s = np.ceil(direct_km * 3600 / settings.speed_kmh)
    shifts[:, 1] = np.maximum(shifts[:, 1], shifts[:, 0] + direct_s)

    order = np.lexsort(shifts.T[::-1])
    ids = numbered("d", count)
    return drivers_of(ids, shifts[order], origins[order], destinations[order], recipe.max_tasks)


def _draw_rows(trips: pl.DataFrame, count: int, rng: np.random.Generator) -> np.ndarray:
    return (rng.random(count) * len(trips)).astype(np.int64)


def _recorded_shifts(trips: pl.DataFrame) -> Floats:
    idle_s = pl.col("start") - pl.col("end").cum_max().shift().over("taxi_id")
    shifts = (
        trips.drop_nulls("taxi_id")
        .sort("taxi_id", "start")
        .group_by((idle_s > BREAK_S).fill_null(True).cum_sum().alias("shift"))
        .agg(pl.col("start").min() - MARGIN_S, pl.col("end").max() + MARGIN_S)
    )
    return shifts.sort("start", "end").select("start", "end").to_numpy()
