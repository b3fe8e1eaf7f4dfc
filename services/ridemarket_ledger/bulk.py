"""Appends rows with COPY, which is several times faster than any INSERT."""

import csv
import io
from collections.abc import Iterable, Sequence

from msgspec import Struct
from msgspec.structs import astuple
from sqlalchemy import Connection


def copy_rows(
    connection: Connection, table: str, columns: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """None and the empty string both become NULL. `table` and `columns` are trusted."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(rows)
    if buffer.tell():
        buffer.seek(0)
        statement = f"COPY {table} ({', '.join(columns)}) FROM STDIN (FORMAT csv)"
        connection.connection.cursor().copy_expert(statement, buffer)


def copy_structs(
    connection: Connection, table: str, market_id: str, kind: type[Struct], rows: Iterable[Struct]
) -> None:
    columns = ("market_id", *kind.__struct_fields__)
    copy_rows(connection, table, columns, ((market_id, *astuple(row)) for row in rows))
