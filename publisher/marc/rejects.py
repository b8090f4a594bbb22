"""The rejects file: what could not be loaded, with reasons, in a form that loads once mended."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from types import TracebackType
from typing import Self, TextIO

from publisher.errors import InputError
from publisher.marc.incoming import Rejected, where
from publisher.marc.lines import RAW
from publisher.marc.mnemonics import mnemonic, spell, spell_bytes
from publisher.marc.stored import FIELD, SUBFIELD

# What the reader would take for a non-sorting mark, or tidy as an embedded field.
_MISTAKABLE = re.compile(r"(?<!^\$)N(?=S[BE])|(?<=^\$1)(?!00|\d{3}[\d ]{2}$)\d")
_HEADER = """\
# Records that were not loaded, in MarcEdit's text form. Mend them here and load this file.
# A \\ is a blank, and {dollar} or {U+000A} one character. =RAW lines hold bytes as they came.

"""


class Rejects:
    """Writes `path` when the block ends without an error, if anything was added."""

    def __init__(self, path: Path) -> None:
        self.path = path
        # A pipe or a device, such as /dev/null, cannot be replaced.
        self._direct = path.exists() and not path.is_file()
        self._partial = path if self._direct else path.with_name(f".{path.name}.{os.getpid()}.part")
        self._file: TextIO | None = None

    def __enter__(self) -> Self:
        return self

    def add(self, rejected: Rejected) -> None:
        place = where(rejected.origin, rejected.position, rejected.number, rejected.tag)
        comment = re.sub(r"[\s\x00-\x1f]+", " ", f"# {place}: {rejected.reason}")
        content = rejected.content
        lines = _raw(content) if isinstance(content, bytes) else _marcedit(content)
        try:
            if self._file is None:
                self._file = self._partial.open("w", encoding="utf-8", errors="replace")
                self._file.write(_HEADER)
            self._file.write("\n".join([comment, *lines, "", ""]))
            self._file.flush()  # A full disk must show now, before the load is committed.
        except OSError as error:
            raise self._failure(error) from None

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if self._file is None:
            return
        try:
            self._file.close()
            if kind is None and not self._direct:
                self._partial.replace(self.path)
        except OSError as failure:
            if kind is None:
                raise self._failure(failure) from None
        finally:
            self._file = None
            if not self._direct:
                self._partial.unlink(missing_ok=True)

    def _failure(self, error: OSError) -> InputError:
        return InputError(f"The rejects file {self.path} cannot be written: {error.strerror}.")


def _marcedit(text: str) -> Iterator[str]:
    leader, *fields = text.split(FIELD)
    yield "=LDR  " + _blanks(leader)
    for field in fields:
        tag = field[:3]
        head, *subfields = field[3:].split(SUBFIELD)
        data = spell(head) if tag in ("001", "003") else _blanks(head)
        data += "".join(_MISTAKABLE.sub(mnemonic, "$" + spell(part)) for part in subfields)
        yield f"={tag}  " + re.sub(r"\s\Z", mnemonic, data)  # Editors trim the ends of lines.


def _blanks(text: str) -> str:
    return "\\".join(map(spell, text.split(" ")))


def _raw(data: bytes) -> Iterator[str]:
    for line in re.findall(rb"[^\n\x1e]*[\n\x1e]|[^\n\x1e]+", data):
        yield RAW + spell_bytes(line)
