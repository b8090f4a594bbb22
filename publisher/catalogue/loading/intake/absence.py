"""Deletes the records that a whole export or harvest of their source no longer holds."""

from collections import Counter
from typing import NamedTuple

from sqlalchemy import ColumnElement, exists, func, select

from publisher.catalogue.loading.intake.arrivals import oai_item
from publisher.catalogue.loading.intake.questions import Ask, Confirm, Question
from publisher.catalogue.loading.intake.storing import DID_NOT_ARRIVE, replace_records
from publisher.catalogue.loading.load import Load
from publisher.catalogue.schema import record
from publisher.catalogue.storage.store import BATCH
from publisher.errors import InputError
from publisher.plurals import count_of

_WAS_RENUMBERED = exists().where(
    oai_item.c.oai_identifier == record.c.alias,
    oai_item.c.flavour == record.c.flavour,
    ~oai_item.c.is_deletion,
)
IS_ABSENT = DID_NOT_ARRIVE & ~_WAS_RENUMBERED
"""True of a stored record that came neither under its 001 nor under its OAI identifier."""


class Guard(NamedTuple):
    """Who is asked before most records are deleted, and what to advise if the answer is no."""

    ask: Ask | None
    confirm: Confirm | None
    advice: str


class _Loss(NamedTuple):
    """So many records would be deleted, of so many."""

    absent: int
    total: int
    noun: str = "record"

    @property
    def is_most(self) -> bool:
        return self.absent * 2 > self.total

    @property
    def total_in_words(self) -> str:
        return count_of(self.total, self.noun)

    def __str__(self) -> str:
        return f"{self.absent:,} of the source's {self.total_in_words}"


def delete_absent(load: Load, expected: ColumnElement[bool], guard: Guard) -> None:
    """Delete the `expected` records that did not arrive. Ask first if that is most of any kind."""
    absent = load.store.rows(select(record.c.id, record.c.flavour).where(expected, IS_ABSENT))
    if not absent:
        return
    absent_counts = Counter(row.flavour for row in absent)
    totals = select(record.c.flavour, func.count()).where(expected).group_by(record.c.flavour)
    losses = []
    for flavour, total in sorted(load.store.rows(totals)):
        losses.append(_Loss(absent_counts[flavour], total, f"{flavour} record"))
    _require_consent(losses, guard)

    ids = [row.id for row in absent]
    for start in range(0, len(ids), BATCH):
        replace_records(load, ids[start : start + BATCH], [])
    load.summary.absent = len(ids)
    load.summary.deleted += len(ids)


def _require_consent(losses: list[_Loss], guard: Guard) -> None:
    """Ask once if most of all the records would go, and otherwise for each kind that would."""
    heavy_losses = [loss for loss in losses if loss.is_most]
    whole = _Loss(sum(loss.absent for loss in losses), sum(loss.total for loss in losses))
    if whole.is_most:
        _ask(whole, guard, among=heavy_losses)
        return
    for loss in heavy_losses:
        _ask(loss, guard, among=[])


def _ask(loss: _Loss, guard: Guard, *, among: list[_Loss]) -> None:
    """Raise InputError unless the librarian accepts a loss. `among` are its heaviest kinds."""
    kinds = [f"{kind.absent:,} of {kind.total_in_words}" for kind in among]
    if guard.ask:
        details = tuple(f"Absent: {kind}." for kind in kinds)
        is_accepted = guard.ask(Question(f"Delete {loss}?", details, default=False))
    else:
        is_accepted = bool(guard.confirm and guard.confirm(loss.absent, loss.total))
    if not is_accepted:
        by_kind = f" ({', '.join(kinds)})" if kinds else ""
        raise InputError(
            f"--replace would delete {loss}{by_kind}, so nothing was changed. {guard.advice}"
        )
