"""OAI-PMH 2.0: the records that changed since a date, by ListRecords."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime

from publisher.errors import InputError
from publisher.marc import limits
from publisher.marc.harvest.server import Page, Refusal, Server
from publisher.marc.raw_record import RawItem
from publisher.marc.syntaxes.marcxml.envelope import Envelope

# Koha calls its UNIMARC "marcxml" or even "marc21", so any MARC is worth asking for.
_FORMATS = ("unimarc", "marcxchange", "marc.?xml", "marc")
_DATE_LENGTH = len("2024-05-31")


class Repository:
    """An OAI-PMH repository."""

    def __init__(self, server: Server) -> None:
        self.clock: str | None = None
        """The server's time at its first response: whatever changes later is stamped later."""
        self._server = server
        self._identity: Envelope | None = None

    def records(
        self, prefix: str | None, set_spec: str | None, since: str | None
    ) -> Iterator[RawItem]:
        """Yield the records and deletions of every page. With no prefix, one is chosen."""
        datestamp = self._datestamp(since) if since else None
        arguments = {"metadataPrefix": prefix or self._choose_prefix()}
        if datestamp:
            arguments["from"] = datestamp
        if set_spec:
            arguments["set"] = set_spec
        empty_pages = 0
        while True:
            page = self._ask("ListRecords", arguments)
            token = page.envelope.note("resumptiontoken")
            self._server.expect_new(page, token)
            yield from page.items
            if not token:
                return
            empty_pages = 0 if page.items else empty_pages + 1
            if empty_pages > limits.EMPTY_PAGES:
                raise InputError(f"{self._server.origin} sends empty pages without end.")
            arguments = {"resumptionToken": token}

    def may_hide_deletions(self) -> bool:
        """Tell whether the repository says that it keeps no deleted headers, or not for good."""
        try:
            return self._identify("deletedrecord").lower() in ("no", "transient")
        except InputError:  # Only a piece of advice depends on it, which is not worth a harvest.
            return False

    def _identify(self, name: str) -> str:
        """Return an element of the answer to Identify, or nothing if that verb is refused."""
        if self._identity is None:
            try:
                self._identity = self._ask("Identify", {}).envelope
            except Refusal:
                return ""
        return self._identity.note(name)

    def _ask(self, verb: str, arguments: dict[str, str]) -> Page:
        """Return the answer to a verb, or raise Refusal if it is an error or not OAI-PMH."""
        page = self._server.ask({"verb": verb, **arguments})
        envelope, origin = page.envelope, self._server.origin
        if envelope.root in ("searchretrieveresponse", "explainresponse"):
            raise InputError(f"{origin} is an SRU server: say what to fetch with --query.")
        if envelope.root != "oai-pmh":
            raise Refusal(f"{origin} did not answer in OAI-PMH; check the address.")
        for error in envelope.notes["error"]:
            code = error.attributes.get("code", "")
            if code != "noRecordsMatch":
                text = f" ({' '.join(error.text.split())[:200]})" if error.text else ""
                raise Refusal(f"{origin} refused {verb} with the error {code}{text}.")
        if verb == "ListRecords" and not (envelope.notes["listrecords"] or envelope.notes["error"]):
            raise Refusal(f"{origin} answered ListRecords without a list.")
        self.clock = self.clock or _to_utc(envelope.note("responsedate"))
        return page

    def _datestamp(self, since: str) -> str:
        """Return a date or a time as precisely as the repository takes it."""
        moment = _to_utc(since)
        if moment is None:
            raise InputError(f"{since!r} is not a date such as 2024-05-31 or 2024-05-31T22:00:00Z.")
        granularity = self._identify("granularity")
        # Every repository takes days; seconds only if it says so.
        if "hh" in granularity and len(since) > _DATE_LENGTH:
            return moment
        return moment[:_DATE_LENGTH]

    def _choose_prefix(self) -> str:
        """Return the prefix of the offered format that is likeliest to be UNIMARC."""
        try:
            offered = self._ask("ListMetadataFormats", {}).envelope.notes["metadataformat"]
        except Refusal:
            offered = []
        if not offered:
            return "marcxml"
        formats = {node.children.get("metadataprefix", ""): node.children for node in offered}
        for pattern in _FORMATS:
            for key in ("metadataprefix", "metadatanamespace", "schema"):
                for prefix, description in formats.items():
                    if re.search(pattern, description.get(key, ""), re.IGNORECASE):
                        return prefix
        raise InputError(
            f"{self._server.origin} offers no format that looks like UNIMARC, "
            f"only {', '.join(formats)}."
        )


def _to_utc(text: str) -> str | None:
    """Return an ISO 8601 date or time as OAI-PMH writes it, or None if it is not one."""
    try:
        moment = datetime.fromisoformat(text)
        moment = moment.astimezone(UTC) if moment.tzinfo else moment
    except (ValueError, OverflowError):
        return None
    return moment.replace(tzinfo=None).isoformat(timespec="seconds") + "Z"
