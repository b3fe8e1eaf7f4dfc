"""Figures as a person reads them."""

from collections.abc import Sequence
from dataclasses import dataclass

from ridemarket.market.currency import decimals_of

UNDEFINED = "-"


@dataclass(frozen=True)
class Table:
    """Text for a terminal or a page. The first cell of a row names it."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


def money(amount: float, currency: str) -> str:
    return f"{amount:z,.{decimals_of(currency)}f}"


def percent(share: float | None, decimals: int = 1) -> str:
    return UNDEFINED if share is None else f"{share:z.{decimals}%}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(words: Sequence[str]) -> str:
    """As in `a, b and c`."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
