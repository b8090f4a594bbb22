"""Asks a server for one XML page at a time, patiently and within limits."""

import time
from collections.abc import Iterator
from contextlib import closing
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import NamedTuple

import httpx

from publisher.errors import InputError
from publisher.marc import limits
from publisher.marc.charsets.decoder import Decoder
from publisher.marc.raw_record import RawItem
from publisher.marc.syntaxes.marcxml.document import Document
from publisher.marc.syntaxes.marcxml.envelope import Envelope

_HEADERS = {
    "User-Agent": "unimarc-publisher",
    "Accept": "text/xml, application/xml, */*;q=0.1",
    "Accept-Encoding": "gzip",
}
_TEMPORARY_STATUSES = {408, 429, 500, 502, 503, 504}
_MAX_REDIRECTS = 10


class Page(NamedTuple):
    """One response of a server."""

    items: list[RawItem]
    envelope: Envelope


class Refusal(InputError):
    """The server answered, but not with what was asked for."""


class _TemporaryFailure(Exception):
    """A request failed but may succeed later, after `wait` seconds if the server said so."""

    def __init__(self, cause: str, wait: float | None = None) -> None:
        super().__init__(cause)
        self.wait = wait


class Server:
    """The HTTP client for one address. `origin` is that address as messages give it."""

    def __init__(self, url: str, origin: str, timeout: float, retries: int) -> None:
        self.origin = origin
        self._url, self._timeout, self._retries = url, timeout, retries
        self._client = httpx.Client(headers=_HEADERS, timeout=timeout)
        self._pages_seen: set[int] = set()

    def close(self) -> None:
        """Close the connections."""
        self._client.close()

    def ask(self, arguments: dict[str, str]) -> Page:
        """Return the page for these arguments, trying again after a temporary failure."""
        attempt = 0
        while True:
            try:
                return self._fetch_page(arguments)
            except _TemporaryFailure as failure:
                attempt += 1
                if attempt > self._retries:
                    tries = f" ({attempt} attempts)" if attempt > 1 else ""
                    raise InputError(f"{self.origin} {failure}{tries}.") from None
                wait = min(2**attempt / 4, 60) if failure.wait is None else failure.wait
                if wait > limits.RETRY_AFTER_SECONDS:
                    raise InputError(f"{self.origin} asks for a wait of {wait:.0f} s.") from None
                time.sleep(wait)

    def expect_new(self, page: Page, token: str = "") -> None:
        """Raise InputError if this page came before, since the list would then never end."""
        digest = hash(tuple(page.items) or token)
        if digest in self._pages_seen:
            raise InputError(f"{self.origin} sends the same page again, so its list never ends.")
        self._pages_seen.add(digest)

    def _fetch_page(self, arguments: dict[str, str]) -> Page:
        """Make one attempt to fetch and read a page."""
        try:
            with closing(self._send(arguments)) as response:
                status = f"answered HTTP {response.status_code} {response.reason_phrase}".strip()
                if response.status_code in _TEMPORARY_STATUSES:
                    raise _TemporaryFailure(status, _retry_after(response))
                if not response.is_success:
                    raise Refusal(f"{self.origin} {status}.")
                document = Document(self._body(response), Decoder(), self.origin)
                items = list(document)
        except httpx.TimeoutException:
            raise _TemporaryFailure(f"did not answer within {self._timeout:g} s") from None
        except (httpx.InvalidURL, httpx.UnsupportedProtocol, UnicodeError) as error:
            raise InputError(f"{self.origin} leads to an unusable address: {error}") from None
        except httpx.HTTPError as error:
            raise _TemporaryFailure(f"cannot be reached: {str(error).rstrip('.')}") from None
        if document.envelope.breaks_off and document.envelope.root != "html":
            raise _TemporaryFailure("sent a response that breaks off")
        return Page(items, document.envelope)

    def _send(self, arguments: dict[str, str]) -> httpx.Response:
        """Send a request and follow redirects. httpx would read their bodies, however long."""
        request = self._client.build_request(
            "GET", httpx.URL(self._url).copy_merge_params(arguments)
        )
        for _ in range(_MAX_REDIRECTS):
            response = self._client.send(request, stream=True)
            if response.next_request is None:
                return response
            response.close()
            request = response.next_request
        raise InputError(f"{self.origin} redirects more than {_MAX_REDIRECTS} times.")

    def _body(self, response: httpx.Response) -> Iterator[bytes]:
        """Yield the unpacked body of a response, within the limits of size and time."""
        packing = response.headers.get("Content-Encoding", "").lower()
        if "," in packing or packing in ("br", "zstd"):
            raise InputError(f"{self.origin} sent a response packed as {packing}, not as gzip.")
        deadline = time.monotonic() + self._timeout * limits.RESPONSE_TIMEOUTS
        size = 0
        for chunk in response.iter_bytes():
            size += len(chunk)
            if size > limits.RESPONSE_BYTES:
                megabytes = limits.RESPONSE_BYTES // limits.MEGABYTE
                raise InputError(
                    f"{self.origin} sent more than the limit of {megabytes} MB a page."
                )
            if time.monotonic() > deadline:
                raise _TemporaryFailure("sent its response too slowly")
            yield chunk


def _retry_after(response: httpx.Response) -> float | None:
    """Return the seconds that a response asks us to wait, or None if it does not say."""
    value = response.headers.get("Retry-After", "").strip()
    if value.isdecimal():
        return float(value)
    try:
        moment = parsedate_to_datetime(value)
    except (ValueError, OverflowError):
        return None
    wait = moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)
    return max(wait.total_seconds(), 0)
