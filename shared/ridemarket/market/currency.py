"""What ISO 4217 says about a market's currency."""

from iso4217 import Currency


def decimals_of(currency: str) -> int:
    """0 for yen and 3 for dinars. A code that the standard gives none has 2."""
    try:
        decimals: int | None = Currency(currency).exponent
    except ValueError:
        decimals = None
    return 2 if decimals is None else decimals
