"""Streams a CSV file as batches of text columns.

The csv module splits the rows. Polars is faster at that, but cannot tell which line a row was
on, nor a row that is cut short from one whose last cells are empty.
"""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from typing import NamedTuple

import polars as pl

from ridemarket.errors import InputError, Problem
from ridemarket.tables.header import SEARCHED_LINES, find_header, row_widths, rows_above
from ridemarket.tables.text import MAX_LINE_LENGTH, at_line, quoted, read_lines

# Enough that the few milliseconds which parsing a column always takes do not add up.
BATCH_CHARACTERS = 4_000_000
_CUT_OFF = "is cut off where the file ends. Copy it again, or remove the row."


class TooManyRowsError(InputError):
    """Unlike other faults, this one makes the rows above it not worth checking."""


def too_many_rows(max_rows: int, place: str) -> TooManyRowsError:
    message = f"The file is over the limit of {max_rows:,} rows. Split it by day."
    return TooManyRowsError(Problem(message, place))


class BadRow(NamedTuple):
    """A row that does not split into the header's columns."""

    line: int
    message: str

    @property
    def is_cut_off(self) -> bool:
        return self.message.endswith(_CUT_OFF)


class Batch(NamedTuple):
    cells: pl.DataFrame
    """The chosen columns as trimmed text, where an empty cell is the empty string."""
    lines: pl.Series
    """The line on which each row of `cells` begins, counted from 1 as an editor does."""
    bad_rows: list[BadRow]


class Table:
    """One pass over a delimited text file. Every row that is not blank is in one batch.

    `known_names` are column names by which to tell the header from a title above it.
    A fault that leaves the rest of the file unreadable raises InputError.
    """

    def __init__(
        self, stream: io.BufferedReader, file_name: str, known_names: Iterable[str]
    ) -> None:
        lines = read_lines(stream, file_name)
        top = list(islice(lines, SEARCHED_LINES))
        if not "".join(top).strip():
            message = "The file is empty. It needs at least a line that names its columns."
            raise InputError(Problem(message, file_name))
        self.file_name = file_name
        self.header = find_header(top, known_names)
        self._rows_above = rows_above(self.header, top)
        self._widths = row_widths(self.header, top)
        self._lines = chain(top[self.header.line :], lines)
        # What the row being split has taken from the file so far.
        self._row_lines: list[str] = []
        self._row_size = 0

    def batches(self, columns: Mapping[str, int], max_rows: int) -> Iterator[Batch]:
        """`columns` names the positions to keep. The last batch may have no rows."""
        rows: list[list[str]] = []
        lines: list[int] = []
        message = f"The row is above the header (line {self.header.line}). Move it below."
        bad_rows = [BadRow(line, message) for line in self._rows_above]
        size = 0
        try:
            for count, (line, row) in enumerate(self._rows(), 1):
                if count > max_rows:
                    raise too_many_rows(max_rows, at_line(self.file_name, line))
                if isinstance(row, str):
                    bad_rows.append(BadRow(line, row))
                else:
                    rows.append(row)
                    lines.append(line)
                size += self._row_size
                if size >= BATCH_CHARACTERS:
                    yield _batch(columns, rows, lines, bad_rows)
                    rows, lines, bad_rows, size = [], [], [], 0
        except InputError:
            # The rows above the fault are sound, and their own faults are worth knowing.
            yield _batch(columns, rows, lines, bad_rows)
            raise
        yield _batch(columns, rows, lines, bad_rows)

    def _rows(self) -> Iterator[tuple[int, list[str] | str]]:
        """Each row's first line, with its cells or with what is wrong with it."""
        names, header_line, delimiter = self.header
        # Strict, or a quote that is never closed would swallow the rows below without a word.
        reader = csv.reader(self._feed(), delimiter=delimiter, skipinitialspace=True, strict=True)
        while True:
            line = header_line + reader.line_num + 1
            self._row_lines, self._row_size = [], 0
            try:
                cells = next(reader)
            except StopIteration:
                return
            except csv.Error as error:
                yield line, self._explain(error, line)
                continue
            if not any(map(str.strip, cells)):
                continue
            if len(cells) not in self._widths or any(map(str.strip, cells[len(names) :])):
                yield line, self._explain_width(len(cells), len(names))
            else:
                yield line, cells

    def _feed(self) -> Iterator[str]:
        for text in self._lines:
            self._row_lines.append(text)
            self._row_size += len(text)
            if self._row_size > MAX_LINE_LENGTH:
                raise csv.Error("endless row")
            yield text

    def _explain(self, error: csv.Error, line: int) -> str:
        if len(self._row_lines) > 1:
            # Nobody can say where the rows below begin.
            message = f'{self._row()} has a quote (") that is never closed. Close or remove it.'
            raise InputError(Problem(message, at_line(self.file_name, line))) from error
        if "field limit" in str(error):
            limit = csv.field_size_limit()
            message = f"{self._row()} has a field of over {limit:,} characters. Shorten it."
            raise InputError(Problem(message, at_line(self.file_name, line))) from error
        return self._explain_cut() or (
            f'{self._row()} has a stray quote ("). Quote a whole field, and double the quotes '
            "inside it."
        )

    def _explain_width(self, found: int, width: int) -> str:
        counts = f"{self._row()} has {found} field{'s' * (found > 1)}, and the header has {width}."
        if found < max(self._widths) and (cut := self._explain_cut()):
            return cut
        if found > width:
            return f"{counts} Put quotes around a value that holds {self.header.delimiter!r}."
        return f"{counts} Complete the row or remove it."

    def _explain_cut(self) -> str | None:
        if self._row_lines[-1].endswith("\n"):
            return None
        return f"{self._row()} {_CUT_OFF}"

    def _row(self) -> str:
        return f"The row ({quoted(self._row_lines[0].strip())})"


def _batch(
    columns: Mapping[str, int], rows: list[list[str]], lines: list[int], bad_rows: list[BadRow]
) -> Batch:
    cells = pl.DataFrame(
        pl.Series(name, [row[position] for row in rows], pl.String).str.strip_chars()
        for name, position in columns.items()
    )
    return Batch(cells, pl.Series("line", lines, pl.Int64), bad_rows)
