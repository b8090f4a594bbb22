"""Subfield signs that are common in text too: "_a" in Koha's plain view, and "|a"."""

import re

SIGN = "‡"
"""What those signs are replaced by. The reader knows it, and text does not hold it."""

_FIELD = re.compile(
    r"\s*+(?P<tag>(?!00)\d{3})(?P<indicators>\s{0,20}+(?:[\d#\\_^|]\s?){0,2}?\s*+)"
    r"(?P<sign>[|_])(?=[a-zA-Z]|\d\S|(?<=\s\|)\d)(?P<data>.*)",
    re.DOTALL,
)
_POSSIBLE_SIGN = re.compile(r"\n[^\S\n]*+\d{3}[^$\n]{0,40}[|_]")
_USUAL_FIELD = re.compile(r"\s*+\d{3}\s{0,20}+(?:[^\s$]\s?){0,2}?\s*+[$‡ǂ]")
_CONTINUATION = re.compile(r"\s*+(?P<sign>[|_])(?P<data>[0-9a-zA-Z].*)", re.DOTALL)
_BAR_AND_CODE = re.compile(r"(?<!\|)\|(?=[0-9a-zA-Z])")
_BAR_AFTER_SPACE = re.compile(r"(?<= )\|(?=[0-9a-z] )")
_EMBEDDED_TAG = re.compile(r"1(?!00)\d{3}\d?")
# These hold coded data, in which a bar is the fill character, and have only $a.
_ONLY_CODED_DATA = ("100", "105", "106", "110", "135", "140")


def replace_signs(lines: list[str]) -> list[str]:
    """Return the lines of a record, with SIGN for each bar or underscore that starts a subfield."""
    if not _POSSIBLE_SIGN.search("\n" + "\n".join(lines)):
        return lines
    replaced = []
    sign = tag = ""
    for line in lines:
        field = _FIELD.match(line)
        continuation = _CONTINUATION.match(line)
        if _USUAL_FIELD.match(line):
            sign = ""
        elif field:
            sign, tag = field["sign"], field["tag"]
            line = tag + field["indicators"] + _subfields(field["data"], sign, tag)
        elif continuation and continuation["sign"] == sign:
            line = _subfields(continuation["data"], sign, tag)
        elif sign == "|" and not line.lstrip()[:3].isdigit():  # The rest of a wrapped line.
            line = _BAR_AND_CODE.sub(SIGN, line)
        replaced.append(line)
    return replaced


def _subfields(data: str, sign: str, tag: str) -> str:
    """Mark the subfields in what follows the first sign of a line."""
    if sign == "_" and _EMBEDDED_TAG.fullmatch(data.rstrip()) and not tag.startswith("9"):
        # Blank indicators would be lost at the end of a line.
        return SIGN + data.rstrip().ljust(len("1200##"), "#")
    if sign == "_" or tag in _ONLY_CODED_DATA:  # Koha gives each subfield a line.
        return SIGN + data
    is_spaced = data[1:2] == " " and _BAR_AFTER_SPACE.search(data)
    return SIGN + (_BAR_AFTER_SPACE if is_spaced else _BAR_AND_CODE).sub(SIGN, data)
