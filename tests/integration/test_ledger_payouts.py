import csv
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from decimal import Decimal

import pytest
from sqlalchemy import text

from ridemarket import simulate
from ridemarket_ledger.payouts import pay
from tests.support.books import eventful_day, store
from tests.support.builders import driver, market, task
from tests.support.cli import PROGRAM, ridemarket, ridemarket_json
from tests.support.system import eventually

DAY = eventful_day()
NOON = datetime(2013, 7, 1, 12, tzinfo=UTC)


@pytest.fixture
def books(bare):
    for market_id in ("one", "two"):
        store(bare, market_id, DAY.decisions)
    return bare


def paid(system, market_id=None, until=None, *, dry_run=False):
    with system.connect() as connection:
        return sum(
            each.amount for each in pay(connection, market_id, until, dry_run=dry_run).payouts
        )


def owed(system):
    return system.sql("SELECT sum(owed) FROM ledger.driver_earnings")[0][0]


def test_a_dry_run_shows_what_a_run_then_pays_once(books):
    total = owed(books)
    assert [paid(books, dry_run=True), paid(books), paid(books), owed(books)] == [
        total,
        total,
        0,
        0,
    ]


def test_a_run_may_be_kept_to_one_market_or_to_a_time(books):
    total = owed(books)
    query = """
        SELECT sum(amount) FROM ledger.driver_statements
        WHERE market_id = 'one' AND occurred_at <= :t
    """
    ((by_noon,),) = books.sql(query, t=NOON)
    assert 0 < paid(books, "one", NOON) == by_noon < total / 2
    assert paid(books, "one", NOON) == 0
    assert paid(books, "one") == total / 2 - by_noon


def test_runs_at_once_pay_each_amount_once(books):
    total = owed(books)
    with ThreadPoolExecutor(6) as pool:
        assert sorted(pool.map(lambda _: paid(books), range(6))) == [0, 0, 0, 0, 0, total]


def test_a_run_killed_midway_has_paid_nothing(books, tmp_path):
    total = owed(books)
    waiting = "SELECT 1 FROM pg_locks WHERE relation = 'books.unsent'::regclass AND NOT granted"
    with books.connect() as obstacle, obstacle.begin():
        obstacle.execute(text("LOCK books.unsent"))
        with subprocess.Popen([PROGRAM, "payout"], env=os.environ | books.env, cwd=tmp_path) as run:
            eventually(lambda: books.sql(waiting))
            run.kill()
    assert paid(books) == total


def test_the_statement_is_safe_in_a_spreadsheet_and_can_be_written_again(bare, tmp_path):
    store(bare, "=cmd()", simulate(market([task(price=10.005)], [driver("@sum(1)")])).decisions)
    report = ridemarket_json("payout", env=bare.env, cwd=tmp_path)
    ridemarket("payout", "--reprint", 1, env=bare.env, cwd=tmp_path)
    first, again = ((tmp_path / name).read_text() for name in ("payout-1.csv", "payout-1-2.csv"))
    assert (report["totals"], first) == ({"EUR": 10.01}, again)
    assert [*csv.reader(first.splitlines())][1:] == [["1", "'=cmd()", "'@sum(1)", "10.01", "EUR"]]
    assert bare.sql("SELECT run, amount FROM ledger.payouts") == [(1, Decimal("10.01"))]


@pytest.mark.parametrize(
    ("flags", "told"),
    [
        (("--market-id", "three"), "no market 'three'"),
        (("--until", "2013-07-01"), "offset from UTC"),
        (("--statement", "nowhere/s.csv"), "nowhere"),
    ],
)
def test_a_slip_pays_nothing(books, tmp_path, flags, told):
    assert told in ridemarket("payout", *flags, env=books.env, cwd=tmp_path, status=2).stderr
    assert books.sql("TABLE ledger.payouts") == []
