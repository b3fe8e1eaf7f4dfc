"""Runs a user's SQL against the ledger."""

from typing import Any, NamedTuple

import psycopg2
from sqlalchemy import Connection

from ridemarket.errors import InputError


class Rows(NamedTuple):
    columns: list[str]
    rows: list[tuple[Any, ...]]


def run_query(connection: Connection, query: str) -> Rows:
    with connection.begin():
        # The driver's own cursor, so that neither % nor : in the text is taken for a parameter.
        cursor = connection.connection.cursor()
        cursor.execute("SET TRANSACTION READ ONLY; SET LOCAL search_path = ledger")
        try:
            cursor.execute(query)
        except psycopg2.Error as error:
            raise InputError(f"Postgres refused the query: {str(error).strip()}") from None
        if cursor.description is None:
            return Rows([], [])
        return Rows([column[0] for column in cursor.description], list(cursor.fetchall()))
