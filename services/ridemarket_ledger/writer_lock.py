"""One ledger service writes at a time. Others stand by, and take over when it goes."""

from sqlalchemy import Connection, text

_KEY = {"high": 0x52494445, "low": 2}


def try_to_become_writer(connection: Connection) -> bool:
    """The lock lasts as long as the connection."""
    with connection.begin():
        return bool(connection.scalar(text("SELECT pg_try_advisory_lock(:high, :low)"), _KEY))


def has_writer(connection: Connection) -> bool:
    query = text("""
        SELECT count(*) FROM pg_locks JOIN pg_database ON pg_database.oid = database
        WHERE locktype = 'advisory' AND classid = :high AND objid = :low AND objsubid = 2
          AND datname = current_database()
    """)
    with connection.begin():
        return bool(connection.scalar(query, _KEY))
