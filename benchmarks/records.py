"""ISO 2709 files of each size: grown from the reference corpus, or cut from a given export."""

import hashlib
import re
import sys
from itertools import islice
from pathlib import Path

from benchmarks.measure import note, run
from publisher.marc import files, stored
from publisher.marc.incoming import Incoming

GROW = Path(__file__).resolve().parents[2] / "shared" / "tools" / "grow.py"


class NotMeasured(Exception):
    """Something is not installed. The text says how to get it."""


class Records:
    def __init__(self, folder, given):
        self.folder, self.name, self.total = folder, "grown", None
        if given:
            with given.open("rb") as content:
                self.name = hashlib.file_digest(content, "sha256").hexdigest()[:12]
            self._whole = given if _is_iso(given) else self._converted(given)
            self.total = sum(1 for _ in split(self._whole))

    def file(self, size):
        """A smaller file is always the start of a larger one."""
        path = self.folder / f"{self.name}-{size}.mrc"
        if not path.exists():
            note(f"Writing {size:,} records")
            draft = path.with_suffix(".part")
            if self.total:
                write(draft, islice(split(self._whole), size))
            elif GROW.exists():
                run(sys.executable, GROW, size, draft)
            else:
                raise NotMeasured("../shared/tools/grow.py is absent. Give an export with --file.")
            draft.replace(path)
        return path

    def _converted(self, given):
        """The peers read only ISO 2709."""
        return write(self.folder / f"{self.name}.mrc", map(as_iso, texts(given)))


def split(path):
    rest = b""
    with path.open("rb") as stream:
        while block := stream.read(1 << 20):
            *whole, rest = (rest + block).split(b"\x1d")
            yield from (record.lstrip(b"\r\n") + b"\x1d" for record in whole)


def write(path, records):
    with Path(path).open("wb") as out:
        out.writelines(records)
    return Path(path)


def texts(path):
    return (each.text for each in files.read([path]) if isinstance(each, Incoming))


def as_iso(text):
    record = stored.parse(text)
    record.to_unicode, record.force_utf8 = False, True  # Or pymarc overwrites leader/09.
    return record.as_marc()


def _is_iso(path):
    with path.open("rb") as stream:
        return bool(re.match(rb"\d{5}.{7}\d{5}[^\n]*\x1e", stream.read(100_000), re.DOTALL))
