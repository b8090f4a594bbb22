"""MARC-in-JSON: one record, an array, a record to a line, or records inside a wrapper."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from pymarc import Indicators, Subfield

from publisher.marc.charsets.decoder import Decoder
from publisher.marc.raw_record import BadRecord, RawItem, RecordBuilder, Unusable, breaks_off
from publisher.marc.stored import TAG_LENGTH
from publisher.marc.syntaxes.chunks import split_stream

_STRING = rb'"(?:[^"\\]++|\\.)*"?'
_SCALAR_MEMBER = rb'\s*+"[^"]{0,80}"\s*+:\s*+(?:"[^"]{0,200}"|[\w.+-]++)\s*+,'
START = re.compile(
    rb'\{(?=\s*+")(?:%s){0,10}?\s*+"(?:leader"\s*+:|(?:fields|controlfield|datafield)"\s*+:\s*+\[)'
    % _SCALAR_MEMBER,
    re.IGNORECASE,
)
"""Matches an object that has a leader or fields, after at most ten plain members."""
_COMMENT = re.compile(rb"^[ \t]*+(?://|#|```).*", re.MULTILINE)
_PUNCTUATION = b"[], \t\r\n\x1e\x1a\x00\xef\xbb\xbf"


class _Object:
    """A JSON object as its members in order, since a dict would lose a repeated subfield code."""

    def __init__(self, members: list[tuple[str, object]]) -> None:
        self.members = members

    def get(self, *names: str) -> object:
        """Return the value of the first member with one of these names, in any case, or None."""
        for name, value in self.members:
            if name.lower() in names:
                return value
        return None


class _Parsed(NamedTuple):
    item: RawItem
    rest: bytes
    """What follows the record in its piece. Empty if the end of the record was not found."""


_JSON = json.JSONDecoder(object_pairs_hook=_Object, parse_int=str, parse_float=str, strict=False)


def read(chunks: Iterable[bytes], decoder: Decoder) -> Iterator[RawItem]:
    """Yield the records of a stream, which is cut where each starts so that damage is confined."""
    is_wrapped: bool | None = None
    open_brackets = 0
    ends_damaged = False
    for piece in split_stream(chunks, _split):
        if isinstance(piece, Unusable):
            ends_damaged = True
            yield piece
            continue
        between = piece
        if START.match(piece):
            item, between = _read_record(piece, decoder)
            ends_damaged = isinstance(item, Unusable) and not between
            yield item
        elif is_wrapped is None:
            is_wrapped = b"{" in piece and piece.rstrip().endswith((b"[", b":"))
        between = _COMMENT.sub(b"", between)
        if _is_stray(between, is_wrapped=bool(is_wrapped)):
            yield Unusable("this JSON is not a MARC record", between.strip(_PUNCTUATION))
        open_brackets += _bracket_balance(between)
    if open_brackets > 0 and not ends_damaged:
        yield breaks_off()


def _split(data: bytes) -> list[bytes]:
    later_starts = [match.start() for match in START.finditer(data, 1)]
    return [data[start:end] for start, end in pairwise([0, *later_starts, len(data)])]


def _is_stray(between: bytes, *, is_wrapped: bool) -> bool:
    """Tell whether what lies between records may be a lost one. A wrapper has data of its own."""
    if is_wrapped:
        return b'"subfields"' in between
    return bool(between.strip(_PUNCTUATION))


def _bracket_balance(data: bytes) -> int:
    """Return how many more brackets and braces are opened than closed, outside strings."""
    data = re.sub(_STRING, b"", data)
    return data.count(b"[") + data.count(b"{") - data.count(b"]") - data.count(b"}")


def _read_record(piece: bytes, decoder: Decoder) -> _Parsed:
    """Read the record with which a piece starts."""
    rest = b""
    try:
        decoded = decoder.decode(piece)
        record, end = _JSON.raw_decode(decoded.text)
        rest = decoded.text[end:].encode(errors="replace")
        builder = RecordBuilder(decoded.repairs)
        _add_fields(builder, record)
    except BadRecord as error:
        return _Parsed(error.unusable(piece.removesuffix(rest)), rest)
    except json.JSONDecodeError as error:
        reason = f"the JSON is damaged or breaks off ({error.msg}, on its line {error.lineno})"
        return _Parsed(Unusable(reason, piece), rest)
    except RecursionError:
        return _Parsed(Unusable("the JSON is nested deeper than any record", piece), rest)
    return _Parsed(builder.build(), rest)


def _add_fields(builder: RecordBuilder, record: _Object) -> None:
    """Add the leader and the fields, each either {"200": ...} or {"tag": "200", ...}."""
    builder.set_leader(_text(record.get("leader")))
    for name, fields in record.members:
        if name.lower() not in ("fields", "controlfield", "datafield"):
            continue
        for field in _objects(fields):
            if field.get("tag") is None:
                for tag, content in field.members:
                    _add_field(builder, tag, content)
            else:
                _add_field(builder, _text(field.get("tag")), field)


def _add_field(builder: RecordBuilder, tag: str, content: object) -> None:
    if not isinstance(content, _Object):
        builder.add_control_field(tag, _text(content, tag))
        return
    subfields = content.get("subfields", "subfield")
    if subfields is None:
        data = content.get("value", "data")
        if data is None:
            raise BadRecord("the field has neither subfields nor a value", tag[:TAG_LENGTH])
        builder.add_control_field(tag, _text(data, tag))
        return
    subfield_list = _subfields(subfields, tag)
    both = _text(content.get("ind"), tag)
    first = _text(content.get("ind1"), tag) or both[:1]
    second = _text(content.get("ind2"), tag) or both[1:]
    builder.add_data_field(tag, Indicators(first, second), subfield_list)


def _subfields(objects: object, tag: str) -> list[Subfield]:
    """Return the subfields, each either {"a": "Title"} or {"code": "a", "value": "Title"}."""
    subfields = []
    for subfield in _objects(objects, tag):
        if subfield.get("code") is None:
            for code, value in subfield.members:
                subfields.append(Subfield(code, _text(value, tag)))
        else:
            code = _text(subfield.get("code"), tag)
            subfields.append(Subfield(code, _text(subfield.get("value", "data"), tag)))
    return subfields


def _objects(value: object, tag: str = "") -> list[_Object]:
    """Return a list of objects, or a lone object as a list, or else raise BadRecord."""
    if isinstance(value, _Object):
        return [value]
    if isinstance(value, list) and all(isinstance(item, _Object) for item in value):
        return value
    raise BadRecord("fields and subfields must be lists of JSON objects", tag[:TAG_LENGTH])


def _text(value: object, tag: str = "") -> str:
    """Return a string, or "" for null, or else raise BadRecord."""
    if value is None or isinstance(value, str):
        return value or ""
    raise BadRecord("a value is not a JSON string", tag[:TAG_LENGTH])
