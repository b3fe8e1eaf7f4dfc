"""Reads back what a market's dispatch came to."""

import time
from collections import defaultdict
from dataclasses import dataclass

from sqlalchemy import Connection, text

from ridemarket.errors import UnavailableError
from ridemarket.market.evaluation import Earnings
from ridemarket.market.plan import Routes

_FIRST_PROGRESS_S = 20.0
_LATER_PROGRESS_S = 120.0


@dataclass(frozen=True, kw_only=True)
class Outcome(Earnings):
    routes: Routes
    rejections: dict[str, str]


def await_decision(connection: Connection, market_id: str, sequence: int) -> None:
    """Wait until the ledger holds this decision, for as long as it keeps getting closer."""
    query = text("SELECT last_sequence FROM books.markets WHERE market_id = :market_id")
    stored, deadline = 0, time.monotonic() + _FIRST_PROGRESS_S
    while stored < sequence:
        with connection.begin():
            now_stored = connection.scalar(query, {"market_id": market_id}) or 0
        if now_stored > stored:
            stored, deadline = now_stored, time.monotonic() + _LATER_PROGRESS_S
        elif time.monotonic() > deadline:
            raise UnavailableError(
                f"The ledger holds {stored:,} of the {sequence:,} decisions of {market_id!r}, and "
                "is getting no more. Start it with `ridemarket serve ledger`: nothing is lost."
            )
        else:
            time.sleep(0.05)


def read_outcome(connection: Connection, market_id: str) -> Outcome:
    key = {"market_id": market_id}
    with connection.begin():
        summary = connection.execute(
            text("SELECT * FROM ledger.market_summary WHERE market_id = :market_id"), key
        ).one()
        rides = connection.execute(
            text("""
                SELECT driver_id, task_id FROM ledger.assignments
                WHERE market_id = :market_id ORDER BY driver_id, pickup_by
            """),
            key,
        ).all()
        rejections = connection.execute(
            text("""
                SELECT task_id, reason FROM ledger.rejections
                WHERE market_id = :market_id ORDER BY sequence
            """),
            key,
        ).all()
    routes = defaultdict(list)
    for ride in rides:
        routes[ride.driver_id].append(ride.task_id)
    return Outcome(
        profit=float(summary.profit),
        welfare=float(summary.welfare),
        revenue=float(summary.revenue),
        served=summary.served,
        empty_km=summary.empty_km,
        routes=routes,
        rejections={row.task_id: row.reason for row in rejections},
    )
