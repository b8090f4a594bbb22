"""Every rule of `publisher check`, with its id, its severity and its title.

The report lists them in this order, so the gravest come first. Scripts name a rule by its id, which
therefore never changes. The code that applies the rules is in `checks`.
"""

from enum import StrEnum
from typing import NamedTuple


class Severity(StrEnum):
    ERROR = "error"
    """The format forbids it, or the records cannot all be right."""
    WARNING = "warning"
    """It departs from good practice, and the published data is the poorer for it."""
    INFO = "info"
    """It is often as it should be."""


class Rule(NamedTuple):
    id: str
    severity: Severity
    title: str


RULES: dict[str, Rule] = {}
"""The rules below, by id."""


def _declare(id_: str, severity: Severity, title: str) -> Rule:
    RULES[id_] = Rule(id_, severity, title)
    return RULES[id_]


LINK_NO_TITLE = _declare("link-no-title", Severity.ERROR, "A link has no title")
LINK_REPEATED_SUBFIELD = _declare(
    "link-repeated-subfield", Severity.ERROR, "A link repeats a non-repeatable subfield"
)
LINK_MALFORMED_FIELD = _declare(
    "link-malformed-field", Severity.ERROR, "A $1 does not hold an embedded field"
)
RECIPROCAL_CONTRADICTORY = _declare(
    "reciprocal-contradictory", Severity.ERROR, "Two records disagree on how they are related"
)
HIERARCHY_CYCLE = _declare(
    "hierarchy-cycle", Severity.ERROR, "A resource is, in the end, a part of itself"
)
FORMER_TITLE_WITH_LINK = _declare(
    "former-title-with-link", Severity.ERROR, "520 stands beside 430-437"
)
CHECK_DIGIT = _declare("check-digit", Severity.ERROR, "A number fails its check digit")
NUMBER_MALFORMED = _declare(
    "number-malformed", Severity.ERROR, "A standard number has the wrong form"
)
REJECTED_TITLE_MISPLACED = _declare(
    "rejected-title-misplaced", Severity.ERROR, "Zone 444 is outside a musical title"
)
REJECTED_TITLE_NO_TITLE = _declare("rejected-title-no-title", Severity.ERROR, "Zone 444 has no $a")
REJECTED_TITLE_CODED_DATA = _declare(
    "rejected-title-coded-data", Severity.ERROR, "Zone 444 has no $w of 10 characters"
)
REJECTED_TITLE_REPEATED_SUBFIELD = _declare(
    "rejected-title-repeated-subfield", Severity.ERROR, "Zone 444 repeats a non-repeatable subfield"
)
REJECTED_TITLE_UNKNOWN_SUBFIELD = _declare(
    "rejected-title-unknown-subfield", Severity.ERROR, "Zone 444 has an undefined subfield"
)
REJECTED_TITLE_INDICATOR = _declare(
    "rejected-title-indicator", Severity.ERROR, "Zone 444 has an undefined indicator"
)
REJECTED_TITLE_AUTHORS = _declare(
    "rejected-title-authors", Severity.ERROR, "The indicator of zone 444 disagrees with the authors"
)

LINK_TARGET_AMBIGUOUS = _declare(
    "link-target-ambiguous", Severity.WARNING, "Several records have the number that a link gives"
)
AUTHORITY_NUMBER_CONFLICT = _declare(
    "authority-number-conflict", Severity.WARNING, "One number is given to different names"
)
LINK_TO_ITSELF = _declare("link-to-itself", Severity.WARNING, "A record is linked to itself")
RECIPROCAL_MISSING = _declare(
    "reciprocal-missing", Severity.WARNING, "The linked record does not link back"
)
LINK_CHANGED_BACK = _declare(
    "link-changed-back", Severity.WARNING, "448 is used in place of 430 and 440"
)
LINK_NOTE_TWICE = _declare(
    "link-note-twice", Severity.WARNING, "311 stands beside a link that also asks for a note"
)
FUNCTION_CODE_UNKNOWN = _declare(
    "function-code-unknown", Severity.WARNING, "A function code is unknown"
)
FUNCTION_CODE_MISSING = _declare(
    "function-code-missing", Severity.WARNING, "An agent has no function code"
)
FUNCTION_CODE_TAG = _declare(
    "function-code-tag", Severity.WARNING, "ABES puts this function code in another tag"
)

FUNCTION_CODE_SPELLING = _declare(
    "function-code-spelling", Severity.INFO, "A function code was understood despite its spelling"
)
AGENT_LOOK_ALIKE = _declare(
    "agent-look-alike", Severity.INFO, "Two agents have one name, and may be one"
)
LINK_TARGET_ABSENT = _declare(
    "link-target-absent", Severity.INFO, "No record has the number that a link gives"
)
