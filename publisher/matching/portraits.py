"""What a resource is known by, and whether two such portraits show the same thing."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from enum import StrEnum
from itertools import product

from publisher.matching.likeness import (
    Likeness,
    compare_headings,
    compare_persons,
    compare_titles,
)
from publisher.records import ids
from publisher.records.comparison import is_generic, significant_words
from publisher.records.kinds import AgentType, ConceptType
from publisher.records.numbers import Scheme, read_numbers
from publisher.records.subjects.elements import period_in_words
from publisher.records.text import SUBDIVISION_SEPARATOR, bounded_key

# An anthology may have thousands, and each would be compared with each.
_MOST_CREATORS_COMPARED = 20
_TERM_TYPES = {ConceptType.TOPIC, ConceptType.GENRE}


class Trait(StrEnum):
    """One sort of fact in a portrait. The values are stored, in `trait.type`."""

    NAME = "name"
    """The heading or the title under which it is published."""
    OTHER_NAME = "other name"
    """A rejected form, the title of an edition, or a heading in another script."""
    AGENT_TYPE = "agent type"
    NUMBER = "number"
    """In an authority file, as `Number` spells it."""
    ABSORBED = "absorbed"
    """The ID of a record that its authority record says was merged into it."""
    STANDARD_NUMBER = "standard number"
    """An ISBN, an ISSN or the like, as `Number` spells it."""
    CREATOR = "creator"
    YEAR = "year"
    LANGUAGE = "language"
    IS_STUB = "is stub"
    SOURCE = "source"
    RECORD_NUMBER = "record number"
    OAI_IDENTIFIER = "oai identifier"
    BARCODE = "barcode"
    COPY_KEY = "copy key"
    LIBRARY = "library"


class Portrait:
    """The traits of one resource. `portrait[Trait.NAME]` gives the values of one of them."""

    def __init__(self) -> None:
        self._values: defaultdict[Trait, set[str]] = defaultdict(set)

    def add(self, trait: Trait, *values: object) -> None:
        """Add values as text, except the empty ones."""
        self._values[trait].update(bounded_key(str(value)) for value in values if value)

    @property
    def filing_key(self) -> str:
        """Sorts it among others, so that those with a like name are near."""
        return min(self[Trait.NAME], default="").casefold()

    def __getitem__(self, trait: Trait) -> set[str]:
        return self._values.get(trait, set())

    def __iter__(self) -> Iterator[tuple[Trait, str]]:
        for trait, values in self._values.items():
            for value in values:
                yield trait, value


Comparison = Callable[[Portrait, Portrait], Likeness]


def compare_agents(before: Portrait, after: Portrait) -> Likeness:
    """Compare two agents, by their numbers and their names."""
    types = before[Trait.AGENT_TYPE] | after[Trait.AGENT_TYPE]
    are_persons = types <= {AgentType.PERSON, AgentType.UNKNOWN}
    by_name = _by_name(before, after, compare_persons if are_persons else compare_headings)
    return _with_numbers(by_name, before, after)


def compare_concepts(before: Portrait, after: Portrait) -> Likeness:
    """Compare two subjects, by their numbers and their headings."""
    by_name = _by_name(before, after, compare_headings)
    # A term has one sentence. What followed it was a subfield that is no part of a heading.
    first_sentences = {_first_sentences(name) for name in before[Trait.NAME]}
    if before[Trait.AGENT_TYPE] <= _TERM_TYPES and first_sentences & after[Trait.NAME]:
        by_name = max(by_name, Likeness.SIMILAR)
    return _with_numbers(by_name, before, after)


def compare_works(before: Portrait, after: Portrait) -> Likeness:
    """Compare two works or expressions, by their numbers, titles and creators."""
    likeness = _by_name(before, after, compare_titles)
    if likeness > Likeness.UNKNOWN and _have_other_creators(before, after):
        # The same unusual title in the same year is one book, with its author put right.
        is_reattributed = (
            likeness is Likeness.SAME
            and before[Trait.YEAR] == after[Trait.YEAR]
            and not any(is_generic(significant_words(title)) for title in before[Trait.NAME])
        )
        likeness = Likeness.SIMILAR if is_reattributed else Likeness.DIFFERENT
    if _differ(Trait.LANGUAGE, before, after):
        likeness = min(likeness, Likeness.SIMILAR)
    return _with_numbers(_with_standard_numbers(likeness, before, after), before, after)


def compare_manifestations(before: Portrait, after: Portrait) -> Likeness:
    """Compare two records or stubs, by their standard numbers and their titles."""
    likeness = _by_name(before, after, compare_titles)
    if _have_other_standard_numbers(before, after):
        # A record's ISBN may be put right. A link with another number leads to something else.
        is_mended = likeness is Likeness.SAME and not before[Trait.IS_STUB]
        likeness = Likeness.SIMILAR if is_mended else Likeness.DIFFERENT
    elif _share(Trait.STANDARD_NUMBER, before, after):
        likeness = max(likeness, Likeness.SIMILAR)
    return _with_numbers(likeness, before, after)


def compare_items(before: Portrait, after: Portrait) -> Likeness:
    """Compare two copies, by their barcodes, else by their keys or their shelf marks."""
    if _share(Trait.BARCODE, before, after):
        return Likeness.SAME_AND_NUMBERED
    has_same_key = _share(Trait.COPY_KEY, before, after)
    if _differ(Trait.BARCODE, before, after):
        is_relabelled = has_same_key and before[Trait.NAME] == after[Trait.NAME]
        return Likeness.SIMILAR if is_relabelled else Likeness.DIFFERENT
    if has_same_key:
        return Likeness.SAME
    if _differ(Trait.LIBRARY, before, after):
        return Likeness.DIFFERENT
    return min(_by_name(before, after, compare_titles), Likeness.SIMILAR)


def has_other_number(id_: str, after: Portrait) -> bool:
    """Tell whether an ID is a national number, and another in that file has replaced it."""
    file = ids.national_file(id_)
    if not file:
        return False
    current_ids = set()
    for number in read_numbers(" ".join(after[Trait.NUMBER])):
        # The ID of a record holds its number, with FRBNF and a check character for the BnF's.
        is_former = any(number.value in record_id for record_id in after[Trait.ABSORBED])
        if number.scheme == file and not is_former:
            current_ids.add(ids.from_number(number))
    return bool(current_ids) and id_ not in current_ids


def has_lost_a_word(id_: str, before: Portrait, after: Portrait) -> bool:
    """Tell whether an ID spells a word that has left the name of its thing.

    It may be one that the library has had to remove, and only a retired URI can be purged.
    """
    former_words = ids.words_of(" ".join(before[Trait.NAME]))
    words = ids.words_of(" ".join(after[Trait.NAME] | after[Trait.OTHER_NAME]))
    # An ID may cut its last word short, and an initial may since have been spelt out.
    return any(
        _opens_any(spelt, former_words) and not _opens_any(spelt, words)
        for spelt in ids.spelt_words(id_)
    )


def _first_sentences(heading: str) -> str:
    """Return a heading with only the first sentence of each of its terms, and no coded period."""
    terms = heading.split(SUBDIVISION_SEPARATOR)
    return SUBDIVISION_SEPARATOR.join(period_in_words(term).partition(". ")[0] for term in terms)


def _opens_any(start: str, words: Iterable[str]) -> bool:
    return any(word.startswith(start) for word in words)


def _by_name(
    before: Portrait, after: Portrait, compare: Callable[[str, str], Likeness]
) -> Likeness:
    """Compare the name of each with all the names of the other.

    Other names are not compared with each other: an edition may be moved to another work, and
    keep its title.
    """
    if not before[Trait.NAME] or not after[Trait.NAME]:
        return Likeness.UNKNOWN
    if _share(Trait.NAME, before, after):
        return Likeness.SAME
    pairs = [
        *product(before[Trait.NAME], after[Trait.NAME] | after[Trait.OTHER_NAME]),
        *product(before[Trait.OTHER_NAME], after[Trait.NAME]),
    ]
    return max(compare(one, other) for one, other in pairs)


def _with_standard_numbers(likeness: Likeness, before: Portrait, after: Portrait) -> Likeness:
    """Let the ISBNs or ISSNs of two works decide, unless all else is the same.

    Le Monde diplomatique could be a correction of Le Monde, but not with another ISSN.
    """
    if _share(Trait.STANDARD_NUMBER, before, after):
        return max(likeness, Likeness.SIMILAR)
    if likeness is Likeness.SIMILAR and _have_other_standard_numbers(before, after):
        return Likeness.DIFFERENT
    return likeness


def _have_other_standard_numbers(before: Portrait, after: Portrait) -> bool:
    numbers, others = before[Trait.STANDARD_NUMBER], after[Trait.STANDARD_NUMBER]
    return numbers.isdisjoint(others) and _are_numbered_apart(numbers, others)


def _with_numbers(by_name: Likeness, before: Portrait, after: Portrait) -> Likeness:
    """Weigh the authority numbers too. A local one may be reused, so it only backs up a name."""
    national_before, national_after = _national(before), _national(after)
    if national_before & national_after:
        return Likeness.SAME_AND_NUMBERED if by_name >= Likeness.SIMILAR else Likeness.SAME
    if _are_numbered_apart(national_before, national_after):
        return Likeness.DIFFERENT
    if by_name is Likeness.SAME and _share(Trait.NUMBER, before, after):
        return Likeness.SAME_AND_NUMBERED
    return by_name


def _national(portrait: Portrait) -> set[str]:
    numbers = read_numbers(" ".join(portrait[Trait.NUMBER]))
    return {str(number) for number in numbers if number.scheme != Scheme.LOCAL}


def _are_numbered_apart(numbers: Iterable[str], others: Iterable[str]) -> bool:
    """Tell whether two things that share no number both have one in the same file."""
    files = {number.file for number in read_numbers(" ".join(numbers))}
    return any(number.file in files for number in read_numbers(" ".join(others)))


def _have_other_creators(before: Portrait, after: Portrait) -> bool:
    if not _differ(Trait.CREATOR, before, after):
        return False
    pairs = product(
        sorted(before[Trait.CREATOR])[:_MOST_CREATORS_COMPARED],
        sorted(after[Trait.CREATOR])[:_MOST_CREATORS_COMPARED],
    )
    return all(compare_persons(one, other) is Likeness.DIFFERENT for one, other in pairs)


def _share(trait: Trait, one: Portrait, other: Portrait) -> bool:
    return not one[trait].isdisjoint(other[trait])


def _differ(trait: Trait, one: Portrait, other: Portrait) -> bool:
    """Tell whether both have this trait, and no value of it in common."""
    return bool(one[trait] and other[trait]) and not _share(trait, one, other)
