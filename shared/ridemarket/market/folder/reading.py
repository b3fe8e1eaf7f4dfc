"""Read a market folder."""

import csv
import os
import tomllib
from collections.abc import Callable, Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

from ridemarket.market.folder.layout import DRIVERS, TASKS, Kind, Layout, Record
from ridemarket.market.market import Market
from ridemarket.market.point import Point
from ridemarket.market.settings import Settings
from ridemarket.tables.formulas import unescape_formula

_PARSERS: dict[Kind, Callable[[str], Any]] = {
    Kind.ID: unescape_formula,
    Kind.TIME: lambda text: datetime.fromisoformat(text).timestamp(),
    Kind.COUNT: int,
}


def read_market(folder: str | os.PathLike[str]) -> Market:
    folder = Path(folder)
    path = folder / "market.toml"
    entries = tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    entries.pop("format_version", None)
    entries.pop("provenance", None)
    return Market(_records(folder, TASKS), _records(folder, DRIVERS), Settings(**entries))


def _records(folder: Path, layout: Layout[Record]) -> Iterator[Record]:
    with (folder / layout.file_name).open(newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            fields = {
                name: _PARSERS.get(kind, float)(row[name])
                for name, kind, _ in layout.columns
                if row.get(name)
            }
            for name in layout.points:
                fields[name] = Point(fields.pop(f"{name}_lat"), fields.pop(f"{name}_lon"))
            yield layout.record(**fields)
