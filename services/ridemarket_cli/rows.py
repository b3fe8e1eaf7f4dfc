"""Rows from the ledger, as a table, as CSV and as JSON."""

import json
import math
import sys
from collections.abc import Iterable, Sequence
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any, TextIO

from rich import box
from rich.console import Console
from rich.table import Table

from ridemarket.tables.formulas import text_cell
from ridemarket.traces.records import made_unique
from ridemarket_cli.output import printable

Row = Sequence[Any]
_NUMBERS = (int, float, Decimal)


def as_text(value: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case Decimal():
            return f"{value:f}"
        case date() | time():
            return value.isoformat().replace("+00:00", "Z")
        case memoryview():
            return f"\\x{value.hex()}"
        case list() | dict():
            return _as_json(value)
    return str(value)


def _as_json(value: Any) -> str:
    """A decimal keeps its exact digits, which `json.dumps` cannot do."""
    match value:
        case None | bool() | int():
            return json.dumps(value)
        case float() | Decimal() if math.isfinite(value):
            return as_text(value)
        case timedelta():
            return str(value.total_seconds())
        case list():
            return f"[{', '.join(map(_as_json, value))}]"
        case dict():
            pairs = (f"{json.dumps(name)}: {_as_json(item)}" for name, item in value.items())
            return f"{{{', '.join(pairs)}}}"
    return json.dumps(as_text(value))


def print_json_rows(columns: list[str], rows: Iterable[Row]) -> None:
    """Nothing is printed until all rows are there, so that a failure leaves no half of a list."""
    names = made_unique(columns)
    print(_as_json([dict(zip(names, row, strict=True)) for row in rows]))


def write_csv(columns: Sequence[str], rows: Iterable[Row], file: TextIO | None = None) -> None:
    def cell(value: Any) -> str:
        return as_text(value) if isinstance(value, _NUMBERS) else text_cell(as_text(value))

    file = file or sys.stdout
    file.write(",".join(map(cell, columns)) + "\n")
    file.writelines(",".join(map(cell, row)) + "\n" for row in rows)


def print_table(columns: Sequence[str], rows: Sequence[Row]) -> None:
    """At its natural width, since a figure that is cut or folded can be misread."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for position, name in enumerate(columns):
        is_numeric = any(type(row[position]) in _NUMBERS for row in rows)
        table.add_column(printable(name), justify="right" if is_numeric else "left")
    for row in rows:
        table.add_row(*(printable(as_text(value)) for value in row))
    Console(markup=False, highlight=False, emoji=False, width=100_000).print(table)
