"""Turns Porto's GPS tracks into a pickup, a drop-off, a length and a duration."""

from typing import Any

import numpy as np
import polars as pl

from ridemarket.compiled import Floats, kernel
from ridemarket.market.travel import TravelModel, road_km
from ridemarket.traces.trips.drops import Drop
from ridemarket.traces.trips.roles import COORDINATES, Role

SECONDS_PER_FIX = 15
MAX_SPEED_KMH = 160
_LONGEST_OUTAGE = 60
"""How many bad fixes in a row can be bridged."""

_PAIR = r"\[[^\[\],]+,[^\[\],]+\]"
_TRACK = rf"^\[\s*(?:{_PAIR}(?:\s*,\s*{_PAIR})*)?\s*\]$"
_STRAIGHT = TravelModel(detour_factor=1)


def read_tracks(texts: pl.Series) -> pl.DataFrame:
    """From JSON lists of [lon, lat]. Fixes that no car could have reached are passed over."""
    well_formed = texts.str.contains(_TRACK)
    bare = texts.set(~well_formed, "").str.replace_many(["[", "]", " "], [""])
    figures = bare.set(bare == "", None).str.split(",").cast(pl.List(pl.Float64), strict=False)
    counts = (figures.list.len().fill_null(0) // 2).to_numpy().astype(np.int64)
    places = figures.drop_nulls().explode().to_numpy().reshape(-1, 2)[:, ::-1]
    # The spare row stands for the ends of an empty track.
    places = np.vstack([places, [np.nan, np.nan]])
    first, last, kept, km = _follow_tracks(_STRAIGHT.roads, _STRAIGHT.sites(places), counts)
    drop = (
        pl.when(~well_formed & (texts != ""))
        .then(pl.lit(Drop.UNREADABLE_ROUTE.value))
        .when(pl.Series(counts < 2))
        .then(pl.lit(Drop.EMPTY_ROUTE.value))
        .when(pl.Series(kept <= counts / 2))
        .then(pl.lit(Drop.GPS_JUMP.value))
    )
    ends = dict(zip(COORDINATES, np.hstack([places[first], places[last]]).T, strict=True))
    seconds = SECONDS_PER_FIX * np.maximum(counts - 1.0, 0)
    frame = pl.DataFrame({**ends, "km": km, Role.SECONDS: seconds}, nan_to_null=True)
    return frame.with_columns(route_drop=drop)


@kernel
def _follow_tracks(roads: float, sites: Floats, counts: Any) -> tuple[Any, Any, Any, Floats]:
    """Each track's longest chain of fixes that are within reach of one another.

    Returns its first fix, its last, how many it has, and its km.
    """
    reach_km = MAX_SPEED_KMH * SECONDS_PER_FIX / 3600
    firsts, lengths, kms = (
        np.arange(len(sites)),
        np.ones(len(sites), np.int64),
        np.zeros(len(sites)),
    )
    lasts = np.full(len(counts), len(sites) - 1)
    start = 0
    for track, count in enumerate(counts):
        for fix in range(start, start + count):
            for before in range(fix - 1, max(start, fix - _LONGEST_OUTAGE) - 1, -1):
                if before - start + 1 < lengths[fix]:
                    break  # No chain that ends this early is long enough to win.
                km = road_km(roads, sites[before], sites[fix])
                if km <= reach_km * (fix - before) and lengths[before] >= lengths[fix]:
                    firsts[fix], lengths[fix] = firsts[before], lengths[before] + 1
                    kms[fix] = kms[before] + km
            if fix == start or lengths[fix] > lengths[lasts[track]]:
                lasts[track] = fix
        start += count
    return firsts[lasts], lasts, lengths[lasts], kms[lasts]
