"""Connections to Postgres."""

import re
import time
from collections.abc import Iterator
from contextlib import contextmanager

import psycopg2
import sqlalchemy
from sqlalchemy import URL, Connection
from sqlalchemy.exc import ArgumentError, DBAPIError

from ridemarket.errors import InputError, UnavailableError
from ridemarket_runtime.environment import Environment

CONNECT_TIMEOUT_S = 10

# libpq gives a failed connection no code, only these words. Waiting mends none of them.
_REFUSALS = {
    "password": "Check the user and the password in RIDEMARKET_DATABASE_URL.",
    "certificate": (
        "In RIDEMARKET_DATABASE_URL, set sslrootcert to the authority behind the server's "
        "certificate, and the host to a name that it is for. Check any sslcert and sslkey."
    ),
    "pg_hba.conf|does not support SSL": (
        "Check the user and the sslmode in RIDEMARKET_DATABASE_URL against what the server allows."
    ),
}


class Database:
    def __init__(self, environment: Environment) -> None:
        url = _parsed(environment.require("database_url"))
        self.address = f"{url.host or 'its local socket'}:{url.port or 5432}/{url.database or ''}"
        self._engine = sqlalchemy.create_engine(
            url,
            poolclass=sqlalchemy.NullPool,
            hide_parameters=True,
            connect_args={"connect_timeout": CONNECT_TIMEOUT_S, "client_encoding": "utf8"},
        )

    @contextmanager
    def connect(self, patience_s: float = 0) -> Iterator[Connection]:
        """Raises `UnavailableError` if the server cannot be reached, or goes away."""
        with self._connection(deadline=time.monotonic() + patience_s) as connection:
            driver = connection.connection.driver_connection
            try:
                yield connection
            except (DBAPIError, psycopg2.Error) as error:
                if driver is None or driver.closed:
                    connection.invalidate()
                    raise self._unavailable(getattr(error, "orig", error)) from None
                raise

    def _connection(self, deadline: float) -> Connection:
        while True:
            try:
                return self._engine.connect()
            except DBAPIError as error:
                if time.monotonic() > deadline or _way_in(error.orig):
                    raise self._unavailable(error.orig) from None
                time.sleep(0.2)

    def _unavailable(self, cause: object) -> UnavailableError:
        advice = (
            _way_in(cause) or "Check that it is running, and that RIDEMARKET_DATABASE_URL is right."
        )
        return UnavailableError(
            f"Postgres at {self.address} cannot be used ({' '.join(str(cause).split())}). {advice}"
        )


def _way_in(cause: object) -> str | None:
    """What to do, if the server is there and one side has refused the other."""
    return next((way for words, way in _REFUSALS.items() if re.search(words, str(cause))), None)


def _parsed(text: str) -> URL:
    try:
        url = sqlalchemy.make_url(text)
    except (ArgumentError, ValueError):
        url = None
    # A stray @ or / would leave the password in the host or the database, and so in messages.
    if (
        url is None
        or url.get_backend_name() not in ("postgres", "postgresql")
        or text.count("@") != (url.username is not None)
    ):
        raise InputError(
            "RIDEMARKET_DATABASE_URL is not a Postgres URL. Write it as "
            "postgresql://user:password@host:5432/database, with %40 for an @ in the password."
        )
    if "sslrootcert" in url.query and "sslmode" not in url.query:
        # libpq would go on without TLS when the certificate fails, and never check the host name.
        url = url.update_query_dict({"sslmode": "verify-full"})
    return url.set(drivername="postgresql+psycopg2")
