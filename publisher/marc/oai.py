"""OAI-PMH 2.0: the records that changed since a date, by ListRecords."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime

from publisher.errors import InputError
from publisher.marc import limits
from publisher.marc.drafts import Found
from publisher.marc.remote import Page, Refusal, Server

# Koha calls its UNIMARC "marcxml" or even "marc21", so any MARC is worth asking for.
_FORMATS = ("unimarc", "marcxchange", "marc.?xml", "marc")


class Repository:
    def __init__(self, server: Server) -> None:
        self.clock: str | None = None
        """The server's time at its first response: whatever changes later is stamped later."""
        self._server = server

    def records(
        self, prefix: str | None, set_spec: str | None, since: str | None
    ) -> Iterator[Found]:
        start = {"from": self._datestamp(since)} if since else {}
        arguments = {"metadataPrefix": prefix or self._prefix(), **start}
        if set_spec:
            arguments["set"] = set_spec
        empty_pages = 0
        while True:
            page = self._ask("ListRecords", arguments)
            token = page.document.note("resumptiontoken")
            self._server.expect_new(page, token)
            yield from page.found
            if not token:
                return
            empty_pages = 0 if page.found else empty_pages + 1
            if empty_pages > limits.EMPTY_PAGES:
                raise InputError(f"{self._server.origin} sends empty pages without end.")
            arguments = {"resumptionToken": token}

    def _ask(self, verb: str, arguments: dict[str, str]) -> Page:
        page = self._server.ask({"verb": verb, **arguments})
        document, origin = page.document, self._server.origin
        if document.root in ("searchretrieveresponse", "explainresponse"):
            raise InputError(f"{origin} is an SRU server: say what to fetch with --query.")
        if document.root != "oai-pmh":
            raise Refusal(f"{origin} did not answer in OAI-PMH; check the address.")
        for error in document.notes["error"]:
            if (code := error.attribute("code")) != "noRecordsMatch":
                text = f" ({' '.join(error.text.split())[:200]})" if error.text else ""
                raise Refusal(f"{origin} refused {verb} with the error {code}{text}.")
        if verb == "ListRecords" and not (document.notes["listrecords"] or document.notes["error"]):
            raise Refusal(f"{origin} answered ListRecords without a list.")
        self.clock = self.clock or _utc(document.note("responsedate"))
        return page

    def _datestamp(self, since: str) -> str:
        moment = _utc(since)
        if moment is None:
            raise InputError(f"{since!r} is not a date such as 2024-05-31 or 2024-05-31T22:00:00Z.")
        try:
            granularity = self._ask("Identify", {}).document.note("granularity")
        except Refusal:
            granularity = ""
        # Every repository takes days; seconds only if it says so.
        return moment if "hh" in granularity and len(since) > 10 else moment[:10]

    def _prefix(self) -> str:
        try:
            offered = self._ask("ListMetadataFormats", {}).document.notes["metadataformat"]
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


def _utc(text: str) -> str | None:
    try:
        moment = datetime.fromisoformat(text)
        moment = moment.astimezone(UTC) if moment.tzinfo else moment
    except (ValueError, OverflowError):
        return None
    return moment.replace(tzinfo=None).isoformat(timespec="seconds") + "Z"
