"""The rejects file: what could not be loaded, with reasons, in a form that loads once mended."""

import io
import re
from collections.abc import Iterator
from pathlib import Path
from types import TracebackType
from typing import Self, TextIO

from publisher.errors import InputError
from publisher.marc import stored
from publisher.marc.incoming import Rejected, where
from publisher.marc.stored import FIELD, SUBFIELD
from publisher.marc.syntaxes.lines import NUMBER_TAGS, RAW
from publisher.marc.syntaxes.mnemonics import escape, escape_bytes, mnemonic_for
from publisher.processes.temporary_files import PartialFile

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
        self._partial: PartialFile | None = None
        self._file: TextIO | None = None

    def __enter__(self) -> Self:
        return self

    def add(self, rejected: Rejected) -> None:
        """Write the reason as a comment, and then the record."""
        place = where(rejected.origin, rejected.position, rejected.number, rejected.tag)
        comment = re.sub(r"[\s\x00-\x1f]+", " ", f"# {place}: {rejected.reason}")
        content = rejected.content
        lines = _raw_lines(content) if isinstance(content, bytes) else _marcedit_lines(content)
        try:
            if self._file is None:
                self._file = self._open()
                self._file.write(_HEADER)
            self._file.write("\n".join([comment, *lines, "", ""]))
            self._file.flush()  # A full disk must show now, before the load is committed.
        except OSError as error:
            raise self._write_error(error) from None

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if self._file is None:
            return
        try:
            if self._partial and kind is None:
                self._partial.finish()
            self._file.close()
        except OSError as failure:
            if kind is None:
                raise self._write_error(failure) from None
        finally:
            self._file = None
            if self._partial:
                self._partial.close()

    def _open(self) -> TextIO:
        # A pipe or a device, such as /dev/null, cannot be replaced.
        if self.path.exists() and not self.path.is_file():
            return self.path.open("w", encoding="utf-8", errors="replace")
        self._partial = PartialFile(self.path)
        return io.TextIOWrapper(self._partial.stream, encoding="utf-8", errors="replace")

    def _write_error(self, error: OSError) -> InputError:
        return InputError(f"The rejects file {self.path} cannot be written: {error.strerror}.")


def _marcedit_lines(text: str) -> Iterator[str]:
    """Yield the lines of a record in the stored form, as MarcEdit writes them."""
    leader, *fields = text.split(FIELD)
    yield "=LDR  " + _escape_with_blanks(leader)
    for field in fields:
        tag = stored.tag_of(field)
        head, *subfields = stored.content_of(field).split(SUBFIELD)
        data = escape(head) if tag in NUMBER_TAGS else _escape_with_blanks(head)
        for subfield in subfields:
            data += _MISTAKABLE.sub(mnemonic_for, "$" + escape(subfield))
        yield f"={tag}  " + re.sub(r"\s\Z", mnemonic_for, data)  # Editors trim the ends of lines.


def _escape_with_blanks(text: str) -> str:
    """Escape a leader, indicators or coded data, in which a blank is written as a backslash."""
    return "\\".join(escape(part) for part in text.split(" "))


def _raw_lines(data: bytes) -> Iterator[str]:
    """Yield the =RAW lines that hold these bytes, a line or an ISO 2709 field on each."""
    for line in re.findall(rb"[^\n\x1e]*[\n\x1e]|[^\n\x1e]+", data):
        yield RAW + escape_bytes(line)
