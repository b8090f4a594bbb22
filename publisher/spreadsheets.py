"""Keeps a spreadsheet from running the text of a CSV file as a formula."""

import re

# A French spreadsheet also starts a cell after a semicolon, and others after a tab or a line break.
_FORMULA_START = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[-+=@＝＋－＠])""")
_NEGATIVE_NUMBER = re.compile(r"-[\d.]+")


def escape_formulas(cell: str, *, keep_numbers: bool = False) -> str:
    """Put an apostrophe wherever a spreadsheet could see a formula start.

    `=1+1` becomes `'=1+1`, and `a;=1` becomes `a;'=1`. With `keep_numbers`, a cell that holds
    only a negative number is left as it is, so that it can be summed.
    """
    if keep_numbers and _NEGATIVE_NUMBER.fullmatch(cell):
        return cell
    escaped = _FORMULA_START.sub(r"\1'", cell)
    if escaped.startswith(("\t", "\r")):
        return f"'{escaped}"
    return escaped
