"""Finds a table's header and its delimiter, below any title."""

import csv
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ridemarket.tables.names import name_key

DELIMITERS = ",;\t|"
SEARCHED_LINES = 100
# Wider than any header, and well within the csv module's limit on a field.
_SEARCHED_WIDTH = 20_000


class Header(NamedTuple):
    names: tuple[str, ...]
    """As written, but trimmed. A column may have no name."""
    line: int
    delimiter: str


def find_header(lines: Sequence[str], known_names: Iterable[str]) -> Header:
    """The first line with the most known names or, where none has any, with the most words."""
    known = set(map(name_key, known_names))
    candidates = (
        Header(_split(text, delimiter), line, delimiter)
        for line, text in enumerate(lines, 1)
        for delimiter in DELIMITERS
        if delimiter in text or delimiter == ","
    )

    def likelihood(header: Header) -> tuple[int, int]:
        words = sum(name[:1].isalpha() for name in header.names)
        return len(known & set(map(name_key, header.names))), words

    return max(candidates, key=likelihood)


def rows_above(header: Header, lines: Sequence[str]) -> list[int]:
    """The lines above the header that are no title, but as full of figures as a row of data."""
    return [
        line
        for line, text in enumerate(lines[: header.line - 1], 1)
        if sum(any(map(str.isdigit, cell)) for cell in _split(text, header.delimiter))
        > len(header.names) / 2
    ]


def row_widths(header: Header, lines: Sequence[str]) -> set[int]:
    """How many fields a row may have: as many as the header, or as most of the first rows.

    Exporters differ on empty fields at the end of a line, but each keeps to one habit. A row
    that breaks it has gained or lost a field, and its values may be in the wrong columns.
    """
    named = max((position for position, name in enumerate(header.names, 1) if name), default=0)
    rows = (_split(text, header.delimiter) for text in lines[header.line :])
    usual = Counter(len(cells) for cells in rows if any(cells)).most_common(1)
    return {len(header.names), *(width for width, _ in usual if width >= named)}


def _split(text: str, delimiter: str) -> tuple[str, ...]:
    cells = next(csv.reader([text[:_SEARCHED_WIDTH]], delimiter=delimiter, skipinitialspace=True))
    return tuple(cell.strip() for cell in cells)
