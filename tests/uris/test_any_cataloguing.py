"""A library catalogues at random. Each old URI leads to its own thing, unless that has gone.

The test knows who is who, since every spelling below belongs to one person, subject or book.
"""

from dataclasses import dataclass, field

from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from tests.library import Library
from tests.uris.following import GONE, destinations, feed, labels

# The spellings of each thing, as a cataloguer might correct them.
PERSONS = [
    ["Kundera, Milan (1929-....)", "Kundera, Milan (1929-2023)", "Kundera, M."],
    ["Hugo, Victor", "Hugo, Victor (1802-1885)", "Huog, Victor"],
    ["Hugo, Adèle (1830-1915)", "Hugo, Adele (1830-1915)", "Hugo, Adèle"],
    ["Zola, Émile", "Zola, Emile (1840-1902)", "Zolla, Émile"],
]
SUBJECTS = [["Marées", "Marée", "Marées."], ["Volcans", "Volcan", "volcans"]]
SERIES = [["Folio classique", "Folio classiqe", "Folio  Classique"], ["Points", "Point", "points"]]
TITLES = [
    [title, title.upper(), title[:-1]]
    for title in (
        "Plaisanterie",
        "Contemplations",
        "Germinal",
        "Souvenirs",
        "Orientales",
        "Candide",
    )
]
THING_BY_LABEL = {
    " ".join(spelling.split()): spellings[0]
    for spellings in (*PERSONS, *SUBJECTS, *SERIES, *TITLES)
    for spelling in spellings
}


@dataclass
class Book:
    number: int
    title: int
    author: int
    subject: int
    former_number: int = 0
    is_hidden: bool = False
    is_lost: bool = False


@dataclass
class System:
    """A library system. Each export is the whole catalogue."""

    books: list[Book]
    spelling: int = 0
    authority_shift: int | None = None
    """Moves every local number along; None while the headings have none."""
    item_shift: int = 0
    unused_titles: list[int] = field(default_factory=lambda: [3, 4, 5])
    next_number: int = 100

    def record(self, book):
        def linked(index):
            return (
                ""
                if self.authority_shift is None
                else f"$9{(index + self.authority_shift) % 4 + 1}"
            )

        lines = [
            f"001 {book.number}",
            f"035 ## $a{book.former_number}" if book.former_number else "",
            f"200 1# $a{TITLES[book.title][self.spelling]}",
            f"410 #0 $t{SERIES[book.subject][self.spelling]}",
            f"606 ## {linked(book.subject)}$a{SUBJECTS[book.subject][self.spelling]}",
            f"700 #1 {linked(book.author)}$a{PERSONS[book.author][self.spelling]}$4070",
            "942 ## $n1" if book.is_hidden else "",
        ]
        for copy in (0, 1):
            status = int(book.is_lost and copy == 1)
            item_number = (copy + self.item_shift) % 3
            lines.append(
                f"995 ## $2{status}$9{item_number}$f{book.title}{copy}$k{book.title}/{copy}"
            )
        return "\n".join(line for line in lines if line)

    def mentions(self):
        """Pairs of a book, known by its title, and a thing that it shows."""
        pairs = set()
        for book in self.books:
            things = [TITLES[book.title][0], PERSONS[book.author][0], f"{book.title}/0"]
            things += [SUBJECTS[book.subject][0], SERIES[book.subject][0]]
            things += [] if book.is_lost else [f"{book.title}/1"]
            if not book.is_hidden:
                pairs |= {(book.title, thing) for thing in things}
        return pairs


def respell(system, book, choice):
    system.spelling = choice % 3


def renumber_authorities(system, book, choice):
    system.authority_shift = choice


def renumber_copies(system, book, choice):
    system.item_shift += 1


def renumber_record(system, book, choice):
    # A 035 holds one former number here, so the record must have been exported under that one.
    if not book.former_number:
        system.next_number += 1
        book.former_number, book.number = book.number, system.next_number


def shift_record_numbers(system, book, choice):
    """A new system gives each record the 001 of the next."""
    if not any(each.former_number for each in system.books):
        for each in system.books:
            each.former_number, each.number = each.number, each.number + 1


def reattribute(system, book, choice):
    book.author = choice


def hide_or_show(system, book, choice):
    book.is_hidden = not book.is_hidden


def lose_or_find_copy(system, book, choice):
    book.is_lost = not book.is_lost


def overwrite(system, book, choice):
    if system.unused_titles:
        book.title, book.author = system.unused_titles.pop(), choice
        book.subject = 1 - book.subject


EDITS = [
    *(respell, renumber_authorities, renumber_copies, renumber_record, shift_record_numbers),
    *(reattribute, hide_or_show, lose_or_find_copy, overwrite),
]
EDIT = st.tuples(st.sampled_from(EDITS), st.integers(0, 2), st.integers(0, 3))


def is_recognisable(edits):
    """A book whose title and author change at once is taken for another."""
    return not {respell, reattribute} <= {edit for edit, _which, _choice in edits}


STEP = st.tuples(st.lists(EDIT, min_size=1, max_size=3).filter(is_recognisable), st.booleans())


def thing_named(label):
    return THING_BY_LABEL.get(label, label)


def is_a_record_number(path):
    """The URI of a record names whatever the library files under that number."""
    kind, _, id_ = path.partition("/")
    return kind == "manifestation" and id_.isdigit()


@settings(max_examples=8, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
@given(steps=st.lists(STEP, min_size=3, max_size=5))
def test_each_old_uri_leads_to_its_own_thing(tmp_path_factory, empty_db, steps):
    library = Library(tmp_path_factory.mktemp("cataloguing"), empty_db())
    system = System([Book(1, 0, 0, 0), Book(2, 1, 1, 0), Book(3, 2, 1, 1)])
    library.load(*map(system.record, system.books))
    things = {path: thing_named(label) for path, label in labels(library).items()}

    for edits, then_rebuild in steps:
        live_before, mentions_before = labels(library), system.mentions()
        for edit, which, choice in edits:
            edit(system, system.books[which], choice)
        summary = library.load(
            *map(system.record, system.books), replace=True, confirm=lambda *_: True
        )
        live, leads_to = labels(library), destinations(library, things)

        shown = {thing for _book, thing in system.mentions()}
        assert {thing_named(label) for label in live.values()} == shown
        stayed = {thing for _book, thing in mentions_before & system.mentions()}
        used_numbers = {f"manifestation/{book.number}" for book in system.books}
        for path in things.keys() - used_numbers:
            thing = things[path]
            if thing in stayed and path in live_before:
                assert thing_named(leads_to[path]) == thing, path
            elif not is_a_record_number(path):
                assert leads_to[path] == GONE or thing_named(leads_to[path]) == thing, path

        if summary.unchanged < summary.read:
            retirements = [entry for entry in feed(library) if entry[0] in ("Move", "Delete")]
            told = {path: activity for activity, path, _ in retirements if path in live_before}
            left = live_before.keys() - live.keys()
            assert told == {path: "Delete" if leads_to[path] == GONE else "Move" for path in left}
        if then_rebuild:
            library.catalogue.rebuild()
            assert (labels(library), destinations(library, things)) == (live, leads_to)

        for path, label in leads_to.items():
            if is_a_record_number(path) and label != GONE:
                things[path] = thing_named(label)
        things = {path: thing_named(label) for path, label in live.items()} | things
