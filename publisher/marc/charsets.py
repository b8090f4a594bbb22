"""Bytes to text, record by record. The bytes decide, since declarations are often wrong."""

import codecs
import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress

from publisher.errors import UsageError
from publisher.marc.drafts import BadRecord
from publisher.marc.incoming import Repair
from publisher.marc.plausibility import ABSURD, CANDIDATES, CYRILLIC, ISO_5426, WESTERN, oddness

Decoded = tuple[str, tuple[Repair, ...]]

_ASCII = "".join(map(chr, range(0x1D, 0x7F)))
_SAME_AS = {"cp1251": CYRILLIC, "cp1252": WESTERN, "iso8859-1": WESTERN}
_TAG = re.compile(rb"""\x1e(\w{3})|tag=["'](\w{3})|"(\d{3})"\s*:|(?:^|\n)[ =]*(\d{3})\b""")
# A lone byte that is a Latin-1 letter, and not the start of a common character in UTF-8.
_LATIN_1_LETTER = re.compile("(?<![\udc80-\udcff])[\udcc7-\udccf\udcd2-\udcfc](?![\udc80-\udcbf])")
_ADVICE = "name the character set with --encoding"
_ISO_2022_ESCAPE = re.compile(rb"\x1b[$()*+,\-./]{1,2}[@-~]")
_DECLARES_CYRILLIC = re.compile(rb"\x1e100..\x1fa.{26}(..)?89")
_VALUE = re.compile(rb'(?<=[\x1f$].)[^\x1e\x1f\n<>$"]+|(?<![\x1f$])[^\x1e\x1f\n<>$"]+')


def codec(name: str) -> str | None:
    """The standard name of an encoding, however it is spelt; None if it always shows by itself."""
    if re.sub(r"[\W_]", "", name).lower() == "iso5426":
        return ISO_5426
    with suppress(LookupError, ValueError):
        found = codecs.lookup(name).name
        if found.startswith(("utf-16", "utf-32")):
            return None
        # Every syntax is cut up while still in bytes, which needs ASCII to be itself.
        if "escape" not in found and _ASCII.encode().decode(found) == _ASCII:
            return _SAME_AS.get(found, found)
    raise UsageError(
        f"--encoding {name!r} is not a character set that can be read. "
        "Try utf-8, iso5426, windows-1252, windows-1251 or iso-8859-2."
    )


class Decoder:
    """Decodes the records of one file, letting the clear cases settle the doubtful ones."""

    def __init__(self, encoding: str | None = None) -> None:
        self.encoding = encoding
        self._clear_cases: Counter[str] = Counter()

    def declare(self, name: str) -> None:
        """Heed an XML declaration, unless the user named an encoding."""
        try:
            declared = codec(name)
        except UsageError:
            return
        if declared and not self.encoding and not declared.startswith(("utf", "ascii")):
            self.encoding = declared

    def preview(self, samples: Iterable[bytes]) -> None:
        """Look ahead, so that the first records gain from the evidence of later ones."""
        for sample in samples:
            if _stray_bytes(sample) > _utf8_characters(sample):
                self._rank(sample)

    def decode(self, data: bytes) -> Decoded:
        if b"\x1b" in data and _ISO_2022_ESCAPE.search(data):
            raise BadRecord(
                "the record switches character sets with ISO 2022 escapes; export it in UTF-8"
            )
        try:
            # Text in any other character set is as good as never valid UTF-8.
            return data.decode(), ()
        except UnicodeDecodeError as error:
            first_bad = error.start
        if self.encoding:
            return _as_named(data, self.encoding), ()
        mostly_utf8 = _utf8_characters(data) >= _stray_bytes(data)
        return (self._patchwork if mostly_utf8 else self._guess)(data, _tag_at(data, first_bad))

    def _rank(self, data: bytes) -> list[str]:
        """The candidates that fit about equally well, the likeliest first."""
        penalties, words = oddness(data)
        best = min(penalties.values(), default=0)
        if best >= ABSURD * max(words * 0.6, 1):
            return []
        close = [name for name in penalties if penalties[name] < best + ABSURD]
        if len(close) == 1:
            self._clear_cases[close[0]] += 1
        return sorted(close, key=lambda name: (not self._clear_cases[name], penalties[name]))

    def _guess(self, data: bytes, tag: str) -> Decoded:
        usual = [name for name, count in self._clear_cases.most_common(1) if count >= 3]
        ranked = self._rank(data)
        readings = {name: text for name in ranked or usual if (text := _attempt(name, data))}
        if not readings:
            known = "UTF-8, ISO 5426, Windows-1252 or Windows-1251"
            raise BadRecord(f"these bytes are not {known}; {_ADVICE}", tag)
        name, text = next(iter(readings.items()))
        rivals = [other for other in readings if readings[other] != text]
        if self._clear_cases[name]:
            rivals = [other for other in rivals if self._clear_cases[other]]
        if rivals or not ranked:
            detail = f"read as {name}" + "".join(f", could be {other}" for other in rivals)
            return text, (Repair(f"ambiguous character set: {_ADVICE}", tag, detail),)
        if name == ISO_5426 or (name == CYRILLIC and _DECLARES_CYRILLIC.search(data)):
            return text, ()
        # Code pages for other languages look much like these, so the guess is always told.
        return text, (Repair(f"read as {name}: if that is wrong, {_ADVICE}", tag),)

    def _patchwork(self, data: bytes, tag: str) -> Decoded:
        """UTF-8 in which some values were cut short, or came from another character set."""
        repairs = {Repair("UTF-8 mixed with other bytes", tag): None}

        def mended(match: re.Match[bytes]) -> bytes:
            value = match[0]
            if not _stray_bytes(value):
                return value
            if not _utf8_characters(value) and not _cut_short(value):
                with suppress(BadRecord):
                    text, more = self._guess(value, tag)
                    repairs.update(dict.fromkeys(more))
                    return text.encode()
            text = value.decode(errors="surrogateescape")
            text = _LATIN_1_LETTER.sub(lambda letter: chr(ord(letter[0]) - 0xDC00), text)
            return text.encode(errors="surrogateescape")

        return _VALUE.sub(mended, data, 10_000).decode(errors="replace"), tuple(repairs)


def _as_named(data: bytes, encoding: str) -> str:
    try:
        return CANDIDATES[encoding](data) if encoding in CANDIDATES else data.decode(encoding)
    except UnicodeDecodeError as error:
        reason = f"byte 0x{error.object[error.start]:02X} is not valid in {encoding}; {_ADVICE}"
        raise BadRecord(reason, _tag_at(data, data.find(error.object) + error.start)) from None


def _attempt(name: str, data: bytes) -> str | None:
    try:
        return CANDIDATES[name](data)
    except UnicodeError:
        return None


def _stray_bytes(data: bytes) -> int:
    return len(data) - len(data.decode(errors="ignore").encode())


def _utf8_characters(data: bytes) -> int:
    text = data.decode(errors="replace").replace("\ufffd", "")
    return len(text) - len(text.encode("ascii", "ignore"))


def _cut_short(value: bytes) -> bool:
    return value[:-1].isascii() and 0xC2 <= value[-1] <= 0xC5


def _tag_at(data: bytes, offset: int) -> str:
    tags = _TAG.findall(data, max(offset - 10_000, 0), offset)
    return b"".join(tags[-1]).decode() if tags else ""
