"""One pass over a trace."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from ridemarket.errors import InputError, Problem
from ridemarket.tables.source import open_table
from ridemarket.tables.table import Batch
from ridemarket.traces.trips import misreading
from ridemarket.traces.trips.cleaning import clean, drop_zero_places
from ridemarket.traces.trips.columns import Columns, find_columns
from ridemarket.traces.trips.options import TraceOptions
from ridemarket.traces.trips.roles import USUAL_NAMES, Role
from ridemarket.traces.trips.rows import ROW, RowReader
from ridemarket.traces.trips.spelling import OpenQuestionError, Spelling

MAX_ROWS = 100_000_000
MAX_TRIPS = 5_000_000
"""Within the time range. They are all held in memory, to be cleaned against one another."""


@dataclass(frozen=True)
class Trips:
    rows: pl.DataFrame
    """Every row in the time range. One that is not a sound trip has a `reason`."""
    lines_outside: pl.Series
    """The lines of the rows outside the time range."""
    columns: Columns
    timezone: str
    currency: str | None
    has_centroids: bool
    notes: list[str]
    """What was assumed, for the user to see."""


def read_trips(
    path: Path,
    options: TraceOptions,
    *,
    max_trips: int = MAX_TRIPS,
    progress: Callable[[float], object] = lambda share: None,
) -> Trips:
    known_names = [*options.columns.values(), *(n for names in USUAL_NAMES.values() for n in names)]
    inside, outside, count = [ROW.to_frame()], [ROW.to_frame().select("line", "start")], 0
    with open_table(path, known_names) as (source, share_read):
        columns = find_columns(source.header, path.name, options)
        spelling = Spelling(source, columns, options)
        reader = RowReader(columns, spelling, options)
        batches = source.batches({str(role): n for role, n in columns.positions.items()}, MAX_ROWS)
        for rows, others in _once_settled(batches, spelling, reader):
            inside.append(rows)
            outside.append(others)
            if (count := count + len(rows)) > max_trips:
                advice = "Take a part with --day, or with --from and --to."
                message = f"It has more than the limit of {max_trips:,} trips. {advice}"
                raise InputError(Problem(message, path.name))
            progress(share_read())

    rows, others, timezone = pl.concat(inside), pl.concat(outside), spelling.timezone or "UTC"
    if rows["start"].count() == 0 and len(others):
        raise misreading.nothing_in_range(others["start"], path.name, timezone)
    if len(others) == 0 or rows["reason"].null_count() == 0:
        misreading.check_readable(rows, path.name)
    rows = drop_zero_places(rows)
    if options.swap_lat_lon is None:
        misreading.check_not_swapped(rows, path.name, timezone)
    has_centroids = columns.layout.has_centroids or Role.PICKUP_ZONE in columns
    had_taxis = rows["taxi_id"].count() > 0
    rows = clean(rows, has_centroids=has_centroids, time_rounding_s=columns.layout.time_rounding_s)

    notes = {
        "The trace names no time zone, so its days are UTC's. --timezone sets one.": (
            spelling.timezone is None
        ),
        f"{reader.in_doubt:,} trips lie within an hour that a clock change repeats or skips. They "
        f"were read by the {options.repeated_hour} offset; --repeated-hour changes that.": (
            reader.in_doubt > 0 and options.repeated_hour != "drop"
        ),
        f"{columns.names.get(Role.TAXI_ID)!r} does not tell taxis apart, so shifts were drawn.": (
            had_taxis and rows["taxi_id"].count() == 0
        ),
    }
    applying = [note for note, applies in notes.items() if applies]
    return Trips(
        rows, others["line"], columns, timezone, spelling.currency, has_centroids, applying
    )


def _once_settled(
    batches: Iterator[Batch], spelling: Spelling, reader: RowReader
) -> Iterator[tuple[pl.DataFrame, pl.DataFrame]]:
    """A batch with cells that read two ways waits for a later one that shows which is meant."""
    waiting: list[Batch] = []
    question = None
    for batch in batches:
        waiting.append(batch)
        if spelling.learn(batch.cells) or question is None:
            question = None
            try:
                while waiting:
                    yield reader.read(waiting[0])
                    del waiting[0]
            except OpenQuestionError as error:
                question = error
        if question and sum(len(each.lines) for each in waiting) > MAX_TRIPS:
            break
    if question:
        raise question
