"""A catalogue as a librarian handles it, through the public calls."""

import itertools
import re
import tempfile
import textwrap
import threading
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path

from sqlalchemy import Engine, event

import publisher
from publisher.catalogue.storage.database import Database
from publisher.settings import Settings
from publisher.web import create_app

BASE = "https://data.example.org/"
DELETED = "LDR 00000dam##2200000###450#\n"
BOOK = "001 {0}\n200 1# $aBook {0}\n700 #1 $aAuthor {0}$4070\n995 ## $k{0}"


def books(numbers):
    return [BOOK.format(number) for number in numbers]


@contextmanager
def application(settings):
    """The site. Its threads and processes end with the block, and trouble no later test."""
    app = create_app(settings)
    try:
        yield app
    finally:
        app.extensions["sparql"].close()
        app.extensions["cache"].close()
        app.extensions["publisher"].database.close()


_listeners = threading.local()
_SEARCH = re.compile(r"\s*(WITH|SELECT|UPDATE|DELETE)")
# EXPLAIN plans for the values that it is given. A load runs plans that were made without them.
_REPORT_PLANS = """LOAD 'auto_explain';
    SET LOCAL auto_explain.log_min_duration = 0; SET LOCAL auto_explain.log_level = notice"""
_REPORT = re.compile(r"Query Text: (.*?)\n([^\n]*\(cost=.*)", re.DOTALL)


@event.listens_for(Engine, "before_cursor_execute")
def _tell_listener(*arguments):
    if listener := getattr(_listeners, "current", None):
        listener(*arguments)


@contextmanager
def before_each_statement(listener):
    """Those of this thread alone: a site that is still open watches its catalogue in another."""
    _listeners.current = listener
    try:
        yield
    finally:
        _listeners.current = None


@contextmanager
def query_plans():
    """Yields a list that fills with each statement and its plan."""
    plans, reporting = [], set()

    def explain(connection, cursor, statement, parameters, *_):
        if connection.dialect.name == "sqlite":
            if _SEARCH.match(statement):
                rows = cursor.execute(f"EXPLAIN QUERY PLAN {statement}", parameters).fetchall()
                plans.append((statement, "\n".join(row[-1] for row in rows)))
            return
        cursor.execute(_REPORT_PLANS, prepare=False)
        if cursor.connection not in reporting:
            reporting.add(cursor.connection)
            cursor.connection.add_notice_handler(note)

    def note(notice):
        if (found := _REPORT.search(notice.message_primary)) and _SEARCH.match(found[1]):
            plans.append(found.groups())

    with before_each_statement(explain):
        yield plans
    for each in reporting:
        each.remove_notice_handler(note)


def whole_tables(plan):
    """Those that a query plan reads whole. On PostgreSQL, that is a scan with no condition."""
    whole = r"SCAN (\w+)|Scan (?:using \w+ )?on (\w+)\b(?!.*\n\s+Index Cond)"
    return {name for names in re.findall(whole, plan) for name in names}


def migrate(db):
    """Give a new database the schema. Its next load is still a first load."""
    with closing(Database(db)) as database, database.write(create=True):
        pass


@cache
def _empty_sqlite_content():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "catalogue.db")
        migrate(str(path))
        return path.read_bytes()


def empty_sqlite(folder):
    """Put an empty catalogue in a folder that has none, and return its location."""
    path = folder / "catalogue.db"
    with path.open("xb") as file:
        file.write(_empty_sqlite_content())
    return str(path)


class Library:
    """The catalogue at `db`, or else an empty one on SQLite. Its files go in `folder`."""

    def __init__(self, folder, db=None, **settings):
        self.folder = folder
        settings.setdefault("base_uri", BASE)
        self.settings = Settings(db=db or empty_sqlite(folder), **settings)
        self.catalogue = publisher.Catalogue(self.settings)
        self._files = itertools.count(1)

    def file(self, *records):
        """Records in the manual's line format, as a file."""
        path = self.folder / f"export-{next(self._files)}.txt"
        texts = [textwrap.dedent(record).strip() for record in records]
        path.write_text("\n\n".join(texts) + "\n", encoding="utf-8")
        return path

    def load(self, *records, **options):
        options.setdefault("rejects", self.folder / "rejects.txt")
        return self.catalogue.load([self.file(*records)], **options)

    def rows(self, sql):
        database = Database(self.settings.db)
        with database.read() as connection:
            rows = [tuple(row) for row in connection.exec_driver_sql(sql)]
        database.close()
        return rows

    def graph(self):
        """The dump, read back."""
        import rdflib

        path = self.folder / "dump.nt"
        self.catalogue.export(path)
        return rdflib.Graph(store="SimpleMemory").parse(path, format="nt")
