"""Reads a market back from the ledger's public views."""

from collections.abc import Iterator
from dataclasses import fields
from decimal import Decimal
from typing import Any

import grpc
from sqlalchemy import Connection, text
from sqlalchemy.exc import OperationalError, ProgrammingError

from ridemarket.errors import UnavailableError
from ridemarket.market.checks import Checks
from ridemarket.market.folder.layout import DRIVERS, TASKS, Kind, Layout, Record
from ridemarket.market.market import Market
from ridemarket.market.point import Point
from ridemarket.market.settings import Settings
from ridemarket.traces.records import made_unique
from ridemarket_optimizer.capacity import check_count
from ridemarket_optimizer.live import LiveDispatch
from ridemarket_optimizer.refusals import RefusalError
from ridemarket_runtime.database import Database

# One snapshot, so that the tasks and the earnings of a running market belong together.
_BEGIN = """
    SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY;
    SET LOCAL statement_timeout = '60s'
"""
_CASTS = {Kind.TIME: "extract(epoch FROM {})::float8", Kind.AMOUNT: "{}::float8"}


def read_from_ledger(database: Database | None, market_id: str) -> tuple[Market, LiveDispatch]:
    checks = Checks()
    checks.identifier("market_id", market_id)
    checks.finish()
    if database is None:
        raise RefusalError(
            grpc.StatusCode.FAILED_PRECONDITION,
            f"The optimizer has no ledger in which to look for {market_id!r}. "
            "Start it with RIDEMARKET_DATABASE_URL, or send the market itself.",
        )
    try:
        with database.connect() as connection, connection.begin():
            connection.execute(text(_BEGIN))
            return _read(connection, market_id)
    except ProgrammingError as error:
        raise RefusalError(
            grpc.StatusCode.FAILED_PRECONDITION,
            f"The optimizer finds no ledger in its database ({str(error.orig).splitlines()[0]}). "
            "Run `ridemarket serve ledger` there, and allow SELECT in the schema `ledger`.",
        ) from None
    except OperationalError as error:
        cause = str(error.orig).splitlines()[0]
        raise UnavailableError(f"The ledger cannot be read ({cause}). Try again later.") from None


def _read(connection: Connection, market_id: str) -> tuple[Market, LiveDispatch]:
    key = {"market_id": market_id}
    query = text("SELECT * FROM ledger.market_summary WHERE market_id = :market_id")
    if (summary := connection.execute(query, key).one_or_none()) is None:
        raise RefusalError(
            grpc.StatusCode.NOT_FOUND,
            f"The ledger has no market {market_id!r}. "
            'List its markets with: ridemarket sql "SELECT market_id FROM markets"',
        )
    query = text("SELECT count(*) FROM ledger.shifts WHERE market_id = :market_id")
    check_count("drivers", connection.scalar(query, key))
    check_count("tasks", summary.tasks)
    settings = _settings(connection, key)
    live = LiveDispatch(
        profit=float(summary.profit),
        welfare=float(summary.welfare),
        revenue=float(summary.revenue),
        served=summary.served,
        empty_km=summary.empty_km,
        policy=summary.policy,
        task_count=summary.tasks,
        closed=summary.closed,
        settings=settings,
    )
    tasks = _records(connection, "ledger.tasks", TASKS, key)
    drivers = _records(connection, "ledger.shifts", DRIVERS, key)
    return Market(tasks, drivers, settings), live


def _settings(connection: Connection, key: dict[str, str]) -> Settings:
    """The view has a column for each setting."""
    names = ", ".join(field.name for field in fields(Settings))
    query = text(f"SELECT {names} FROM ledger.markets WHERE market_id = :market_id")
    row = connection.execute(query, key).mappings().one()
    values: dict[str, Any] = {k: float(v) if isinstance(v, Decimal) else v for k, v in row.items()}
    return Settings(**values)


def _records(
    connection: Connection, view: str, layout: Layout[Record], key: dict[str, str]
) -> Iterator[Record]:
    """A view has the columns of the market file."""
    names = [column.name for column in layout.columns]
    cells = [_CASTS.get(column.kind, "{}").format(column.name) for column in layout.columns]
    query = text(
        f"SELECT {', '.join(cells)} FROM {view} WHERE market_id = :market_id ORDER BY 2, 1"
    )
    rows = connection.execute(query, key).all()
    # Over a long-lived market a driver has many shifts, and a task id may come round again.
    for unique_id, (_, *others) in zip(made_unique([row[0] for row in rows]), rows, strict=True):
        values: dict[str, Any] = dict(zip(names, (unique_id, *others), strict=True))
        if "pickup_by" in values:
            _fit_ending(values)
        for name in layout.points:
            values[name] = Point(values.pop(f"{name}_lat"), values.pop(f"{name}_lon"))
        yield layout.record(**values)


def _fit_ending(task: dict[str, Any]) -> None:
    """A live ride can end before its window opens, or be cancelled after it closes."""
    if task["finished_at"] is not None:
        task["finished_at"] = max(task["finished_at"], task["pickup_by"] + 1)
    if task["cancelled_at"] is not None:
        task["cancelled_at"] = min(task["cancelled_at"], task["pickup_by"])
