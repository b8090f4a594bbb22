"""The kinds of column and table from which the schema is made. Each must be described."""

from typing import Any

from sqlalchemy import BigInteger, Column, ForeignKey, Index, Integer, MetaData, Table, Text, text
from sqlalchemy.schema import SchemaItem

metadata = MetaData(
    naming_convention={
        "pk": "%(table_name)s_pkey",
        "fk": "%(table_name)s_%(column_0_name)s_fkey",
        "ix": "%(table_name)s_by_%(column_0_N_name)s",
        "ck": "%(table_name)s_%(constraint_name)s",
    }
)

# Text compares byte by byte on both databases, so that their dumps and pages have one order.
ByteOrderedText = Text().with_variant(Text(collation="C"), "postgresql")
# SQLite makes a primary key the row id only if its type is spelt INTEGER.
Integer64 = BigInteger().with_variant(Integer(), "sqlite")


def key(
    name: str, doc: str, type_: Any = ByteOrderedText, *, to: ForeignKey | None = None
) -> Column[Any]:
    """Make a column of the primary key."""
    return _column(name, doc, type_, to, primary_key=True, autoincrement=False)


def required(
    name: str, doc: str, type_: Any = ByteOrderedText, *, to: ForeignKey | None = None
) -> Column[Any]:
    """Make a column that is never null."""
    return _column(name, doc, type_, to, nullable=False)


def optional(
    name: str, doc: str, type_: Any = ByteOrderedText, *, to: ForeignKey | None = None
) -> Column[Any]:
    """Make a column that is null where the value is None or an empty text."""
    return _column(name, doc, type_, to, nullable=True)


def deferred(target: str) -> ForeignKey:
    """Make a foreign key that need hold only when a load ends: it replaces rows in any order."""
    return ForeignKey(target, deferrable=True, initially="DEFERRED")


def sparse_index(table: str, first_column: str, *other_columns: str) -> Index:
    """Make an index that leaves out the many rows where its first column is null."""
    columns = [first_column, *other_columns]
    where = text(f"{first_column} IS NOT NULL")
    name = f"{table}_by_{'_'.join(columns)}"
    return Index(name, *columns, sqlite_where=where, postgresql_where=where)


def heap(name: str, *items: SchemaItem, doc: str) -> Table:
    """Make a table of wide rows, or with a number for its key."""
    return Table(name, metadata, *items, info={"doc": doc})


def clustered(name: str, *items: SchemaItem, doc: str) -> Table:
    """Make a table that SQLite stores in the order of its key."""
    return Table(name, metadata, *items, info={"doc": doc}, sqlite_with_rowid=False)


def repeatable(name: str, *items: SchemaItem, doc: str) -> Table:
    """Make the table of a repeatable element of a manifestation's description."""
    return clustered(
        name,
        key("manifestation_id", "The manifestation described", to=ForeignKey("manifestation.id")),
        key("position", "Its place among that manifestation's rows here, from 0", Integer),
        *items,
        doc=doc,
    )


def _column(name: str, doc: str, type_: Any, to: ForeignKey | None, **options: Any) -> Column[Any]:
    foreign_keys = [] if to is None else [to]
    return Column(name, type_, *foreign_keys, doc=doc, **options)
