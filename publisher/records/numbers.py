"""Record numbers, authority numbers and standard numbers, in all their spellings."""

import re
from operator import mul
from typing import NamedTuple, Self

from stdnum import ean, isni

from publisher.records.fields import Fields

FRBNF = re.compile(r"FRBNF\s?(\d{8})(?:0{6}[\dX]|[\dX])?$", re.IGNORECASE | re.ASCII)
BNF_ARK = re.compile(r"ark:/12148/cb(\d{8})[0-9b-z]", re.ASCII)
ISSN = re.compile(r"(?<![\dX-])(\d{4})[-‐–]? ?(\d{3}[\dXx])(?![\d-])", re.ASCII)
_PPN = re.compile(
    r"(?:\(?(?:PPN|IdRef|Sudoc)\)? ?|.*(?:idref|sudoc)\.fr/)?(\d{8}[\dX])(?:/id)?", re.I | re.ASCII
)
_AGENCY = re.compile(r"^\([^)]*\)\s*(?=\S)")
_ISBN = re.compile(r"M?[\d ‐–-]{9,17}[\dX]", re.IGNORECASE | re.ASCII)
_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
_STRENGTH = {"idref": 0, "bnf": 1, "isni": 2}
_ARK_DIGITS = "0123456789bcdfghjkmnpqrstvwxz"
_OF_BNF = re.compile("ARK:/12148/|FR-751131015|BNF")
_OF_SUDOC = re.compile("SUDOC|IDREF|ABES|PPN")


class Provenance(NamedTuple):
    """What a record shows of the files that its bare numbers belong to."""

    source: str
    bnf: bool = False
    sudoc: bool = False
    foreign: bool = False

    @classmethod
    def of(cls, fields: Fields, source: str) -> Self:
        numbers = [*map(fields.control, ("001", "003", "009")), *fields.texts("033", "a")]
        clues = " ".join([*numbers, *fields.texts("035", "a"), *fields.texts("801", "bh")]).upper()
        countries = fields.texts("801", "a")
        foreign = bool(countries) and "FR" not in map(str.upper, countries)
        return cls(source, bool(_OF_BNF.search(clues)), bool(_OF_SUDOC.search(clues)), foreign)

    def local(self, value: str) -> str:
        return f"local@{self.source}:{''.join(value.split())}"

    def public(self, value: str) -> str:
        """A $3 or a $0 as bnf: or idref: and its number, if the record shows which it is."""
        if len(value) < 8:
            return ""
        if len(value) == 8 and value.isdigit() and value.isascii():
            return f"bnf:{value}" if self.bnf else ""
        if match := FRBNF.match(value) or BNF_ARK.search(value):
            return f"bnf:{match[1]}"
        if match := _PPN.fullmatch(value):
            number = match[1].upper()
            named = len(value) > 9
            if self.bnf and not (named or self.sudoc) and number[8] == frbnf_check(number):
                return f"bnf:{number[:8]}"
            if number[8] == ppn_check(number) and (named or self.sudoc or not self.foreign):
                return f"idref:{number}"
        return ""

    def authority(self, value: str) -> list[str]:
        """The numbers that a $3 stands for."""
        # Systems key a row of noughts or nines where there is no authority record.
        if not value.strip("0 ") or (len(value) > 6 and not value.strip("9")):
            return []
        if "isni" in value.lower() and (found := isni_number(value)):
            return found
        public = self.public(value)
        if not public:
            return [] if "://" in value else [self.local(value)]
        # Other records of this source may give the same number and not show whose it is.
        return [public, self.local(public.partition(":")[2])]


def ppn_check(digits: str) -> str:
    return "0123456789X"[-sum(map(mul, map(int, digits[:8]), range(9, 1, -1))) % 11]


def frbnf_check(digits: str) -> str:
    return "0123456789X"[sum(map(mul, map(int, digits[:8]), range(1, 9))) % 11]


def bnf_ark(digits: str) -> str:
    name = f"cb{digits}"
    total = sum(_ARK_DIGITS.index(c) * position for position, c in enumerate(name, 1))
    return f"ark:/12148/{name}{_ARK_DIGITS[total % 29]}"


def isni_number(value: str) -> list[str]:
    digits = compact(value)[-16:]
    return [f"isni:{digits}"] if isni.is_valid(digits) else []


def strength(number: str) -> int:
    """Where two numbers disagree, the one that ranks first here is believed."""
    return _STRENGTH.get(number.partition(":")[0], 3)


def ranked(numbers: list[str]) -> tuple[str, ...]:
    return tuple(sorted(dict.fromkeys(numbers), key=strength) if numbers[1:] else numbers)


def authority_uri(scheme: str, number: str) -> str:
    match scheme:
        case "idref":
            return f"http://www.idref.fr/{number}/id"
        case "bnf":
            return f"http://data.bnf.fr/{bnf_ark(number)}#about"
        case "isni":
            return f"http://isni.org/isni/{number}"
    return ""


def record_number(value: str) -> str:
    """One spelling for a record number, wherever it was found."""
    if match := FRBNF.match(value) or BNF_ARK.search(value) or _PPN.fullmatch(value):
        return match[1].upper()
    return "".join(_AGENCY.sub("", value).split())[:200]


def compact(value: str) -> str:
    return _NOT_ALPHANUMERIC.sub("", value).upper()[:200]


def issn(value: str) -> str:
    """The ISSN within a text, with its hyphen. Its check digit may be wrong."""
    match = ISSN.search(value)
    return f"{match[1]}-{match[2].upper()}" if match else ""


def thirteen_digits(value: str) -> str:
    """An ISBN or an ISMN in its long form, so that both forms match; or nothing."""
    match = _ISBN.search(value)
    digits = compact(match[0]) if match else ""
    if len(digits) == 10:
        body = "9790" + digits[1:9] if digits[0] == "M" else "978" + digits[:9]
        return body + str(ean.calc_check_digit(body))
    return digits if len(digits) == 13 else ""
