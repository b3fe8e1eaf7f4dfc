"""The table that says where each zone is."""

from pathlib import Path

import polars as pl

from ridemarket.errors import InputError, Problem
from ridemarket.tables.names import name_key
from ridemarket.tables.numbers import decimal_marks, parse_numbers
from ridemarket.tables.source import open_table
from ridemarket.tables.table import Batch
from ridemarket.tables.text import at_line, quoted
from ridemarket.traces.trips.roles import LATITUDE, LONGITUDE

MAX_ZONES = 1_000_000

_NAMES = {
    "zone": ["locationid", "zoneid", "stationid", "id", "zone", "objectid"],
    "lat": [f"{lead}{word}" for lead in ("", "centroid") for word in LATITUDE.split()],
    "lon": [f"{lead}{word}" for lead in ("", "centroid") for word in LONGITUDE.split()],
}


def zone_key(cells: pl.Series) -> pl.Series:
    """Zone 7 is the same whether it was saved as 7, 007 or 7.0."""
    return cells.cast(pl.String).str.replace(r"^0*([0-9]+?)(?:[.,]0+)?$", "${1}").str.to_lowercase()


def read_zones(path: Path) -> pl.DataFrame:
    """`zone`, `lat` and `lon`. A zone in several parts is at their mean."""
    with open_table(path, (name for names in _NAMES.values() for name in names)) as (table, _):
        keys = [name_key(name) for name in table.header.names]
        found = {
            role: keys.index(key)
            for role, names in _NAMES.items()
            for key in [key for key in names if key in keys][:1]
        }
        if len(found) < len(_NAMES):
            message = (
                f"The header has {', '.join(map(quoted, table.header.names[:20]))}. "
                "--zones needs columns called zone_id, latitude and longitude."
            )
            raise InputError(Problem(message, path.name))
        frames = [
            _places(batch, path.name, table.header.delimiter)
            for batch in table.batches(found, MAX_ZONES)
        ]
    zones = pl.concat(frames).drop_nulls().sort("zone", "lat", "lon")
    return zones.group_by("zone", maintain_order=True).mean()


def _places(batch: Batch, file_name: str, delimiter: str) -> pl.DataFrame:
    cells = batch.cells.cast(pl.String).fill_null("")
    problems = [Problem(row.message, at_line(file_name, row.line)) for row in batch.bad_rows]
    marks = decimal_marks(cells.select("lat", "lon"), delimiter)
    places = {}
    for name, mark in marks.items():
        places[name], faults = parse_numbers(cells[name], mark or ".", "°")
        for row in faults.is_not_null().arg_true():
            message = f"{name} ({quoted(cells[name][row])}) is not a number. Write degrees."
            problems.append(Problem(message, at_line(file_name, batch.lines[row])))
    if problems:
        raise InputError(*problems)
    return pl.DataFrame({"zone": zone_key(cells["zone"]), **places})
