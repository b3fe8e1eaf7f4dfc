"""Reads `tasks.csv` or `drivers.csv` into records, and finds all that is wrong with it."""

import io
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Generic

import polars as pl

from ridemarket.errors import InputError, Problem
from ridemarket.market.folder.cells import parse_cells
from ridemarket.market.folder.columns import match_columns
from ridemarket.market.folder.layout import Layout, Record
from ridemarket.market.folder.settings_file import Conventions
from ridemarket.market.point import Point
from ridemarket.tables.header import SEARCHED_LINES
from ridemarket.tables.table import Batch, Table, TooManyRowsError, too_many_rows
from ridemarket.tables.text import MAX_LINE_LENGTH, at_line, quoted

_FIELD_WITH_VALUE = re.compile(r"(\w+) \([^)]*\)")
_LINE_WITH_DIGIT = re.compile(rb"[0-9][^\r\n]*")
_ROUNDED_ID = re.compile(r"\d[.,]\d+E\+\d+")


class RecordFile(Generic[Record]):
    """The sound rows of a file as `records`, and its faults as `problems`, in line order."""

    def __init__(self, path: Path, layout: Layout[Record], conventions: Conventions) -> None:
        self._file_name = path.name
        self._layout = layout
        self._key = layout.columns[0].name
        self._faults: list[tuple[int, Problem]] = []

        self.records: list[Record] = []
        self.problems = self._read(path, conventions)

    def _read(self, path: Path, conventions: Conventions) -> list[Problem]:
        columns = self._layout.columns
        with path.open("rb") as stream:
            _check_length(stream, path.name, self._layout.max_rows)
            table = Table(stream, path.name, [column.name for column in columns])
            positions, header_problems = match_columns(table.header, columns, path.name)
            batches, fatal_problems = _read_batches(table, positions, self._layout.max_rows)
        if batches and positions:
            self._read_rows(batches, conventions, table.header.delimiter)
        self._faults.sort(key=lambda fault: fault[0])
        return [*header_problems, *(problem for _, problem in self._faults), *fatal_problems]

    def _read_rows(self, batches: list[Batch], conventions: Conventions, delimiter: str) -> None:
        for batch in batches:
            for line, message in batch.bad_rows:
                self._fail(line, message)
        # A date or a number may be settled by any other in the file, so all are parsed together.
        cells = pl.concat([batch.cells for batch in batches], rechunk=True)
        self._lines: list[int] = pl.concat([batch.lines for batch in batches]).to_list()
        self._check_filled(cells)

        columns = [c for c in self._layout.columns if c.required or c.name in cells.columns]
        missing = [name for name, *_ in columns if name not in cells.columns]
        self._cells = cells.with_columns(pl.lit("").alias(name) for name in missing)
        values, bad_cells = parse_cells(self._cells, columns, conventions, delimiter)
        for row, name, message in bad_cells:
            self._fail(self._lines[row], message, name)
        self._check_unique(values[self._key])

        # NaN stands in for what is already reported, so that the rest of its row is checked too.
        for name, _, required in columns:
            if required and None in values[name]:
                values[name] = [math.nan if value is None else value for value in values[name]]
        self._build(values, reported={(row, name) for row, name, _ in bad_cells})

    def _build(self, values: dict[str, list[Any]], reported: set[tuple[int, str]]) -> None:
        fields = dict(values)
        for name in self._layout.points:
            fields[name] = list(map(Point, fields.pop(f"{name}_lat"), fields.pop(f"{name}_lon")))
        for row, record in enumerate(zip(*fields.values(), strict=True)):
            try:
                self.records.append(self._layout.record(**dict(zip(fields, record, strict=True))))
            except InputError as error:
                for message, _, name in error.problems:
                    value = values[name][row]
                    if value is not math.nan and value != "" and (row, name) not in reported:
                        self._fail(self._lines[row], self._as_written(message, row), name)

    def _as_written(self, message: str, row: int) -> str:
        """Records speak of UTC and plain numbers, which the user could not find in the file."""

        def rewrite(found: re.Match[str]) -> str:
            name = found[1]
            if name == self._key or name not in self._cells.columns:
                return found[0]
            return f"{name} ({self._cells[name][row][:60]})"

        return _FIELD_WITH_VALUE.sub(rewrite, message)

    def _check_filled(self, cells: pl.DataFrame) -> None:
        required = [c.name for c in self._layout.columns if c.required and c.name in cells.columns]
        if not required:
            return
        gaps = cells.select(pl.col(required) == "")
        for row in gaps.select(pl.any_horizontal(pl.all())).to_series().arg_true():
            first, *more = (name for name in required if gaps[name][row])
            if more:
                message = (
                    f"{', '.join([first, *more])} are empty. Fill them in, or remove the row if "
                    "it is a total or a note."
                )
            else:
                message = f"{first} is empty. Fill it in."
            self._fail(self._lines[row], message, first)

    def _check_unique(self, ids: list[str]) -> None:
        for line, first_line, text in _repeats(ids, self._lines):
            way_out = "Give each row its own."
            if _ROUNDED_ID.fullmatch(text):
                way_out = "A spreadsheet has rounded the ids: import that column as text."
            message = f"{self._key} ({quoted(text)}) is also on line {first_line}. {way_out}"
            self._fail(line, message, self._key)

    def _fail(self, line: int, message: str, field: str = "") -> None:
        self._faults.append((line, Problem(message, at_line(self._file_name, line), field)))


def _check_length(stream: io.BufferedReader, file_name: str, max_rows: int) -> None:
    """Splitting the rows as far as the limit would take many seconds, and hold them all."""
    count = 0
    while piece := stream.read(1 << 20) + stream.readline(MAX_LINE_LENGTH):
        count += len(_LINE_WITH_DIGIT.findall(piece))
        # The header and what is above it are no rows. The exact count is the table's.
        if count > max_rows + SEARCHED_LINES:
            raise too_many_rows(max_rows, file_name)
    stream.seek(0)


def _read_batches(
    table: Table, positions: dict[str, int], max_rows: int
) -> tuple[list[Batch], tuple[Problem, ...]]:
    """As much as can be read, and what ended the reading early."""
    batches: list[Batch] = []
    try:
        batches.extend(table.batches(positions, max_rows))
    except TooManyRowsError as error:
        return [], error.problems
    except InputError as error:
        return batches, error.problems
    return batches, ()


def _repeats(ids: list[str], lines: list[int]) -> Iterator[tuple[int, int, str]]:
    first_lines: dict[str, int] = {}
    for text, line in zip(ids, lines, strict=True):
        if text and first_lines.setdefault(text, line) != line:
            yield line, first_lines[text], text
