"""The site on waitress and on gunicorn."""

import gzip
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import httpx
import pytest

from publisher import PublisherError
from publisher.settings import LOCAL_BASE
from publisher.web.server import serve
from tests.library import Library
from tests.sparql.servers import alive, children, eventually, running, serving, started
from tests.sparql.test_limits import ENDLESS

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these read Linux's processes")


def test_a_busy_port_or_a_missing_catalogue_gets_a_sentence(sample):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(PublisherError, match=f"Port {port} is already in use.*--port"):
            serve(sample, "127.0.0.1", port, print)
    with pytest.raises(PublisherError, match="no catalogue here"):
        serve(replace(sample, db="absent.db"), "127.0.0.1", 0, print)


def test_the_default_base_follows_the_port_and_ctrl_c_stops_a_build(sample, tmp_path):
    with serving(replace(sample, base_uri=LOCAL_BASE, cache=str(tmp_path))) as server:
        [builder] = eventually(lambda: children(server.pid))
        assert server.address.startswith("http://localhost:")
        assert f"<{server.address}>" in httpx.get(f"{server.address}dataset.ttl", timeout=60).text
        server.send_signal(signal.SIGINT)
        assert (server.wait(), server.stderr.read()) == (0, "")
    assert not alive(builder)
    assert not list(tmp_path.glob("*/draft-*"))


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGTERM, 0), (signal.SIGKILL, -9)])
def test_no_query_outlives_the_server(sample, client, stop, status):
    with serving(replace(sample, sparql_timeout="900")) as server, ThreadPoolExecutor() as threads:
        endpoint = f"{server.address}sparql"
        httpx.post(endpoint, data={"query": "ASK {}"}, timeout=60)
        [worker] = children(server.pid)
        threads.submit(httpx.post, endpoint, data={"query": ENDLESS}, timeout=60)
        eventually(lambda: running(worker))
        server.send_signal(stop)
        assert (server.wait(), server.stderr.read()) == (status, "")
        eventually(lambda: not alive(worker))


@pytest.mark.parametrize("preload", [[], ["--preload"]])
def test_gunicorn_workers_share_a_cache_from_a_read_only_role(cluster, tmp_path, preload):
    pytest.importorskip("gunicorn")
    name = f"gunicorn{len(preload)}"
    library = Library(tmp_path, cluster.create_database(name), cache=str(tmp_path / "cache"))
    library.load("001 B1\n200 1# $aOndine")
    cluster.execute(f"CREATE ROLE {name} LOGIN")
    cluster.execute(f"GRANT SELECT ON ALL TABLES IN SCHEMA public TO {name}", name)
    settings = replace(library.settings, db=cluster.url(name, role=name))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        options = ["--workers=2", f"--bind=fd://{listener.fileno()}", "--log-level=warning"]
        command = ["-m", "gunicorn", *options, "--no-control-socket", *preload]
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        with (
            started(
                [*command, "publisher.web:create_app()"], settings, pass_fds=[listener.fileno()]
            ) as master,
            httpx.Client(base_url=address, timeout=60) as http,
            ThreadPoolExecutor(4) as threads,
        ):

            def everywhere(title):
                paths = [f'sparql?query=ASK {{ ?m rdam:P30156 "{title}" }}'] * 4
                answers = list(threads.map(http.get, paths))
                assert {answer.status_code for answer in answers} <= {200, 503}
                return all('"boolean":true' in answer.text for answer in answers)

            eventually(lambda: everywhere("Ondine"))
            if preload:  # It is the fork that could lose the thread that watches.
                library.load("001 B2\n200 1# $aKolo")
                eventually(lambda: everywhere("Kolo"))
            whole = http.get("dumps/catalogue.ttl.gz").content
            assert b"Ondine" in gzip.decompress(whole)
            rest = http.get("dumps/catalogue.ttl.gz", headers={"Range": "bytes=9-"})
            assert rest.content == whole[9:]
            eventually(lambda: len(list(tmp_path.glob("cache/*/*.store"))) == 1)
            helpers = [pid for worker in children(master.pid) for pid in children(worker)]
            master.terminate()
            assert (master.wait(), master.stderr.read()) == (0, "")
    assert helpers
    eventually(lambda: not any(map(alive, helpers)))
