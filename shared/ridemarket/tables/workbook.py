"""Reads an xlsx workbook as if it had been saved as CSV, with one line for each of its rows."""

import csv
import io
import warnings
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime
from typing import IO, Any
from xml.etree.ElementTree import ParseError

from ridemarket.errors import InputError, Problem
from ridemarket.tables.packing import DAMAGE, ZIP_MARK, damaged, open_zip

# Shared strings are held in memory whole.
MAX_WORKBOOK_BYTES = 1 << 30
_EXCELS_LAST_ROW = 1 << 20


def is_workbook(file: io.BufferedReader, file_name: str) -> bool:
    if not file.peek(4).startswith(ZIP_MARK):
        return False
    with open_zip(file, file_name) as archive:
        sizes = {member.filename: member.file_size for member in archive.infolist()}
    file.seek(0)
    if "xl/workbook.xml" in sizes and sum(sizes.values()) > MAX_WORKBOOK_BYTES:
        message = f"It is over the limit of {MAX_WORKBOOK_BYTES >> 30} GiB unpacked. Save as CSV."
        raise InputError(Problem(message, file_name))
    return "xl/workbook.xml" in sizes


class WorkbookText(io.RawIOBase):
    def __init__(self, file: IO[bytes], file_name: str) -> None:
        self._lines = _lines(file, file_name)
        self._rest = b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        line = self._rest or next(self._lines, b"")
        piece, self._rest = line[: len(buffer)], line[len(buffer) :]
        buffer[: len(piece)] = piece
        return len(piece)


def _lines(file: IO[bytes], file_name: str) -> Iterator[bytes]:
    import openpyxl  # A fifth of a second that only a workbook should cost.

    try:
        with warnings.catch_warnings(action="ignore"):  # They are about styles.
            workbook = openpyxl.load_workbook(file, read_only=True, data_only=True)
        with closing(workbook):
            width = 0
            for row in _only_table(workbook, file_name).iter_rows(
                values_only=True, max_row=_EXCELS_LAST_ROW
            ):
                width = max(width, len(row))
                line = io.StringIO()
                csv.writer(line).writerow([*map(_text, row), *[""] * (width - len(row))])
                yield line.getvalue().encode(errors="replace")
    except InputError:
        raise
    except (*DAMAGE, ParseError, KeyError, IndexError, ValueError, TypeError) as error:
        raise damaged(file_name, error) from None


def _only_table(workbook: Any, file_name: str) -> Any:
    for sheet in workbook.worksheets:
        sheet.reset_dimensions()  # Some writers state them wrongly, which would hide rows.
    tables = [sheet for sheet in workbook.worksheets if _holds_table(sheet)]
    if len(tables) > 1:
        titles = [sheet.title for sheet in tables]
        message = f"It has tables on the sheets {titles}. Save the right one as a file of its own."
        raise InputError(Problem(message, file_name))
    return (tables or workbook.worksheets)[0]


def _holds_table(sheet: Any) -> bool:
    rows = sheet.iter_rows(values_only=True, max_row=100)
    return sum(sum(cell is not None for cell in row) > 2 for row in rows) > 1


def _text(cell: object) -> str:
    if isinstance(cell, datetime):
        return cell.isoformat(sep=" ")
    return "" if cell is None else " ".join(str(cell).splitlines())
