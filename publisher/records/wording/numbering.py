"""The numbering of volumes and issues, and of the pages within one."""

import re

from publisher.records.text import fold

# These are matched against folded text.
_UNIT = (
    r"(?:t|tomes?|tomo|tom|v|vol|volumes?|volumen|livres?|libro|book|band|bd|teil|heft|deel"
    r"|parties?|parts?|parte|pt|fasc|fascicule|cahier|issue|n|no|nos|nr|num|numero|number"
    r"|т|том|кн|книга|ч|часть|вып|выпуск)"
)
_NUMBER = r"(?:\d+|(?=[ivxl])(?:xc|xl|l?x{0,3})(?:ix|iv|v?i{0,3}))"
_ORDINAL = r"(?:\d+(?:e|er|re|ere|eme|st|nd|rd|th)?|premiere?|seconde?|deuxieme|troisieme)"
# With no space, only digits can follow: "vi" is a number, and "ti" a word.
_DESIGNATION = re.compile(
    rf"(?:{_UNIT}(?:\d+| (?:{_ORDINAL}|{_NUMBER}(?<! )))|{_ORDINAL} {_UNIT})\b(?: \d+\b)*"
)
_BARE_NUMBERS = re.compile(rf"{_NUMBER}(?: \d+)*")
_PAGES = re.compile(r"(?<!\w)(?:pp?|pages?|pag|s|ss|с|стр|col)\.? ?\[?\d.*", re.I | re.DOTALL)
_RANGE = re.compile(r"\d+ ?[-–] ?\d+")


def is_designation(title: str) -> bool:
    """Tell whether a title is only such as `Tome II`, `N° 3` or `2e partie`."""
    return bool(_DESIGNATION.fullmatch(fold(title)))


def opens_with_designation(title: str) -> bool:
    """Tell whether a title starts with such as `Tome II`."""
    return bool(_DESIGNATION.match(fold(title)))


def is_bare_number(title: str) -> bool:
    """Tell whether a title is only such as `1`, `IV` or `1929-1939`."""
    return bool(_BARE_NUMBERS.fullmatch(fold(title)))


def is_range(text: str) -> bool:
    """Tell whether a text is only such as `12-15`."""
    return bool(_RANGE.fullmatch(text))


def without_pages(volume: str) -> str:
    """Return `n° 3` for `n° 3, p. 12-15`, and nothing for `p. 12`."""
    return _PAGES.sub("", volume).rstrip(" ,;:.-–(")
