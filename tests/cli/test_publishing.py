import gzip
import json
import os
import re
import signal
from contextlib import closing
from pathlib import Path

import httpx
import pytest

from publisher import assets
from publisher.catalogue.storage.database import Database
from tests.cli.shell import book, ended, room_for, run, started
from tests.library import BASE, Library


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    library = Library(tmp_path_factory.mktemp("sample"))
    library.catalogue.load([assets.SAMPLE])
    return library


@pytest.fixture
def db(sample):
    return f"--db={sample.settings.db}"


def address(process):
    line = process.stdout.readline()
    assert line.startswith("Serving at http://"), ended(process).err
    return line.split()[-1]


def test_export_writes_only_the_graph_on_standard_output_and_warns_of_the_default_base(db):
    status, out, err = run("export", db, "--vocabulary", "schema.org", env={"LC_ALL": "C"})
    assert status == 0
    assert out.startswith("@base <http://localhost:8000/>")
    assert "schema:Book" in out
    assert "Отверженные" in out
    assert "--base-uri" in err


def test_shards_make_the_whole_graph(sample, db):
    first = run("export", db, "--base-uri", BASE, "--shard", "1/2", "--format", "ntriples")
    second = run("export", db, "--base-uri", BASE, "--shard", "2/2", "-o", "2.nt.gz")
    assert first.err == ""
    assert re.fullmatch(r"Wrote [\d,]+ triples to 2.nt.gz.\n", second.err)
    sample.catalogue.export("whole.nt")
    parts = first.out + gzip.decompress(Path("2.nt.gz").read_bytes()).decode()
    whole = Path("whole.nt").read_text(encoding="utf-8")
    assert sorted(parts.splitlines()) == sorted(whole.splitlines())


def test_a_reader_that_stops_early_ends_the_export_quietly(db):
    with started("export", db, "--format", "ntriples") as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(), process.stderr.read()) == (1, "")


@pytest.mark.parametrize("command", [("export",), ("check", "--format", "html")], ids=str)
def test_on_a_full_disk_the_previous_file_is_kept(sample, db, command):
    Path("out").write_text("previous")
    # Another reader keeps SQLite's own files in place, so that only the output needs room.
    with closing(Database(sample.settings.db)) as database, database.read():
        status, _, err = run(*command, db, "-o", "out", **room_for(500))
    assert (status, os.listdir(), Path("out").read_text()) == (1, ["out"], "previous")
    assert "out: this cannot be written" in err


def test_check_exits_3_for_errors_unless_their_rules_are_disabled(library):
    library.load(book("É1") + "\n010 ## $a978-2-07-036822-1\n430 #1 $x0028-0836")
    status, out, _ = run("check", "--format", "json", env={"PYTHONIOENCODING": "ascii"})
    findings = json.loads(out)
    assert status == 3
    assert {finding["record"] for finding in findings} == {"É1"}
    rules = {finding["rule"] for finding in findings}
    assert run("check", "--disable", ",".join(rules), "-o", "report.csv").status == 0
    assert len(Path("report.csv").read_text().splitlines()) == 1
    assert run("check", "-o", "catalogue.db").status == 2
    text = run("check").out
    assert all(rule in text for rule in rules)


def test_the_sample_has_no_cataloguing_error(sample):
    assert sample.catalogue.check().errors == 0


def test_edited_mappings_are_used(db):
    assert run("mappings", "mine").status == 0
    for path in Path("mine").glob("*.ttl"):
        path.write_text(path.read_text().replace("rdfs:label", "rdfs:comment"))
    assert 'rdfs:comment "Ondine"' in run("export", db, "--mappings", "mine").out


def test_look_up_tables_that_were_edited_ask_for_a_rebuild(any_library):
    any_library.load(book("B1"))
    given = ("--db", any_library.settings.db, "--mappings", "mine", "--cache", "c")
    any_library.catalogue.write_mappings("mine")
    with Path("mine/terms.tsv").open("a") as table:
        table.write("language\tqzz\n")
    assert "`publisher rebuild`" in run("export", *given).err
    assert "`publisher rebuild`" in run("check", *given).err
    with started("serve", *given, "--port", 0) as process:
        address(process)
        process.terminate()
        assert "`publisher rebuild`" in ended(process).err
    assert run("rebuild", *given, "--jobs", 1).status == 0
    assert "rebuild" not in run("check", *given).err


def test_serve_answers_until_it_is_stopped_and_a_taken_port_is_explained(db):
    with started("serve", db, "--port", 0, "--title", "Town library", "--cache", "c") as process:
        url = address(process)
        assert url.startswith(("http://127.0.0.1:", "http://localhost:"))
        assert "Town library" in httpx.get(url, trust_env=False, timeout=60).text
        port = httpx.URL(url).port
        status, _, err = run("serve", db, "--port", port, "--cache", "c")
        assert status == 1
        assert str(port) in err
        process.terminate()
        assert ended(process).status == 0


def test_demo_serves_the_sample_and_touches_nothing(tmp_path):
    Path("catalogue.db").write_text("mine")
    Path("publisher.toml").write_text('db = "catalogue.db"\nbase_uri = "https://example.org/x/"')
    Path("temporary").mkdir()
    with started("demo", "--port", 0, env={"TMPDIR": str(tmp_path / "temporary")}) as process:
        url = address(process)
        page = httpx.get(f"{url}search?q=concerto+de+chambre", trust_env=False, timeout=60)
        assert "Kammerkonzert" in page.text
        assert list(tmp_path.glob("temporary/*/sample.ttl"))
        process.send_signal(signal.SIGINT)
        assert ended(process).status == 0
    left = sorted(path.name for path in tmp_path.rglob("*"))
    assert left == ["catalogue.db", "publisher.toml", "temporary"]
    assert Path("catalogue.db").read_text() == "mine"
