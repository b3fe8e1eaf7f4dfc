import re
from pathlib import Path

import pytest

from ridemarket import InputError
from ridemarket_ledger.payouts import pay
from ridemarket_ledger.query import run_query
from tests.support.books import eventful_day, store
from tests.support.cli import ridemarket
from tests.support.system import System, fresh

MANUAL = (Path(__file__).parents[2] / "docs/ledger.md").read_text()
WORKED_QUERIES = re.findall(r"```sql\n(.*?)```", MANUAL.partition("## Ten queries")[2], re.DOTALL)


@pytest.fixture(scope="module")
def books(servers):
    system = System(fresh(servers))
    store(system, "city", eventful_day().decisions)
    with system.connect() as connection:
        pay(connection, None, None, dry_run=False)
    return system


def answer(system, query):
    with system.connect() as connection, run_query(connection, query) as result:
        return list(result.rows)


@pytest.mark.parametrize("number", range(10))
def test_each_worked_query_of_the_manual_finds_something(books, number):
    assert answer(books, WORKED_QUERIES[number])


def test_every_view_and_column_has_a_comment(books):
    uncommented = """
        SELECT relname, attname FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
        WHERE relnamespace = 'ledger'::regnamespace
          AND (col_description(attrelid, attnum) IS NULL OR obj_description(attrelid) IS NULL)
    """
    assert books.sql(uncommented) == []


@pytest.mark.parametrize(
    ("query", "told"),
    [
        ("DELETE FROM assignments", "only reads"),
        (
            "WITH gone AS (DELETE FROM books.tasks RETURNING 1) TABLE gone",
            "permission denied|read-only",
        ),
        ("COMMIT; RESET ROLE; DELETE FROM books.tasks", "one statement"),
        ("SELECT reverse('city', 'd0001', 'payout', 1, '')", "permission denied|read-only"),
        ("SELECT pg_read_file('PG_VERSION')", "permission denied"),
        ("SELECT prise FROM assignments", "at 'prise FROM.*assignments.price"),
        ("", "one statement"),
    ],
)
def test_sql_only_reads_and_says_what_is_wrong(books, query, told):
    with pytest.raises(InputError, match=told):
        answer(books, query)


def test_sql_prints_exact_amounts_and_keeps_text_as_text(books):
    query = "SELECT 0.10 AS a, -2 AS a, '=1+1 [red]100%:x' AS text, NULL AS no, 'NaN'::float AS f;"

    def printed(*flags):
        return ridemarket("sql", query, *flags, env=books.env).stdout

    assert (
        printed("--json")
        == '[{"a": 0.10, "a~2": -2, "text": "=1+1 [red]100%:x", "no": null, "f": "nan"}]\n'
    )
    assert printed("--csv") == "a,a,text,no,f\n0.10,-2,'=1+1 [red]100%:x,,nan\n"
    assert "=1+1 [red]100%:x" in printed()
