import json
import re
import sqlite3
from contextlib import closing

from sqlalchemy import delete, insert

from publisher.catalogue import schema
from publisher.catalogue.storage.database import Database
from tests.cli.shell import run
from tests.intake.holdings import authority_text, book, book_text
from tests.marc.servers import OaiServer, SruServer

TIME = re.compile(r"\d{4}-\d\d-\d\dT[\d:]+Z")


def withhold(library, rows):
    with closing(Database(library.settings.db)) as database, database.write() as connection:
        connection.execute(delete(schema.withheld))
        connection.execute(insert(schema.withheld).values(rows))


def test_status_gives_sources_what_is_withheld_and_each_last_harvest(any_library):
    catalogue = any_library.catalogue
    any_library.load(*map(book_text, "ABC"), authority_text("1"), "001 M\n144 0# $w.0$aSonates")
    with OaiServer() as oai, SruServer([book("S")]) as sru:
        catalogue.harvest(oai.url, set_spec="empty")
        catalogue.harvest(sru.url + "?key=s3cret", query="title = été", source="bnf")
        catalogue.harvest(sru.url + "?key=s3cret", query="title = été", source="bnf")
    withhold(any_library, [("A", True, 0), ("B", False, 2), ("C", False, 1)])

    status, out, err = run("status", "--db", any_library.settings.db)
    assert (status, err) == (0, "")
    assert TIME.sub("TIME", out).splitlines() == [
        "Format: 0002",
        "Records: 6",
        "  the default source: 3 bibliographic records, 1 authority record, 1 musical title; "
        "1 record and 3 copies withheld",
        "  bnf: 1 bibliographic record",
        "Withheld: 1 record and 3 copies",
        "Last load that changed something: TIME",
        "Last harvests:",
        f"  {oai.url}, set empty, into the default source",
        "    TIME: 0 read, 0 changed, 0 rejected",
        f"  {sru.url}, query title = été, into bnf",
        "    TIME: 1 read, 0 changed, 0 rejected",
        "The catalogue is up to date.",
    ]

    out = run("status", "--format", "json", "--db", any_library.settings.db).out
    answer = json.loads(TIME.sub("TIME", out))
    assert answer.pop("sources")[0] == {
        "name": "",
        "records": 5,
        "bibliographic": 3,
        "authority": 1,
        "musical_title": 1,
        "withheld": 1,
        "withheld_copies": 3,
    }
    assert answer.pop("harvests")[1] == {
        "source": "bnf",
        "address": sru.url,
        "set_spec": "",
        "query": "title = été",
        "checkpoint": None,
        "finished": "TIME",
        "read": 1,
        "changed": 0,
        "rejected": 0,
    }
    assert answer == {
        "format": "0002",
        "upgrade_due": False,
        "rebuild_due": False,
        "records": 6,
        "withheld": 1,
        "withheld_copies": 3,
        "last_load": "TIME",
    }


def test_a_catalogue_with_no_record_needs_nothing(library):
    status = library.catalogue.status()
    assert (status.records, status.last_load, status.rebuild_due) == (0, None, False)


def test_a_rebuild_is_due_until_edited_tables_are_applied(library):
    library.load(book_text("A"))
    library.catalogue.write_mappings("edited")
    terms = library.folder / "edited" / "terms.tsv"
    terms.write_text(terms.read_text(encoding="utf-8").replace("French", "Gallic"), "utf-8")
    status, out, _ = run("status", "--mappings", "edited")
    assert status == 0 and "A rebuild is due" in out
    run("rebuild", "--mappings", "edited")
    assert "up to date" in run("status", "--mappings", "edited").out


def test_a_missing_or_newer_catalogue_is_an_error(library):
    status, out, err = run("status", "--db", "absent.db")
    assert (status, out) == (1, "") and "there is no catalogue here" in err
    assert not (library.folder / "absent.db").exists()
    with closing(sqlite3.connect(library.settings.db)) as connection, connection:
        connection.execute("UPDATE alembic_version SET version_num = '9999'")
    status, out, err = run("status")
    assert (status, out) == (1, "") and "written by a newer release" in err
