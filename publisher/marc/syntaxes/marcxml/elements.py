"""One XML element to a raw record: MARCXML, MarcXchange, InterXMarc or PMB, in any namespace."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from xml.etree import ElementTree

from lxml import etree
from pymarc import Indicators, Subfield

from publisher.marc import leaders, limits
from publisher.marc.incoming import Repair
from publisher.marc.raw_record import BadRecord, RawRecord, RecordBuilder, Unusable

Element = etree._Element | ElementTree.Element
"""From the parser or from recovery. The two have the same interface."""

FIELD_NAMES = frozenset({"leader", "controlfield", "datafield", "f", "rs"})
"""The children that show an element to be a MARC record. The last two are PMB's."""

# PMB gives each code of the leader an element of its own.
_PMB_LEADER_POSITIONS = {
    "rs": leaders.STATUS,
    "dt": leaders.RECORD_TYPE,
    "bl": leaders.BIBLIOGRAPHIC_LEVEL,
    "hl": leaders.HIERARCHICAL_LEVEL,
    "el": leaders.ENCODING_LEVEL,
    "ru": leaders.CATALOGUING_FORM,
}
# A value that a pretty-printer has put on a line of its own.
_INDENTED = re.compile(r"\n[ \t]+(?P<value>\S.*)\n[ \t]*", re.DOTALL)
_RECORD_NUMBER = re.compile(rb"""tag=["']001["']\s*>(?P<number>[ -;=-~]{1,80})<""")


def read_record(
    element: Element, source: bytes, repairs: Iterable[Repair] = ()
) -> RawRecord | Unusable:
    """Return the record that an element holds, or else a rejection that quotes its `source`."""
    builder = RecordBuilder(repairs)
    try:
        _check_depth(element)
        _add_fields(builder, element)
    except BadRecord as error:
        return reject(error, source)
    return builder.build()


def reject(error: BadRecord, source: bytes) -> Unusable:
    """Return the rejection of a record's XML, with its 001 if that can be made out."""
    match = _RECORD_NUMBER.search(source)
    return error.unusable(source, match["number"].decode().strip() if match else "")


def name_of(element: Element) -> str:
    """Return the name of an element in lower case, without its prefix or namespace."""
    return _local_name(element.tag)


def written_name(element: Element) -> str:
    """Return the name of an element as the document has it, such as "mxc:datafield"."""
    if isinstance(element, ElementTree.Element):
        return element.tag
    name = etree.QName(element).localname
    return f"{element.prefix}:{name}" if element.prefix else name


@lru_cache(maxsize=256)
def _local_name(tag: str) -> str:
    return re.split("[}:]", tag)[-1].lower()


def _check_depth(record: Element) -> None:
    """Raise BadRecord if elements are nested past the limit, since they are read by recursion."""
    parents = [record]
    for _ in range(limits.XML_DEPTH):
        deeper: list[Element] = []
        for parent in parents:
            deeper.extend(child for child in parent if len(child))
        if not deeper:
            return
        parents = deeper
    raise BadRecord(f"the XML is nested deeper than the limit of {limits.XML_DEPTH}")


def _add_fields(builder: RecordBuilder, record: Element) -> None:
    pmb_leader = list(leaders.BLANK)
    ark = ""
    for element in record:
        name = name_of(element)
        tag = element.get("tag") or element.get("c") or ""
        if name == "datafield" or (name == "f" and len(element)):
            builder.add_data_field(tag, _indicators(element), _subfields(element, tag, builder))
        elif name in ("controlfield", "f"):
            builder.add_control_field(tag, _text(element))
        elif name == "leader":
            builder.set_leader(_text(element))
        elif name in _PMB_LEADER_POSITIONS:
            pmb_leader[_PMB_LEADER_POSITIONS[name]] = _text(element).strip("* ")[:1] or " "
        elif name == "attr" and element.get("Nom") == "IDPerenne":
            ark = _text(element).strip()
        elif name not in ("attr", "alter"):  # InterXMarc's other data, and other authorities.
            _ignore(element, tag, builder)
    if _has_text_between_fields(record):
        builder.repairs.append(Repair("text between XML fields ignored"))
    builder.leader = builder.leader or "".join(pmb_leader)
    if ark:
        _add_persistent_identifier(builder, ark)


def _ignore(element: Element, tag: str, builder: RecordBuilder) -> None:
    builder.repairs.append(Repair("unknown XML element ignored", tag, written_name(element)))


def _has_text_between_fields(record: Element) -> bool:
    texts = [record.text] + [field.tail for field in record]
    return any(text.strip() for text in texts if text)


def _add_persistent_identifier(builder: RecordBuilder, ark: str) -> None:
    """Add as 003 the ARK that InterXMarc gives outside the fields, unless there is a 003."""
    if any(field.startswith("003") for field in builder.fields):
        return
    address = f"http://catalogue.bnf.fr/{ark}" if ark.startswith("ark:") else ark
    earlier_fields = [field for field in builder.fields if field < "003"]
    builder.fields.insert(len(earlier_fields), "003" + address)


def _indicators(field: Element) -> Indicators:
    both = field.get("ind", "")  # PMB has the two in one attribute.
    return Indicators(field.get("ind1", both[:1]), field.get("ind2", both[1:]))


def _subfields(field: Element, tag: str, builder: RecordBuilder) -> Iterator[Subfield]:
    """Yield the subfields of a field. A field embedded in it becomes a $1 and its subfields."""
    text = field.text or ""
    if text.strip():
        builder.repairs.append(Repair("text outside any subfield kept as $a", tag, text[:80]))
        yield Subfield("a", text.strip())
    for element in field:
        name = name_of(element)
        if name == "datafield":
            indicators = "".join(indicator or " " for indicator in _indicators(element))
            yield Subfield("1", element.get("tag", "") + indicators)
            yield from _subfields(element, tag, builder)
        elif name == "controlfield":
            yield Subfield("1", element.get("tag", "") + _text(element))
        elif name == "embeddeddata" or _starts_with_field(element):
            yield from _subfields(element, tag, builder)
        elif name in ("subfield", "s"):
            yield Subfield(element.get("code") or element.get("c") or "", _text(element))
        elif name != "pos":
            _ignore(element, tag, builder)
        tail = element.tail
        if tail and not tail.isspace():
            builder.repairs.append(Repair("text between XML fields ignored", tag, tail[:80]))


def _starts_with_field(element: Element) -> bool:
    """Tell whether an element wraps fields or subfields instead of holding a value."""
    return len(element) > 0 and name_of(element[0]).endswith("field")


def _text(element: Element) -> str:
    """Return all the text in an element, without markup or a pretty-printer's indentation."""
    text = element.text or ""
    for child in element:
        if name_of(child) != "pos":  # InterXMarc repeats a value there, position by position.
            text += _text(child) + (child.tail or "")
    indented = _INDENTED.fullmatch(text)
    return indented["value"] if indented else text
