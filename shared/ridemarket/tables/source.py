"""Opens a table in any of the forms that it is passed around in."""

import io
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ridemarket.errors import InputError
from ridemarket.tables.packing import check_size, unpacked
from ridemarket.tables.parquet import PARQUET_MARK, ParquetTable
from ridemarket.tables.table import Table
from ridemarket.tables.workbook import WorkbookText, is_workbook

Source = Table | ParquetTable


@contextmanager
def open_table(
    path: Path, known_names: Iterable[str]
) -> Iterator[tuple[Source, Callable[[], float]]]:
    """The table, and a function that says what share of it has been read."""
    if not path.is_file():
        state = "is not a plain file" if path.exists() else "does not exist"
        raise InputError(f"{path} {state}. Name a CSV, gzip, zip, Parquet or xlsx file.")
    with ExitStack() as cleanup:
        try:
            file = cleanup.enter_context(path.open("rb"))
        except OSError as error:
            message = f"{path} cannot be read ({error.strerror}). Check its permissions."
            raise InputError(message) from None
        size = os.fstat(file.fileno()).st_size
        check_size(path.name, size, size)
        if file.peek(4).startswith(PARQUET_MARK):
            parquet = ParquetTable(path)
            yield parquet, lambda: parquet.share_read
            return
        text: io.BufferedReader
        if is_workbook(file, path.name):
            text = io.BufferedReader(WorkbookText(file, path.name))
        else:
            text = cleanup.enter_context(unpacked(file, path.name))
        yield Table(text, path.name, known_names), lambda: 1 if file.closed else file.tell() / size
