"""Takes the many spellings of a date and time apart."""

import polars as pl

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_MONTH_NUMBERS = {
    spelling: number
    for number, name in enumerate(_MONTHS, 1)
    for spelling in (name, name[:3], name[:4], f"{number}", f"{number:02}")
}
_COMPACT = r"^([0-9]{4})([0-9]{2})([0-9]{2})[t ]?([0-9]{2})([0-9]{2})([0-9]{2})"
_SPELLING = r"""(?x) ^
    (?: (?:mon|tue|wed|thu|fri|sat|sun) [a-z]* ,? \s+ )?
    (?<first> [0-9]{1,4} | [a-z]{3,9} ) (?:st|nd|rd|th)? [-/.\s]+
    (?<second> [0-9]{1,2} | [a-z]{3,9} ) (?:st|nd|rd|th)? [-/.,\s]+
    (?<third> [0-9]{1,4} )
    (?: t | ,? \s+ (?:at\s+)? )
    (?<hour> [0-9]{1,2} ) : (?<minute> [0-9]{2} )
    (?: : (?<seconds> [0-9]{2} ) (?: [.,] (?<fraction> [0-9]+ ) )? )?
    \s* (?: (?<half> [ap] ) \.? m \.? )?
    \s* (?<utc> z | utc | gmt )?
    (?: (?<sign> [+-] ) (?<offset_hours> [01]?[0-9] ) (?: :? (?<offset_minutes> [0-5][0-9] ) )? )?
$"""


def split_times(texts: pl.Series) -> pl.DataFrame:
    """Each time's parts, all null for text that is no time.

    `first`, `second` and `third` are the date's parts as written. `clock_us` counts from
    midnight, and `offset_us` is null for a local time.
    """
    tidy = texts.str.to_lowercase().str.replace(_COMPACT, "${1}-${2}-${3}t${4}:${5}:${6}")
    parts = tidy.str.extract_groups(_SPELLING).struct.unnest()
    return parts.select("first", "second", "third", clock_us=_clock_us(), offset_us=_offset_us())


def month_number(text: pl.Expr) -> pl.Expr:
    return text.replace_strict(_MONTH_NUMBERS, default=None, return_dtype=pl.Int64)


def _clock_us() -> pl.Expr:
    written, half = _whole("hour"), pl.col("half")
    hour = (
        pl.when(half.is_null())
        .then(written)
        .when(written <= 12)
        .then(written % 12 + 12 * (half == "p"))
    )
    minute, seconds = _whole("minute"), _whole("seconds").fill_null(0)
    fraction = pl.col("fraction").str.pad_end(6, "0").str.head(6).cast(pl.Int64).fill_null(0)
    clock_us = ((hour * 60 + minute) * 60 + seconds) * 1_000_000 + fraction
    # ISO 8601 allows 24:00 for the end of a day.
    return pl.when(minute < 60, seconds < 60, clock_us <= 86_400_000_000).then(clock_us)


def _offset_us() -> pl.Expr:
    minutes = _whole("offset_hours") * 60 + _whole("offset_minutes").fill_null(0)
    signed = pl.when(pl.col("sign") == "-").then(-minutes).otherwise(minutes)
    return pl.coalesce(signed * 60_000_000, pl.when(pl.col("utc").is_not_null()).then(0))


def _whole(name: str) -> pl.Expr:
    return pl.col(name).cast(pl.Int64)
