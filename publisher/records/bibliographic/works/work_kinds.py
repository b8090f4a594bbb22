"""What kind of work a record holds, and whose names identify the work and its expression."""

import re
from collections.abc import Sequence
from typing import Any

from publisher.records.agents import names, roles
from publisher.records.agents.contributions import makes_expression
from publisher.records.comparison import Phrases
from publisher.records.fields import Fields
from publisher.records.kinds import Form, Grouping, Level, WorkKind
from publisher.records.model import Contribution, Heading
from publisher.records.numbers import write_numbers
from publisher.records.tables import UNSPECIFIED_ROLE
from publisher.records.text import fold

# Reading a text aloud, or playing a score, makes an expression and not a work.
_KIND_OF_FORM = {
    Form.TEXT: WorkKind.TEXT,
    Form.KIT: WorkKind.TEXT,
    Form.SPOKEN: WorkKind.TEXT,
    Form.SERIAL: WorkKind.SERIAL,
    Form.SCORE: WorkKind.MUSIC,
    Form.MUSIC: WorkKind.MUSIC,
    Form.FILM: WorkKind.FILM,
    Form.IMAGE: WorkKind.IMAGE,
    Form.MAP: WorkKind.MAP,
    Form.DIGITAL: WorkKind.DIGITAL,
    Form.OBJECT: WorkKind.OBJECT,
}
_COMIC = re.compile(r"\b(bandes? dessinees?|mangas?|comics?|romans? graphiques?|bd)\b")
_CARTOONS = "t"  # In 105 $a/4-7, the form of contents.
_ADAPTED = re.compile(r"\b(d apres|adaptee? de (?!l (?!oeuvre))|retold by|based on|scenario)")
_NEAR_CREATORS = (Grouping.CO_CREATOR, Grouping.ADAPTER)
_LEADING_ROLE = {WorkKind.FILM: roles.DIRECTOR, WorkKind.MUSIC: roles.COMPOSER}


def kind_of_work(fields: Fields, form: Form, contributions: Sequence[Contribution]) -> WorkKind:
    """Return the kind of the work in a resource of this form."""
    codes = {contribution.role.code for contribution in contributions}
    # An audiobook that was coded as music.
    if form is Form.MUSIC and roles.NARRATOR in codes and roles.COMPOSER not in codes:
        return WorkKind.TEXT
    is_ebook = form is Form.DIGITAL and (
        roles.AUTHOR in codes or "010" in fields or "452" in fields
    )
    kind = WorkKind.TEXT if is_ebook else _KIND_OF_FORM[form]
    if kind is WorkKind.TEXT and (_is_comic(fields) or _is_adapted(fields, contributions)):
        return WorkKind.ADAPTATION
    return kind


def principal_creators(
    contributions: Sequence[Contribution], kind: WorkKind | None
) -> tuple[Heading, ...]:
    """Return the agents whose names go with the title to identify the work, main entry first."""
    on_work = [
        credit for credit in contributions if credit.level is Level.WORK and not credit.track
    ]
    if kind is WorkKind.ADAPTATION:
        chosen = [credit for credit in on_work if credit.grouping]
        chosen += [credit for credit in contributions if credit.role.code == roles.ILLUSTRATOR]
    else:
        chosen = _foremost_creators(on_work, kind)
    named = [
        credit.agent for credit in sorted(chosen, key=_main_entry_first) if credit.agent.name_key
    ]
    return tuple(dict.fromkeys(named))


def performers(contributions: Sequence[Contribution]) -> tuple[Heading, ...]:
    """Return the agents who make the expression of the whole resource."""
    agents = [credit.agent for credit in contributions if makes_expression(credit)]
    return tuple(dict.fromkeys(agents))


def _is_comic(fields: Fields) -> bool:
    genres = fields.texts("608", "a") + fields.texts("606", "jx") + fields.texts("200", "e")
    return _CARTOONS in fields.coded("105")[4:8] or bool(_COMIC.search(fold(" ".join(genres))))


def _is_adapted(fields: Fields, contributions: Sequence[Contribution]) -> bool:
    """Tell whether a statement of responsibility or a role shows that a text retells another."""
    if _ADAPTED.search(fold(" ; ".join(fields.texts("200", "fg")))):
        return True
    deriving = [c for c in contributions if c.grouping in (Grouping.ADAPTER, Grouping.SOURCE)]
    if not deriving:
        return False
    # A text that is cut or modernised, yet still presented as its author's, is the same work.
    only_helped = all(c.role.code == roles.ADAPTER and not c.is_main_entry for c in deriving)
    return not (only_helped and _is_presented_as_authors(fields, contributions))


def _is_presented_as_authors(fields: Fields, contributions: Sequence[Contribution]) -> bool:
    first_statement, _, _others = fields.first("200", "f").partition(";")
    surnames = []
    for credit in contributions:
        if credit.is_main_entry and credit.grouping is Grouping.CREATOR:
            surnames.append(names.folded_surname(credit.agent))
    return bool(Phrases(surnames).found_in(fold(first_statement)))


def _foremost_creators(on_work: list[Contribution], kind: WorkKind | None) -> list[Contribution]:
    """Return the director or composer, else the creators, else whoever comes nearest to one."""
    leading_role = _LEADING_ROLE.get(kind) if kind else None
    creators = [credit for credit in on_work if credit.grouping is Grouping.CREATOR]
    leaders = [credit for credit in on_work if credit.role.code == leading_role]
    coded_creators = [credit for credit in creators if credit.role.code != UNSPECIFIED_ROLE]
    near_creators = [credit for credit in on_work if credit.grouping in _NEAR_CREATORS]
    foremost = leaders or coded_creators or creators or near_creators
    if leading_role:
        return foremost
    # The main entry counts even when only the others have a code.
    uncoded = [credit for credit in on_work if credit.role.code == UNSPECIFIED_ROLE]
    return foremost + [credit for credit in uncoded if credit.is_main_entry]


def _main_entry_first(credit: Contribution) -> tuple[Any, ...]:
    """Return a sort key that puts the main entry first, and ignores the order of the fields."""
    agent = credit.agent
    return not credit.is_main_entry, agent.type, agent.label, write_numbers(agent.numbers)
