"""Runs a user's SQL against the ledger."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import psycopg2
from sqlalchemy import Connection

from ridemarket.errors import InputError
from ridemarket_ledger.schema import READER

_BEGIN = f"""
    SET TRANSACTION READ ONLY;
    SET LOCAL search_path = ledger;
    SET LOCAL timezone = 'UTC';
    SELECT set_config('role', rolname, true) FROM pg_roles
    WHERE rolname = '{READER}' AND pg_has_role(oid, 'MEMBER')
      AND has_schema_privilege(oid, 'ledger', 'USAGE')
"""
_FETCH = "FETCH 5000 FROM result"
_ADVICE = "Give one statement that only reads, such as SELECT * FROM market_summary."


class Rows(NamedTuple):
    columns: list[str]
    rows: Iterator[tuple[Any, ...]]


@contextmanager
def run_query(connection: Connection, query: str) -> Iterator[Rows]:
    """The rows are fetched as they are read, so a result may be larger than memory."""

    def stream() -> Iterator[tuple[Any, ...]]:
        while rows := cursor.fetchall():
            yield from rows
            cursor.execute(_FETCH)

    with connection.begin():
        cursor: Any = connection.connection.cursor()
        try:
            cursor.execute(_BEGIN)
            cursor.execute("SELECT books.open_query(%s)", [query])
            cursor.execute(_FETCH)
            yield Rows([column.name for column in cursor.description], stream())
        except psycopg2.Error as error:
            if not error.pgcode or cursor.connection.closed:
                raise
            raise InputError(_explained(error, query)) from None
        except (UnicodeError, OverflowError, ValueError) as error:
            raise InputError(f"The query or its result cannot be read ({error}).") from None


def _explained(error: psycopg2.Error, query: str) -> str:
    told, place = error.diag, ""
    if told.internal_position and told.internal_query == query:
        place = f" at {query[int(told.internal_position) - 1 :][:30]!r}"
    return (
        f"Postgres refused the query{place}: {told.message_primary}. {told.message_hint or _ADVICE}"
    )
