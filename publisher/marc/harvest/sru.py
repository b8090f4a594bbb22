"""SRU 1.1, 1.2 and 2.0: all the records that match a query, by searchRetrieve."""

from collections.abc import Iterator
from typing import NamedTuple

from publisher.errors import InputError
from publisher.marc.harvest.server import Page, Server
from publisher.marc.raw_record import RawItem, RawRecord, with_server_faults

_PAGE_SIZE = 50
_VERSIONS = ("1.2", "1.1", "2.0")
_SCHEMAS = ("unimarcxchange", "unimarc", "marcxml")  # As BnF, Sudoc and Koha name UNIMARC.

# Numbers of diagnostics in info:srw/diagnostic/1.
_UNSUPPORTED_VERSION = 5
_BAD_QUERY = range(10, 50)
_OUT_OF_RANGE = 61


class _Attempt(NamedTuple):
    """A request for the first page, and its answer."""

    arguments: dict[str, str]
    page: Page


def records(
    server: Server, query: str, schema: str | None, version: str | None, faults: list[str]
) -> Iterator[RawItem]:
    """Yield the records of every page, or raise InputError if the server stops short.

    Diagnostics that come beside records, such as "partial results", are added to `faults`.
    """
    arguments, page = _first_page(server, query, schema, version)
    total = received = 0
    while True:
        total = _number(page, "numberofrecords") or total
        if not page.items:
            _check_empty_page(page, server.origin, received=received, total=total)
            return
        server.expect_new(page)
        faults.extend(page.envelope.faults())
        yield from with_server_faults(page.items, page.envelope.faults())
        received += len(page.items)
        # Some servers never give the next position, and some give one past the end.
        has_more = received < total if total else bool(_number(page, "nextrecordposition"))
        if not has_more:
            return
        page = _ask(server, arguments | {"startRecord": str(received + 1)})


def _check_empty_page(page: Page, origin: str, *, received: int, total: int) -> None:
    """Raise InputError unless a page with no records is the rightful end of the search."""
    faults = "; ".join(page.envelope.faults())
    matches_nothing = not total and _diagnostics(page) == {_OUT_OF_RANGE}
    if not received and faults and not matches_nothing:
        raise InputError(f"{origin} refused the search: {faults}.")
    if received < total or (received and not total and faults):
        cause = f": {faults}" if faults else ""
        raise InputError(f"{origin} stopped after {received} of {total} records{cause}.")


def _first_page(server: Server, query: str, schema: str | None, version: str | None) -> _Attempt:
    """Fetch the first page, trying versions and schemas, since few servers explain them well."""
    versions = [version] if version else list(_VERSIONS)
    schemas = [schema] if schema else _SCHEMAS
    failures = []
    for name in schemas:
        attempt = _try_search(server, query, name, versions[0])
        while len(versions) > 1 and _refuses_version(attempt.page):
            del versions[0]
            attempt = _try_search(server, query, name, versions[0])
        if _is_final(attempt.page):
            return attempt
        failures.append(attempt)
    # The most telling failure is one that is not about the schema.
    for attempt in failures:
        if not any("schema" in fault.lower() for fault in attempt.page.envelope.faults()):
            return attempt
    return failures[0]


def _try_search(server: Server, query: str, schema: str, version: str) -> _Attempt:
    arguments = {
        "operation": "searchRetrieve",
        "version": version,
        "query": query,
        "recordSchema": schema,
        "startRecord": "1",
        "maximumRecords": str(_PAGE_SIZE),
    }
    return _Attempt(arguments, _ask(server, arguments))


def _refuses_version(page: Page) -> bool:
    return not page.items and _UNSUPPORTED_VERSION in _diagnostics(page)


def _is_final(page: Page) -> bool:
    """Tell whether another schema would do no better: MARC came, or the query is the trouble."""
    has_marc = any(isinstance(item, RawRecord) for item in page.items)
    matches_nothing = not page.items and not page.envelope.faults()
    is_bad_query = any(number in _BAD_QUERY for number in _diagnostics(page))
    return has_marc or matches_nothing or is_bad_query


def _ask(server: Server, arguments: dict[str, str]) -> Page:
    """Return the page for these arguments, or raise InputError if it is not SRU."""
    page = server.ask(arguments)
    if page.envelope.root == "oai-pmh":
        raise InputError(f"{server.origin} is an OAI-PMH server, which takes no --query.")
    if page.envelope.root != "searchretrieveresponse" and not page.envelope.notes["diagnostic"]:
        raise InputError(f"{server.origin} did not answer in SRU; check the address.")
    return page


def _number(page: Page, name: str) -> int | None:
    """Return the count or position in an element of the envelope, if it holds a sensible one."""
    text = page.envelope.note(name)
    return int(text) if text.isdecimal() and len(text) < 19 else None


def _diagnostics(page: Page) -> set[int]:
    """Return the numbers of the diagnostics: 61 for info:srw/diagnostic/1/61."""
    numbers = set()
    for diagnostic in page.envelope.notes["diagnostic"]:
        _, _, number = diagnostic.children.get("uri", "").rpartition("/")
        if number.isdecimal():
            numbers.add(int(number))
    return numbers
