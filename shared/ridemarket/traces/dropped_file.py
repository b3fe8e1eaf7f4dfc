"""`dropped.csv`: each row of the trace that did not become a task."""

import os
import re
from pathlib import Path

import polars as pl

from ridemarket.tables.formulas import text_cell
from ridemarket.traces.trips.drops import Drop
from ridemarket.traces.trips.roles import COORDINATES

FILE_NAME = "dropped.csv"


def write_dropped(folder: Path, dropped: pl.DataFrame, lines_outside: pl.Series) -> None:
    def as_text(name: str) -> pl.Series:
        cells = [text and text_cell(text) for text in dropped[name].to_list()]
        return pl.Series(name, cells, pl.String)

    def as_time(name: str) -> pl.Expr:
        microseconds = (pl.col(name).clip(-6e10, 2e11) * 1e6).cast(pl.Datetime("us"))
        return microseconds.dt.strftime("%Y-%m-%dT%H:%M:%SZ")

    described = dropped.select(
        "line",
        "reason",
        as_text("trip_id"),
        as_text("taxi_id"),
        as_time("start").alias("pickup_time"),
        as_time("end").alias("dropoff_time"),
        *COORDINATES,
        pl.col("km").round(3),
        "fare",
        as_text("detail"),
    )
    outside = pl.LazyFrame(lines_outside).with_columns(reason=pl.lit(Drop.OUTSIDE_TIME_RANGE.value))
    with (folder / FILE_NAME).open("wb") as file:
        # Rows that were merely not asked for come last, so that they bury nothing.
        rows = pl.concat([described.sort("line").lazy(), outside], how="diagonal")
        try:
            rows.sink_csv(file, quote_style="never")
        except OSError as error:
            # Polars gives the number, by which a full disk is known, only in its message.
            if found := re.search(r"\(os error (\d+)\)", str(error)):
                raise OSError(int(found[1]), os.strerror(int(found[1]))) from error
            raise
