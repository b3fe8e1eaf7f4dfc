"""Runs the queries in `queries/` against the ledger's public views."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from decimal import Decimal
from functools import cache
from http import HTTPStatus
from importlib.resources import files
from typing import Any

from sqlalchemy import Connection, TextClause, text
from sqlalchemy.exc import OperationalError, ProgrammingError

from ridemarket.errors import UnavailableError
from ridemarket_console.refusal import RefusalError
from ridemarket_runtime.database import Database

MAX_ROWS = 100_000
MAX_READERS = 8
"""However many people watch, the ledger keeps the rest of Postgres's connections."""
_QUEUE_S = 5

# The statistics know nothing of a market that has just opened. Taking it for a single row,
# Postgres would join with nested loops, in quadratic time.
_BEGIN = text("""
    SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY;
    SET LOCAL statement_timeout = '10s';
    SET LOCAL enable_nestloop = off;
    SET LOCAL jit = off
""")

Row = dict[str, Any]
"""Ready for JSON: times are Unix seconds, and amounts are floats."""


class Snapshot:
    """One market at one instant, so that the results of several queries belong together."""

    def __init__(self, connection: Connection, market_id: str | None) -> None:
        self._connection, self.market_id = connection, market_id

    def rows(self, query: str, **parameters: object) -> list[Row]:
        arguments = {"market_id": self.market_id, **parameters}
        result = self._connection.execute(_statement(query), arguments)
        if result.rowcount > MAX_ROWS:
            raise RefusalError(
                HTTPStatus.UNPROCESSABLE_ENTITY,
                f"Market {self.market_id!r} has over {MAX_ROWS:,} shifts, tasks or moves at once, "
                "which is more than the console shows. Read it with `ridemarket sql`.",
            )
        names = list(result.keys())
        return [dict(zip(names, map(_plain, row), strict=True)) for row in result]

    def row(self, query: str, **parameters: object) -> Row | None:
        return next(iter(self.rows(query, **parameters)), None)


class Ledger:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._readers = threading.Semaphore(MAX_READERS)

    @contextmanager
    def snapshot(self, market_id: str | None = None) -> Iterator[Snapshot]:
        if not self._readers.acquire(timeout=_QUEUE_S):
            raise UnavailableError(
                f"The console is busy with {MAX_READERS} other reads of the ledger. Try again."
            )
        try:
            with self._database.connect() as connection, connection.begin():
                connection.execute(_BEGIN)
                yield Snapshot(connection, market_id)
        except ProgrammingError as error:
            raise UnavailableError(
                f"The console finds no ledger that it can read at {self._database.address} "
                f"({_cause(error)}). Run `ridemarket serve ledger` there, and grant the console's "
                "user the role ledger_reader."
            ) from None
        except OperationalError as error:
            raise UnavailableError(f"The ledger cannot be read ({_cause(error)}).") from None
        finally:
            self._readers.release()


@cache
def _statement(query: str) -> TextClause:
    prelude, body = (
        files("ridemarket_console").joinpath(f"queries/{name}.sql").read_text()
        for name in ("prelude", query)
    )
    return text(f"{prelude} SELECT * FROM (\n{body}) AS result LIMIT {MAX_ROWS + 1}")


def _plain(value: object) -> object:
    if isinstance(value, datetime):
        return value.timestamp()
    return float(value) if isinstance(value, Decimal) else value


def _cause(error: OperationalError | ProgrammingError) -> str:
    return str(error.orig).splitlines()[0]
