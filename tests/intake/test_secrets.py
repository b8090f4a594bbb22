"""The password of a harvested server is sent to it, and goes nowhere else."""

import pytest

from publisher.errors import InputError
from publisher.marc.harvest import Harvest, address
from tests.intake.holdings import book
from tests.marc.servers import Reply


@pytest.mark.parametrize(
    ("url", "shown"),
    [
        ("http://me:s3cret@host/oai", "http://host/oai"),
        ("http://me:s3@cret@host:81/oai?a=b@c", "http://host:81/oai?a=b@c"),
        ("http://s3cret@host", "http://host"),
        ("http://host/oai?password=s3cret", "http://host/oai"),
        ("http://host/?source_id=1&API_KEY=s3cret&set=a%20b", "http://host/?source_id=1&set=a%20b"),
        ("http://host/?key=1&accessToken=2&x-auth=3&pwd=4&mdp=5&wskey=6", "http://host/"),
        ("http://host/?pass%77ord=s3cret#token=s3cret", "http://host/"),
        ("http://host/oai;jsessionid=s3cret?a=1;secret=s3cret", "http://host/oai?a=1"),
        ("http://host/?author=a&keyword=b&passage=c", "http://host/?author=a&keyword=b&passage=c"),
        ("http://host:81/@@oai?", "http://host:81/@@oai?"),
    ],
)
def test_an_address_loses_its_secrets_and_nothing_else(url, shown):
    address.check(url)
    assert address.without_secrets(url) == shown


@pytest.mark.parametrize(
    "url",
    [
        "ftp://me:s3cret@127.0.0.1/",
        "me:s3cret@127.0.0.1/oai",
        "127.0.0.1/oai?token=s3cret",
        "http://me:s3cret@[/",
        "http://me:s3cret/x@127.0.0.1/",
        "http://me:12/s3cret@127.0.0.1/",
        "http://me:12#s3cret@127.0.0.1/",
        "http://me:?s3cret@127.0.0.1/",
        "http://me:x@y/s3cret@127.0.0.1/",
    ],
)
def test_a_malformed_address_is_not_quoted(url):
    with pytest.raises(InputError, match="not an http or https address") as error:
        Harvest(url)
    assert "s3cret" not in str(error.value)


def test_a_secret_that_the_server_quotes_is_masked(server):
    error = '<error code="badArgument">token=s3cret is illegal</error>'
    server.script.append(Reply(body=server.envelope(error)))
    with pytest.raises(InputError, match=r"\(token=\*\*\* is illegal\)"):
        list(Harvest(server.url + "?token=s3cret", prefix="marcxml"))


def test_no_secret_is_stored_and_a_new_one_keeps_the_checkpoint(any_library, server, harvest):
    server.put("KOHA:1", book("1"))
    server.put("KOHA:2", "<record><leader></record>")
    url = server.url.replace("//", "//me:s3cret@") + "?source_id=1&token=s3cret"
    reports = []
    summary = harvest(url, report=reports.append)
    assert {request["token"] for request in server.requests} == {"s3cret"}
    assert any_library.rows("SELECT request FROM harvest") == [(f"{server.url}?source_id=1   ",)]
    said = [reports, summary, summary.rejects.read_text(), any_library.catalogue.status()]
    assert "s3cret" not in repr(said)
    assert harvest(url.replace("s3cret", "changed")).read == 0
