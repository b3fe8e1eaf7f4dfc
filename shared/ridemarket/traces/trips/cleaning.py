"""Finds the trips that cannot have happened as recorded."""

import numpy as np
import polars as pl

from ridemarket.compiled import Flags, Floats, Indices, kernel
from ridemarket.market.checks import MAX_AMOUNT
from ridemarket.market.travel import TravelModel
from ridemarket.traces.trips.drops import STILL_IN, Drop, dropping
from ridemarket.traces.trips.polylines import MAX_SPEED_KMH
from ridemarket.traces.trips.roles import COORDINATES

MIN_SECONDS, MAX_SECONDS = 30, 4 * 3600
FAR_OFF_KM = 150
MAX_FARE_OVER_MEDIAN = 50
CENTROID_ERROR_KM = 3
"""How much closer two places may be than the centres of their areas."""
_OVERLAP_SLACK_S = 15
"""One fix of a GPS track."""
_MOST_OVERLAPS = 0.3
_WEEK_S = 7 * 86_400
# What a spreadsheet makes of a long number. It may stand for any of several taxis.
_MANGLED = r"^[0-9](?:[.,][0-9]+)?[eE]\+[0-9]+$"

PICKUP, DROPOFF = COORDINATES[:2], COORDINATES[2:]
_STRAIGHT = TravelModel(detour_factor=1)


def clean(rows: pl.DataFrame, *, has_centroids: bool, time_rounding_s: float) -> pl.DataFrame:
    """In order of time and content, so that nothing after depends on the order of the file."""
    same_trip = ["start", "end", *COORDINATES, "km", "fare", "taxi_id", "trip_id"]
    rows = _drop_misplaced(rows.sort(*same_trip, "requested_at", "line"))
    rows = dropping(rows, Drop.STRAY_DATE, _is_stray(pl.col("start")))
    rows = dropping(rows, Drop.DUPLICATE, ~pl.struct(same_trip).is_first_distinct())

    seconds = pl.col("end") - pl.col("start")
    rows = dropping(rows, Drop.IMPOSSIBLE_DURATION, ~seconds.is_between(MIN_SECONDS, MAX_SECONDS))
    straight_km = _STRAIGHT.km(rows[PICKUP].to_numpy(), rows[DROPOFF].to_numpy())
    least_km = pl.col("straight_km") - CENTROID_ERROR_KM * has_centroids
    rows = rows.with_columns(straight_km=straight_km).with_columns(
        # A meter that shows less than the straight line was not running.
        km=pl.when(pl.col("km") > 0, pl.col("km") >= 0.8 * least_km).then("km")
    )
    too_fast = pl.max_horizontal("km", least_km) * 3600 > MAX_SPEED_KMH * seconds
    rows = dropping(rows, Drop.IMPOSSIBLE_SPEED, too_fast)
    return _drop_overlaps(rows, time_rounding_s)


def drop_impossible_fares(rows: pl.DataFrame) -> pl.DataFrame:
    fare = pl.col("fare")
    most = (MAX_FARE_OVER_MEDIAN * fare.filter(STILL_IN, fare > 0).median()).clip(
        0, MAX_AMOUNT / 10
    )
    return dropping(rows, Drop.IMPOSSIBLE_FARE, ~fare.is_between(0, most, "right").fill_null(False))


def centre_of(rows: pl.DataFrame, end: tuple[str, ...]) -> Floats:
    return np.asarray(rows.filter(STILL_IN).select(end).median().to_numpy()[0])


def drop_zero_places(rows: pl.DataFrame) -> pl.DataFrame:
    zero = [
        (pl.col(lat).abs() < 1e-3) & (pl.col(lon).abs() < 1e-3) for lat, lon in (PICKUP, DROPOFF)
    ]
    return dropping(rows, Drop.ZERO_PLACE, pl.any_horizontal(zero))


def _drop_misplaced(rows: pl.DataFrame) -> pl.DataFrame:
    off_the_globe = [(pl.col(a).abs() > 90) | (pl.col(b).abs() > 180) for a, b in (PICKUP, DROPOFF)]
    rows = dropping(rows, Drop.FAR_OFF_PLACE, pl.any_horizontal(off_the_globe))
    centre = centre_of(rows, PICKUP)
    km = pl.lit(
        pl.Series(np.fmax(*(_STRAIGHT.km(centre, rows[e].to_numpy()) for e in (PICKUP, DROPOFF))))
    )
    # A market may well be larger than a city, if most of its trips are.
    return dropping(
        rows,
        Drop.FAR_OFF_PLACE,
        km > pl.max_horizontal(FAR_OFF_KM, 5 * km.filter(STILL_IN).median()),
    )


def _is_stray(start: pl.Expr) -> pl.Expr:
    """Further from the bulk of the trips than that bulk is long."""
    low = start.filter(STILL_IN).quantile(0.05, "higher")
    high = start.filter(STILL_IN).quantile(0.95, "lower")
    margin = pl.max_horizontal(high - low, _WEEK_S)
    return (STILL_IN.sum() >= 5) & ~start.is_between(low - margin, high + margin)


def _drop_overlaps(rows: pl.DataFrame, time_rounding_s: float) -> pl.DataFrame:
    rows = rows.with_columns(
        taxi_id=pl.when(~pl.col("taxi_id").str.contains(_MANGLED)).then("taxi_id")
    )
    taxis = rows.select(pl.when(STILL_IN).then(pl.col("taxi_id").rank("dense")).fill_null(0))
    overlaps = _overlaps(
        taxis.to_series().to_numpy().astype(np.int32),
        np.array(rows["start"].to_numpy()),
        np.array(rows["end"].to_numpy()),
        time_rounding_s / 2,
    )
    if overlaps.sum() > max(10, _MOST_OVERLAPS * rows["reason"].null_count()):
        # The column names fleets or vendors, then, and not taxis.
        return rows.with_columns(taxi_id=pl.lit(None, pl.String))
    return dropping(rows, Drop.OVERLAPPING_TRIP, pl.Series(overlaps))


@kernel
def _overlaps(taxis: Indices, starts: Floats, ends: Floats, leeway_s: float) -> Flags:
    """The trips that begin while their taxi is on another, wherever in the leeway each began."""
    free_at = np.full(len(taxis) + 1, -np.inf)
    overlaps = np.zeros(len(taxis), np.bool_)
    for row, taxi in enumerate(taxis):
        if taxi > 0:
            overlaps[row] = free_at[taxi] > starts[row] + leeway_s + _OVERLAP_SLACK_S
            if not overlaps[row]:
                began = max(starts[row] - leeway_s, min(free_at[taxi], starts[row] + leeway_s))
                free_at[taxi] = began + ends[row] - starts[row]
    return overlaps
