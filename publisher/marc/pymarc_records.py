"""A program's own pymarc records to raw records. The originals are only read, never changed."""

import json
import re
from collections.abc import Iterable, Iterator
from copy import copy
from typing import TypeGuard

from pymarc import MARCReader, Record, Subfield
from pymarc.exceptions import FatalReaderError

from publisher.marc import limits
from publisher.marc.charsets.decoder import Decoder
from publisher.marc.raw_record import (
    BadRecord,
    RawItem,
    RawRecord,
    RecordBuilder,
    Unusable,
    too_large,
)
from publisher.marc.syntaxes import iso2709

_UNREADABLE = "pymarc could not read this record"
_DEFAULT_FILE_ENCODING = "iso8859-1"
"""What pymarc calls the encoding when none was named. It then decodes as MARC-8."""
# Python writes the undecoded byte 0xE9 as U+DCE9. Any other surrogate stands for nothing.
_UNDECODED_BYTE = re.compile("[\udc80-\udcff]")
_STRAY_SURROGATE = re.compile("[\ud800-\udc7f\udd00-\udfff]")


def is_marc_reader(records: object) -> TypeGuard[MARCReader]:
    """Tell pymarc's own reader from a subclass, which may edit or skip records."""
    return type(records) is MARCReader


def read(records: Iterable[object], decoder: Decoder) -> Iterator[RawItem]:
    """Yield a raw item for each record, and a rejection for each None."""
    reader = records if is_marc_reader(records) else None
    for record in records:
        if record is None:
            yield _reader_failure(reader) if reader else Unusable(_UNREADABLE, b"")
        elif not isinstance(record, Record):
            raise TypeError(f"Expected a pymarc.Record, not {type(record).__name__}.")
        elif reader and _assumes_marc_8(reader):
            # UNIMARC is never in MARC-8, so pymarc has garbled the accents. Go back to the bytes.
            yield from iso2709.read([reader.current_chunk], decoder)
        else:
            yield _read_record(record, decoder)


def _assumes_marc_8(reader: MARCReader) -> bool:
    names_encoding = reader.force_utf8 or reader.file_encoding != _DEFAULT_FILE_ENCODING
    return reader.to_unicode and not names_encoding


def _reader_failure(reader: MARCReader) -> Unusable:
    """Return the rejection of the bytes for which a reader has just given None."""
    error = reader.current_exception
    reason = f"{_UNREADABLE} ({error})"
    if isinstance(error, FatalReaderError):
        reason += ", or any after it; load the file by its path"
    return Unusable(reason, reader.current_chunk or b"")


def _read_record(record: Record, decoder: Decoder) -> RawRecord | Unusable:
    """Return a record with its fields decoded and checked as those of a file are."""
    try:
        raw = _gather(record)
        data = _to_bytes(raw.fields)
        if len(data) > limits.RECORD_BYTES:
            return too_large(data)
        _refuse_mixed_encodings(record)
        decoded = decoder.decode(data)
    except BadRecord as error:
        return error.unusable(_as_json(record), _record_number(record))
    return RawRecord(raw.leader, decoded.text, raw.repairs + decoded.repairs)


def _gather(record: Record) -> RawRecord:
    builder = RecordBuilder()
    builder.set_leader(str(record.leader))
    for field in record.fields:
        if field.control_field:
            builder.add_control_field(field.tag, _text(field.data))
        else:
            indicators = [_text(field.indicator1), _text(field.indicator2)]
            subfields = [Subfield(_text(code), _text(value)) for code, value in field.subfields]
            builder.add_data_field(field.tag, indicators, subfields)
    return builder.build()


def _refuse_mixed_encodings(record: Record) -> None:
    """Raise BadRecord if accented text was added among bytes that are not UTF-8.

    A record is decoded as a whole, which would garble that text.
    """
    values: list[object] = []
    for field in record.fields:
        values.append(field.data)
        values.extend(subfield.value for subfield in field.subfields)
    has_text = any(isinstance(value, str) and not value.isascii() for value in values)
    undecoded = (_text(value) for value in values if isinstance(value, bytes))
    if has_text and any(_UNDECODED_BYTE.search(text) for text in undecoded):
        raise BadRecord("the record mixes text with bytes that are not UTF-8; decode them first")


def _text(value: object) -> str:
    """Return a value as text, in which the undecoded bytes of a RawField are surrogates."""
    if isinstance(value, bytes):
        return value.decode(errors="surrogateescape")
    return "" if value is None else str(value)


def _to_bytes(text: str) -> bytes:
    """Return text in UTF-8, and any undecoded bytes in it as they came."""
    # NUL is later dropped and reported, as a surrogate in a file is.
    return _STRAY_SURROGATE.sub("\0", text).encode(errors="surrogateescape")


def _as_json(record: Record) -> bytes:
    """Return a record as MARC-in-JSON, which can hold any tag and loads again once mended."""
    content = copy(record).as_dict()  # This moves the position that a record keeps to iterate.
    return _to_bytes(json.dumps(content, ensure_ascii=False, default=_text))


def _record_number(record: Record) -> str:
    """Return the 001 of a record that is being rejected, if it is legible."""
    field = record.get("001")
    number = _text(field.data).strip()[:80] if field else ""
    return number if number.isprintable() else ""
