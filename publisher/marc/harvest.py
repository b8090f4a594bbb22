"""Records from a server, by OAI-PMH or SRU, as the same readings that a file gives."""

from collections.abc import Iterator
from contextlib import closing
from urllib.parse import parse_qsl, urlencode, urlsplit

from publisher.errors import InputError
from publisher.marc import screening
from publisher.marc.canonical import readings
from publisher.marc.incoming import Reading

# An address copied from a browser may already hold these; any other argument is the server's own.
_PROTOCOL_ARGUMENTS = {
    *("verb", "metadataPrefix", "set", "from", "until", "identifier", "resumptionToken"),
    *("operation", "version", "query", "recordSchema", "startRecord", "maximumRecords"),
}


class Harvest:
    """Iterates over an OAI-PMH repository, or over an SRU search if `query` is given.

    `prefix` is the metadata prefix or the record schema. After a complete iteration,
    `checkpoint` is the `since` for the next harvest; SRU has none. A failure raises InputError.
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
        self.checkpoint: str | None = None
        try:
            parts = urlsplit(url.strip())
            usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            usable = False
        if not usable:
            raise InputError(f"{url} is not an http or https address.")
        pairs = parse_qsl(parts.query, keep_blank_values=True)
        given = dict(pairs)
        own = [pair for pair in pairs if pair[0] not in _PROTOCOL_ARGUMENTS]
        parts = parts._replace(query=urlencode(own), fragment="")
        self._url = parts.geturl()
        # A password must reach neither messages nor the catalogue.
        self._origin = parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl()
        self._query = query or given.get("query")
        self._set = set_spec or given.get("set")
        self._prefix = prefix or given.get("metadataPrefix") or given.get("recordSchema")
        self._since = since or given.get("from")
        self._version = given.get("version")
        self._timeout, self._retries = timeout, retries
        if self._query and self._set:
            raise InputError("A set belongs to OAI-PMH and a query to SRU: give only one of them.")

    def __iter__(self) -> Iterator[Reading]:
        from publisher.marc import oai, sru
        from publisher.marc.remote import Server

        self.checkpoint = None
        with closing(Server(self._url, self._origin, self._timeout, self._retries)) as server:
            repository = oai.Repository(server)
            if self._query:
                found = sru.records(server, self._query, self._prefix, self._version)
            else:
                found = repository.records(self._prefix, self._set, self._since)
            if self._since and not self._query:
                # One bad record may be all that changed, and must not hold back the checkpoint.
                yield from readings(found, self._origin)
            else:
                yield from screening.of_server(self._origin, readings(found, self._origin))
        self.checkpoint = repository.clock
