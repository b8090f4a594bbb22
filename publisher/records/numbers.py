"""Record numbers, authority numbers and standard numbers, in all their spellings."""

import re
from collections.abc import Collection, Iterable
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from stdnum import isbn, ismn, isni

from publisher.records.text import bounded_key

FRBNF = re.compile(r"FRBNF\s?(\d{8})(?:0{6}[\dX]|[\dX])?$", re.IGNORECASE | re.ASCII)
BNF_ARK = re.compile(r"ark:/12148/cb(\d{8})[0-9b-z]", re.ASCII)
PPN = re.compile(
    r"(?:\(?(?:PPN|IdRef|Sudoc)\)? ?|.*(?:idref|sudoc)\.fr/)?(\d{8}[\dX])(?:/id)?", re.I | re.ASCII
)
ISSN = re.compile(r"(?<![\dX-])(\d{4})[-‐–]? ?(\d{3}[\dXx])(?![\d-])", re.ASCII)
_AGENCY = re.compile(r"^\([^)]*\)\s*(?=\S)")
_ISBN = re.compile(r"M?[\d ‐–-]{8,17}[\dX]", re.IGNORECASE | re.ASCII)
_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
_CHECK_CHARACTERS = "0123456789X"
_ARK_DIGITS = "0123456789bcdfghjkmnpqrstvwxz"


class Scheme(StrEnum):
    """The file or the standard that a number belongs to."""

    IDREF = "idref"
    BNF = "bnf"
    ISNI = "isni"
    LOCAL = "local"
    """The library's own authority file."""
    RECORD = "record"
    """A 001."""
    FORMER = "former"
    """A 035."""
    PPN = "ppn"
    ARK = "ark"
    ISBN = "isbn"
    ISSN = "issn"
    ISMN = "ismn"
    EAN = "ean"
    CODEN = "coden"
    PUBLISHER = "publisher"
    ISTC = "istc"
    ISWC = "iswc"
    ISAN = "isan"


# Where two numbers disagree, the one whose file comes first here is believed.
TRUSTED_FILES = (Scheme.IDREF, Scheme.BNF, Scheme.ISNI)
WORK_SCHEMES = (Scheme.ISTC, Scheme.ISWC, Scheme.ISAN)
# A 035 is stored under the first of these, unless it is a national number.
FORMER_SCHEMES = (Scheme.FORMER, Scheme.BNF, Scheme.PPN)


class Number(NamedTuple):
    """A number, with the file that it belongs to."""

    scheme: str
    """A `Scheme`, or whichever other a link names in $q or $r."""
    value: str
    source: str = ""
    """Set for a local number, which holds only within its source."""

    @property
    def file(self) -> str:
        """The name of its file: the scheme, with the source if that is needed."""
        return f"local@{self.source}" if self.scheme == Scheme.LOCAL else self.scheme

    @property
    def in_words(self) -> str:
        """The number for a curator to read. One of the library's own is given bare."""
        return self.value if self.scheme == Scheme.LOCAL else str(self)

    def __str__(self) -> str:
        """Spell it, as bnf:11907966. Published IDs are hashed from this, so it must not change."""
        return f"{self.file}:{self.value}"


def write_numbers(numbers: Iterable[Number]) -> str:
    """Spell numbers as the columns `heading.numbers` and `citation.numbers` have them."""
    return " ".join([str(number) for number in numbers])


@lru_cache(maxsize=4096)
def read_numbers(text: str) -> tuple[Number, ...]:
    """Return the numbers that `write_numbers` spelt."""
    numbers = []
    for spelt in text.split():
        file, _, value = spelt.partition(":")
        scheme, _, source = file.partition("@")
        numbers.append(Number(scheme, value, source))
    return tuple(numbers)


def distinct_numbers(numbers: Collection[Number]) -> list[Number]:
    """Return numbers without the local ones that only repeat a national one."""
    national = {number.value for number in numbers if number.scheme != Scheme.LOCAL}
    return [one for one in numbers if one.scheme != Scheme.LOCAL or one.value not in national]


def strength(number: Number) -> int:
    """Return the rank of a number's file, from 0 for the most trusted."""
    if number.scheme in TRUSTED_FILES:
        return TRUSTED_FILES.index(number.scheme)
    return len(TRUSTED_FILES)


def ranked(numbers: Iterable[Number]) -> tuple[Number, ...]:
    """Return each number once, the strongest first, and otherwise in the order given."""
    distinct = tuple(dict.fromkeys(numbers))
    return tuple(sorted(distinct, key=strength)) if len(distinct) > 1 else distinct


def strongest_first(numbers: Iterable[Number]) -> list[Number]:
    """Sort numbers by strength and then by spelling, so that the order given decides nothing."""
    return sorted(numbers, key=lambda number: (strength(number), str(number)))


def ppn_check(digits: str) -> str:
    """Return the check character that follows the first eight digits of a PPN."""
    return _CHECK_CHARACTERS[-_weighted_sum(digits, range(9, 1, -1)) % 11]


def frbnf_check(digits: str) -> str:
    """Return the check character that follows the first eight digits of a BnF number."""
    return _CHECK_CHARACTERS[_weighted_sum(digits, range(1, 9)) % 11]


def bnf_ark(digits: str) -> str:
    """Return the ARK of the BnF record with these eight digits."""
    name = f"cb{digits}"
    total = 0
    for position, character in enumerate(name, 1):
        total += _ARK_DIGITS.index(character) * position
    return f"ark:/12148/{name}{_ARK_DIGITS[total % 29]}"


def isni_number(value: str) -> Number | None:
    """Return the ISNI with which a text ends, if it is a valid one."""
    digits = _letters_and_digits(value)[-16:]
    return Number(Scheme.ISNI, digits) if isni.is_valid(digits) else None


def authority_uri(number: Number, *, is_concept: bool = False) -> str:
    """Return the URI that a number has in its own file, or nothing if it has none."""
    match number.scheme:
        case Scheme.IDREF:
            return f"http://www.idref.fr/{number.value}/id"
        case Scheme.BNF:
            # The BnF has a concept for each authority record, and #about for what that names.
            concept = f"http://data.bnf.fr/{bnf_ark(number.value)}"
            return concept if is_concept else f"{concept}#about"
        case Scheme.ISNI:
            return f"http://isni.org/isni/{number.value}"
    return ""


def record_number(value: str) -> str:
    """Return a record number in the one spelling by which it is compared."""
    match = FRBNF.match(value) or BNF_ARK.search(value) or PPN.fullmatch(value)
    if match:
        return match[1].upper()
    return bounded_key("".join(_AGENCY.sub("", value).split()))


def compact(value: str) -> str:
    """Return only the letters and digits of a number, in capitals, as a key."""
    return bounded_key(_letters_and_digits(value))


def issn(value: str) -> str:
    """Return the ISSN within a text, with its hyphen, or nothing. Its check digit may be wrong."""
    match = ISSN.search(value)
    return f"{match[1]}-{match[2].upper()}" if match else ""


def thirteen_digits(value: str) -> str:
    """Return an ISBN or an ISMN in its long form, so that both forms match; or nothing.

    One with a wrong check digit stays short: made long, it would be some other book's number.
    """
    match = _ISBN.search(value)
    digits = compact(match[0]) if match else ""
    if len(digits) not in (10, 13):
        return ""
    if ismn.is_valid(digits):
        return str(ismn.to_ismn13(digits))
    return str(isbn.to_isbn13(digits)) if isbn.is_valid(digits) else digits


def _letters_and_digits(value: str) -> str:
    return _NOT_ALPHANUMERIC.sub("", value).upper()


def _weighted_sum(digits: str, weights: range) -> int:
    return sum(int(digit) * weight for digit, weight in zip(digits, weights, strict=False))
