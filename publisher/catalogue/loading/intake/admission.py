"""Writes the table `arrival`, with one winner for each record number."""

from collections.abc import Callable, Sequence

from publisher.catalogue.loading.intake.arrivals import Arrival, arrival
from publisher.catalogue.loading.intake.oai import rivals
from publisher.catalogue.loading.load import Load
from publisher.marc.incoming import Rejected, where
from publisher.records import identity


class Admission:
    """Admits arrivals. It counts each loser, and hands to `reject` those that need mending."""

    def __init__(self, load: Load, reject: Callable[[Rejected], None]) -> None:
        self.load = load
        self._write_reject = reject
        self.rivals_rejected = 0

    def admit(self, arrivals: Sequence[Arrival]) -> None:
        """Write arrivals to their table. Of several with one ID, only the winner stays."""
        store = self.load.store
        earlier_rows = store.find(arrival.c.id, [new.id for new in arrivals])
        winners = {row.id: Arrival(**row._asdict()) for row in earlier_rows}
        store.delete(arrival.c.id, winners)
        for new in arrivals:
            winners[new.id] = self.choose(winners[new.id], new) if new.id in winners else new
        store.insert(arrival, [winner._asdict() for winner in winners.values()])

    def choose(self, earlier: Arrival, later: Arrival) -> Arrival:
        """Choose between two records with one ID, and count or reject the other.

        The later 005 wins, then the greater text, so that the order of the files decides nothing.
        """
        loser, winner = sorted((earlier, later), key=_recency)
        if _are_rivals(earlier, later):
            self.reject_rival(loser, winner.oai_identifier)
            return winner
        if earlier.marc == later.marc or not (earlier.marc and later.marc):
            self.load.summary.unchanged += 1
            return later
        shared = "the same number" if loser.number else "no 001 either and the same description"
        reason = (
            f"another record has {shared}, and was kept: {where(winner.origin, winner.position)}. "
            "If they describe different things, give this one a 001 of its own"
        )
        self.reject(Rejected(loser.origin, loser.position, reason, loser.marc, loser.number, "001"))
        return winner

    def reject_rival(self, loser: Arrival, holder: str) -> None:
        """Reject a record whose 001 belongs to another OAI identifier, and let it wait for it."""
        shared = "the same 001" if loser.number else "no 001 and the same description"
        reason = (
            f"{loser.oai_identifier} has {shared} as {holder}, which was kept. Give one of them "
            "a 001 of its own, or another library's records a --source of their own. If the "
            f"server has dropped {holder}, harvest with --full"
        )
        self.reject(Rejected(loser.origin, loser.position, reason, loser.marc, loser.number, "001"))
        self.rivals_rejected += 1
        rivals.remember(self.load, loser)

    def reject(self, rejected: Rejected) -> None:
        """Count a rejection, and pass it on."""
        self.load.summary.rejected += 1
        self._write_reject(rejected)


def _are_rivals(one: Arrival, other: Arrival) -> bool:
    """Tell whether two live records with one ID came under different OAI identifiers."""
    if one.is_deletion or other.is_deletion or not (one.oai_identifier and other.oai_identifier):
        return False
    return one.oai_identifier != other.oai_identifier


def _recency(candidate: Arrival) -> tuple[str, str, str]:
    return identity.control_field(candidate.marc, "005"), candidate.marc, candidate.oai_identifier
