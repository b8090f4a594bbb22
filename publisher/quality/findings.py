"""The findings of a report, kept in a temporary file so that a long report needs no memory."""

import sqlite3
import weakref
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from publisher.errors import PublisherError
from publisher.quality.rules import RULES


class Finding(NamedTuple):
    """A fault as the report gives it. Every field is plain text."""

    rule: str
    severity: str
    source: str
    record: str
    """The 001, or the ID of a record that has none."""
    tag: str
    message: str


_CREATE = f"CREATE TABLE finding ({', '.join(Finding._fields)})"
_INSERT = f"INSERT INTO finding VALUES ({', '.join(f':{name}' for name in Finding._fields)})"


class Findings:
    """Findings in order of rule, then of record. They can be iterated over any number of times."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        # Given no name, SQLite spills to a file that it removes itself.
        self._database = sqlite3.connect("", check_same_thread=False)
        weakref.finalize(self, self._database.close)
        self._database.row_factory = sqlite3.Row
        self._database.execute(_CREATE)
        self._database.execute("CREATE INDEX ordered ON finding (rule, source, record)")
        for finding in findings:
            self._add(finding)
        counts = dict(self._database.execute("SELECT rule, count(*) FROM finding GROUP BY rule"))
        self.counts: dict[str, int] = {rule: counts[rule] for rule in RULES if rule in counts}
        """How many findings each rule has, if it has any. The gravest rule comes first."""

    def _add(self, finding: Finding) -> None:
        try:
            self._database.execute(_INSERT, finding._asdict())
        except sqlite3.OperationalError as error:
            raise PublisherError(
                f"The findings cannot be kept in a temporary file ({error}). "
                "Make room, or name another folder in TMPDIR."
            ) from error

    def __iter__(self) -> Iterator[Finding]:
        query = "SELECT * FROM finding WHERE rule = ? ORDER BY source, record, rowid"
        for rule in self.counts:
            for row in self._database.execute(query, [rule]):
                yield Finding(**row)

    def __len__(self) -> int:
        return sum(self.counts.values())
