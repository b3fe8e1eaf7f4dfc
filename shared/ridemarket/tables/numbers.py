"""Parses numbers with either decimal mark, thousands separators and units."""

from typing import Literal

import polars as pl

from ridemarket.tables.parsed import Fault, Parsed, first_fault

DecimalMark = Literal[".", ","]

CURRENCY_SIGN = r"(?:US|[ACRS]|AU|CA|HK|MX|NZ)?\$|[\p{Sc}--[$¢]]|kr\.?|zł|Kč"
"""A pattern for `unit`. The cent sign is left out, as it changes the amount."""

_MARKS: tuple[DecimalMark, ...] = (".", ",")
_OTHER = {".": ",", ",": "."}
_SPACERS = r" '\x{a0}\x{2009}\x{2019}\x{202f}"
_READS_TWO_WAYS = r"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$"


def parse_numbers(texts: pl.Series, decimal_mark: DecimalMark | None, unit: str = "") -> Parsed:
    """Finite floats. `unit` is a pattern that may stand before or after the digits.

    `decimal_mark` settles only the cells that read two ways, such as `1,234`.
    """
    plain = texts.cast(pl.Float64, strict=False)
    if decimal_mark == "." and _all_plain(texts, plain):
        return Parsed.faultless(plain)

    bare = pl.col("bare")
    two_ways = bare.str.contains(_READS_TWO_WAYS)
    settled = _read_with(bare, decimal_mark) if decimal_mark else None
    value = (
        pl.when(two_ways).then(settled).otherwise(pl.coalesce(_read_with(bare, m) for m in _MARKS))
    )
    causes = {Fault.DECIMAL_MARK_UNKNOWN: two_ways, Fault.NOT_A_NUMBER: pl.lit(True)}
    frame = (
        pl.DataFrame({"text": texts})
        .with_columns(bare=_without_unit(pl.col("text"), unit))
        .with_columns(value=value)
        .with_columns(fault=first_fault(pl.col("text"), pl.col("value"), causes))
    )
    return Parsed(frame["value"], frame["fault"])


def decimal_marks(columns: pl.DataFrame, delimiter: str) -> dict[str, DecimalMark | None]:
    """Each column's decimal mark, where the table's numbers leave no doubt about it."""
    if delimiter == "," and not any(
        texts.str.contains(",", literal=True).any() for texts in columns
    ):
        return dict.fromkeys(columns.columns, ".")
    digits = columns.select(pl.all().str.extract(r"([0-9.,]*[0-9])"))
    proven = {texts.name: _proven_marks(texts) for texts in digits}
    everywhere: set[DecimalMark] = set().union(*proven.values())
    if len(everywhere) != 1:
        return dict.fromkeys(columns.columns)
    (mark,) = everywhere
    # A column of nothing but `2.013` among decimal commas may just have been left unconverted.
    return {
        texts.name: mark
        if proven[texts.name] or not texts.str.contains(_OTHER[mark], literal=True).any()
        else None
        for texts in digits
    }


def _all_plain(texts: pl.Series, plain: pl.Series) -> bool:
    return plain.is_finite().sum() == (texts != "").sum()


def _proven_marks(digits: pl.Series) -> set[DecimalMark]:
    one_way = digits.filter(~digits.str.contains(_READS_TWO_WAYS))
    return {mark for mark in _MARKS if one_way.str.contains(f"^[^{mark}]*[{mark}][0-9]+$").any()}


def _without_unit(text: pl.Expr, unit: str) -> pl.Expr:
    text = text.str.replace(r"^[\x{2212}\x{2013}]", "-")
    if not unit:
        return text
    return text.str.replace(rf"(?i)^([+-]?)(?:{unit})\s*|\s*(?:{unit})$", "${1}")


def _read_with(text: pl.Expr, mark: DecimalMark) -> pl.Expr:
    separator = f"[{_OTHER[mark]}{_SPACERS}]"
    # Groups of two are India's: 1,23,456.
    grouped = f"[1-9][0-9]{{0,2}}(?:(?:{separator}[0-9]{{3}})+|(?:,[0-9]{{2}})+,[0-9]{{3}})"
    shape = f"^[+-]?(?:{grouped}|[0-9]*)(?:[{mark}][0-9]*)?(?:[eE][+-]?[0-9]+)?$"
    digits = text.str.replace_all(separator, "").str.replace(mark, ".", literal=True)
    number = digits.cast(pl.Float64, strict=False)
    return pl.when(text.str.contains(shape), number.is_finite()).then(number)
