"""Looks into a database of any version, without the code of any."""

import shutil
import uuid
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy


def is_sqlite(db):
    return "://" not in db


def rows(db, query):
    """Return the rows of a query, as a set."""
    with _connection(db) as connection:
        return {tuple(row) for row in connection.exec_driver_sql(query)}


def columns(db):
    """Return the names of the columns of each table and view."""
    with _connection(db) as connection:
        inspector = sqlalchemy.inspect(connection)
        by_table = {}
        for table in inspector.get_table_names() + inspector.get_view_names():
            by_table[table] = [column["name"] for column in inspector.get_columns(table)]
        return by_table


def copy(db, folder):
    """Return the location of a copy of a database that nothing is using."""
    if is_sqlite(db):
        for path in Path(db).parent.glob(f"{Path(db).name}*"):
            shutil.copy(path, folder)
        return str(folder / Path(db).name)
    server, _, name = db.rpartition("/")
    new_name = f"t{uuid.uuid4().hex}"
    with _connection(f"{server}/postgres") as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {new_name} TEMPLATE {name}")
    return f"{server}/{new_name}"


@contextmanager
def _connection(db):
    url = f"sqlite:///{db}" if is_sqlite(db) else db.replace("://", "+psycopg://", 1)
    engine = sqlalchemy.create_engine(
        url, isolation_level="AUTOCOMMIT", poolclass=sqlalchemy.NullPool
    )
    with engine.connect() as connection:
        yield connection
