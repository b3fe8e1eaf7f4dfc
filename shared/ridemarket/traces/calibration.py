"""The travel model's constants, measured from the trips."""

import polars as pl

from ridemarket.market.settings import Settings

MAX_DETOUR_FACTOR = 3
_FEWEST_TRIPS = 3


def detour_factor(trips: pl.DataFrame, *, has_centroids: bool) -> float:
    """The median, over trips long enough for their ends to be known well."""
    long_enough = pl.col("straight_km") > (2.0 if has_centroids else 0.5)
    ratios = trips.filter(long_enough).select(pl.col("km") / pl.col("straight_km")).drop_nulls()
    if len(ratios) < _FEWEST_TRIPS:
        return Settings().detour_factor
    return round(float(ratios.select(pl.all().median().clip(1, MAX_DETOUR_FACTOR)).item()), 2)


def speed_kmh(trips: pl.DataFrame) -> float:
    """All the distance over all the time."""
    if len(trips) < _FEWEST_TRIPS:
        return Settings().speed_kmh
    hours = (pl.col("end") - pl.col("start")).sum() / 3600
    return round(float(trips.select((pl.col("km").sum() / hours).clip(3, 120)).item()), 1)
