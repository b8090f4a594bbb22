"""A field to a line: the manual's format, MarcEdit, yaz-marcdump, marc4j, Aleph and Koha."""

import re
from collections.abc import Callable, Iterable, Iterator

from pymarc import Indicators, Subfield

from publisher.marc import limits, stored
from publisher.marc.charsets.decoder import Decoder
from publisher.marc.incoming import Repair
from publisher.marc.raw_record import (
    ODD_CODES,
    TOO_MANY_PARTS,
    BadRecord,
    RawItem,
    RecordBuilder,
    Unusable,
)
from publisher.marc.stored import INDICATOR_COUNT, LEADER_LENGTH
from publisher.marc.syntaxes import line_signs, mnemonics
from publisher.marc.syntaxes.line_blocks import LEADER_LABEL, split_blocks

RAW = "=RAW  "
"""Starts a line of a rejects file that holds bytes as they came."""
NUMBER_TAGS = ("001", "003")
"""The fields in which MarcEdit's backslash may be a real one, as in RU\\NLR\\bibl\\5996."""
SIGN = re.compile(
    rb"(?:^|\r)(?:\xef\xbb\xbf)?[ \t]*(?:=(?:LDR|RAW|\d{3}) |(?:LDR|LEADER)\s|\d{9} \w{3}.. L "
    rb"|001[ \t]+[\w(]|\d{3}[ \t\xc2\xa0#\\_^|0-9a-z]{0,10}(?:\$|\xe2\x80\xa1|\xc7\x82|\x87)\w"
    rb"|\d{3}[ \t][ \t#\\_^0-9]{0,8}[|_][a-z])",
    re.MULTILINE,
)
"""Matches a line that shows a file to be in one of these formats."""

_MARCEDIT_FIELD = re.compile(r"=\w{3}(?: |$)")
_MARCEDIT_INDICATORS = re.compile(r"(?:\{[\w+]+\}|[^$]){0,2}")
_CONTROL_FIELD = re.compile(r"(?P<tag>00\d)(?:\s+|$|(?=[^\s\d])|(?<=001))(?P<data>.*)", re.DOTALL)
_DATA_FIELD = re.compile(
    r"(?P<tag>\d{3}|[0-9A-Z]{3})(?P<indicators>\s{0,20}+(?:[^\s$]\s?){0,2}?\s*+)"
    r"(?P<delimiter>\$\$|[$‡ǂ\x1f])(?P<data>.*)",
    re.DOTALL,
)
_FIELD_WITHOUT_CODES = re.compile(
    r"(?P<tag>\d{3})\s+(?P<indicators>[#\d\\_]{2})(?:\s+|$)(?P<data>.*)", re.DOTALL
)
_TYPED_FIELDS = (_CONTROL_FIELD, _DATA_FIELD, _FIELD_WITHOUT_CODES)
_BAD_TAG = re.compile(r"=|\w{1,4}\s++[#\d\\_ ]{0,3}\$\w")
_LEADER_BY_LANDMARKS = re.compile(r"\s*?(?P<length>.{0,5})(?P<rest>.{5}22.{8}45.{0,2}?)\s*")
_EMBEDDED_FIELD = re.compile(
    r"(?P<tag>(?!00)\d{3})(?:\s(?=\S\S))?(?P<indicators>[\d#\\_| ]{0,2})\s*"
)
_BLANKS = str.maketrans("#\\_^\t\xa0", "      ")
_NON_SORTING_MARK = re.compile(r"[≠<{#\[](?P<name>NS[BE])[≠>}#\]]")
_BARE_NON_SORTING_MARKS = re.compile(r"^NSB(.{1,20}?)NSE")
_NON_SORTING_CHARACTERS = {"NSB": "\x98", "NSE": "\x9c"}


def read(
    chunks: Iterable[bytes], decoder: Decoder, read_raw: Callable[[bytes], Iterable[RawItem]]
) -> Iterator[RawItem]:
    """Yield the records of a stream. The bytes on =RAW lines are given to `read_raw`."""
    for block in split_blocks(chunks):
        if isinstance(block, Unusable):
            yield block
        elif all(line.startswith(RAW.encode()) for line in block):
            raw_lines = [mnemonics.unescape_bytes(line[len(RAW) :]) for line in block]
            yield from read_raw(b"".join(raw_lines))
        else:
            yield _read_record(b"\n".join(block), decoder)


def _read_record(content: bytes, decoder: Decoder) -> RawItem:
    try:
        decoded = decoder.decode(content)
        builder = RecordBuilder(decoded.repairs)
        _add_lines(builder, decoded.text.split("\n"))
    except BadRecord as error:
        return error.unusable(content)
    return builder.build()


def _add_lines(builder: RecordBuilder, lines: list[str]) -> None:
    lines = line_signs.replace_signs(lines)
    part_counts = (line.count("$") + line.count(line_signs.SIGN) for line in lines)
    if sum(max(count, 1) for count in part_counts) > limits.RECORD_PARTS:
        raise BadRecord(TOO_MANY_PARTS)
    if len(lines) > 2 and all(line[-1:].isspace() for line in lines):
        lines = [line.rstrip() for line in lines]  # Padding, even where spaces would count.
    fields = _gather_fields(builder, lines)
    if not fields:
        raise BadRecord("no line here is a MARC field")
    spaced = _has_spaced_codes(fields)
    for field in fields:
        if field.startswith("="):
            _add_marcedit_field(builder, field.removeprefix("="))
        else:
            _add_typed_field(builder, field, spaced=spaced)


def _gather_fields(builder: RecordBuilder, lines: list[str]) -> list[str]:
    """Set the leader, and return each field on one line, joined to the lines that continue it."""
    fields: list[list[str]] = []
    for line in lines:
        bare = line.strip()
        label = LEADER_LABEL.match(line)
        if label:
            builder.set_leader(_leader(line[label.end() :]))
        elif _MARCEDIT_FIELD.match(bare):
            fields.append([line.lstrip()])
        elif any(pattern.match(bare) for pattern in _TYPED_FIELDS):
            fields.append([bare])
        elif _BAD_TAG.match(bare):
            raise BadRecord(f"the line {bare[:40]!r} does not start with a tag of three characters")
        elif not fields:
            builder.repairs.append(Repair("text before a record ignored", detail=bare[:80]))
        elif bare.startswith(("$", "‡", "ǂ")):
            fields[-1].append(bare)
        else:
            field_above = fields[-1]
            tag = stored.tag_of(field_above[0].lstrip("="))
            builder.repairs.append(Repair("line joined to the field above", tag, bare[:80]))
            field_above.append(" " + bare)
    return ["".join(field_lines) for field_lines in fields]


def _has_spaced_codes(fields: list[str]) -> bool:
    """Tell whether codes stand between spaces, as yaz-marcdump sets them: "200 1  $a Title"."""
    for field in fields:
        match = _DATA_FIELD.match(field)
        if match:
            after_code = match["data"][1:2]
            if not match["indicators"].endswith(" ") or after_code not in ("", " "):
                return False
    return True


def _leader(text: str) -> str:
    """Return the leader on a line. Only "22" and "45" tell the spaces around from those within."""
    text = mnemonics.unescape(text.translate(_BLANKS))
    match = _LEADER_BY_LANDMARKS.fullmatch(text[:200])
    if match:
        return (match["length"].rjust(5) + match["rest"]).ljust(LEADER_LENGTH)
    if text[:-LEADER_LENGTH].isspace():
        return text[-LEADER_LENGTH:]
    return text


def _add_marcedit_field(builder: RecordBuilder, field: str) -> None:
    """Add a field in MarcEdit's form. Machines write it, so every space counts."""
    tag = stored.tag_of(field)
    data = stored.content_of(field).removeprefix(" ").removeprefix(" ")
    if tag in NUMBER_TAGS:  # Only the backslashes at either end are blanks.
        data = re.sub(r"^\\+|(?<!\\)\\+$", lambda match: " " * len(match[0]), data)
        builder.add_control_field(tag, mnemonics.unescape(data))
    elif stored.is_control_tag(tag):
        builder.add_control_field(tag, mnemonics.unescape(data.replace("\\", " ")))
    else:
        rest = _MARCEDIT_INDICATORS.sub("", data, count=1)
        written = data.removesuffix(rest)
        indicators = mnemonics.unescape(written.replace("\\", " ")).ljust(INDICATOR_COUNT)
        builder.add_data_field(tag, indicators[:INDICATOR_COUNT], _subfields(builder, tag, rest))


def _add_typed_field(builder: RecordBuilder, field: str, *, spaced: bool) -> None:
    """Add a field in the manual's form or one like it, in which spacing is loose."""
    control = _CONTROL_FIELD.match(field)
    if control:
        builder.add_control_field(control["tag"], mnemonics.unescape(control["data"]))
        return
    match = _DATA_FIELD.match(field) or _FIELD_WITHOUT_CODES.match(field)
    if not match:
        raise BadRecord(f"the line {field[:40]!r} is not a MARC field")
    tag = match["tag"]
    if match.re is _DATA_FIELD:
        delimiter = match["delimiter"]
        subfields = _subfields(builder, tag, delimiter + match["data"], delimiter, spaced=spaced)
    else:
        subfields = _subfields(builder, tag, match["data"])
    builder.add_data_field(tag, _indicators(match["indicators"]), subfields)


def _indicators(gap: str) -> Indicators:
    """Return the indicators in the gap between the tag and the first subfield.

    A lone one is placed by its column: first in "200 1 $a", and second in "700  1$a".
    """
    marks = "".join(gap.split())
    if len(marks) == 1:
        column = gap.index(marks)
        leaves_room_for_second = column < len(gap) - 1
        is_first = column <= 1 and leaves_room_for_second
        marks = marks + " " if is_first else " " + marks
    return Indicators(*marks.translate(_BLANKS).ljust(INDICATOR_COUNT)[:INDICATOR_COUNT])


def _subfields(
    builder: RecordBuilder, tag: str, data: str, delimiter: str = "$", *, spaced: bool = False
) -> list[Subfield]:
    """Split data into subfields. A delimiter that no code follows is text, as in "US$ 12"."""
    pattern = rf"{re.escape(delimiter)}([\w{ODD_CODES}])"
    if spaced:
        pattern = f" ?{pattern}(?: (?!{re.escape(delimiter)}))?"
    before, *parts = re.split(pattern, data)
    codes, texts = parts[::2], parts[1::2]
    subfields = []
    if before.strip():
        builder.repairs.append(Repair("text outside any subfield kept as $a", tag, before[:80]))
        subfields.append(Subfield("a", _value("a", before.strip())))
    for code, text in zip(codes, texts, strict=True):
        subfields.append(Subfield(code, _value(code, text)))
    return subfields


def _value(code: str, text: str) -> str:
    """Return the value of a subfield, with real characters for those that were spelt out."""
    if code == "1" and len(text) >= stored.TAG_LENGTH + INDICATOR_COUNT:
        embedded = _EMBEDDED_FIELD.fullmatch(text)
        if embedded:
            indicators = embedded["indicators"].translate(_BLANKS).ljust(INDICATOR_COUNT)
            return embedded["tag"] + indicators
    text = _NON_SORTING_MARK.sub(lambda mark: _NON_SORTING_CHARACTERS[mark["name"]], text)
    text = _BARE_NON_SORTING_MARKS.sub("\x98\\1\x9c", text)
    return mnemonics.unescape(text)
