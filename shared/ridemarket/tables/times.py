"""Parses dates with times into Unix seconds."""

from typing import Literal

import polars as pl

from ridemarket.tables.parsed import Fault, Parsed, first_fault
from ridemarket.tables.time_spellings import month_number, split_times

DateOrder = Literal["day-first", "month-first"]

# Polars alone would also take a two-digit year, and a 60th second.
_ISO_UTC = r"^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-5][0-9](?:\.[0-9]{1,6})?Z$"
# From 1973 on. A shorter number is more likely a date without separators, or a count of days.
_UNIX_SECONDS = r"^[0-9]{9,10}(?:\.[0-9]+)?$"
_ISO_LOCAL = r"^[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9]{2}:[0-5][0-9]$"


def parse_times(texts: pl.Series, timezone: str | None, date_order: DateOrder | None) -> Parsed:
    """Unix seconds, to the microsecond.

    `timezone` is for the times without an offset, and `date_order` for dates such as 01/07/2013.
    """
    if (texts.str.contains(_ISO_UTC) | (texts == "")).all():
        utc = texts.str.to_datetime(
            "%Y-%m-%dT%H:%M:%S%.fZ", time_unit="us", strict=False, cache=False
        )
        if utc.count() == (texts != "").sum():
            return Parsed.faultless(_seconds(utc.dt.epoch("us")))

    if timezone is not None and not _has_rules(timezone):
        timezone = None
    if timezone is not None and texts.str.contains(_ISO_LOCAL).all():
        walls = texts.str.to_datetime("%Y-%m-%d %H:%M:%S", time_unit="us", strict=False)
        instants = pl.select(_local_us(pl.lit(walls), timezone, "null")).to_series()
        if not instants.has_nulls():
            return Parsed.faultless(_seconds(instants))
    if texts.str.contains(_UNIX_SECONDS).all():
        return Parsed.faultless(_seconds((texts.cast(pl.Float64) * 1e6).round()))

    text, wall, offset_us = pl.col("text"), pl.col("wall"), pl.col("offset_us")
    date, needs_order = _date(date_order)
    unix = pl.when(text.str.contains(_UNIX_SECONDS)).then(text.cast(pl.Float64, strict=False))
    instant_us = pl.coalesce(
        wall.dt.epoch("us") - offset_us,
        _local_us(wall, timezone, "null"),
        (unix * 1e6).round().cast(pl.Int64, strict=False),
    )
    causes = {
        Fault.DATE_ORDER_UNKNOWN: needs_order,
        Fault.NOT_A_TIME: wall.is_null(),
        Fault.TIMEZONE_UNKNOWN: pl.lit(timezone is None),
        Fault.SKIPPED_HOUR: _local_us(wall, timezone, "earliest").is_null(),
        Fault.REPEATED_HOUR: pl.lit(True),
    }
    frame = (
        split_times(texts)
        .with_columns(text=texts, wall=date + pl.duration(microseconds="clock_us"))
        .with_columns(instant_us=instant_us)
        .with_columns(fault=first_fault(text, pl.col("instant_us"), causes))
    )
    return Parsed(_seconds(frame["instant_us"]), frame["fault"])


def date_order_of(columns: pl.DataFrame) -> DateOrder | None:
    """The order that a day above 12 proves, unless another date contradicts it."""
    day, month = "(?:1[3-9]|2[0-9]|3[01])", "(?:0?[1-9]|1[0-2])"

    def has_date(first: str, second: str) -> bool:
        # A short year proves nothing: 13/07/01 may as well begin with it.
        pattern = rf"^[^0-9]*{first}[-/. ]+{second}[-/. ]+[0-9]{{4}}"
        return any(texts.str.contains(pattern).any() for texts in columns)

    day_first, month_first = has_date(day, month), has_date(month, day)
    if day_first == month_first:
        return None
    return "day-first" if day_first else "month-first"


def _date(order: DateOrder | None) -> tuple[pl.Expr, pl.Expr]:
    """The date of `split_times`' parts, and whether only the order is missing to know it."""
    first, second, third = pl.col("first"), pl.col("second"), pl.col("third")
    short_year = third.str.len_chars() == 2
    century = pl.when(third >= "70").then(pl.lit("19")).otherwise(pl.lit("20"))
    year = pl.when(short_year).then(century + third).otherwise(third)
    year_first = _midnight(first, second, third)
    day_first, month_first = _midnight(year, second, first), _midnight(year, first, second)

    has_month_name = (first + second).str.contains("[a-z]")
    either = pl.coalesce(day_first, month_first)
    two_ways = (day_first != month_first).fill_null(False) | (short_year & ~has_month_name)
    if order is None:
        date = pl.when(two_ways).then(None).otherwise(either)
    else:
        stated = day_first if order == "day-first" else month_first
        date = pl.when(has_month_name).then(either).otherwise(stated)
    return pl.coalesce(year_first, date), pl.lit(order is None) & two_ways & either.is_not_null()


def _midnight(year: pl.Expr, month: pl.Expr, day: pl.Expr) -> pl.Expr:
    """Null for a date that is not in the calendar, where `pl.date` would raise."""
    text = pl.when(year.str.len_chars() == 4).then(
        pl.format("{}-{}-{}", year, month_number(month), day)
    )
    return text.str.to_date("%Y-%m-%d", strict=False).cast(pl.Datetime("us"))


def _has_rules(timezone: str) -> bool:
    """Polars has its own copy of the zones, which may lack the newest."""
    try:
        pl.Series([0], dtype=pl.Datetime).dt.replace_time_zone(timezone)
    except pl.exceptions.ComputeError:
        return False
    return True


def _local_us(
    wall: pl.Expr, timezone: str | None, repeated: Literal["earliest", "null"]
) -> pl.Expr:
    if timezone is None:
        return pl.lit(None, pl.Int64)
    return wall.dt.replace_time_zone(timezone, ambiguous=repeated, non_existent="null").dt.epoch(
        "us"
    )


def _seconds(microseconds: pl.Series) -> pl.Series:
    # Polars divides by multiplying with the reciprocal, which can be off in the last bit.
    return pl.Series(microseconds.name, microseconds.to_numpy() / 1e6, nan_to_null=True)
