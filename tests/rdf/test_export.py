"""Dumps, and their agreement with the description of each resource."""

import gzip
import io
import re
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import rdflib
from pyoxigraph import RdfFormat

from publisher.catalogue.storage.database import Database
from publisher.errors import CatalogueError, PublisherError, UsageError
from publisher.rdf import dump, mappings, query, r2rml
from publisher.rdf.export import export
from publisher.rdf.publication import Publication
from publisher.settings import Settings
from tests.library import BASE, Library
from tests.rdf.conftest import RECORDS, Published, parsed

both_vocabularies = pytest.mark.parametrize("vocabulary", ["lrm", "schema.org"])


@both_vocabularies
def test_both_formats_hold_each_triple_once(published, vocabulary):
    out = io.BytesIO()
    count = export(published.settings, out, vocabulary=vocabulary)
    turtle = parsed(out.getvalue())
    lines = parsed(published.dump(format="ntriples", vocabulary=vocabulary), RdfFormat.N_TRIPLES)
    assert set(turtle) == set(lines)
    assert count == len(turtle) == len(lines) == len(set(lines))
    assert len(rdflib.Graph().parse(data=out.getvalue())) == count


def test_turtle_has_one_block_for_each_resource(published):
    text = published.dump().decode()
    subjects = re.findall(r"^[<rl]\S+", text, re.MULTILINE)
    assert len(subjects) == len(set(subjects))
    assert '\n<manifestation/B1> a lrmer:E4, rdac:C10007 ;\n    rdfs:label "Ondine" ;\n' in text


def test_the_bytes_depend_on_neither_database_nor_record_order_nor_batches(
    published, tmp_path, monkeypatch
):
    library = Library(tmp_path)
    library.load(*reversed(RECORDS.read_text(encoding="utf-8").split("\n\n")))
    dumps = [published.dump()]
    monkeypatch.setattr(dump, "_MAX_RESOURCES_PER_BATCH", 3)
    dumps.append(published.using(db=library.settings.db).dump())
    first, second = (re.sub(rb'".*"\^\^xsd:date', b"", text) for text in dumps)
    assert first == second


def test_a_base_uri_may_have_a_path(published):
    base = "https://example.org/open/data/"
    moved = published.using(base_uri=base).dump()
    assert {str(triple).replace(base, BASE) for triple in parsed(moved)} == set(
        map(str, parsed(published.dump()))
    )


@pytest.mark.parametrize("parts", [2, 5])
def test_shards_are_disjoint_and_make_the_whole(published, parts):
    shards = [parsed(published.dump(shard=(part + 1, parts))) for part in range(parts)]
    assert all(shards)
    together = [str(triple) for shard in shards for triple in shard]
    assert sorted(together) == sorted(map(str, parsed(published.dump())))


def test_several_jobs_write_the_same_bytes(published, monkeypatch):
    monkeypatch.setattr(dump, "_MIN_BATCHES_FOR_WORKERS", 0)
    assert published.dump(jobs=2) == published.dump()


def test_a_load_during_a_dump_does_not_reach_it(library, monkeypatch):
    monkeypatch.setattr(dump, "_MIN_BATCHES_FOR_WORKERS", 0)
    monkeypatch.setattr("publisher.catalogue.storage.sqlite._WAIT_FOR_READERS_SECONDS", 0)
    library.load("001 B1\n200 1# $aOndine")
    before, out = Published(library.settings).dump(), io.BytesIO()
    with closing(Database(library.settings.db)) as database, database.read() as connection:
        library.load("001 B2\n200 1# $aUndine")
        Publication(library.settings).dump(connection, out, jobs=2)
    assert out.getvalue() == before


def test_shards_are_about_even(real):
    sizes = [len(real.dump(shard=(part, 3))) for part in (1, 2, 3)]
    assert max(sizes) < 1.5 * min(sizes)


@both_vocabularies
def test_a_description_is_the_dump_about_its_resource(published, vocabulary):
    about = defaultdict(set)
    for triple in parsed(published.dump(vocabulary=vocabulary)):
        about[triple.subject.value.removeprefix(BASE).partition("#")[0]].add(triple)
    described = published.describe(*about, vocabulary=vocabulary)
    assert dict(zip(about, map(set, described), strict=True)) == about
    assert sum(map(len, described)) == sum(map(len, about.values()))


def test_a_path_that_names_nothing_has_no_description(published):
    paths = [
        "",
        "work",
        "work/",
        "work/'; --",
        "work/\0",
        "work/%ff",
        "manifestation/B",
        "dataset/",
    ]
    assert published.describe(*paths) == [[]] * len(paths)


def test_threads_may_share_a_publication(published):
    publication = Publication(published.settings)
    with closing(Database(published.settings.db)) as database, ThreadPoolExecutor(4) as pool:

        def describe(path):
            with database.read() as connection:
                return publication.describe(connection, path)

        paths = ["manifestation/B1", "role/730", "dataset"] * 4
        assert list(pool.map(describe, paths)) == published.describe(*paths)


@both_vocabularies
@pytest.mark.parametrize("ids", [("B1",), ("B1", "B2")])
def test_no_query_for_a_resource_or_a_batch_reads_a_whole_table(real, vocabulary, ids):
    with closing(Database(real.settings.db)) as database, database.read() as connection:
        for path, turtle in mappings.files(real.settings, vocabulary).items():
            for triples_map in r2rml.read(str(path), turtle, BASE):
                compiled = query.Query(triples_map, BASE)
                if not compiled.kind:
                    continue
                sql = "EXPLAIN QUERY PLAN " + compiled.sql("sqlite", one=len(ids) == 1)
                plan = connection.exec_driver_sql(sql, ids).all()
                # Scanning the rows that a view has already found by index is no fault.
                view = any(re.match("MATERIALIZE|CO-ROUTINE", row[3]) for row in plan)
                scans = [
                    step
                    for _, parent, _, step in plan
                    if re.search("^SCAN|AUTOMATIC|ANY", step) and (parent or not view)
                ]
                assert scans == [], triples_map.where


def test_the_file_name_gives_the_format_and_gzip_is_reproducible(published, tmp_path):
    for name in ("a.nt.gz", "b.nt.gz", "c.ttl"):
        export(published.settings, tmp_path / name)
    packed = (tmp_path / "a.nt.gz").read_bytes()
    assert packed == (tmp_path / "b.nt.gz").read_bytes()
    assert packed[4:8] == bytes(4)
    assert gzip.decompress(packed) == published.dump(format="ntriples")
    assert (tmp_path / "c.ttl").read_bytes() == published.dump()


def test_an_export_that_fails_midway_leaves_the_old_file(published, tmp_path):
    (tmp_path / "mappings").mkdir()
    (tmp_path / "mappings" / "bad.ttl").write_text("""
        @prefix rr: <http://www.w3.org/ns/r2rml#> .
        <#Bad> rr:logicalTable [ rr:tableName "agent" ] ;
            rr:subjectMap [ rr:template "agent/{id}" ] ;
            rr:predicateObjectMap [ rr:predicateMap [ rr:column "label" ] ; rr:object "x" ] .""")
    (tmp_path / "old.ttl").write_text("old")
    with pytest.raises(PublisherError, match=r"<#Bad>: .* is not a valid IRI"):
        export(published.using(mappings="mappings").settings, tmp_path / "old.ttl")
    assert (tmp_path / "old.ttl").read_text() == "old"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["mappings", "old.ttl"]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("absent/dump.ttl", {}, "absent/dump.ttl: this cannot be written"),
        ("dump.jsonld", {}, "a dump is written as .ttl"),
        ("dump.ttl", {"format": "trig"}, "must be turtle or ntriples"),
        ("dump.ttl", {"shard": (0, 2)}, "no shard 0/2"),
        ("dump.ttl", {"shard": (3, 2)}, "no shard 3/2"),
        ("dump.ttl", {"vocabulary": "bibframe"}, "must be lrm or schema.org"),
    ],
)
def test_a_wrong_request_is_explained(published, tmp_path, name, options, message):
    with pytest.raises(PublisherError, match=message):
        export(published.settings, name, **options)
    assert list(tmp_path.iterdir()) == []


def test_a_missing_catalogue_is_explained():
    with pytest.raises(CatalogueError, match="there is no catalogue here"):
        export(Settings(), "dump.ttl")


def test_a_dump_never_replaces_the_catalogue(library):
    library.load("001 B1\n200 1# $aOndine")
    with pytest.raises(UsageError, match="the catalogue itself"):
        export(library.settings, library.settings.db)
    assert Published(library.settings).holds('?m dcterms:identifier "B1"')
