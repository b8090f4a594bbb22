import gzip
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest

from publisher.errors import InputError
from publisher.marc import limits
from publisher.marc.harvest import Harvest
from publisher.marc.incoming import Rejected, Withdrawn
from tests.marc.forms import book, titles, xml
from tests.marc.servers import OaiServer, Reply, SruServer, SudocServer

TITLES = [f"Tome {number} : l'été" for number in range(1, 6)]
RECORDS = [xml(book(f"B{number}", title)) for number, title in enumerate(TITLES, 1)]


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    seconds = []
    monkeypatch.setattr("time.sleep", seconds.append)
    return seconds


@pytest.fixture
def oai():
    with OaiServer() as server:
        for number, record in enumerate(RECORDS, 1):
            server.put(f"oai:x:{number}", record, sets=["odd"] if number % 2 else [])
        yield server


@pytest.fixture
def sru():
    with SruServer(RECORDS) as server:
        yield server


def test_resumption_tokens_are_followed_to_the_end(oai):
    harvest = Harvest(oai.url)
    found = list(harvest)
    assert titles(found) == TITLES
    assert [(r.origin, r.position, r.oai_identifier) for r in found][-1] == (oai.url, 5, "oai:x:5")
    assert harvest.checkpoint == "2020-01-11T12:00:00Z"


def test_a_set_is_harvested_alone(oai):
    assert titles(Harvest(oai.url, set_spec="odd")) == TITLES[::2]


@pytest.mark.parametrize(
    ("seconds", "sent"), [(True, "2020-01-11T12:00:00Z"), (False, "2020-01-11")]
)
def test_the_next_harvest_gets_only_changes_and_deletions(oai, seconds, sent):
    oai.seconds = seconds
    first = Harvest(oai.url)
    list(first)
    oai.put("oai:x:1", xml(book("B1", "Revu")))
    oai.delete("oai:x:2")
    changed, deleted = Harvest(oai.url, since=first.checkpoint)
    assert titles([changed]) == ["Revu"]
    assert deleted == Withdrawn(oai.url, 2, "oai:x:2")
    assert oai.requests[-1]["from"] == sent


def test_a_change_made_during_a_harvest_is_caught_by_the_next(oai):
    harvest = Harvest(oai.url)
    for item in harvest:
        if item.position == 3:
            oai.put("oai:x:1", xml(book("B1", "Revu")))
    assert titles(Harvest(oai.url, since=harvest.checkpoint)) == ["Revu"]


def test_no_records_match_is_a_complete_harvest(oai):
    harvest = Harvest(oai.url, since="2030-01-01")
    assert list(harvest) == []
    assert harvest.checkpoint == "2020-01-11T12:00:00Z"


def test_a_lone_bad_record_does_not_hold_back_the_checkpoint(oai):
    oai.put("oai:x:1", "<record><leader></record>")
    harvest = Harvest(oai.url, since="2020-01-11")
    assert titles(harvest) == [None]
    assert harvest.checkpoint


@pytest.mark.parametrize(
    ("offered", "chosen"),
    [
        (("oai_dc", "marc21", "marcxml"), "marcxml"),
        (("oai_dc", "marc-xml"), "marc-xml"),
        (("oai_dc", "marcxml", "pmb_xml_unimarc"), "pmb_xml_unimarc"),
    ],
)
def test_the_prefix_is_discovered(oai, offered, chosen):
    oai.prefixes = offered
    list(Harvest(oai.url))
    assert oai.requests[1]["metadataPrefix"] == chosen


def test_a_repository_without_marc_is_told_with_its_formats(oai):
    oai.prefixes = ("oai_dc", "mods")
    with pytest.raises(InputError, match="only oai_dc, mods"):
        list(Harvest(oai.url))


def test_the_servers_own_arguments_are_kept_and_a_password_is_not_shown(oai):
    url = oai.url.replace("//", "//me:secret@") + "?source_id=3&verb=Identify&set=odd"
    found = list(Harvest(url))
    assert titles(found) == TITLES[::2]
    assert {request["source_id"] for request in oai.requests} == {"3"}
    assert found[0].origin == oai.url + "?source_id=3"


def test_temporary_failures_are_retried_after_the_wait_that_is_asked(oai, waits):
    later = format_datetime(datetime.now(UTC) + timedelta(seconds=600), usegmt=True)
    half = oai.answer({"verb": "ListRecords", "metadataPrefix": "marcxml"})[:-200]
    oai.script += [
        Reply(503, headers={"Retry-After": "7"}),
        Reply(503, headers={"Retry-After": later}),
        Reply(502),
        None,
        Reply(body=half),
        Reply(body=half, headers={"Content-Length": 99999}),
    ]
    assert titles(Harvest(oai.url, prefix="marcxml")) == TITLES
    assert waits == [7, pytest.approx(600, abs=60), 2, 0.5, 1]


def test_a_silent_server_is_given_up(oai):
    oai.script += [Reply(hang=True)] * 2
    with pytest.raises(InputError, match=r"did not answer within 0.1 s \(2 attempts\)"):
        list(Harvest(oai.url, timeout=0.1, retries=1))


def test_redirects_and_gzip_are_understood(oai):
    page = oai.answer({"verb": "ListRecords", "metadataPrefix": "marcxml"})
    oai.script += [
        Reply(302, headers={"Location": "/elsewhere"}),
        Reply(body=gzip.compress(page.encode()), headers={"Content-Encoding": "gzip"}),
    ]
    assert titles(Harvest(oai.url, prefix="marcxml")) == TITLES


@pytest.mark.parametrize(
    ("replies", "message"),
    [
        (lambda s: [Reply(body=s.error("badResumptionToken"))], "badResumptionToken"),
        (lambda s: [Reply(403)], "HTTP 403"),
        (lambda s: [Reply(500)] * 6, r"HTTP 500 .*\(6 attempts\)"),
        (lambda s: [Reply(503, headers={"Retry-After": "86400"})], "wait of 86400 s"),
        (lambda s: [Reply(body="<html><p>Log in")], "did not answer in OAI-PMH"),
        (lambda s: [Reply(body=s.envelope(""))], "without a list"),
        (lambda s: [Reply(302, headers={"Location": "/"})] * 10, "redirects more than"),
        (lambda s: [Reply(body='<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>')], "entities"),
        (
            lambda s: [Reply(body=s.answer({"verb": "ListRecords", "metadataPrefix": "marcxml"}))],
            "never ends",
        ),
    ],
)
def test_a_failure_midway_leaves_no_checkpoint(oai, replies, message):
    oai.script += [None, *replies(oai)]
    harvest = Harvest(oai.url, prefix="marcxml")
    with pytest.raises(InputError, match=message):
        list(harvest)
    assert harvest.checkpoint is None


def test_empty_pages_are_followed_but_not_for_ever(oai, monkeypatch):
    monkeypatch.setattr(limits, "EMPTY_PAGES", 3)
    lists = (f"<ListRecords><resumptionToken>{n}</resumptionToken></ListRecords>" for n in range(9))
    oai.script += [Reply(body=oai.envelope(body)) for body in lists]
    with pytest.raises(InputError, match="empty pages"):
        list(Harvest(oai.url, prefix="marcxml"))
    assert len(oai.requests) == 4


def test_a_response_is_bounded(oai, monkeypatch):
    monkeypatch.setattr(limits, "RESPONSE_BYTES", limits.MEGABYTE)
    body = gzip.compress(b" " * 2 * limits.MEGABYTE)
    oai.script.append(Reply(body=body, headers={"Content-Encoding": "gzip"}))
    with pytest.raises(InputError, match="limit of 1 MB"):
        list(Harvest(oai.url))


def test_a_repository_of_marc_21_is_named():
    with OaiServer() as server, pytest.raises(InputError, match="MARC 21"):
        server.put("oai:x:1", xml([("001", "1"), ("245", "10", [("a", "Summerland")])]))
        list(Harvest(server.url))


@pytest.mark.parametrize(
    "url", ["export.xml", "ftp://127.0.0.1/", "http://", "http://[", "http://127.0.0.1:x/"]
)
def test_only_web_addresses_are_harvested(url):
    with pytest.raises(InputError, match="not an http or https address"):
        Harvest(url)


@pytest.mark.parametrize(
    "manner",
    [
        {"schema": "unimarcxchange"},
        {"schema": "unimarc", "version": "1.1", "packed": True, "gives_next": False},
        {"schema": "marcxml", "version": "2.0", "page_size": 5},
    ],
    ids=["bnf", "sudoc", "koha"],
)
def test_a_search_is_paged_in_the_servers_own_version_and_schema(manner):
    with SruServer(RECORDS, **manner) as server:
        harvest = Harvest(server.url, query='title all "été & co"')
        assert titles(harvest) == TITLES
        assert server.requests[-1]["query"] == 'title all "été & co"'
    assert harvest.checkpoint is None


def test_a_search_may_match_nothing(sru):
    assert list(Harvest(sru.url, query="nothing")) == []


@pytest.mark.parametrize(
    ("options", "message"),
    [({"query": "("}, "Query syntax error"), ({"query": "a", "prefix": "dc"}, "Unknown schema")],
)
def test_a_fatal_diagnostic_is_quoted(sru, options, message):
    with pytest.raises(InputError, match=message):
        list(Harvest(sru.url, **options))
    assert len(sru.requests) == 1


@pytest.mark.parametrize("packed", [False, True])
def test_a_diagnostic_in_place_of_a_record_is_a_rejection(sru, packed):
    sru.records[1], sru.packed = sru.diagnostic(64, "Record temporarily unavailable"), packed
    found = list(Harvest(sru.url, query="a"))
    assert titles(found) == [TITLES[0], None, *TITLES[2:]]
    assert isinstance(found[1], Rejected) and "temporarily unavailable" in found[1].reason


def test_a_diagnostic_beside_records_is_a_warning(sru):
    record = f"<zs:record><zs:recordData>{RECORDS[0]}</zs:recordData></zs:record>"
    records = f"<zs:records>{record}</zs:records>"
    sru.script.append(Reply(body=sru.envelope(1, records + sru.diagnostic(59, "Partial results"))))
    (item,) = Harvest(sru.url, query="a")
    assert "Partial results" in item.repairs[0].detail


def test_a_search_that_stops_short_or_repeats_itself_fails(sru):
    sru.script += [None, Reply(body=sru.error(61, "First record position out of range"))]
    with pytest.raises(InputError, match="stopped after 2 of 5 records"):
        list(Harvest(sru.url, query="a", prefix="marcxml"))
    sru.script += [Reply(body=sru.answer(sru.requests[0]))] * 2
    with pytest.raises(InputError, match="never ends"):
        list(Harvest(sru.url, query="a", prefix="marcxml"))


def test_the_sudocs_diagnostic_0_is_no_fault():
    with SudocServer(RECORDS) as sudoc:
        harvest = Harvest(sudoc.url, query="mti=tome")
        found = list(harvest)
        assert list(Harvest(sudoc.url, query="nothing")) == []
    assert titles(found) == TITLES
    assert harvest.is_whole and not any(item.repairs for item in found)


def test_the_sudocs_other_diagnostics_are_errors():
    with SudocServer(RECORDS) as sudoc:
        with pytest.raises(InputError, match="refused the search: Query syntax error"):
            list(Harvest(sudoc.url, query="("))
        uris = "<uri>info:srw/diagnostic/1/2</uri><uri>info:srw/diagnostic/1/0</uri>"
        sudoc.script.append(
            Reply(body=sudoc.envelope("", f"<zs:diagnostics>{uris}</zs:diagnostics>"))
        )
        with pytest.raises(InputError, match="refused the search: info:srw/diagnostic/1/2"):
            list(Harvest(sudoc.url, query="a", prefix="unimarc"))


def test_a_harvest_is_complete_even_if_identify_fails(oai):
    oai.page_size = 5
    oai.script += [None, Reply(500)]
    harvest = Harvest(oai.url, prefix="marcxml", retries=0)
    assert titles(harvest) == TITLES
    assert oai.requests[-1] == {"verb": "Identify"}
    assert harvest.is_whole and harvest.checkpoint


def test_the_wrong_protocol_is_explained(oai, sru):
    with pytest.raises(InputError, match=r"is an SRU server.*--query"):
        list(Harvest(sru.url))
    with pytest.raises(InputError, match="is an OAI-PMH server"):
        list(Harvest(oai.url, query="a"))
