"""Turns a table's text into values, and explains each cell that has none."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import polars as pl

from ridemarket.market.folder.layout import Column, Kind
from ridemarket.market.folder.settings_file import FILE_NAME, Conventions
from ridemarket.market.settings import Settings
from ridemarket.tables.formulas import unguarded
from ridemarket.tables.numbers import CURRENCY_SIGN, decimal_marks, parse_numbers
from ridemarket.tables.parsed import Fault, Parsed
from ridemarket.tables.text import UNDECODED, quoted
from ridemarket.tables.times import date_order_of, parse_times

_UNITS = {Kind.DEGREES: "°", Kind.KM: "km", Kind.SPEED: "km/h|kmh|kph", Kind.COUNT: ""}
_WORDS_FOR_EMPTY = ["NA", "N/A", "n/a", "NULL", "null", "None"]

_EXPLANATIONS = {
    Fault.NOT_A_NUMBER: "is not {wanted}.",
    Fault.NOT_A_TIME: "is not a date with a time of day. Write one such as 2013-07-01T08:05:00Z.",
    Fault.SKIPPED_HOUR: (
        "never happened in {timezone}: the clocks went forward over it. Correct it, or give its "
        "offset from UTC."
    ),
    Fault.REPEATED_HOUR: (
        "happened twice in {timezone}: the clocks went back over it. Say which is meant by "
        "adding its offset from UTC, such as +01:00."
    ),
}
_WANTED = {
    Kind.DEGREES: "a number. Write decimal degrees, such as -8.61",
    Kind.AMOUNT: f"a number. Write an amount such as 12.50, in the currency that {FILE_NAME} names",
    Kind.KM: "a number. Write kilometres, such as 4.1",
    Kind.SPEED: "a number. Write kilometres an hour, such as 30",
    Kind.COUNT: "a whole number. Write one such as 3",
}
# One line of market.toml settles all the cells with such a fault, so only the first is shown.
_OPEN_QUESTIONS = {
    Fault.DECIMAL_MARK_UNKNOWN: (
        'may have decimals or thousands. Set decimal_mark = "." or "," in ' + FILE_NAME
    ),
    Fault.DATE_ORDER_UNKNOWN: (
        'may begin with the day or the month. Set date_order = "day-first" or "month-first" in '
        + FILE_NAME
    ),
    Fault.TIMEZONE_UNKNOWN: (
        'has no offset from UTC. Set timezone, such as timezone = "Europe/Lisbon", in ' + FILE_NAME
    ),
}


class BadCell(NamedTuple):
    row: int
    column: str
    message: str


def parse_cells(
    cells: pl.DataFrame, columns: list[Column], conventions: Conventions, delimiter: str
) -> tuple[dict[str, list[Any]], list[BadCell]]:
    """Each column's values, with None for a cell that is empty or bad."""
    key, *others = columns
    cells = cells.with_columns(
        pl.col(name).replace(_WORDS_FOR_EMPTY, "") for name, _, required in others if not required
    )
    parsed = _parse_columns(cells, others, conventions, delimiter)
    values = {name: column.values.to_list() for name, column in parsed.items()}
    values[key.name] = list(map(unguarded, cells[key.name].to_list()))

    bad = [*_undecoded(cells[key.name]), *_open_questions(cells, parsed)]
    for name, kind, _ in others:
        bad += _unreadable(cells[name], parsed[name], kind, conventions)
        if kind is Kind.AMOUNT:
            bad += _other_currencies(cells[name])
    return values, bad


def _parse_columns(
    cells: pl.DataFrame, columns: list[Column], conventions: Conventions, delimiter: str
) -> dict[str, Parsed]:
    times = cells.select(name for name, kind, _ in columns if kind is Kind.TIME)
    order = conventions.date_order or date_order_of(times)
    parsed = {texts.name: parse_times(texts, conventions.timezone, order) for texts in times}

    numbers = {name: kind for name, kind, _ in columns if kind is not Kind.TIME}
    marks = decimal_marks(cells.select(*numbers), delimiter)
    units = _UNITS | {Kind.AMOUNT: f"{CURRENCY_SIGN}|{conventions.currency or Settings().currency}"}
    for name, kind in numbers.items():
        column = parse_numbers(cells[name], conventions.decimal_mark or marks[name], units[kind])
        parsed[name] = _as_counts(column) if kind is Kind.COUNT else column
    return parsed


def _as_counts(numbers: Parsed) -> Parsed:
    whole = numbers.values.cast(pl.Int64, strict=False)
    broken = whole.ne_missing(numbers.values)
    return Parsed(whole.set(broken, None), numbers.faults.set(broken, Fault.NOT_A_NUMBER.value))


def _unreadable(
    texts: pl.Series, parsed: Parsed, kind: Kind, conventions: Conventions
) -> Iterator[BadCell]:
    for fault, template in _EXPLANATIONS.items():
        explanation = template.format(wanted=_WANTED.get(kind), timezone=conventions.timezone)
        if fault is Fault.NOT_A_TIME and conventions.date_order:
            explanation += f" {FILE_NAME} says that dates are {conventions.date_order}."
        for row in (parsed.faults == fault.value).arg_true():
            yield _bad_cell(texts, row, explanation)


def _open_questions(cells: pl.DataFrame, parsed: dict[str, Parsed]) -> Iterator[BadCell]:
    for fault, question in _OPEN_QUESTIONS.items():
        rows = {name: (column.faults == fault.value).arg_true() for name, column in parsed.items()}
        if count := sum(map(len, rows.values())):
            name = min((name for name in rows if len(rows[name])), key=lambda name: rows[name][0])
            others = f" That settles {count - 1:,} more in this file." if count > 1 else ""
            yield _bad_cell(cells[name], rows[name][0], f"{question}.{others}")


def _undecoded(ids: pl.Series) -> Iterator[BadCell]:
    for row in ids.str.contains(UNDECODED, literal=True).arg_true():
        message = f"{ids.name} is in an unknown encoding. Save the file as UTF-8."
        yield BadCell(row, ids.name, message)


def _other_currencies(amounts: pl.Series) -> Iterator[BadCell]:
    signs = amounts.str.extract(r"(\p{Sc})")
    if signs.count():
        first = signs.drop_nulls()[0]
        for row in (signs != first).arg_true():
            yield _bad_cell(amounts, row, f"is not in {first} like the rows above. Convert it.")


def _bad_cell(texts: pl.Series, row: int, explanation: str) -> BadCell:
    return BadCell(row, texts.name, f"{texts.name} ({quoted(texts[row])}) {explanation}")
