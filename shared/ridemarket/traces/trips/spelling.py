"""How a trace spells its dates and numbers, learned from the cells that leave no doubt."""

from typing import NamedTuple

import polars as pl
import polars.selectors as cs

from ridemarket.errors import InputError, Problem
from ridemarket.tables.numbers import CURRENCY_SIGN, DecimalMark, decimal_marks, parse_numbers
from ridemarket.tables.parsed import Fault, Parsed
from ridemarket.tables.source import Source
from ridemarket.tables.table import Batch
from ridemarket.tables.text import at_line, quoted
from ridemarket.tables.times import date_order_of, parse_times
from ridemarket.traces.trips.columns import Columns
from ridemarket.traces.trips.options import TraceOptions
from ridemarket.traces.trips.roles import NUMBERS, TIMES, Role

_QUESTIONS = {
    Fault.TIMEZONE_UNKNOWN: "has no offset from UTC. Give --timezone, such as Europe/Lisbon.",
    Fault.DATE_ORDER_UNKNOWN: (
        "may begin with the day or the month. Give --date-order day-first or month-first."
    ),
    Fault.DECIMAL_MARK_UNKNOWN: 'may have decimals or thousands. Give --decimal-mark "." or ",".',
}
_UNIT_PATTERNS = {"km": "km", "miles": "miles|mi", "m": "m"}
_CURRENCY_BY_SIGN = {"€": "EUR", "£": "GBP", "₹": "INR"}
_US_DATE = r"^[0-9]{2}/[0-9]{2}/[0-9]{4} [0-9:]{8} [AP]M$"
_UNIX_MILLISECONDS = r"^([0-9]{9,10})([0-9]{3})$"


class OpenQuestionError(InputError):
    """A cell reads two ways. A later one may yet show which is meant."""


class Times(NamedTuple):
    instants: pl.Series
    walls: pl.Series
    """Set instead, as if in UTC, for a local time that a clock change skips or repeats."""


class Spelling:
    def __init__(self, source: Source, columns: Columns, options: TraceOptions) -> None:
        self._source, self._columns, self._options = source, columns, options
        self.timezone = options.timezone or columns.layout.timezone
        self.currency = options.currency or columns.layout.currency
        self._date_order = options.date_order
        self._marks: dict[str, DecimalMark] = {}

    def learn(self, cells: pl.DataFrame) -> bool:
        """Whether anything new was learned."""
        before = self._date_order, dict(self._marks)
        times = cells.select(cs.string() & cs.by_name(TIMES, require_all=False))
        self._date_order = self._date_order or date_order_of(times)
        # The American portals' own export, which no other locale would write.
        if self._columns.layout.currency == "USD" and any(
            t.str.contains(_US_DATE).any() for t in times
        ):
            self._date_order = self._date_order or "month-first"
        numbers = cells.select(cs.string() & cs.by_name(NUMBERS, require_all=False))
        if len(self._marks) < numbers.width:
            found = decimal_marks(numbers, self._source.header.delimiter)
            self._marks = {name: mark for name, mark in found.items() if mark} | self._marks
        if self.currency is None and Role.FARE in numbers:
            for sign in numbers[Role.FARE].str.extract(r"(\p{Sc})").drop_nulls().head(1):
                self.currency = _CURRENCY_BY_SIGN.get(sign) or self._ask_currency(sign)
        return before != (self._date_order, self._marks)

    def _ask_currency(self, sign: str) -> str:
        message = (
            f"Fares are in {sign}, which several currencies use. Give --currency, such as USD."
        )
        raise InputError(Problem(message, self._source.file_name))

    def numbers(self, batch: Batch, role: Role) -> pl.Series:
        """Null where a cell is empty or no number."""
        cells = batch.cells[role]
        if cells.dtype != pl.String:
            numbers = cells.cast(pl.Float64, strict=False)
            return numbers.set(~numbers.is_finite().fill_null(True), None)
        unit = {
            Role.FARE: f"{CURRENCY_SIGN}|{self.currency or 'EUR'}",
            Role.DISTANCE: _UNIT_PATTERNS[self._columns.distance_unit],
            Role.SECONDS: "s|sec",
            Role.MINUTES: "min",
        }.get(role, "°")
        mark = self._options.decimal_mark or self._marks.get(role)
        return self._answered(batch, role, parse_numbers(cells, mark, unit)).values

    def times(self, batch: Batch, role: Role) -> Times:
        cells = batch.cells[role]
        if isinstance(cells.dtype, pl.Datetime):
            if cells.dtype.time_zone:
                cells = cells.dt.convert_time_zone("UTC").dt.strftime("%Y-%m-%dT%H:%M:%S%.6fZ")
            else:
                cells = cells.dt.round("1s").dt.strftime("%Y-%m-%d %H:%M:%S")
        texts = cells.cast(pl.String).fill_null("").str.replace(_UNIX_MILLISECONDS, "${1}.${2}")
        parsed = self._answered(batch, role, parse_times(texts, self.timezone, self._date_order))
        changing = parsed.faults.is_in([Fault.SKIPPED_HOUR.value, Fault.REPEATED_HOUR.value])
        walls = parsed.values.clear(len(texts))
        if changing.any():
            rows = changing.arg_true()
            walls = walls.scatter(rows, parse_times(texts[rows], "UTC", self._date_order).values)
        return Times(parsed.values, walls)

    def _answered(self, batch: Batch, role: Role, parsed: Parsed) -> Parsed:
        for fault, question in _QUESTIONS.items():
            for row in (parsed.faults == fault.value).arg_true().head(1):
                cell = quoted(str(batch.cells[role][row]))
                place = at_line(self._source.file_name, batch.lines[row])
                problem = Problem(f"{self._columns.names[role]} ({cell}) {question}", place)
                settled_later = fault is not Fault.TIMEZONE_UNKNOWN
                raise OpenQuestionError(problem) if settled_later else InputError(problem)
        return parsed
