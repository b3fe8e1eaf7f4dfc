"""Why a row of a trace does not become a task."""

from enum import StrEnum, auto

import polars as pl


class Drop(StrEnum):
    MALFORMED_ROW = auto()
    CUT_OFF_LINE = auto()
    UNREADABLE_TIME = auto()
    CLOCK_CHANGE = auto()
    OUTSIDE_TIME_RANGE = auto()
    UNREADABLE_ROUTE = auto()
    EMPTY_ROUTE = auto()
    GPS_JUMP = auto()
    UNKNOWN_ZONE = auto()
    MISSING_PLACE = auto()
    ZERO_PLACE = auto()
    FAR_OFF_PLACE = auto()
    STRAY_DATE = auto()
    DUPLICATE = auto()
    IMPOSSIBLE_DURATION = auto()
    IMPOSSIBLE_SPEED = auto()
    IMPOSSIBLE_FARE = auto()
    OVERLAPPING_TRIP = auto()
    NOT_SAMPLED = auto()


STILL_IN = pl.col("reason").is_null()


def dropping(rows: pl.DataFrame, reason: Drop, condition: pl.Expr | pl.Series) -> pl.DataFrame:
    """A row is counted under the first reason that is found for it."""
    found = pl.when(condition).then(pl.lit(reason.value))
    return rows.with_columns(reason=pl.coalesce("reason", found))
