"""What the tests of storage do to a SQLite file, and ask of it."""

import sqlite3
import subprocess
from contextlib import closing

OLD = ["old"]
NEW = [f"new{number:03}" for number in range(120)]
NUMBERS = "SELECT number FROM record ORDER BY number"


def replace(how, new, path):
    """Run `mv` or `cp`. To copy in this process would drop the locks of its connections."""
    subprocess.run([how, new, path], check=True)


def numbers(connection):
    return list(connection.exec_driver_sql(NUMBERS).scalars())


def numbers_in_whole_file(path):
    """The records that any SQLite program finds, in a file that it finds undamaged."""
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        return [number for (number,) in connection.execute(NUMBERS)]


def log_size(path):
    return path.with_name(f"{path.name}-wal").stat().st_size


def status(http, number):
    """What the site answers for the page of a record."""
    return http.get(f"/manifestation/{number}.html").status_code
