"""What parsing a column of text gives."""

from enum import StrEnum
from typing import NamedTuple, Self

import polars as pl


class Fault(StrEnum):
    """Why a cell that is not empty has no value."""

    NOT_A_NUMBER = "not a number"
    DECIMAL_MARK_UNKNOWN = "decimal mark unknown"
    NOT_A_TIME = "not a time"
    DATE_ORDER_UNKNOWN = "date order unknown"
    TIMEZONE_UNKNOWN = "time zone unknown"
    SKIPPED_HOUR = "skipped hour"
    REPEATED_HOUR = "repeated hour"


class Parsed(NamedTuple):
    """Row for row, a value or a fault. An empty cell has neither."""

    values: pl.Series
    faults: pl.Series

    @classmethod
    def faultless(cls, values: pl.Series) -> Self:
        return cls(
            values, pl.Series(values.name, dtype=pl.String).extend_constant(None, len(values))
        )


def first_fault(text: pl.Expr, value: pl.Expr, causes: dict[Fault, pl.Expr]) -> pl.Expr:
    """For a cell with text but no value, the first of the causes that holds."""
    cause = pl.coalesce(pl.when(holds).then(pl.lit(fault.value)) for fault, holds in causes.items())
    return pl.when(text != "", value.is_null()).then(cause)
