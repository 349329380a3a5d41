"""Alembic's entry point. `makeway migrate` hands it a connection that is already in a transaction."""

from alembic import context

from service.store.tables import metadata

context.configure(connection=context.config.attributes["connection"], target_metadata=metadata)
context.run_migrations()
