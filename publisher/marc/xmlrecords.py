"""One XML record to a draft: MARCXML, MarcXchange, InterXMarc or PMB, in any namespace."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from publisher.marc import limits
from publisher.marc.charsets import Decoder
from publisher.marc.drafts import BadRecord, Builder, Found
from publisher.marc.incoming import Repair

_PMB_LEADER = {"rs": 5, "dt": 6, "bl": 7, "hl": 8, "el": 17, "ru": 18}
PARTS = frozenset({"leader", "controlfield", "datafield", "f", "rs"})
"""The children that show an element to be a MARC record."""

_ILLEGAL = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"
    r"|&#(?:0*(?:[0-8]|1[124-9]|2\d|3[01]|6553[45])|x0*(?i:1?[0-8bcef]|1[9ad]|fff[ef]));"
)
_BARE_AMPERSAND = re.compile(r"(<!\[CDATA\[.*?(?:\]\]>|\Z))|&(?!#?\w+;)", re.DOTALL)
_INDENTED = re.compile(r"\n[ \t]+(\S.*)\n[ \t]*", re.DOTALL)
_NUMBER = re.compile(rb"""tag=["']001["']\s*>([ -;=-~]{1,80})<""")


def record(fragment: bytes, decoder: Decoder) -> Found:
    try:
        if fragment.count(b"<") > limits.XML_TAGS:
            raise BadRecord(f"the record has more XML tags than the limit of {limits.XML_TAGS:,}")
        text, repairs = decoder.decode(fragment)
        builder = Builder(repairs)
        _fill(builder, _parsed(text, builder))
    except BadRecord as error:
        number = _NUMBER.search(fragment)
        return error.unusable(fragment, number[1].decode().strip() if number else "")
    return builder.draft()


def _tree(text: str) -> Element:
    """Expat never sees a DTD, so it has no entity to fetch or expand. Prefixes need no binding."""
    builder = TreeBuilder()
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    parser.Parse(text, True)
    return builder.close()


def _parsed(text: str, builder: Builder) -> Element:
    try:
        return _tree(text)
    except (expat.ExpatError, UnicodeError):
        # DEL is the one control character that XML lets through, to be dropped and reported.
        text = _ILLEGAL.sub("\x7f", text)
    escaped = _BARE_AMPERSAND.sub(lambda match: match[1] or "&amp;", text)
    if escaped != text:
        builder.repairs.append(Repair("unescaped & in XML kept"))
    try:
        return _tree(escaped)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if "entity" in cause:
            raise BadRecord("the record uses an XML entity, and those are never expanded") from None
        raise BadRecord(
            f"the XML is not well-formed ({cause}, on its line {error.lineno})"
        ) from None


def _name(element: Element) -> str:
    return element.tag.rpartition(":")[2].lower()


def _fill(builder: Builder, root: Element) -> None:
    _check_depth(root)
    pmb_leader = [" "] * 24
    ark = ""
    for element in root:
        name = _name(element)
        tag = element.get("tag") or element.get("c") or ""
        if name == "datafield" or (name == "f" and len(element)):
            builder.data(tag, *_indicators(element), _subfields(element, tag, builder))
        elif name in ("controlfield", "f"):
            builder.control(tag, _text(element))
        elif name == "leader":
            builder.set_leader(_text(element))
        elif name in _PMB_LEADER:
            pmb_leader[_PMB_LEADER[name]] = _text(element).strip("* ")[:1] or " "
        elif name == "attr":
            ark = _text(element).strip() if element.get("Nom") == "IDPerenne" else ark
        elif name != "alter":  # InterXMarc repeats there the fields of another authority.
            builder.repairs.append(Repair("unknown XML element ignored", tag, element.tag))
    if any(text and text.strip() for text in (root.text, *(child.tail for child in root))):
        builder.repairs.append(Repair("text between XML fields ignored"))
    builder.leader = builder.leader or "".join(pmb_leader)
    if ark and not any(field.startswith("003") for field in builder.fields):
        address = f"http://catalogue.bnf.fr/{ark}" if ark.startswith("ark:") else ark
        builder.fields.insert(sum(field < "003" for field in builder.fields), "003" + address)


def _check_depth(root: Element) -> None:
    level = [root]
    for _ in range(limits.XML_DEPTH):
        if not (level := [child for element in level for child in element if len(child)]):
            return
    raise BadRecord(f"the XML is nested deeper than the limit of {limits.XML_DEPTH}")


def _indicators(field: Element) -> tuple[str, str]:
    both = field.get("ind", "")
    return field.get("ind1", both[:1]), field.get("ind2", both[1:])


def _subfields(field: Element, tag: str, builder: Builder) -> Iterator[tuple[str, str]]:
    if field.text and field.text.strip():
        builder.repairs.append(Repair("text outside any subfield kept as $a", tag, field.text[:80]))
        yield "a", field.text.strip()
    for element in field:
        name = _name(element)
        if name == "datafield":
            embedded = element.get("tag", "")
            yield "1", embedded + "".join(mark or " " for mark in _indicators(element))
            yield from _subfields(element, tag, builder)
        elif name == "controlfield":
            yield "1", element.get("tag", "") + _text(element)
        elif name == "embeddeddata" or (len(element) and _name(element[0]).endswith("field")):
            yield from _subfields(element, tag, builder)
        elif name in ("subfield", "s"):
            yield element.get("code") or element.get("c") or "", _text(element)
        elif name != "pos":
            builder.repairs.append(Repair("unknown XML element ignored", tag, element.tag))
        if element.tail and not element.tail.isspace():
            builder.repairs.append(
                Repair("text between XML fields ignored", tag, element.tail[:80])
            )


def _text(element: Element) -> str:
    text = element.text or ""
    for child in element:
        if _name(child) != "pos":  # InterXMarc repeats a value there, position by position.
            text += _text(child) + (child.tail or "")
    if text.startswith("\n") and (indented := _INDENTED.fullmatch(text)):
        return indented[1]
    return text
