"""Bytes to text, record by record. The bytes decide, since declarations are often wrong."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import NamedTuple

from publisher.errors import UsageError
from publisher.marc.charsets import known, languages, plausibility, shifts, utf8
from publisher.marc.charsets.evidence import Evidence, gather
from publisher.marc.charsets.guesser import Guesser, penalty_in
from publisher.marc.incoming import Repair
from publisher.marc.raw_record import BadRecord

# A tag in ISO 2709, XML, JSON or a line format.
_TAG = re.compile(rb"""\x1e(\w{3})|tag=["'](\w{3})|"(\d{3})"\s*:|(?:^|\n)[ =]*(\d{3})\b""")
# The text between two pieces of structure, in any syntax.
_VALUE = re.compile(rb'(?<=[\x1f$].)[^\x1e\x1f\n<>$"]+|(?<![\x1f$])[^\x1e\x1f\n<>$"]+')
_ADVICE = "name the character set with --encoding"
_ASCII = bytes(range(128))
_MAX_VALUES_MENDED = 10_000
_MAX_RIVALS_NAMED = 3
_MAX_CHARACTERS_BY_CHANCE = 12
"""Bytes in another set do not form more UTF-8 characters than this, with hardly a fault."""
_LEAD_OF_A_UTF8_FILE = 3
_OFTEN_LIKE_UTF8 = [known.CHINESE, "Big5", "CP866"]
_SHIFTED_ONLY = (known.ISO_5427, known.ISO_5428)


class Decoded(NamedTuple):
    """The text of a record, and warnings of whatever was guessed."""

    text: str
    repairs: tuple[Repair, ...] = ()


class Decoder:
    """Decodes the records of one file, letting the clear cases settle the doubtful ones."""

    def __init__(self, encoding: str | None = None) -> None:
        self._encoding = encoding
        self._guesser = Guesser()
        self._may_be_chinese = False
        self._lead_of_utf8 = 0
        """How many more of the records beyond ASCII were UTF-8 than were not."""

    @property
    def expects_utf8(self) -> bool:
        """Whether nothing so far points to another character set."""
        return not self._encoding and self._expected_charset() is None

    def declare(self, name: str) -> None:
        """Use the encoding of an XML declaration, unless one is named or the text belies it."""
        try:
            declared = known.codec_name(name)
        except UsageError:
            return
        if not declared or self._encoding or declared.startswith(("utf", "ascii")):
            return
        if not self._guesser.contradicts(declared):
            self._encoding = declared

    def preview(self, head: bytes, split: Callable[[bytes], Iterable[bytes]]) -> None:
        """Look at the start of a file, so that its first records gain from later ones.

        `split` gives the records in it, and is called only if they may not be UTF-8.
        """
        if self._encoding or head.isascii():
            return
        if not utf8.count_stray_bytes(head):
            # A short Chinese title may be valid UTF-8, and have no other record to show it up.
            if utf8.count_characters(head) <= _MAX_CHARACTERS_BY_CHANCE:
                stated = (
                    gather(record).languages for record in split(head) if not record.isascii()
                )
                self._may_be_chinese = any(languages.CHINESE in codes for codes in stated)
            return
        for record in split(head):
            if self._guesser.has_seen_enough:
                break
            if not utf8.is_mostly_valid(record):
                self._guesser.study(gather(record))

    def decode(self, data: bytes) -> Decoded:
        """Decode a record as UTF-8, or else as the named encoding, or else as the likeliest."""
        shift_offset = self._find_shift(data)
        if shift_offset is None:
            return self._decode_unshifted(data)
        try:
            unshifted = shifts.unshift(data, gather(data).declared, self._encoding)
        except BadRecord as error:
            raise BadRecord(str(error), _tag_at(data, shift_offset)) from None
        rest = self._decode_unshifted(unshifted.rest)
        return Decoded(unshifted.restore(rest.text), rest.repairs)

    def _find_shift(self, data: bytes) -> int | None:
        """Return where a record first uses one of the sets of ISO 2022, if it does."""
        if b"\x1b" in data or b"\x0e" in data:
            shift = shifts.SIGN.search(data)
            if shift and not _has_only_stray_shift(data):
                return shift.start()
        if self._encoding in _SHIFTED_ONLY and utf8.count_stray_bytes(data):
            return _first_beyond_ascii(data)  # The named set is in the upper half.
        return None

    def _expected_charset(self) -> str | None:
        """Return the set other than UTF-8 that is named, or that the file has shown."""
        if self._lead_of_utf8 >= _LEAD_OF_A_UTF8_FILE:
            return None
        if self._encoding:
            return None if self._encoding in ("utf-8", *_SHIFTED_ONLY) else self._encoding
        return self._guesser.usual_charset or (known.CHINESE if self._may_be_chinese else None)

    def _decode_unshifted(self, data: bytes) -> Decoded:
        try:
            text = data.decode()
        except UnicodeDecodeError as error:
            self._lead_of_utf8 -= 1
            return self._decode_other(data, _tag_at(data, error.start))
        if data.isascii():
            return Decoded(text)
        expected = self._expected_charset()
        if expected and _is_utf8_by_chance(data, expected):
            with suppress(UnicodeError):
                text = known.decode(data, expected)
                if self._encoding:
                    return Decoded(text)
                tag = _tag_at(data, _first_beyond_ascii(data))
                return Decoded(text, (_guessed(expected, tag),))
        self._lead_of_utf8 += 1
        return Decoded(text)

    def _decode_other(self, data: bytes, tag: str) -> Decoded:
        """Decode a record that is not valid UTF-8, starting in the field with this tag."""
        if self._encoding in _SHIFTED_ONLY:  # Only non-sorting marks are left to decode.
            return Decoded(_decode_as(known.ISO_5426, data))
        if self._encoding:
            return Decoded(_decode_as(self._encoding, data))
        if utf8.is_mostly_valid(data):
            expected = self._expected_charset()
            candidates = [expected] if expected else _OFTEN_LIKE_UTF8
            if not any(_is_utf8_by_chance(data, charset) for charset in candidates):
                return self._mend_utf8(data, tag)
        return self._guess(data, gather(data), tag)

    def _guess(self, data: bytes, evidence: Evidence, tag: str) -> Decoded:
        """Decode in the likeliest character set, with a warning unless that is beyond doubt."""
        guess = self._guesser.guess(data, evidence)
        if not guess:
            reason = f"these bytes are not text in UTF-8 or any usual character set; {_ADVICE}"
            raise BadRecord(reason, tag)
        if guess.rivals:
            rivals = "".join(f", could be {rival}" for rival in guess.rivals[:_MAX_RIVALS_NAMED])
            detail = f"read as {guess.charset}{rivals}"
            return Decoded(
                guess.text, (Repair(f"ambiguous character set: {_ADVICE}", tag, detail),)
            )
        if guess.is_certain:
            return Decoded(guess.text)
        return Decoded(guess.text, (_guessed(guess.charset, tag),))

    def _mend_utf8(self, data: bytes, tag: str) -> Decoded:
        """Decode UTF-8 in which some values were cut short, or came from another character set."""
        repairs = [Repair("UTF-8 mixed with other bytes", tag)]
        of_record = gather(data)

        def mend_value(match: re.Match[bytes]) -> bytes:
            value = match[0]
            if not utf8.count_stray_bytes(value):
                return value
            if not utf8.count_characters(value) and not utf8.is_cut_short(value):
                with suppress(BadRecord):
                    guess = self._guess(value, of_record._replace(words=gather(value).words), tag)
                    repairs.extend(guess.repairs)
                    return guess.text.encode()
            return utf8.mend_latin_1_letters(value)

        text = _VALUE.sub(mend_value, data, _MAX_VALUES_MENDED).decode(errors="replace")
        return Decoded(text, tuple(dict.fromkeys(repairs)))


def _guessed(charset: str, tag: str) -> Repair:
    return Repair(f"read as {charset}: if that is wrong, {_ADVICE}", tag)


def _has_only_stray_shift(data: bytes) -> bool:
    """Tell whether a shift-out is litter: never undone, and to no set that field 100 declares."""
    if b"\x1b" in data or b"\x0f" in data:
        return False
    return not {"02", "04", "05"} & set(gather(data).declared)


def _is_utf8_by_chance(data: bytes, charset: str) -> bool:
    """Tell whether bytes that pass for UTF-8 are real text in another set, and not in UTF-8."""
    if utf8.count_characters(data) > _MAX_CHARACTERS_BY_CHANCE:
        return False
    evidence = gather(data)
    words = [word.decode(errors="replace") for word in evidence.words]
    as_utf8 = plausibility.penalty(words, evidence.languages)
    as_other = penalty_in(charset, evidence)
    return as_other < as_utf8 and as_other < plausibility.ABSURD * max(len(words) / 2, 1)


def _decode_as(encoding: str, data: bytes) -> str:
    try:
        return known.decode(data, encoding)
    except UnicodeDecodeError as error:
        reason = f"byte 0x{error.object[error.start]:02X} is not valid in {encoding}; {_ADVICE}"
        raise BadRecord(reason, _tag_at(data, data.find(error.object) + error.start)) from None
    except UnicodeError:
        raise BadRecord(f"these bytes are not {encoding}; {_ADVICE}") from None


def _first_beyond_ascii(data: bytes) -> int:
    return len(data) - len(data.lstrip(_ASCII))


def _tag_at(data: bytes, offset: int) -> str:
    """Return the tag of the field in which a byte lies, or "" if that cannot be told."""
    tags = _TAG.findall(data, max(offset - 10_000, 0), offset)
    return b"".join(tags[-1]).decode() if tags else ""
