from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest
from msgspec.structs import replace
from sqlalchemy.exc import DBAPIError

from ridemarket import UnavailableError, read_market, simulate, write_market
from ridemarket.dispatch.decisions import RideEnded
from ridemarket_ledger import schema
from ridemarket_ledger.audit import audit
from tests.support import reference
from tests.support.books import MISHAPS, batch, eventful, eventful_day, store
from tests.support.cli import ridemarket, ridemarket_json
from tests.support.system import eventually, running

DAY = eventful_day()
ONE_FARE = "number = (SELECT min(number) FROM books.postings WHERE kind = 'fare') AND kind = 'fare'"


@pytest.fixture
def books(bare):
    store(bare, "city", DAY.decisions)
    return bare


def findings(system):
    with system.connect() as connection:
        return audit(connection, None).findings


def everything(system):
    views = ("tasks", "shifts", "moves", "driver_earnings", "market_summary", "hourly_demand")
    return [sorted(system.sql(f"SELECT * FROM ledger.{view}"), key=str) for view in views]


def assert_agrees(system, market_id, day, rate):
    query = "SELECT * FROM ledger.market_summary WHERE market_id = :id"
    with system.connect() as connection:
        summary = connection.exec_driver_sql(query.replace(":id", "%s"), (market_id,)).one()
    endings = [*day.abandoned.values()]
    assert (summary.served, summary.rejected) == (day.served, len(day.rejections))
    assert float(summary.profit) == pytest.approx(day.profit, abs=1e-6)
    assert float(summary.fares) == pytest.approx(day.revenue, abs=1e-6)
    assert (
        summary.fees
        == Decimal("2.5") * endings.count("CANCELLED") + 4 * endings.count("NO_SHOW")
        > 0
    )
    charged, entries = float(summary.fares + summary.fees), day.served + len(endings)
    assert float(summary.commission) == pytest.approx(rate * charged, abs=0.005 * entries)
    assert summary.owed == summary.fares + summary.fees - summary.commission + summary.repaid


def test_the_books_agree_with_the_simulation_and_pass_the_audit(books):
    assert_agrees(books, "city", DAY, 0.175)
    assert findings(books) == []


@reference.needs_reference
def test_an_eventful_real_day_agrees_with_the_simulation_through_kafka(system, market_id, tmp_path):
    write_market(eventful(read_market(reference.folder("porto-day"))), tmp_path / "day")
    mishaps = ("--decline-rate", 0.1, "--delay-rate", 0.2, "--no-show-rate", 0.05, "--seed", 1)
    replay = ("replay", tmp_path / "day", "--market-id", market_id, "--location-interval", 600)
    ridemarket(*replay, *mishaps, "--wait", env=system.env)
    day = simulate(read_market(tmp_path / "day"), mishaps=MISHAPS)
    assert system.stored_decisions(market_id) == day.decisions
    assert_agrees(system, market_id, day, 0.175)
    assert ridemarket_json("audit", "--market-id", market_id, env=system.env)["ok"]


def test_a_fare_is_owed_when_the_ride_finishes_and_not_before(bare):
    first = next(d for d in DAY.decisions if isinstance(d, RideEnded) and d.ending == "FINISHED")
    fares = "SELECT task_id FROM ledger.driver_statements WHERE kind = 'fare'"
    store(bare, "city", DAY.decisions[: first.sequence - 1])
    assert bare.sql(
        "SELECT status FROM ledger.assignments WHERE task_id = :id", id=first.task_id
    ) == [("picked_up",)]
    assert bare.sql(fares) == []
    store(bare, "city", [first])
    assert bare.sql(fares) == [(first.task_id,)]


@pytest.mark.parametrize(("currency", "digits"), [("JPY", 0), ("KWD", 3)])
def test_amounts_have_the_currencys_own_decimals(bare, currency, digits):
    store(bare, "city", eventful_day(40, currency=currency).decisions)
    assert bare.sql("SELECT DISTINCT scale(amount) FROM ledger.postings") == [(digits,)]


def test_repeated_decisions_change_nothing(books):
    before = everything(books)
    store(books, "city", [*DAY.decisions[50:], *DAY.decisions], per_transaction=211)
    assert everything(books) == before


@pytest.mark.parametrize(
    ("later", "told"),
    [
        (DAY.decisions[61:], "decision 61 is missing: 62 came next"),
        (
            [replace(DAY.decisions[59], at=5.0), *DAY.decisions[60:]],
            "decision 60 came again with other contents",
        ),
    ],
)
def test_a_gap_or_a_changed_decision_halts_that_market_alone(bare, later, told):
    store(bare, "broken", [*DAY.decisions[:60], *later])
    store(bare, "sound", DAY.decisions)
    assert bare.sql(
        "SELECT market_id, last_sequence, halted FROM ledger.market_summary ORDER BY 1"
    ) == [
        ("broken", 60, told),
        ("sound", len(DAY.decisions), None),
    ]
    assert findings(bare) == [("broken", "halted", f"no longer recorded: {told}")]


@pytest.mark.parametrize(
    ("statement", "told"),
    [
        ("UPDATE books.postings SET amount = 0", "can only be added to"),
        ("DELETE FROM books.postings", "can only be added to"),
        ("TRUNCATE books.postings", "can only be added to"),
        ("DELETE FROM books.decisions", "can only be added to"),
        (
            "INSERT INTO books.postings VALUES ('city', 'd', 'fare', 1, 'driver', 5, 't', now())",
            "add up to 5",
        ),
    ],
)
def test_postgres_itself_guards_the_postings(books, statement, told):
    with pytest.raises(DBAPIError, match=told):
        books.sql(statement)


def test_a_correction_is_a_reversal_and_is_made_once(books):
    ((driver_id, number, amount),) = books.sql(
        f"SELECT driver_id, number, amount FROM ledger.driver_statements WHERE {ONE_FARE}"
    )
    reverse = f"SELECT ledger.reverse('city', '{driver_id}', 'fare', {number}, 'refunded')"
    ((before,),) = books.sql("SELECT owed FROM ledger.market_summary")
    books.sql(reverse)
    assert books.sql("SELECT owed FROM ledger.market_summary") == [(before - amount,)]
    assert findings(books) == []
    with pytest.raises(DBAPIError, match="reversed already"):
        books.sql(reverse)


COPY_TASK = """
    CREATE TEMP TABLE t AS SELECT * FROM books.tasks WHERE task_id = 't0050';
    UPDATE t SET number = 0
"""


@pytest.mark.parametrize(
    ("damage", "rule", "named"),
    [
        (
            f"UPDATE books.postings SET amount = 1 WHERE {ONE_FARE} AND account = 'driver'",
            "unbalanced_entry",
            "for task 't",
        ),
        (
            f"UPDATE books.postings SET amount = 2 * amount WHERE {ONE_FARE}",
            "differs_from_decisions",
            "for task 't",
        ),
        (f"DELETE FROM books.postings WHERE {ONE_FARE}", "differs_from_decisions", "for task 't"),
        (f"{COPY_TASK}; INSERT INTO books.tasks TABLE t", "two_answers", "task 't0050'"),
        (
            "DELETE FROM books.tasks WHERE task_id = 't0050'",
            "differs_from_decisions",
            "task 't0050'",
        ),
        (
            "UPDATE books.tasks SET driver_id = 'x' WHERE status = 'finished'",
            "overlapping_rides",
            "driver 'x'",
        ),
        ("DELETE FROM books.decisions WHERE sequence IN (40, 41)", "missing_decision", "40 to 41"),
        (
            "UPDATE books.decisions SET payload = 'x' WHERE sequence = 9",
            "unreadable_decision",
            "decision 9",
        ),
        ("UPDATE books.markets SET minor_unit = 1", "differs_from_decisions", "settings"),
        (
            "INSERT INTO books.postings SELECT 'city', 'x', 'payout', 1, a, n, NULL, now() "
            "FROM (VALUES ('driver', -7), ('cash', 7)) AS v (a, n)",
            "overpaid",
            "driver 'x' has been paid 7",
        ),
        (
            "INSERT INTO books.postings SELECT market_id, driver_id, kind, number, account, "
            f"amount, task_id, now(), true FROM books.postings WHERE {ONE_FARE}",
            "false_reversal",
            "the reversal of fare",
        ),
    ],
)
def test_the_audit_names_what_a_superuser_broke(books, damage, rule, named):
    books.sql(f"SET session_replication_role = replica; {damage}")
    assert any(found.rule == rule and named in found.detail for found in findings(books))


def test_a_failed_audit_exits_with_1(books):
    books.sql("DELETE FROM books.tasks WHERE task_id = 't0050'")
    assert "task 't0050'" in ridemarket("audit", env=books.env, status=1).stdout


def test_services_that_start_together_migrate_once_and_a_newer_ledger_is_refused(bare):
    def upgrade(_):
        with bare.connect() as connection:
            schema.upgrade(connection)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(upgrade, range(4)))
    bare.sql("UPDATE books.alembic_version SET version_num = '99'")
    with pytest.raises(UnavailableError, match=r"format 99.*Upgrade"):
        upgrade(None)


def test_a_ledger_rebuilt_from_kafka_pays_nobody_again(bare, tmp_path):
    bare.broker.ensure_topics()
    bare.produce("decisions", batch("city", DAY.decisions).SerializeToString(), key=b"city")

    def is_whole():
        return bare.sql("SELECT 1 FROM ledger.markets WHERE closed")

    with running(bare.environment, tmp_path / "first", ["ledger"]):
        eventually(is_whole)
        assert ridemarket_json("payout", env=bare.env, cwd=tmp_path)["run"] == 1
        eventually(lambda: not bare.sql("TABLE books.unsent"))
    before = everything(bare)
    bare.sql("DROP SCHEMA ledger, books CASCADE")
    with running(bare.environment, tmp_path / "second", ["ledger"]):
        eventually(is_whole)
    assert everything(bare) == before
    assert ridemarket_json("payout", env=bare.env, cwd=tmp_path)["payouts"] == []
