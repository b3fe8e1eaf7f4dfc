"""Reads back what a market's dispatch came to."""

import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, text

from ridemarket.errors import UnavailableError
from ridemarket.market.evaluation import Earnings
from ridemarket.market.plan import Move, Routes, Stop
from ridemarket.market.point import Point

_FIRST_PROGRESS_S = 20.0
_LATER_PROGRESS_S = 120.0


@dataclass(frozen=True, kw_only=True)
class Outcome(Earnings):
    routes: Routes
    rejections: dict[str, str]
    abandoned: dict[str, str]


def await_decision(connection: Connection, market_id: str, sequence: int) -> None:
    """Wait until the ledger holds this decision, for as long as it keeps getting closer."""
    query = text("SELECT last_sequence FROM books.markets WHERE market_id = :market_id")
    halt_query = text("SELECT reason FROM books.halts WHERE market_id = :market_id")
    stored, deadline = 0, time.monotonic() + _FIRST_PROGRESS_S
    while stored < sequence:
        with connection.begin():
            now_stored = connection.scalar(query, {"market_id": market_id}) or 0
            halted = connection.scalar(halt_query, {"market_id": market_id})
        if halted:
            raise UnavailableError(
                f"The ledger has stopped recording {market_id!r}: {halted}. "
                "Use a new market id, or see docs/ledger.md on halted markets."
            )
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
    def rows(query: str) -> Sequence[Any]:
        return connection.execute(text(query), {"market_id": market_id}).all()

    with connection.begin():
        (summary,) = rows("SELECT * FROM ledger.market_summary WHERE market_id = :market_id")
        tasks = rows("""
            SELECT task_id, status, reason FROM books.tasks
            WHERE market_id = :market_id ORDER BY number
        """)
        # A driver's finished rides and moves are decided in the order in which they happen.
        stops = rows("""
            SELECT driver_id, number, task_id, NULL AS end_lat, NULL AS end_lon, NULL AS departs_at
            FROM books.postings
            WHERE market_id = :market_id AND kind = 'fare' AND account = 'driver' AND NOT reversal
            UNION ALL
            SELECT driver_id, number, NULL, end_lat, end_lon, departs_at
            FROM books.moves WHERE market_id = :market_id
            ORDER BY number
        """)
    routes: dict[str, list[Stop]] = defaultdict(list)
    for stop in stops:
        routes[stop.driver_id].append(
            stop.task_id or Move(Point(stop.end_lat, stop.end_lon), stop.departs_at.timestamp())
        )
    return Outcome(
        profit=float(summary.profit),
        welfare=float(summary.welfare),
        revenue=float(summary.revenue),
        served=summary.served,
        empty_km=summary.empty_km,
        routes=dict(sorted(routes.items())),
        rejections={task.task_id: task.reason for task in tasks if task.reason},
        abandoned={
            t.task_id: t.status.upper() for t in tasks if t.status in ("cancelled", "no_show")
        },
    )
