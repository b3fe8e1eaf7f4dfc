from collections import Counter
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ridemarket import Mishaps, Settings, simulate
from ridemarket_ledger.bookkeeping import Changes
from ridemarket_ledger.money import Terms, as_written
from tests.support.builders import random_market

currencies = st.sampled_from(["EUR", "JPY", "KWD", "XYZ"])
rates = st.floats(0, 1)


@pytest.mark.parametrize(
    ("currency", "price", "rate", "total", "commission"),
    [
        ("EUR", 2.675, 0.2, 268, 54),
        ("EUR", 0.1 + 0.2, 0.25, 30, 8),
        ("JPY", 1234.5, 0.1, 1235, 124),
        ("KWD", 1.2345, 0.5, 1235, 618),
    ],
)
def test_halves_round_away_from_zero_in_the_currencys_own_unit(
    currency, price, rate, total, commission
):
    lines = Terms.of(Settings(currency=currency, commission_rate=rate)).charge(as_written(price))
    assert dict(lines) == {"riders": -total, "commission": commission, "driver": total - commission}


@given(currencies, rates, st.floats(0, 1e9))
def test_a_charge_makes_and_loses_nothing(currency, rate, price):
    terms = Terms.of(Settings(currency=currency, commission_rate=rate))
    lines = Counter(dict(terms.charge(as_written(price))))
    assert lines.total() == 0
    assert min(lines["driver"], lines["commission"]) >= 0
    assert abs(-lines["riders"] - as_written(price) / terms.minor_unit) <= Decimal("0.5")
    assert abs(lines["commission"] + lines["riders"] * terms.commission_rate) <= Decimal("0.5")


@given(st.integers(0, 10**6), currencies, rates)
def test_every_entry_of_a_day_balances_and_only_finished_rides_earn_fares(seed, currency, rate):
    day = simulate(random_market(seed, 25, 5, hindsight=True), mishaps=Mishaps(no_show_rate=0.2))
    changes = Changes(
        Terms.of(Settings(currency=currency, commission_rate=rate, no_show_fee=3.335))
    )
    for decision in day.decisions:
        changes.apply(decision)
    totals = Counter()
    for posting in changes.postings:
        totals[posting.kind, posting.number] += posting.amount
    assert not any(totals.values())
    kinds = Counter(kind for kind, _ in totals)
    assert kinds["fare"] == day.served
    assert kinds["no_show_fee"] == [*day.abandoned.values()].count("NO_SHOW")
