"""Amounts in minor units, and the one rule by which they are rounded."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import Self

from ridemarket.market.currency import decimals_of
from ridemarket.market.settings import Settings

Lines = tuple[tuple[str, int], ...]
"""The (account, amount) of each posting of an entry. A credit is positive, and they sum to 0."""


def _nearest(amount: Decimal) -> int:
    return int(amount.to_integral_value(ROUND_HALF_UP))


def minor_unit_of(currency: str) -> Decimal:
    return Decimal(1).scaleb(-decimals_of(currency))


@dataclass(frozen=True)
class Terms:
    """How one market's amounts become postings."""

    minor_unit: Decimal
    commission_rate: Decimal
    cancellation_fee: Decimal
    no_show_fee: Decimal

    @classmethod
    def of(cls, settings: Settings) -> Self:
        figures = settings.commission_rate, settings.cancellation_fee, settings.no_show_fee
        return cls(minor_unit_of(settings.currency), *map(as_written, figures))

    def charge(self, amount: Decimal) -> Lines:
        """The driver gets what the rounded commission leaves, so no unit is made or lost."""
        total = _nearest(amount / self.minor_unit)
        commission = _nearest(total * self.commission_rate)
        lines = ("riders", -total), ("driver", total - commission)
        return (*lines, ("commission", commission)) if commission else lines

    def repayment(self, cost: Decimal) -> Lines:
        total = _nearest(cost / self.minor_unit)
        return (("moves", -total), ("driver", total)) if total else ()


def as_written(number: float) -> Decimal:
    """2.675 is meant as 2.675, though the nearest float lies just below it."""
    return Decimal(repr(number))
