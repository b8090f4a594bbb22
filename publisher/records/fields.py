"""The fields of a record by tag, and the texts of their subfields."""

from collections.abc import Container, Iterable, Sequence

from pymarc import Field, Record, Subfield

from publisher.marc import leaders
from publisher.records.text import clean, with_brackets_balanced

# In these, ISBD lets one pair of square brackets enclose several subfields.
_TRANSCRIBED_TAGS = frozenset({"200", "205", "210", "214", "215", "225", "500"})
_CODED_SUBFIELDS = "0123456789xz"


class Fields:
    """A record's fields, indexed once, since a record is asked some fifty questions.

    `fields["200"]` gives those with a tag, and `"200" in fields` tells whether there are any.
    """

    def __init__(self, record: Record) -> None:
        self.leader = str(record.leader)
        self.type_of_record = self.leader[leaders.RECORD_TYPE]
        self.bibliographic_level = self.leader[leaders.BIBLIOGRAPHIC_LEVEL]
        self.hierarchical_level = self.leader[leaders.HIERARCHICAL_LEVEL]
        self._by_tag: dict[str, list[Field]] = {}
        self._by_block: dict[str, list[Field]] = {}
        for keyed_field in record.fields:
            is_transcribed = keyed_field.tag in _TRANSCRIBED_TAGS
            field = _with_brackets_balanced(keyed_field) if is_transcribed else keyed_field
            self._by_tag.setdefault(field.tag, []).append(field)
            self._by_block.setdefault(field.tag[0], []).append(field)

    def __getitem__(self, tag: str) -> Sequence[Field]:
        return self._by_tag.get(tag, ())

    def __contains__(self, tag: str) -> bool:
        return tag in self._by_tag

    def block(self, digit: str) -> Sequence[Field]:
        """Return the fields whose tags start with this digit, in the record's order."""
        return self._by_block.get(digit, ())

    def control(self, tag: str) -> str:
        """Return the text of the first control field with this tag, or nothing."""
        return clean(self[tag][0].data or "") if tag in self._by_tag else ""

    def texts(self, tag: str, codes: Container[str]) -> list[str]:
        """Return the texts of these subfields, in all the fields with this tag."""
        texts = []
        for field in self._by_tag.get(tag, ()):
            texts += values(field, codes)
        return texts

    def first(self, tag: str, code: str) -> str:
        """Return the first text of this subfield in any field with this tag, or nothing."""
        texts = self.texts(tag, code)
        return texts[0] if texts else ""

    def coded(self, tag: str) -> str:
        """Return the fixed-length $a of the first field with this tag, with its blanks in place."""
        return keyed(self[tag][0], "a") if tag in self._by_tag else ""


def values(field: Field, codes: Container[str]) -> list[str]:
    """Return the texts of these subfields, cleaned, without the empty ones."""
    texts = []
    for code, value in field.subfields:
        if code in codes:
            text = clean(value)
            if text:
                texts.append(text)
    return texts


def first(field: Field, code: str) -> str:
    """Return the first text of this subfield that is not empty, or nothing."""
    texts = values(field, code)
    return texts[0] if texts else ""


def keyed(field: Field, code: str) -> str:
    """Return the first such subfield just as it was keyed, with its blanks and marks."""
    return field.get(code) or ""


def subfields(field: Field, codes: Container[str]) -> list[Subfield]:
    """Return the subfields with these codes, as they were keyed."""
    return [subfield for subfield in field.subfields if subfield.code in codes]


def position_of(code: str, subfields: Sequence[Subfield]) -> int | None:
    """Return where the first subfield with this code is, if there is one."""
    codes = [subfield.code for subfield in subfields]
    return codes.index(code) if code in codes else None


def with_subfields(field: Field, subfields: Iterable[Subfield], tag: str = "") -> Field:
    """Return a field like this one, with other subfields and perhaps another tag."""
    return Field(tag or field.tag, field.indicators, list(subfields))


def _with_brackets_balanced(field: Field) -> Field:
    if all(value.count("[") == value.count("]") for _, value in field.subfields):
        return field
    positions = [
        position
        for position, (code, value) in enumerate(field.subfields)
        if code not in _CODED_SUBFIELDS and value.strip()
    ]
    texts = with_brackets_balanced([field.subfields[position].value for position in positions])
    balanced = list(field.subfields)
    for position, text in zip(positions, texts, strict=True):
        balanced[position] = Subfield(balanced[position].code, text)
    return with_subfields(field, balanced)
