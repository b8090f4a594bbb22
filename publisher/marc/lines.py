"""A field to a line: the manual's format, MarcEdit, yaz-marcdump, marc4j and Aleph."""

import re
from collections.abc import Callable, Iterable, Iterator

from publisher.marc import limits, mnemonics
from publisher.marc.charsets import Decoder
from publisher.marc.chunks import pieces
from publisher.marc.drafts import (
    ODD_CODES,
    TOO_MANY_PARTS,
    BadRecord,
    Builder,
    Found,
    Unusable,
    too_large,
)
from publisher.marc.incoming import Repair

RAW = "=RAW  "
"""Starts a line of a rejects file that holds bytes as they came."""
SIGN = re.compile(
    rb"(?:^|\r)(?:\xef\xbb\xbf)?[ \t]*(?:=(?:LDR|RAW|\d{3}) |(?:LDR|LEADER)\s|\d{9} \w{3}.. L "
    rb"|001[ \t]+[\w(]|\d{3}[ \t\xc2\xa0#\\_^|0-9a-z]{0,10}(?:\$|\xe2\x80\xa1|\xc7\x82|\x87)\w)",
    re.MULTILINE,
)

_BARE_LEADER = r"(?=[\d #]{0,5}[a-z].{4}22.{8}45.{0,2}\s*$)"
_LEADER = re.compile(
    rf"\s*+(?:=?(?:LDR|LEADER)(?:[\s:]|$)|(?:[A-Za-z]{{3,8}}:?\s++)?{_BARE_LEADER})"
)
_NUMBER = re.compile(r"\s*=?001\s")
_ALEPH = re.compile(rb"(\d{9}) (\w{3})(..) L (.*)")
_CONTROL = re.compile(r"(00\d)(?:\s+|$|(?=[^\s\d])|(?<=001))(.*)", re.DOTALL)
_DATA = re.compile(
    r"(\d{3}|[0-9A-Z]{3})(\s{0,20}+(?:[^\s$]\s?){0,2}?\s*+)(\$\$|[$‡ǂ\x1f])(.*)", re.DOTALL
)
_UNCODED = re.compile(r"(\d{3})\s+([#\d\\_]{2})(?:\s+|$)(.*)", re.DOTALL)
_BAD_TAG = re.compile(r"=|\w{1,4}\s++[#\d\\_ ]{0,3}\$\w")
_BLANKS = str.maketrans("#\\_^\t\xa0", "      ")
_MARKS = re.compile(r"[≠<{#\[]NS([BE])[≠>}#\]]")
_BARE_MARKS = re.compile(r"^NSB(.{1,20}?)NSE")
_EMBEDDED = re.compile(r"((?!00)\d{3})(?:\s(?=\S\S))?([\d#\\_| ]{0,2})\s*")


def read(
    chunks: Iterable[bytes], decoder: Decoder, reread: Callable[[bytes], Iterable[Found]]
) -> Iterator[Found]:
    for block in _blocks(chunks):
        if isinstance(block, Unusable):
            yield block
        elif all(line.startswith(RAW.encode()) for line in block):
            yield from reread(b"".join(mnemonics.expand_bytes(line[len(RAW) :]) for line in block))
        else:
            content = b"\n".join(block)
            try:
                text, repairs = decoder.decode(content)
                yield _record(text.split("\n"), Builder(repairs)).draft()
            except BadRecord as error:
                yield error.unusable(content)


def _split(data: bytes) -> list[bytes]:
    # A final CR waits, since its LF may be in the next chunk.
    whole = data.rstrip(b"\r")
    *lines, rest = re.sub(rb"\n{3,}", b"\n\n", re.sub(rb"\r{1,2}\n|\r", b"\n", whole)).split(b"\n")
    return [*lines, rest + data[len(whole) :][:3]]


def _blocks(chunks: Iterable[bytes]) -> Iterator[list[bytes] | Unusable]:
    """A record ends at a blank line, or where a second leader or 001 begins the next."""
    block: list[bytes] = []
    size, seen, sequence = 0, set[str](), b""
    for line in pieces(chunks, _split):
        if isinstance(line, Unusable):
            size += limits.RECORD_BYTES + 1
            block.append(line.content)
            continue
        line = line.removeprefix(b"\xef\xbb\xbf").rstrip(b"\r\x1a")
        another = False
        if aleph := _ALEPH.match(line):
            another, sequence = aleph[1] != sequence, aleph[1]
            line = _from_aleph(*aleph.group(2, 3, 4))
        start = line[:200].decode(errors="replace")
        if start.lstrip().startswith("#") and not _LEADER.match(start):
            continue
        blank = not start.strip() and not line[200:].strip()
        kind = "leader" if _LEADER.match(start) else "001" if _NUMBER.match(start) else "field"
        repeated = kind != "field" and kind in seen
        if blank or another or repeated or (kind == "leader" and "field" in seen and not aleph):
            if block:
                yield block if size <= limits.RECORD_BYTES else too_large(block[0])
            block, size, seen = [], 0, set()
        if not blank:
            size += len(line) + 1
            if kind != "field" or b"$" in line:
                seen.add(kind)
            if size <= limits.RECORD_BYTES or not block:
                block.append(line)
    if block:
        yield block if size <= limits.RECORD_BYTES else too_large(block[0])


def _from_aleph(tag: bytes, indicators: bytes, data: bytes) -> bytes:
    if data.startswith(b"$$"):
        return b"%s %s %s" % (tag, indicators, data)
    if tag == b"LDR" or tag.startswith(b"00"):
        return b"%s %s" % (tag, data.replace(b"^", b" "))
    return b"%s ## $$a%s" % (tag, data)


def _record(lines: list[str], record: Builder) -> Builder:
    if sum(max(line.count("$"), 1) for line in lines) > limits.RECORD_PARTS:
        raise BadRecord(TOO_MANY_PARTS)
    if len(lines) > 2 and all(line[-1:].isspace() for line in lines):
        lines = [line.rstrip() for line in lines]  # Padding, even where spaces would count.
    wrapped: list[list[str]] = []
    for line in lines:
        bare = line.strip()
        if leader := _LEADER.match(line):
            record.set_leader(_leader(line[leader.end() :]))
        elif re.match(r"=\w{3}(?: |$)", bare):
            wrapped.append([line.lstrip()])
        elif _CONTROL.match(bare) or _DATA.match(bare) or _UNCODED.match(bare):
            wrapped.append([bare])
        elif _BAD_TAG.match(bare):
            raise BadRecord(f"the line {bare[:40]!r} does not start with a tag of three characters")
        elif not wrapped:
            record.repairs.append(Repair("text before a record ignored", detail=bare[:80]))
        elif bare.startswith(("$", "‡", "ǂ")):
            wrapped[-1].append(bare)
        else:
            tag = wrapped[-1][0].lstrip("=")[:3]
            record.repairs.append(Repair("line joined to the field above", tag, bare[:80]))
            wrapped[-1].append(" " + bare)
    fields = list(map("".join, wrapped))
    if not fields:
        raise BadRecord("no line here is a MARC field")

    # yaz-marcdump sets every code between spaces: "200 1  $a Title $f Author".
    data = [match for field in fields if (match := _DATA.match(field))]
    spaced = all(match[2][-1:] == " " and match[4][1:2] in " " for match in data)
    for field in fields:
        if field.startswith("="):
            _marcedit(field[1:4], field[4:].removeprefix(" ").removeprefix(" "), record)
        else:
            _typed(field, spaced, record)
    return record


def _leader(text: str) -> str:
    """Spaces around a leader cannot be told from spaces within it, except by its landmarks."""
    text = mnemonics.expand(text.translate(_BLANKS))
    if match := re.fullmatch(r"\s*?(.{0,5})(.{5}22.{8}45.{0,2}?)\s*", text[:200]):
        return (match[1].rjust(5) + match[2]).ljust(24)
    return text[-24:] if len(text) > 24 and text[:-24].isspace() else text


def _marcedit(tag: str, data: str, record: Builder) -> None:
    """Machines write this form, so every space counts."""
    if tag in ("001", "003"):  # Numbers may hold real backslashes: RU\NLR\bibl\5996.
        data = re.sub(r"^\\+|(?<!\\)\\+$", lambda match: " " * len(match[0]), data)
        record.control(tag, mnemonics.expand(data))
    elif tag.startswith("00") and tag.isdigit():
        record.control(tag, mnemonics.expand(data.replace("\\", " ")))
    else:
        indicators, rest = re.findall(r"(?s)^((?:\{[\w+]+\}|[^$]){0,2})(.*)", data)[0]
        indicators = mnemonics.expand(indicators.replace("\\", " ")).ljust(2)
        record.data(tag, indicators[0], indicators[1], _subfields(tag, rest, "$", False, record))


def _typed(field: str, spaced: bool, record: Builder) -> None:
    if control := _CONTROL.match(field):
        record.control(control[1], mnemonics.expand(control[2]))
    elif data := _DATA.match(field):
        tag, gap, delimiter, rest = data.groups()
        subfields = _subfields(tag, delimiter + rest, delimiter, spaced, record)
        record.data(tag, *_indicators(gap), subfields)
    elif uncoded := _UNCODED.match(field):
        tag, gap, rest = uncoded.groups()
        record.data(tag, *_indicators(gap), _subfields(tag, rest, "$", False, record))
    else:
        raise BadRecord(f"the line {field[:40]!r} is not a MARC field")


def _indicators(gap: str) -> tuple[str, str]:
    """From what lies between the tag and the first subfield; a lone one is placed by column."""
    marks = "".join(gap.split())
    if len(marks) == 1:
        start = max(min(len(gap) - 2, 1), gap.index(marks) - 1)
        marks = marks + " " if gap.index(marks) <= start else " " + marks
    marks = marks.translate(_BLANKS).ljust(2)
    return marks[0], marks[1]


def _subfields(
    tag: str, data: str, delimiter: str, spaced: bool, record: Builder
) -> list[tuple[str, str]]:
    # A delimiter that no code follows is text: "US$ 12".
    pattern = rf"{re.escape(delimiter)}([\w{ODD_CODES}])"
    before, *parts = re.split(
        f" ?{pattern}(?: (?!{re.escape(delimiter)}))?" if spaced else pattern, data
    )
    subfields = [
        (code, _value(code, text)) for code, text in zip(parts[::2], parts[1::2], strict=True)
    ]
    if before.strip():
        record.repairs.append(Repair("text outside any subfield kept as $a", tag, before[:80]))
        subfields.insert(0, ("a", _value("a", before.strip())))
    return subfields


def _value(code: str, text: str) -> str:
    if code == "1" and (embedded := _EMBEDDED.fullmatch(text)) and len(text) >= 5:
        return embedded[1] + embedded[2].translate(_BLANKS).ljust(2)
    if "NS" in text:
        text = _MARKS.sub(lambda match: "\x98" if match[1] == "B" else "\x9c", text)
        text = _BARE_MARKS.sub("\x98\\1\x9c", text)
    return mnemonics.expand(text)
