"""Checks the books: against their own rules, and against what the decisions say they should be."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from google.protobuf.message import DecodeError
from sqlalchemy import Connection, text

from ridemarket.dispatch.decisions import MarketAccepted
from ridemarket.errors import InputError
from ridemarket.wire.decisions import decode_decision
from ridemarket.wire.v1 import decisions_pb2
from ridemarket_ledger.bookkeeping import Changes
from ridemarket_ledger.bulk import copy_structs
from ridemarket_ledger.money import Terms
from ridemarket_ledger.payouts import require_market

# Each gives a sentence for every row of market :id that breaks it.
_RULES = {
    "halted": "SELECT 'no longer recorded: ' || reason FROM books.halts WHERE market_id = :id",
    "missing_decision": """
        SELECT format('decisions %s to %s are missing', previous + 1, sequence - 1)
        FROM (
            SELECT sequence, lag(sequence, 1, 0) OVER (ORDER BY sequence) AS previous
            FROM (
                SELECT sequence FROM books.decisions WHERE market_id = :id
                UNION SELECT last_sequence + 1 FROM books.markets WHERE market_id = :id
            ) AS numbers
        ) AS steps
        WHERE sequence > previous + 1
    """,
    "unbalanced_entry": """
        SELECT format('%s %s of driver %L%s adds up to %s minor units',
                      kind, number, driver_id, ' for task ' || quote_literal(min(task_id)),
                      sum(amount))
        FROM books.postings WHERE market_id = :id
        GROUP BY driver_id, kind, number, reversal HAVING sum(amount) <> 0
    """,
    "false_reversal": """
        SELECT DISTINCT format('the reversal of %s %s of driver %L does not undo it',
                               kind, number, driver_id)
        FROM books.postings WHERE market_id = :id
        GROUP BY driver_id, kind, number, account HAVING bool_or(reversal) AND sum(amount) <> 0
    """,
    # The dispatcher forgets an id after six hours, and then it names a new task.
    "two_answers": """
        SELECT format('task %L has more than one standing answer', task_id)
        FROM (
            SELECT task_id,
                   published_at - lag(published_at) OVER same_id AS gap
            FROM books.tasks WHERE market_id = :id
            WINDOW same_id AS (PARTITION BY task_id ORDER BY published_at)
        ) AS uses
        WHERE gap < interval '6 hours'
    """,
    "overlapping_rides": """
        SELECT format('driver %L began task %L before an earlier ride ended', driver_id, task_id)
        FROM (
            SELECT driver_id, task_id, began_at, max(ended_at) OVER (
                PARTITION BY driver_id ORDER BY began_at, ended_at
                ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
            ) AS busy_until
            FROM books.tasks, coalesce(picked_up_at, least(pickup_by, ended_at)) AS began_at
            WHERE market_id = :id AND status = 'finished'
        ) AS rides
        WHERE began_at < busy_until
    """,
    # A fare that is reversed after it was paid out leaves a debt, which is no fault.
    "overpaid": """
        SELECT format('driver %L has been paid %s minor units more than they earned',
                      driver_id, -sum(amount))
        FROM books.postings
        WHERE market_id = :id AND account = 'driver' AND (kind = 'payout' OR NOT reversal)
        GROUP BY driver_id HAVING sum(amount) < 0
    """,
}
_ROW_NAMES = {
    "shifts": "format('shift %s of driver %L', number, driver_id)",
    "tasks": "format('task %L', task_id)",
    "moves": "format('move %s of driver %L', number, driver_id)",
    "move_orders": "format('move order %s of driver %L', number, driver_id)",
    "postings": """format('%s %s of driver %L%s', kind, number, driver_id,
                          ' for task ' || quote_literal(task_id))""",
}
_MARKETS = """
    SELECT market_id FROM books.markets UNION SELECT market_id FROM books.halts
    UNION SELECT market_id FROM books.postings ORDER BY 1
"""


class Finding(NamedTuple):
    market_id: str
    rule: str
    detail: str


class Audit(NamedTuple):
    markets: int
    findings: list[Finding]


def audit(connection: Connection, market_id: str | None) -> Audit:
    """Reads one snapshot, so the ledger may go on recording meanwhile."""
    with connection.begin():
        connection.execute(text("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"))
        require_market(connection, market_id)
        markets = [market_id] if market_id else connection.scalars(text(_MARKETS)).all()
        findings = [
            Finding(each, rule, detail)
            for each in markets
            for rule, detail in chain(
                _broken_rules(connection, each), _differences(connection, each)
            )
        ]
    return Audit(len(markets), findings)


def _broken_rules(connection: Connection, market_id: str) -> Iterator[tuple[str, str]]:
    for rule, query in _RULES.items():
        for detail in connection.scalars(text(query), {"id": market_id}):
            yield rule, detail


def _differences(connection: Connection, market_id: str) -> Iterator[tuple[str, str]]:
    """Work the tables out afresh from the stored decisions, and compare."""
    key, changes = {"id": market_id}, None
    query = text("SELECT sequence, payload FROM books.decisions WHERE market_id = :id ORDER BY 1")
    for sequence, payload in connection.execute(query.execution_options(yield_per=10_000), key):
        try:
            decision = decode_decision(decisions_pb2.Decision.FromString(bytes(payload)))
        except (DecodeError, InputError):
            yield "unreadable_decision", f"decision {sequence} cannot be read"
            continue
        if isinstance(decision, MarketAccepted):
            terms = Terms.of(decision.opening.settings)
            changes = Changes(terms)
            stored = text(
                "SELECT minor_unit, commission_rate FROM books.markets WHERE market_id = :id"
            )
            if connection.execute(stored, key).first() != (terms.minor_unit, terms.commission_rate):
                yield "differs_from_decisions", "the market's settings are missing or changed"
        elif changes:
            changes.apply(decision)
    for table, kind, rows in changes.tables() if changes else ():
        columns = ", ".join(("market_id", *kind.__struct_fields__))
        own = " AND kind <> 'payout' AND NOT reversal" if table == "postings" else ""
        stored_rows = f"SELECT {columns} FROM books.{table} WHERE market_id = :id{own}"
        with connection.begin_nested() as scratch:
            connection.execute(
                text(f"CREATE TEMP TABLE expected AS {stored_rows} WITH NO DATA"), key
            )
            copy_structs(connection, "expected", market_id, kind, rows)
            either = (
                f"(TABLE expected EXCEPT {stored_rows}) UNION ({stored_rows} EXCEPT TABLE expected)"
            )
            names = text(f"SELECT DISTINCT {_ROW_NAMES[table]} FROM ({either}) AS rows ORDER BY 1")
            differing = connection.scalars(names, key).all()
            scratch.rollback()
        for name in differing:
            yield "differs_from_decisions", f"{name} is not as the decisions have it"
