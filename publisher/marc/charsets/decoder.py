"""Bytes to text, record by record. The bytes decide, since declarations are often wrong."""

import codecs
import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from publisher.errors import UsageError
from publisher.marc.charsets.plausibility import (
    ABSURD,
    CANDIDATES,
    CYRILLIC,
    ISO_5426,
    WESTERN,
    score,
)
from publisher.marc.incoming import Repair
from publisher.marc.raw_record import BadRecord

_ASCII = bytes(range(0x1D, 0x7F)).decode()
_SAME_AS = {"cp1251": CYRILLIC, "cp1252": WESTERN, "iso8859-1": WESTERN}
# A tag in ISO 2709, XML, JSON or a line format.
_TAG = re.compile(rb"""\x1e(\w{3})|tag=["'](\w{3})|"(\d{3})"\s*:|(?:^|\n)[ =]*(\d{3})\b""")
# A lone byte that is a Latin-1 letter, and not the start of a common character in UTF-8.
_LATIN_1_LETTER = re.compile("(?<![\udc80-\udcff])[\udcc7-\udccf\udcd2-\udcfc](?![\udc80-\udcbf])")
_ADVICE = "name the character set with --encoding"
_ISO_2022_ESCAPE = re.compile(rb"\x1b[$()*+,\-./]{1,2}[@-~]")
_DECLARES_CYRILLIC = re.compile(rb"\x1e100..\x1fa.{26}(..)?89")
# The text between two pieces of structure, in any syntax.
_VALUE = re.compile(rb'(?<=[\x1f$].)[^\x1e\x1f\n<>$"]+|(?<![\x1f$])[^\x1e\x1f\n<>$"]+')
_MAX_VALUES_MENDED = 10_000
_CASES_TO_SET_A_HABIT = 3
"""After this many clear records, a file's usual character set is tried on bytes that fit none."""


class Decoded(NamedTuple):
    """The text of a record, and warnings of whatever was guessed."""

    text: str
    repairs: tuple[Repair, ...] = ()


def codec_name(name: str) -> str | None:
    """Return the standard name of an encoding, however it is spelt, or raise UsageError.

    Return None for UTF-16 and UTF-32, which are recognised without being named.
    """
    if re.sub(r"[\W_]", "", name).lower() == "iso5426":
        return ISO_5426
    with suppress(LookupError, ValueError):
        codec = codecs.lookup(name).name
        if codec.startswith(("utf-16", "utf-32")):
            return None
        # Every syntax is cut up while still in bytes, which needs ASCII to be itself.
        if "escape" not in codec and _ASCII.encode().decode(codec) == _ASCII:
            return _SAME_AS.get(codec, codec)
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
        """Use the encoding of an XML declaration, unless one is already named."""
        try:
            declared = codec_name(name)
        except UsageError:
            return
        if declared and not self.encoding and not declared.startswith(("utf", "ascii")):
            self.encoding = declared

    def preview(self, samples: Iterable[bytes]) -> None:
        """Look ahead, so that the first records gain from the evidence of later ones."""
        for sample in samples:
            if not _is_mostly_utf8(sample):
                self._rank(sample)

    def decode(self, data: bytes) -> Decoded:
        """Decode a record as UTF-8, or else as the named encoding, or else as the likeliest."""
        if _ISO_2022_ESCAPE.search(data):
            raise BadRecord(
                "the record switches character sets with ISO 2022 escapes; export it in UTF-8"
            )
        try:
            # Text in any other character set is as good as never valid UTF-8.
            return Decoded(data.decode())
        except UnicodeDecodeError as error:
            first_bad_byte = error.start
        if self.encoding:
            return Decoded(_decode_as(self.encoding, data))
        tag = _tag_at(data, first_bad_byte)
        if _is_mostly_utf8(data):
            return self._mend_utf8(data, tag)
        return self._guess(data, tag)

    def _rank(self, data: bytes) -> list[str]:
        """Return the candidates that fit about equally well, the likeliest first.

        If only one fits, remember it as a clear case for the file's other records.
        """
        penalties, word_count = score(data)
        best = min(penalties.values(), default=0)
        if best >= ABSURD * max(word_count * 0.6, 1):
            return []
        fitting = [name for name in penalties if penalties[name] < best + ABSURD]
        if len(fitting) == 1:
            self._clear_cases[fitting[0]] += 1
        return sorted(fitting, key=lambda name: (not self._clear_cases[name], penalties[name]))

    def _habit(self) -> list[str]:
        """Return the file's usual character set as a list of one, or none if it has none yet."""
        commonest = self._clear_cases.most_common(1)
        return [name for name, count in commonest if count >= _CASES_TO_SET_A_HABIT]

    def _guess(self, data: bytes, tag: str) -> Decoded:
        """Decode in the likeliest character set, with a warning unless that is beyond doubt."""
        habit = self._habit()
        ranked = self._rank(data)
        texts = _decode_in_each(ranked or habit, data)
        if not texts:
            known = "UTF-8, ISO 5426, Windows-1252 or Windows-1251"
            raise BadRecord(f"these bytes are not {known}; {_ADVICE}", tag)
        name, text = next(iter(texts.items()))
        rivals = [other for other in texts if texts[other] != text]
        if self._clear_cases[name]:
            rivals = [other for other in rivals if self._clear_cases[other]]
        if rivals or not ranked:
            detail = f"read as {name}" + "".join(f", could be {other}" for other in rivals)
            return Decoded(text, (Repair(f"ambiguous character set: {_ADVICE}", tag, detail),))
        if name == ISO_5426 or (name == CYRILLIC and _DECLARES_CYRILLIC.search(data)):
            return Decoded(text)
        # Code pages for other languages look much like these, so the guess is always told.
        return Decoded(text, (Repair(f"read as {name}: if that is wrong, {_ADVICE}", tag),))

    def _mend_utf8(self, data: bytes, tag: str) -> Decoded:
        """Decode UTF-8 in which some values were cut short, or came from another character set."""
        repairs = [Repair("UTF-8 mixed with other bytes", tag)]

        def mend_value(match: re.Match[bytes]) -> bytes:
            value = match[0]
            if not _count_stray_bytes(value):
                return value
            if not _count_utf8_characters(value) and not _is_cut_short(value):
                with suppress(BadRecord):
                    guess = self._guess(value, tag)
                    repairs.extend(guess.repairs)
                    return guess.text.encode()
            return _mend_latin_1_letters(value)

        text = _VALUE.sub(mend_value, data, _MAX_VALUES_MENDED).decode(errors="replace")
        return Decoded(text, tuple(dict.fromkeys(repairs)))


def _decode_as(encoding: str, data: bytes) -> str:
    try:
        return CANDIDATES[encoding](data) if encoding in CANDIDATES else data.decode(encoding)
    except UnicodeDecodeError as error:
        reason = f"byte 0x{error.object[error.start]:02X} is not valid in {encoding}; {_ADVICE}"
        raise BadRecord(reason, _tag_at(data, data.find(error.object) + error.start)) from None


def _decode_in_each(candidates: list[str], data: bytes) -> dict[str, str]:
    """Return the text in each of the candidates that can decode the bytes, in their order."""
    texts = {}
    for name in candidates:
        with suppress(UnicodeError):
            texts[name] = CANDIDATES[name](data)
    return {name: text for name, text in texts.items() if text}


def _mend_latin_1_letters(value: bytes) -> bytes:
    """Encode in UTF-8 the lone Latin-1 letters of a value, and leave other stray bytes."""
    text = value.decode(errors="surrogateescape")  # The stray byte 0xE9 becomes U+DCE9.
    text = _LATIN_1_LETTER.sub(lambda letter: chr(ord(letter[0]) - 0xDC00), text)
    return text.encode(errors="surrogateescape")


def _is_mostly_utf8(data: bytes) -> bool:
    return _count_utf8_characters(data) >= _count_stray_bytes(data)


def _count_stray_bytes(data: bytes) -> int:
    """Count the bytes that are not valid UTF-8."""
    return len(data) - len(data.decode(errors="ignore").encode())


def _count_utf8_characters(data: bytes) -> int:
    """Count the valid UTF-8 characters beyond ASCII."""
    text = data.decode(errors="replace").replace("\ufffd", "")
    return len(text) - len(text.encode("ascii", "ignore"))


def _is_cut_short(value: bytes) -> bool:
    """Tell whether a value is ASCII but for the first half of an accented letter at its end."""
    return value[:-1].isascii() and 0xC2 <= value[-1] <= 0xC5


def _tag_at(data: bytes, offset: int) -> str:
    """Return the tag of the field in which a byte lies, or "" if that cannot be told."""
    tags = _TAG.findall(data, max(offset - 10_000, 0), offset)
    return b"".join(tags[-1]).decode() if tags else ""
