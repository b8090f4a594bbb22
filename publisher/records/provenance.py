"""Which file a bare number belongs to: the BnF's, the Sudoc's or the library's own."""

import re
from typing import NamedTuple, Self

from publisher.records import numbers
from publisher.records.fields import Fields
from publisher.records.numbers import Number, Scheme

_SIGN_OF_BNF = re.compile("ARK:/12148/|FR-751131015|BNF")
_SIGN_OF_SUDOC = re.compile("SUDOC|IDREF|ABES|PPN")
_BNF_DIGITS = 8
_PPN_LENGTH = 9


class Provenance(NamedTuple):
    """What a record shows of where it came from, and so of the files that its numbers are in."""

    source: str = ""
    bnf: bool = False
    sudoc: bool = False
    foreign: bool = False
    """It was catalogued outside France."""

    @classmethod
    def of(cls, fields: Fields, source: str) -> Self:
        """Read the provenance of a record from its own numbers and its 801."""
        clues = [fields.control(tag) for tag in ("001", "003", "009")]
        clues += fields.texts("033", "a") + fields.texts("035", "a") + fields.texts("801", "bh")
        text = " ".join(clues).upper()
        countries = [country.upper() for country in fields.texts("801", "a")]
        return cls(
            source,
            bnf=bool(_SIGN_OF_BNF.search(text)),
            sudoc=bool(_SIGN_OF_SUDOC.search(text)),
            foreign=bool(countries) and "FR" not in countries,
        )

    def local_number(self, value: str) -> Number:
        """Return a number in the library's own authority file."""
        return Number(Scheme.LOCAL, "".join(value.split()), self.source)

    def koha_numbers(self, value: str) -> list[Number]:
        """Return the number in a $9, if it is Koha's link to an authority record.

        Koha keys 0 where there is none, and other systems use $9 for other things.
        """
        is_number = value.strip().isdecimal() and value.strip().strip("0")
        return [self.local_number(value)] if is_number else []

    def national_number(self, value: str) -> Number | None:
        """Return a $3 or a $0 as a BnF or an IdRef number, if it can be told to be one."""
        if len(value) < _BNF_DIGITS:
            return None
        if len(value) == _BNF_DIGITS and value.isdigit() and value.isascii():
            return Number(Scheme.BNF, value) if self.bnf else None
        spelt_as_bnf = numbers.FRBNF.match(value) or numbers.BNF_ARK.search(value)
        if spelt_as_bnf:
            return Number(Scheme.BNF, spelt_as_bnf[1])
        like_ppn = numbers.PPN.fullmatch(value)
        if like_ppn:
            return self._by_check_character(like_ppn[1].upper(), labelled=len(value) > _PPN_LENGTH)
        return None

    def authority_numbers(self, value: str) -> list[Number]:
        """Return the numbers that a $3 stands for."""
        # Systems key a row of noughts or nines where there is no authority record.
        if not value.strip("0 ") or (len(value) > 6 and not value.strip("9")):
            return []
        isni = numbers.isni_number(value) if "isni" in value.lower() else None
        if isni:
            return [isni]
        national = self.national_number(value)
        if national:
            # Other records of this source may give the same number and not show whose it is.
            return [national, self.local_number(national.value)]
        return [] if "://" in value else [self.local_number(value)]

    def _by_check_character(self, number: str, *, labelled: bool) -> Number | None:
        """Tell a PPN from a BnF number with its check character: both are nine characters long."""
        digits, check = number[:-1], number[-1]
        said_to_be_ppn = labelled or self.sudoc
        if self.bnf and not said_to_be_ppn and check == numbers.frbnf_check(digits):
            return Number(Scheme.BNF, digits)
        if check == numbers.ppn_check(digits) and (said_to_be_ppn or not self.foreign):
            return Number(Scheme.IDREF, number)
        return None
