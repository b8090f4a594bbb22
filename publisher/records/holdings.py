"""Copies. Of the local holdings fields, only the library and the shelf mark are ever read out."""

from collections.abc import Callable

from publisher.records.fields import Fields, first, values
from publisher.records.identifiers import short_hash
from publisher.records.model import Item
from publisher.records.text import fold

# For each tag, the subfields that may hold the library, the shelf mark and the copy's own number.
_SUBFIELDS = {"995": ("bca", "k", "9f"), "930": ("b", "a", "5"), "852": ("a", "gjkl", "m")}


class Holdings:
    def __init__(self, fields: Fields) -> None:
        self.items: list[Item] = []
        self._spellings: list[tuple[str, str, list[str]]] = []
        self._seen: dict[str, int] = {}
        for tag, (libraries, shelf_marks, own) in _SUBFIELDS.items():
            for field in fields.get(tag, ()):
                copy = [text for code in own if (text := first(field, code))]
                library = next((text for code in libraries if (text := first(field, code))), "")
                if tag == "930" and copy and not library:
                    library = copy[0].partition(":")[0]
                self._add(library, " ".join(values(field, shelf_marks)), copy)
        self._held = len(self.items)

    def named(self, copy: str) -> str:
        """The item that a $5 names, which is made if need be. With no $5, the only item."""
        if not copy:
            return self.items[0].key if self._held == 1 else ""
        library, _, mark = (part.strip() for part in copy.partition(":"))
        if not mark and self._held == 1 and self.items[0].library in ("", library):
            return self.items[0].key
        tests: list[Callable[[str, str, list[str]], bool]] = [
            lambda place, shelf, own: copy in own or mark in own,
            lambda place, shelf, own: (place, fold(shelf)) == (library, fold(mark)),
            lambda place, shelf, own: fold(shelf) == fold(mark or library) != "",
            lambda place, shelf, own: not mark and place == library,
        ]
        for test in tests:
            found = [i for i, s in zip(self.items, self._spellings, strict=True) if test(*s)]
            if len(found) == 1:
                return found[0].key
        return self._add(library, mark, [copy])

    def _add(self, library: str, shelf_mark: str, own: list[str]) -> str:
        identity = own[0] if own else f"{library}:{shelf_mark}"
        self._seen[identity] = self._seen.get(identity, 0) + 1
        key = short_hash(f"{identity}/{self._seen[identity]}")
        label = " : ".join(filter(None, [library, shelf_mark]))
        self.items.append(Item(key, library, shelf_mark, label))
        self._spellings.append((library, shelf_mark, own))
        return key
