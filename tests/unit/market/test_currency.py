import pytest

from ridemarket.market.currency import decimals_of


@pytest.mark.parametrize(
    ("currency", "decimals"), [("EUR", 2), ("JPY", 0), ("KWD", 3), ("XAU", 2), ("ZZZ", 2)]
)
def test_a_currency_has_its_own_decimals_or_else_two(currency, decimals):
    assert decimals_of(currency) == decimals
