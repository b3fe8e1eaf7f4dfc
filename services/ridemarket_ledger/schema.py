"""Creates the ledger, and keeps it at this version's format."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, text

from ridemarket.errors import UnavailableError

_MIGRATION_LOCK = 0x52494445_00000001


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
                f"{known[0]}. Upgrade ridemarket."
            )
        if stored != known[0]:
            connection.execute(text("CREATE SCHEMA IF NOT EXISTS books"))
            command.upgrade(config, "head")


def _stored_format(connection: Connection) -> str | None:
    if connection.scalar(text("SELECT to_regclass('books.alembic_version')")) is None:
        return None
    stored: str | None = connection.scalar(text("SELECT version_num FROM books.alembic_version"))
    return stored
