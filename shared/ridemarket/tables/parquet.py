"""Streams a Parquet file in the batches of a text table, but with numbers and times typed."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import polars as pl
import polars.selectors as cs

from ridemarket.errors import InputError, Problem
from ridemarket.tables.header import Header
from ridemarket.tables.packing import damaged
from ridemarket.tables.table import Batch
from ridemarket.tables.text import MAX_LINE_LENGTH

PARQUET_MARK = b"PAR1"
_BATCH_ROWS = 100_000
_FAULTS = (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError)


class ParquetTable:
    """A row's line is its number, counted from 1."""

    def __init__(self, path: Path) -> None:
        self.file_name = path.name
        try:
            self._frame = pl.scan_parquet(path.resolve(), glob=False, hive_partitioning=False)
            self._schema = self._frame.collect_schema()
            self._row_count: int = self._frame.select(pl.len()).collect().item()
        except _FAULTS as error:
            raise damaged(self.file_name, error) from None
        self.header = Header(tuple(self._schema), 0, ",")
        self.share_read = 0.0

    def batches(self, columns: Mapping[str, int], max_rows: int) -> Iterator[Batch]:
        if self._row_count > max_rows:
            message = f"Its {self._row_count:,} rows are over the limit of {max_rows:,}. Split it."
            raise InputError(Problem(message, self.file_name))
        kinds = self._schema.dtypes()
        chosen = (_plain(pl.nth(n), kinds[n]).alias(name) for name, n in columns.items())
        first_line = 1
        try:
            for cells in self._frame.select(chosen).collect_batches(chunk_size=_BATCH_ROWS):
                lines = pl.int_range(first_line, first_line + len(cells), eager=True).alias("line")
                self._check_lengths(cells, lines)
                first_line += len(cells)
                self.share_read = (first_line - 1) / max(self._row_count, 1)
                yield Batch(cells, lines, [])
        except _FAULTS as error:
            raise damaged(self.file_name, error) from None

    def _check_lengths(self, cells: pl.DataFrame, lines: pl.Series) -> None:
        for texts in cells.select(cs.string()):
            for line in lines.filter(texts.str.len_bytes() > MAX_LINE_LENGTH):
                message = f"A field is over the limit of {MAX_LINE_LENGTH:,} bytes. Shorten it."
                raise InputError(Problem(message, f"{self.file_name}, row {line}"))


def _plain(column: pl.Expr, kind: pl.DataType) -> pl.Expr:
    if kind.is_numeric() or kind == pl.Datetime:
        return column
    if isinstance(kind, pl.Duration):
        return column.dt.total_seconds()
    if isinstance(kind, pl.List) and isinstance(kind.inner, pl.List):
        pair = pl.element().cast(pl.List(pl.String)).list.join(",")
        column = pl.format("[{}]", column.list.eval(pl.format("[{}]", pair)).list.join(","))
    return column.cast(pl.String).str.strip_chars().fill_null("")
