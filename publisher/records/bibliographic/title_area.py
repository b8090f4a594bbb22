"""The title and statement of responsibility area of ISBD, in the order in which it was keyed."""

from pymarc import Field

from publisher.records.fields import Fields
from publisher.records.links import pmb
from publisher.records.text import display_text, punctuated

_MARK_BEFORE = {
    "a": " ; ",
    "b": " ",
    "c": ". ",
    "d": " = ",
    "e": " : ",
    "f": " / ",
    "g": " ; ",
    "h": ". ",
    "i": ". ",
}
# By the code of the subfield before, and its own.
_MARK_BETWEEN = {("h", "i"): ", ", ("f", "f"): " ; ", ("g", "f"): " ; ", ("f", "a"): ". "}


def title_area(fields: Fields) -> str:
    """Return `Ondine : conte / La Motte-Fouqué`. A repeated 200 is the same in another script."""
    return punctuated((" = ", _punctuated(field)) for field in fields["200"])


def designation(keyed: str) -> str:
    """Return what a $b has within its brackets. Text after them belongs in a $f, and is dropped."""
    text, _, _rest = keyed.lstrip(" [").partition("]")
    return display_text(text)


def _punctuated(field: Field) -> str:
    parts = []
    previous = ""
    has_responsibility = False
    for code, value in field.subfields:
        text = f"[{designation(value)}]" if code == "b" else display_text(value)
        if code not in _MARK_BEFORE or text in ("", "[]", pmb.PLACEHOLDER_PARALLEL_TITLE):
            continue
        mark = _MARK_BETWEEN.get((previous, code), _MARK_BEFORE[code])
        if code == "g" and not has_responsibility:
            mark = _MARK_BEFORE["f"]
        # The sign of a parallel statement is keyed with it.
        parts.append((" = " if value.lstrip().startswith("=") else mark, text))
        previous = code
        has_responsibility |= code in "fg"
    return punctuated(parts)
