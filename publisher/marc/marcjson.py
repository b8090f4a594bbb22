"""MARC-in-JSON: one record, an array, a record to a line, or records inside a wrapper."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from publisher.marc.charsets import Decoder
from publisher.marc.chunks import pieces
from publisher.marc.drafts import BadRecord, Builder, Found, Unusable, breaks_off

_STRING = rb'"(?:[^"\\]++|\\.)*"?'
_SCALAR_MEMBER = rb'\s*+"[^"]{0,80}"\s*+:\s*+(?:"[^"]{0,200}"|[\w.+-]++)\s*+,'
START = re.compile(
    rb'\{(?=\s*+")(?:%s){0,10}?\s*+"(?:leader"\s*+:|(?:fields|controlfield|datafield)"\s*+:\s*+\[)'
    % _SCALAR_MEMBER,
    re.IGNORECASE,
)
_COMMENT = re.compile(rb"^[ \t]*+(?://|#|```).*", re.MULTILINE)
_PUNCTUATION = b"[], \t\r\n\x1e\x1a\x00\xef\xbb\xbf"


class _Members(list[tuple[str, object]]):
    """An object as its pairs, since a dict would lose a repeated subfield code."""

    def get(self, *names: str) -> object:
        return next((value for name, value in self if name.lower() in names), None)


_JSON = json.JSONDecoder(object_pairs_hook=_Members, parse_int=str, parse_float=str, strict=False)


def read(chunks: Iterable[bytes], decoder: Decoder) -> Iterator[Found]:
    """Cutting the stream where records start lets those after a damaged one load."""
    wrapped: bool | None = None
    depth, damaged = 0, False
    for piece in pieces(chunks, _split):
        if isinstance(piece, Unusable):
            damaged = True
            yield piece
            continue
        rest = piece
        if START.match(piece):
            found, rest = _record(piece, decoder)
            damaged = isinstance(found, Unusable) and not rest
            yield found
        elif wrapped is None:
            wrapped = b"{" in piece and piece.rstrip().endswith((b"[", b":"))
        rest = _COMMENT.sub(b"", rest)
        stray = b'"subfields"' in rest if wrapped else rest.strip(_PUNCTUATION)
        if stray:
            yield Unusable("this JSON is not a MARC record", rest.strip(_PUNCTUATION))
        brackets = re.sub(_STRING, b"", rest)
        depth += sum(map(brackets.count, b"[{")) - sum(map(brackets.count, b"]}"))
    if depth > 0 and not damaged:
        yield breaks_off()


def _split(data: bytes) -> list[bytes]:
    starts = [0, *(match.start() for match in START.finditer(data, 1)), len(data)]
    return [data[start:end] for start, end in pairwise(starts)]


def _record(piece: bytes, decoder: Decoder) -> tuple[Found, bytes]:
    """The record with which the piece starts, and what follows it."""
    rest = b""
    try:
        text, repairs = decoder.decode(piece)
        members, end = _JSON.raw_decode(text)
        rest = text[end:].encode(errors="replace")
        builder = Builder(repairs)
        _fill(builder, members)
    except BadRecord as error:
        return error.unusable(piece.removesuffix(rest)), rest
    except json.JSONDecodeError as error:
        reason = f"the JSON is damaged or breaks off ({error.msg}, on its line {error.lineno})"
        return Unusable(reason, piece), rest
    except RecursionError:
        return Unusable("the JSON is nested deeper than any record", piece), rest
    return builder.draft(), rest


def _fill(builder: Builder, record: _Members) -> None:
    builder.set_leader(_text(record.get("leader")))
    for name, fields in record:
        if name.lower() in ("fields", "controlfield", "datafield"):
            for field in _objects(fields):
                tag = field.get("tag")
                for key, content in field if tag is None else [(_text(tag), field)]:
                    _field(builder, key, content)


def _field(builder: Builder, tag: str, content: object) -> None:
    if not isinstance(content, _Members):
        builder.control(tag, _text(content, tag))
        return
    subfields = content.get("subfields", "subfield")
    if subfields is None:
        data = content.get("value", "data")
        if data is None:
            raise BadRecord("the field has neither subfields nor a value", tag[:3])
        builder.control(tag, _text(data, tag))
        return
    pairs: list[tuple[str, object]] = []
    for subfield in _objects(subfields, tag):
        code = subfield.get("code")
        pairs += subfield if code is None else [(_text(code, tag), subfield.get("value", "data"))]
    both = _text(content.get("ind"), tag)
    first, second = (_text(content.get(name), tag) for name in ("ind1", "ind2"))
    values = [(code, _text(value, tag)) for code, value in pairs]
    builder.data(tag, first or both[:1], second or both[1:], values)


def _objects(value: object, tag: str = "") -> list[_Members]:
    if isinstance(value, _Members):
        return [value]
    if isinstance(value, list) and all(isinstance(item, _Members) for item in value):
        return value
    raise BadRecord("fields and subfields must be lists of JSON objects", tag[:3])


def _text(value: object, tag: str = "") -> str:
    if value is None or isinstance(value, str):
        return value or ""
    raise BadRecord("a value is not a JSON string", tag[:3])
