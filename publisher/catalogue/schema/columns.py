"""The kinds of column and table from which the schema is made."""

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

# Keys compare byte by byte on both databases, so that their dumps and pages have one order.
Key = Text().with_variant(Text(collation="C"), "postgresql")
# SQLite makes a primary key the row id only if its type is spelt INTEGER.
Number = BigInteger().with_variant(Integer(), "sqlite")


def key(name: str = "id") -> Column[str]:
    return Column(name, Key, primary_key=True)


def required(name: str, doc: str | None = None, type_: Any = Key) -> Column[Any]:
    return Column(name, type_, nullable=False, doc=doc)


def optional(name: str, doc: str | None = None, type_: Any = Key) -> Column[Any]:
    return Column(name, type_, doc=doc)


def reference(name: str, target: str, type_: Any = Key, **options: Any) -> Column[Any]:
    options.setdefault("nullable", False)
    return Column(name, type_, ForeignKey(target), **options)


def pointer(name: str, target: str, nullable: bool = True) -> Column[str]:
    """A reference whose target may be missing for a while in the course of a load."""
    foreign_key = ForeignKey(target, deferrable=True, initially="DEFERRED")
    return Column(name, Key, foreign_key, nullable=nullable)


def sparse_index(table: str, *columns: str) -> Index:
    """An index that leaves out the many rows where its first column is null."""
    where = text(f"{columns[0]} IS NOT NULL")
    name = f"{table}_by_{'_'.join(columns)}"
    return Index(name, *columns, sqlite_where=where, postgresql_where=where)


def heap(name: str, *items: SchemaItem, doc: str) -> Table:
    """A table of wide rows, or with a number for its key."""
    return Table(name, metadata, *items, info={"doc": doc})


def clustered(name: str, *items: SchemaItem, doc: str) -> Table:
    """A table that SQLite stores in the order of its key."""
    return Table(name, metadata, *items, info={"doc": doc}, sqlite_with_rowid=False)


def repeatable(name: str, *items: SchemaItem, doc: str) -> Table:
    """A repeatable element of a manifestation's description."""
    return clustered(
        name,
        reference("manifestation_id", "manifestation.id", primary_key=True),
        Column("position", Integer, primary_key=True, autoincrement=False),
        *items,
        doc=doc,
    )
