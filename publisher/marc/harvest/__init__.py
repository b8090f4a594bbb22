"""Records from a server, by OAI-PMH or SRU, read and checked as those of a file are."""

from collections.abc import Iterator
from contextlib import closing
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from publisher.errors import InputError
from publisher.marc import canonical, diagnose
from publisher.marc.harvest import address
from publisher.marc.incoming import Reading

if TYPE_CHECKING:
    from publisher.marc.harvest.server import Server

OVERLAP = timedelta(days=3)
"""How far a harvest reaches back before its checkpoint. PMB caches its sets, and so lists a
record hours after its datestamp."""


class Harvest:
    """Iterates over an OAI-PMH repository, or over an SRU search if `query` is given.

    `prefix` is the metadata prefix or the record schema. A failure raises InputError.
    """

    def __init__(
        self,
        url: str,
        *,
        query: str | None = None,
        set_spec: str | None = None,
        prefix: str | None = None,
        since: str | None = None,
        timeout: float = 60,
        retries: int = 5,
    ) -> None:
        address.check(url)
        given = address.arguments(url)
        self.target = address.target(url, set_spec, query)
        if self.target.query and self.target.set_spec:
            raise InputError("A set belongs to OAI-PMH and a query to SRU: give only one of them.")
        self.request = " ".join(
            [address.without_secrets(url), set_spec or "", prefix or "", query or ""]
        )
        """The name under which a catalogue keeps the checkpoint."""
        self.since = since or given.get("from")
        self._url = url
        self._prefix = prefix or given.get("metadataPrefix") or given.get("recordSchema")
        self._version = given.get("version")
        self._timeout, self._retries = timeout, retries

        # What a complete iteration has found out.
        self.checkpoint: str | None = None
        """The server's time when it began. SRU has none."""
        self.is_whole = False
        """Every record was asked for, and the server reported no fault."""
        self.may_hide_deletions = False
        """The repository says that it does not report every deletion."""

    def resume(self, checkpoint: str) -> None:
        """Ask only for what changed since a little before an earlier harvest's checkpoint."""
        try:
            self.since = (datetime.fromisoformat(checkpoint) - OVERLAP).isoformat()
        except (ValueError, OverflowError):
            self.since = None  # To take everything misses nothing, and gives a sound checkpoint.

    def __iter__(self) -> Iterator[Reading]:
        from publisher.marc.harvest.server import Server

        self.checkpoint, self.is_whole = None, False
        endpoint = address.endpoint(self._url)
        server = Server(endpoint, self.target.address, self._timeout, self._retries)
        try:
            with closing(server):
                yield from self._search(server) if self.target.query else self._list(server)
        except InputError as error:
            masked = address.mask_secrets(str(error), self._url)
            if masked != str(error):
                raise InputError(masked) from None
            raise

    def _list(self, server: "Server") -> Iterator[Reading]:
        from publisher.marc.harvest import oai

        repository = oai.Repository(server)
        items = repository.records(self._prefix, self.target.set_spec, self.since)
        readings = canonical.check_all(items, server.origin)
        if self.since:
            # One bad record may be all that changed, and must not hold back the checkpoint.
            yield from readings
        else:
            yield from diagnose.stream(server.origin, readings)
        self.checkpoint = repository.clock
        self.is_whole = not self.since
        self.may_hide_deletions = repository.may_hide_deletions()

    def _search(self, server: "Server") -> Iterator[Reading]:
        from publisher.marc.harvest import sru

        faults: list[str] = []
        items = sru.records(server, self.target.query, self._prefix, self._version, faults)
        yield from diagnose.stream(server.origin, canonical.check_all(items, server.origin))
        self.is_whole = not faults
