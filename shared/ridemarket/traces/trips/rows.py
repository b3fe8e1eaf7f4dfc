"""Turns a batch of a trace's cells into rows of figures, each judged on its own."""

import polars as pl

from ridemarket.market.time import EARLIEST_TIME, LATEST_TIME
from ridemarket.tables.table import Batch
from ridemarket.traces.trips.clock_changes import likeliest_trip, readings
from ridemarket.traces.trips.columns import Columns
from ridemarket.traces.trips.drops import Drop, dropping
from ridemarket.traces.trips.options import TraceOptions
from ridemarket.traces.trips.polylines import read_tracks
from ridemarket.traces.trips.roles import COORDINATES, ZONES, Role
from ridemarket.traces.trips.spelling import Spelling, Times
from ridemarket.traces.trips.time_range import time_range
from ridemarket.traces.trips.zones import read_zones, zone_key

FIGURES = ("requested_at", "start", "end", *map(str, COORDINATES), "km", "fare")
ROW = pl.Schema(
    {"line": pl.Int64, "reason": pl.String, "detail": pl.String}
    | {"trip_id": pl.String, "taxi_id": pl.String}
    | dict.fromkeys(FIGURES, pl.Float64)
)

_KM_PER = {"km": 1.0, "miles": 1.609344, "m": 0.001}
# Room for a day's notice before and a shift after, within the years that a market may span.
_PLAUSIBLE_TIMES = (EARLIEST_TIME + 2 * 86_400, LATEST_TIME - 2 * 86_400)


class RowReader:
    def __init__(self, columns: Columns, spelling: Spelling, options: TraceOptions) -> None:
        self._columns, self._spelling, self._options = columns, spelling, options
        self._range = time_range(options, spelling.timezone or "UTC")
        self._zones = read_zones(options.zones) if options.zones and ZONES[0] in columns else None
        self.in_doubt = 0
        """How many trips so far could lie on either side of a clock change."""

    def read(self, batch: Batch) -> tuple[pl.DataFrame, pl.DataFrame]:
        """The rows within the time range, as `ROW`, and the line and start of the others."""
        rows = self._with_times(batch)
        outside = (~rows["start"].is_between(*self._range, closed="left")).fill_null(False)
        others, rows = rows.filter(outside).select("line", "start"), rows.filter(~outside)
        batch = Batch(batch.cells.filter(~outside), rows["line"], batch.bad_rows)
        rows = self._with_places(
            batch,
            rows.with_columns(
                trip_id=self._text(batch, Role.TRIP_ID),
                taxi_id=self._text(batch, Role.TAXI_ID),
                km=self._numbers(batch, Role.DISTANCE) * _KM_PER[self._columns.distance_unit],
                fare=self._numbers(batch, Role.FARE),
            ),
        )
        # A recorded duration is exact even where the times are rounded.
        timed = pl.col("start") + pl.col(Role.SECONDS)
        ends = (timed, "end") if self._columns.layout.time_rounding_s else ("end", timed)
        rows = rows.with_columns(end=pl.coalesce(ends))
        rows = dropping(rows, Drop.UNREADABLE_TIME, pl.col("end").is_null())
        # Only a row that could not be read needs its text kept: the others have their figures.
        unread = pl.any_horizontal(pl.col("start", "end", *COORDINATES).is_null())
        texts = [
            batch.cells[role].cast(pl.String).fill_null("").str.head(40)
            for role in self._columns.positions
        ]
        rows = rows.with_columns(detail=pl.when(unread).then(pl.concat_str(texts, separator=" | ")))
        self.in_doubt += int(rows["in_doubt"].sum())
        return pl.concat([rows.select(ROW.names()).cast(ROW), _unsplit(batch)]), others

    def _text(self, batch: Batch, role: Role) -> pl.Series:
        if role not in self._columns:
            return pl.Series([None] * len(batch.lines), dtype=pl.String)
        return batch.cells[role].cast(pl.String).replace("", None)

    def _numbers(self, batch: Batch, role: Role) -> pl.Series:
        if role not in self._columns:
            return batch.lines.cast(pl.Float64).clear(len(batch.lines))
        return self._spelling.numbers(batch, role)

    def _times(self, batch: Batch, role: Role) -> Times:
        if role not in self._columns:
            return Times(self._numbers(batch, role), self._numbers(batch, role))
        return self._spelling.times(batch, role)

    def _with_times(self, batch: Batch) -> pl.DataFrame:
        start, end = self._times(batch, Role.PICKUP_TIME), self._times(batch, Role.DROPOFF_TIME)
        minutes = self._numbers(batch, Role.MINUTES)
        seconds = self._numbers(batch, Role.SECONDS).fill_null((60 * minutes).round())
        changing = (start.walls.is_not_null() | end.walls.is_not_null()).arg_true()
        zone = self._spelling.timezone or "UTC"
        placed = pl.DataFrame(
            [
                likeliest_trip(
                    readings(start.instants[row], start.walls[row], zone),
                    readings(end.instants[row], end.walls[row], zone),
                    seconds[row],
                    self._options.repeated_hour,
                )
                for row in changing
            ],
            {"start": pl.Float64, "end": pl.Float64, "in_doubt": pl.Boolean},
            orient="row",
        )
        settled = pl.repeat(False, len(seconds), eager=True)
        rows = pl.DataFrame(
            {
                "line": batch.lines,
                "requested_at": self._times(batch, Role.REQUEST_TIME).instants,
                "start": start.instants.scatter(changing, placed["start"]),
                "end": end.instants.scatter(changing, placed["end"]),
                "in_doubt": settled.scatter(changing, placed["in_doubt"]),
                Role.SECONDS: seconds,
            }
        ).with_columns(reason=pl.lit(None, pl.String))
        rows = dropping(rows, Drop.CLOCK_CHANGE, pl.col("in_doubt") & pl.col("start").is_null())
        plausible = pl.col("start").is_between(*_PLAUSIBLE_TIMES)
        rows = dropping(rows, Drop.UNREADABLE_TIME, pl.col("start").is_null())
        return dropping(rows, Drop.STRAY_DATE, ~plausible)

    def _with_places(self, batch: Batch, rows: pl.DataFrame) -> pl.DataFrame:
        if Role.POLYLINE in self._columns:
            tracks = read_tracks(batch.cells[Role.POLYLINE].cast(pl.String).fill_null(""))
            rows = rows.with_columns(
                *tracks.select(COORDINATES),
                pl.coalesce("km", tracks["km"]),
                pl.coalesce(Role.SECONDS, tracks[Role.SECONDS]),
                pl.coalesce("reason", tracks["route_drop"]),
            )
        elif (zones := self._zones) is not None:
            for end, role in zip(("pickup", "dropoff"), ZONES, strict=True):
                keys = zone_key(batch.cells[role])
                rows = rows.with_columns(
                    keys.replace_strict(
                        zones["zone"], zones[axis], default=None, return_dtype=pl.Float64
                    ).alias(f"{end}_{axis}")
                    for axis in ("lat", "lon")
                )
        else:
            rows = rows.with_columns(self._numbers(batch, role).alias(role) for role in COORDINATES)
        if self._options.swap_lat_lon:
            lat, lon, end_lat, end_lon = COORDINATES
            rows = rows.rename({lat: lon, lon: lat, end_lat: end_lon, end_lon: end_lat})
        unplaced = Drop.MISSING_PLACE if self._zones is None else Drop.UNKNOWN_ZONE
        return dropping(rows, unplaced, pl.any_horizontal(pl.col(COORDINATES).is_null()))


def _unsplit(batch: Batch) -> pl.DataFrame:
    """The rows that do not even split into the header's columns."""
    return pl.DataFrame(
        [
            {
                "line": row.line,
                "reason": (Drop.CUT_OFF_LINE if row.is_cut_off else Drop.MALFORMED_ROW).value,
                "detail": row.message,
            }
            for row in batch.bad_rows
        ],
        ROW,
    )
