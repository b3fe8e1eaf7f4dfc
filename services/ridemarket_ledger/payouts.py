"""Settles what drivers are owed. It records payouts, and moves no real money."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from sqlalchemy import Connection, text

from ridemarket.errors import InputError

_PAYOUT_LOCK = 0x52494445_00000003

# Earlier payouts count whenever they were made, so that none is made again.
_DUE = """
    SELECT market_id, driver_id, least(
        sum(amount), sum(amount) FILTER (WHERE kind = 'payout' OR occurred_at <= :until)
    ) AS amount
    FROM books.postings
    WHERE account = 'driver' AND (market_id = :market_id OR :market_id IS NULL)
    GROUP BY market_id, driver_id
    HAVING sum(amount) > 0
       AND sum(amount) FILTER (WHERE kind = 'payout' OR occurred_at <= :until) > 0
"""
_PAY = text(f"""
    WITH due AS ({_DUE}),
    noted AS (INSERT INTO books.unsent SELECT market_id, driver_id, 'payout', :run, false FROM due)
    INSERT INTO books.postings (market_id, driver_id, kind, number, account, amount, occurred_at)
    SELECT market_id, driver_id, 'payout', :run, account, sign * amount, now()
    FROM due, (VALUES ('driver', -1), ('cash', 1)) AS sides (account, sign)
""")
_PREVIEW = text(f"""
    SELECT market_id, driver_id, amount * minor_unit, currency
    FROM ({_DUE}) AS due JOIN books.markets USING (market_id) ORDER BY market_id, driver_id
""")
_STATEMENT = text("""
    SELECT market_id, driver_id, amount, currency FROM ledger.payouts
    WHERE run = :run AND NOT reversal ORDER BY market_id, driver_id
""")


class Payout(NamedTuple):
    market_id: str
    driver_id: str
    amount: Decimal
    currency: str


class Run(NamedTuple):
    number: int | None
    """None if nothing was recorded."""
    payouts: list[Payout]


def pay(
    connection: Connection, market_id: str | None, until: datetime | None, *, dry_run: bool
) -> Run:
    """One transaction, and one at a time: killed or repeated, it pays each amount once."""
    scope = {"market_id": market_id, "until": until or "infinity"}
    with connection.begin():
        require_market(connection, market_id)
        if dry_run:
            return Run(None, [Payout(*row) for row in connection.execute(_PREVIEW, scope)])
        connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _PAYOUT_LOCK})
        last = text("SELECT coalesce(max(number), 0) FROM books.postings WHERE kind = 'payout'")
        run = {"run": connection.scalar(last) + 1}
        connection.execute(_PAY, scope | run)
        payouts = [Payout(*row) for row in connection.execute(_STATEMENT, run)]
    return Run(run["run"] if payouts else None, payouts)


def earlier_run(connection: Connection, number: int) -> Run:
    with connection.begin():
        payouts = [Payout(*row) for row in connection.execute(_STATEMENT, {"run": number})]
    if not payouts:
        raise InputError(f"There is no payout run {number}. The view payouts lists them.")
    return Run(number, payouts)


def require_market(connection: Connection, market_id: str | None) -> None:
    known = text("SELECT market_id FROM books.markets UNION SELECT market_id FROM books.halts")
    if market_id is not None and market_id not in set(connection.scalars(known)):
        raise InputError(f"The ledger has no market {market_id!r}. The view markets lists them.")
