"""Runs the migrations on the connection, and in the transaction, that the caller opened."""

from alembic import context

connection = context.config.attributes["connection"]
if connection.dialect.name == "sqlite":
    # Alembic alters a table by copying, dropping and renaming it. Unless told this, SQLite
    # refuses the rename because a view, ours or a librarian's, names the table just dropped.
    connection.exec_driver_sql("PRAGMA legacy_alter_table = ON")

context.configure(connection=connection, render_as_batch=True)
with context.begin_transaction():
    context.run_migrations()
