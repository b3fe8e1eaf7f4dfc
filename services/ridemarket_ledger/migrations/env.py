"""Alembic's entry point. `schema.upgrade` hands it a connection inside a transaction."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], version_table_schema="books")
context.run_migrations()
