"""SRU 1.1, 1.2 and 2.0: all the records that match a query, by searchRetrieve."""

from collections.abc import Iterator

from publisher.errors import InputError
from publisher.marc.drafts import Draft, Found, warned
from publisher.marc.remote import Page, Server

_PAGE_SIZE = 50
_VERSIONS = ("1.2", "1.1", "2.0")
_SCHEMAS = ("unimarcxchange", "unimarc", "marcxml")  # As BnF, Sudoc and Koha name UNIMARC.

# Numbers of diagnostics in info:srw/diagnostic/1.
_UNSUPPORTED_VERSION = 5
_BAD_QUERY = range(10, 50)
_OUT_OF_RANGE = 61


def records(server: Server, query: str, schema: str | None, version: str | None) -> Iterator[Found]:
    arguments, page = _first_page(server, query, schema, version)
    total = _number(page, "numberofrecords") or 0
    start = 1
    while page.found:
        server.expect_new(page)
        yield from warned(page.found, page.document.faults())
        start += len(page.found)
        total = _number(page, "numberofrecords") or total
        # Some servers never give the next position, and some give one past the end.
        if start > total and (total or not _number(page, "nextrecordposition")):
            return
        page = _ask(server, arguments | {"startRecord": str(start)})
    total = _number(page, "numberofrecords") or total
    faults = "; ".join(page.document.faults())
    if start == 1 and faults and (total or _diagnostics(page) != {_OUT_OF_RANGE}):
        raise InputError(f"{server.origin} refused the search: {faults}.")
    if start <= total or (start > 1 and not total and faults):
        cause = f": {faults}" if faults else ""
        raise InputError(f"{server.origin} stopped after {start - 1} of {total} records{cause}.")


def _first_page(
    server: Server, query: str, schema: str | None, version: str | None
) -> tuple[dict[str, str], Page]:
    """Settles the version and the schema by trying them, since few servers explain them well."""
    versions = [version] if version else list(_VERSIONS)
    attempts = []
    for name in [schema] if schema else _SCHEMAS:
        while True:
            arguments = {
                "operation": "searchRetrieve",
                "version": versions[0],
                "query": query,
                "recordSchema": name,
                "startRecord": "1",
                "maximumRecords": str(_PAGE_SIZE),
            }
            page = _ask(server, arguments)
            if page.found or _UNSUPPORTED_VERSION not in _diagnostics(page) or len(versions) == 1:
                break
            del versions[0]
        has_marc = any(isinstance(found, Draft) for found in page.found)
        no_match = not page.found and not page.document.faults()
        if has_marc or no_match or _diagnostics(page).intersection(_BAD_QUERY):
            return arguments, page
        attempts.append((arguments, page))
    # The most telling failure is one that is not about the schema.
    return min(attempts, key=lambda attempt: "schema" in str(attempt[1].document.faults()).lower())


def _ask(server: Server, arguments: dict[str, str]) -> Page:
    page = server.ask(arguments)
    if page.document.root == "oai-pmh":
        raise InputError(f"{server.origin} is an OAI-PMH server, which takes no --query.")
    if page.document.root != "searchretrieveresponse" and not page.document.notes["diagnostic"]:
        raise InputError(f"{server.origin} did not answer in SRU; check the address.")
    return page


def _number(page: Page, name: str) -> int | None:
    text = page.document.note(name)
    return int(text) if text.isdecimal() and len(text) < 19 else None


def _diagnostics(page: Page) -> set[int]:
    uris = (node.children.get("uri", "") for node in page.document.notes["diagnostic"])
    numbers = (uri.rpartition("/")[2] for uri in uris)
    return {int(number) for number in numbers if number.isdecimal()}
