"""The rules, from the gravest. Scripts and settings name them, so an id never changes."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Literal, NamedTuple

from publisher.records.text import clean

Severity = Literal["error", "warning", "info"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "info")


class Rule(NamedTuple):
    id: str
    severity: Severity
    title: str


class Fault(NamedTuple):
    """What a rule finds in a field, in two sentences."""

    rule: str
    tag: str
    cause: str
    fix: str


class Finding(NamedTuple):
    rule: str
    severity: Severity
    source: str
    record: str
    """The 001, or the ID of a record that has none."""
    tag: str
    message: str


_TITLES: dict[Severity, dict[str, str]] = {
    # The format forbids it, or the records cannot all be right.
    "error": {
        "link-no-title": "A link has no title",
        "link-repeated-subfield": "A link repeats a non-repeatable subfield",
        "link-malformed-field": "A $1 does not hold an embedded field",
        "reciprocal-contradictory": "Two records disagree on how they are related",
        "hierarchy-cycle": "A resource is, in the end, a part of itself",
        "former-title-with-link": "520 stands beside 430-437",
        "check-digit": "A number fails its check digit",
        "number-malformed": "A standard number has the wrong form",
        "rejected-title-misplaced": "Zone 444 is outside a musical title",
        "rejected-title-no-title": "Zone 444 has no $a",
        "rejected-title-coded-data": "Zone 444 has no $w of 10 characters",
        "rejected-title-repeated-subfield": "Zone 444 repeats a non-repeatable subfield",
        "rejected-title-unknown-subfield": "Zone 444 has an undefined subfield",
        "rejected-title-indicator": "Zone 444 has an undefined indicator",
        "rejected-title-authors": "The indicator of zone 444 disagrees with the authors",
    },
    # It departs from good practice, and the published data is the poorer for it.
    "warning": {
        "link-target-ambiguous": "Several records have the number that a link gives",
        "link-to-itself": "A record is linked to itself",
        "reciprocal-missing": "The linked record does not link back",
        "link-changed-back": "448 is used in place of 430 and 440",
        "link-note-twice": "311 stands beside a link that also asks for a note",
        "function-code-unknown": "A function code is unknown",
        "function-code-missing": "An agent has no function code",
        "function-code-tag": "ABES puts this function code in another tag",
    },
    # Often as it should be.
    "info": {
        "function-code-spelling": "A function code was understood despite its spelling",
        "link-target-absent": "No record has the number that a link gives",
    },
}
RULES = {
    id_: Rule(id_, severity, title)
    for severity, titles in _TITLES.items()
    for id_, title in titles.items()
}

_PRIVATE_TAG = re.compile(r"\s*(830|9\d\d|\d9\d)")


def quoted(value: str) -> str:
    """Text from a record, on one line and of bounded length."""
    text = " ".join(clean(value).split())
    return f'"{text}"' if len(text) <= 80 else f'"{text[:77]}..."'


def is_private(embedded: str) -> bool:
    return bool(_PRIVATE_TAG.match(embedded))


def repeated(codes: Iterable[str], non_repeatable: str) -> list[tuple[str, int]]:
    counts = Counter(code for code in codes if code in non_repeatable)
    return [(code, count) for code, count in counts.items() if count > 1]
