"""Copies. Of the local holdings fields, only the library and the shelf mark are ever read out."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pymarc import Field

from publisher.records import withholding
from publisher.records.fields import Fields, first, values
from publisher.records.ids import short_hash
from publisher.records.links.tags import BOUND_WITH_TAGS
from publisher.records.model import Holdings, Item
from publisher.records.text import digest, fold
from publisher.records.withholding import Hidden, Rule


class _Layout(NamedTuple):
    """The subfields of a holdings field. For the library and the numbers, the best come first."""

    library: str
    shelf_mark: str
    numbers: str
    barcode: str


_LAYOUTS = {
    "995": _Layout(library="bca", shelf_mark="k", numbers="9f", barcode="f"),
    "930": _Layout(library="b", shelf_mark="a", numbers="5", barcode="5"),
    "852": _Layout(library="a", shelf_mark="gjkl", numbers="m", barcode="m"),
}
# The fields that are about a copy even with no $5: its state, its provenance, its binding.
_COPY_TAGS = ("316", "317", "318", *BOUND_WITH_TAGS)
# An ISIL such as FR-751131015 or IT-RM0267, or a name with no digit. Anything else could be a
# barcode, as BM-00123458 is.
_LIBRARY = re.compile(r"FR-\d[\dAB]\d{7}|[A-Z]{2}-(?!.*\d{5})\S{1,11}|\D+")


class Copy(NamedTuple):
    library: str
    shelf_mark: str
    numbers: tuple[str, ...]
    """Its own, such as its barcode. They identify it, and are never published."""
    barcode: str = ""
    is_withheld: bool = False
    tag: str = ""


class ListedCopies:
    """The copies that a record's holdings fields list, and which of them a reference names.

    A reference is the $5 of a note, an agent or a link, such as `FR-751131015:RES-YE-12`. An
    empty one stands for the only copy, if there is just one.
    """

    def __init__(self, fields: Fields, rules: Sequence[Rule]) -> None:
        copy_rules = [rule for rule in rules if rule.hides is Hidden.COPY]
        self.copies: list[Copy] = []
        for tag, layout in _LAYOUTS.items():
            self.copies += [_copy(field, layout, copy_rules) for field in fields[tag]]
        if "995" in fields:
            self.copies = [copy for copy in self.copies if not _is_call_number(copy)]

        self._by_number: defaultdict[str, set[int]] = defaultdict(set)
        self._by_library_and_mark: defaultdict[tuple[str, str], set[int]] = defaultdict(set)
        self._by_mark: defaultdict[str, set[int]] = defaultdict(set)
        self._by_library: defaultdict[str, set[int]] = defaultdict(set)
        for position, copy in enumerate(self.copies):
            for number in copy.numbers:
                self._by_number[number].add(position)
            self._by_library_and_mark[copy.library, fold(copy.shelf_mark)].add(position)
            if fold(copy.shelf_mark):
                self._by_mark[fold(copy.shelf_mark)].add(position)
            self._by_library[copy.library].add(position)

        self._shown = {
            position for position, copy in enumerate(self.copies) if not copy.is_withheld
        }
        # Another field may carry the status, as PMB's 996 does, and name its copy by $5 or $f.
        for rule in copy_rules:
            for field in fields[rule.tag]:
                if field.tag not in _LAYOUTS and withholding.applies(rule, field):
                    self._withhold(self._best_fitting(first(field, "5") or first(field, "f")))
        self._withhold_second_listings()

    @property
    def are_all_withheld(self) -> bool:
        """Whether there are copies, and none of them is shown."""
        return bool(self.copies) and not self._shown

    def position(self, reference: str) -> int | None:
        """Return the position of the one copy that a reference names, by the surest test."""
        for positions in self._fitting(reference):
            if len(positions) == 1:
                return min(positions)
        return None

    def is_withheld(self, reference: str) -> bool:
        """Tell whether a reference can only mean a copy that is withheld."""
        position = self.position(reference)
        positions = {position} if position is not None else self._best_fitting(reference)
        return bool(positions) and positions.isdisjoint(self._shown)

    def has_library(self, library: str) -> bool:
        """Tell whether this is the library of any of the copies."""
        return bool(self._by_library.get(library))

    def _withhold_second_listings(self) -> None:
        """Withhold a copy under its other tags too: Koha keeps the Sudoc's 930 beside its 995."""
        for positions in self._by_mark.values():
            tags = {self.copies[position].tag for position in positions}
            shown_tags = {self.copies[position].tag for position in positions & self._shown}
            if shown_tags != tags:
                self._withhold(positions)

    def _withhold(self, positions: set[int]) -> None:
        for position in positions & self._shown:
            self._shown.remove(position)
            self.copies[position] = self.copies[position]._replace(is_withheld=True)

    def _best_fitting(self, reference: str) -> set[int]:
        return next((positions for positions in self._fitting(reference) if positions), set())

    def _fitting(self, reference: str) -> list[set[int]]:
        """Return the positions of the copies that a reference fits by each test, surest first."""
        library, _, mark = (part.strip() for part in reference.partition(":"))
        if not reference:
            return [{0}] if len(self.copies) == 1 else []
        if len(self.copies) == 1 and not mark and self.copies[0].library in ("", library):
            return [{0}]
        return [
            self._by_number[reference] | self._by_number[mark],
            self._by_library_and_mark[library, fold(mark)],
            # A reference with no colon may be a shelf mark or a library.
            self._by_mark[fold(mark or library)],
            set() if mark else self._by_library[library],
        ]


def without_withheld_copies(fields: Sequence[Field], listed: ListedCopies) -> list[Field]:
    """Return the fields of a record, less those that say something of a withheld copy."""
    kept = []
    for field in fields:
        # In a holdings field $5 is the copy's own number, or in Koha's 995 a date.
        reference = "" if field.control_field or field.tag in _LAYOUTS else first(field, "5")
        names_one = bool(reference) and listed.is_withheld(reference)
        can_only_mean_one = field.tag in _COPY_TAGS and listed.are_all_withheld
        if not (names_one or can_only_mean_one):
            kept.append(field)
    return kept


def holdings(listed: ListedCopies, references: Iterable[str], source: str) -> Holdings:
    """Return the items of a record, and which of them each reference names.

    A reference that names no listed copy adds a copy.
    """
    copies = list(listed.copies)
    positions = {}
    for reference in dict.fromkeys(references):
        position = listed.position(reference)
        if position is not None:
            positions[reference] = position
        elif reference:
            positions[reference] = len(copies)
            copies.append(_unlisted_copy(reference, listed))
    items = _items(copies, source)
    return Holdings(
        items=tuple(item for item, copy in zip(items, copies, strict=True) if not copy.is_withheld),
        item_keys={reference: items[position].key for reference, position in positions.items()},
        withheld=sum(copy.is_withheld for copy in copies),
    )


def without_shelf_marks(holdings: Holdings) -> Holdings:
    """Return the holdings of a stub. Its copy is known only by a $5, which may be a barcode."""
    items = []
    for item in holdings.items:
        library = item.library if item.shelf_mark or _LIBRARY.fullmatch(item.library) else ""
        items.append(item._replace(library=library, shelf_mark="", label=library))
    return holdings._replace(items=tuple(items))


def _copy(field: Field, layout: _Layout, rules: Iterable[Rule]) -> Copy:
    numbers = _first_of_each(field, layout.numbers)
    libraries = _first_of_each(field, layout.library)
    # The Sudoc's number for a copy opens with that of its library.
    if field.tag == "930" and numbers:
        library, _, _own_number = numbers[0].partition(":")
        libraries.append(library)
    return Copy(
        library=libraries[0] if libraries else "",
        shelf_mark=" ".join(values(field, layout.shelf_mark)),
        numbers=tuple(numbers),
        barcode=first(field, layout.barcode),
        is_withheld=any(withholding.applies(rule, field) for rule in rules),
        tag=field.tag,
    )


def _is_call_number(copy: Copy) -> bool:
    """Tell whether an 852 may only give the mark under which the record's copies are shelved."""
    return copy.tag == "852" and not (copy.library or copy.numbers or copy.is_withheld)


def _unlisted_copy(reference: str, listed: ListedCopies) -> Copy:
    """Return a copy that only a $5 names. What follows its library may be a barcode."""
    library, colon, _mark = (part.strip() for part in reference.partition(":"))
    is_library = colon or listed.has_library(library) or _LIBRARY.fullmatch(library)
    return Copy(library if is_library else "", shelf_mark="", numbers=(reference,))


def _first_of_each(field: Field, codes: str) -> list[str]:
    texts = [first(field, code) for code in codes]
    return [text for text in texts if text]


def _items(copies: Iterable[Copy], source: str) -> list[Item]:
    """Give each copy a key. Copies that nothing tells apart are counted, withheld or not."""
    items = []
    seen: Counter[str] = Counter()
    for copy in copies:
        identity = copy.numbers[0] if copy.numbers else f"{copy.library}:{copy.shelf_mark}"
        seen[identity] += 1
        item = Item(
            key=short_hash(f"{identity}/{seen[identity]}"),
            library=copy.library,
            shelf_mark=copy.shelf_mark,
            label=" : ".join([text for text in (copy.library, copy.shelf_mark) if text]),
            barcode=str(digest(f"barcode {source} {copy.barcode}")) if copy.barcode else "",
        )
        items.append(item)
    return items
