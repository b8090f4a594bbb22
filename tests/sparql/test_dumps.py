"""The download."""

import gzip

import httpx
import pytest

import publisher

DUMP = "dumps/catalogue.ttl.gz"


@pytest.fixture(scope="module")
def whole(server):
    return server.http.get(DUMP)


def test_the_dump_is_the_export(whole, sample, tmp_path):
    publisher.Catalogue(sample).export(tmp_path / "export.ttl")
    assert gzip.decompress(whole.content) == (tmp_path / "export.ttl").read_bytes()
    assert whole.headers["Content-Type"] == "application/gzip"
    assert whole.headers["Access-Control-Allow-Origin"] == "*"
    assert "Content-Encoding" not in whole.headers


def test_head_and_validators_spare_a_download(server, whole):
    head = server.http.head(DUMP)
    assert (head.content, int(head.headers["Content-Length"])) == (b"", len(whole.content))
    assert head.headers["Accept-Ranges"] == "bytes"
    for asked, given in (("If-None-Match", "ETag"), ("If-Modified-Since", "Last-Modified")):
        assert server.http.get(DUMP, headers={asked: head.headers[given]}).status_code == 304


@pytest.mark.parametrize(
    ("bytes", "status", "part"),
    [
        ("10-19", 206, slice(10, 20)),
        ("100-", 206, slice(100, None)),
        ("-8", 206, slice(-8, None)),
        ("0-1,5-6", 200, slice(None)),
        ("nonsense", 200, slice(None)),
    ],
)
def test_a_download_can_be_resumed(server, whole, bytes, status, part):
    headers = {"Range": f"bytes={bytes}", "If-Range": whole.headers["ETag"]}
    response = server.http.get(DUMP, headers=headers)
    assert (response.status_code, response.content) == (status, whole.content[part])


def test_a_range_of_another_dump_or_past_the_end_is_not_given(server, whole):
    stale = httpx.Headers({"Range": "bytes=10-", "If-Range": '"yesterday"'})
    assert server.http.get(DUMP, headers=stale).content == whole.content
    assert server.http.get(DUMP, headers={"Range": "bytes=99999999-"}).status_code == 416


def test_the_page_offers_the_dump_and_nothing_else_in_the_cache(client):
    page = client.get("/lod/dumps/", headers={"Accept-Language": "fr"}).text
    assert f'href="/lod/{DUMP}"' in page
    assert " ko" in page
    assert client.get("/lod/dumps/lock").status_code == 404
