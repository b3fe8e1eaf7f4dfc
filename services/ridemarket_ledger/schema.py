"""Creates the ledger, and keeps it at this version's format."""

from contextlib import suppress
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, text
from sqlalchemy.exc import IntegrityError, ProgrammingError

from ridemarket.errors import UnavailableError

FORMAT = "2"
"""The revision of the newest migration."""
READER = "ledger_reader"
_MIGRATION_LOCK = 0x52494445_00000001
_READER_IS_ADMITTED = text(f"""
    SELECT bool_and(has_table_privilege(pg_roles.oid, pg_class.oid, 'SELECT'))
    FROM pg_roles, pg_class
    WHERE rolname = '{READER}' AND relnamespace = 'ledger'::regnamespace
""")
_ADMIT_READER = (
    f"CREATE ROLE {READER} NOLOGIN",
    f"GRANT USAGE ON SCHEMA ledger, books TO {READER}",
    f"GRANT SELECT ON ALL TABLES IN SCHEMA ledger TO {READER}",
    f"GRANT SELECT ON books.alembic_version TO {READER}",
    f"GRANT {READER} TO CURRENT_USER",
)


def upgrade(connection: Connection) -> None:
    """Safe when several services start together: one migrates while the others wait."""
    config = Config(attributes={"connection": connection})
    location = str(Path(__file__).with_name("migrations"))
    config.set_main_option("script_location", location.replace("%", "%%"))
    known = [script.revision for script in ScriptDirectory.from_config(config).walk_revisions()]
    with connection.begin():
        connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _MIGRATION_LOCK})
        stored = _stored_format(connection)
        if stored is not None and stored not in known:
            raise UnavailableError(
                f"The ledger has format {stored}, and this version of ridemarket reads up to "
                f"{FORMAT}. Upgrade ridemarket."
            )
        if stored != FORMAT:
            connection.execute(text("CREATE SCHEMA IF NOT EXISTS books"))
            command.upgrade(config, FORMAT)
        _admit_reader(connection)


def _admit_reader(connection: Connection) -> None:
    """Roles belong to the server and not to the database, so a restored dump may lack this one."""
    if connection.scalar(_READER_IS_ADMITTED):
        return
    for statement in _ADMIT_READER:
        # It may exist already, or this user may not manage roles. `sql` is read-only regardless.
        with suppress(IntegrityError, ProgrammingError), connection.begin_nested():
            connection.execute(text(statement))


def _stored_format(connection: Connection) -> str | None:
    if connection.scalar(text("SELECT to_regclass('books.alembic_version')")) is None:
        return None
    stored: str | None = connection.scalar(text("SELECT version_num FROM books.alembic_version"))
    return stored
