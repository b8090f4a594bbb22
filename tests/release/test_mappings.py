"""The mappings and look-up tables that a release wrote out, and a library edited, still work."""

import shutil

from tests.library import Library
from tests.pairs import turtle
from tests.pairs.pairs import VOCABULARIES, dump, undated
from tests.release.versions import RECORDS, configure, unexpected_changes

OWN_MAPPING = """
@prefix rr: <http://www.w3.org/ns/r2rml#> .
@prefix dcterms: <http://purl.org/dc/terms/> .

<#Contributor> a rr:TriplesMap ;
    rr:logicalTable [ rr:sqlQuery "SELECT owner_id, agent_id FROM credit WHERE role = 'x99'" ] ;
    rr:subjectMap [ rr:template "manifestation/{owner_id}" ] ;
    rr:predicateObjectMap
        [ rr:predicate dcterms:contributor ; rr:objectMap [ rr:template "agent/{agent_id}" ] ] .
"""


def edit(mappings):
    """Add a mapping, change a predicate in another, and add a local function code."""
    (mappings / "own.ttl").write_text(OWN_MAPPING, encoding="utf-8")
    description = mappings / "description.ttl"
    text = description.read_text(encoding="utf-8")
    description.write_text(text.replace("rdam:P30156", "dcterms:title"), encoding="utf-8")
    with (mappings / "function-codes.tsv").open("a", encoding="utf-8") as table:
        table.write("x99\tSoliste\tSoloist\tExpression\t\trdae:P20039\n")


def test_they_give_the_same_graphs_after_an_upgrade_and_after_a_fresh_load(
    release, new_db, empty_db, tmp_path
):
    """The edits show that the folder is read. Its other files are as the release wrote them."""
    mappings = tmp_path / "mappings"
    release.run(["publisher mappings mappings"], cwd=tmp_path)
    edit(mappings)
    records = shutil.copytree(release.sample, tmp_path / "records")
    shutil.copy(RECORDS / "first.txt", records)
    old_db = new_db()
    configure(tmp_path, db=old_db, mappings=mappings)
    commands = [f"publisher export --jobs 1 --vocabulary {name}" for name in VOCABULARIES]
    _, *exports = release.run(["publisher load records --jobs 1", *commands], cwd=tmp_path)
    for sign_of_edit in ("dcterms:contributor", 'dcterms:title "Récital', '"Soloist"@en'):
        assert sign_of_edit in exports[0].out

    upgraded = Library(tmp_path, old_db, mappings=mappings)
    upgraded.catalogue.upgrade()
    fresh = Library(tmp_path, empty_db(), mappings=mappings)
    fresh.catalogue.load([records])

    for vocabulary, export in zip(VOCABULARIES, exports, strict=True):
        old_graph = undated(turtle.parse(export.out))
        for library in (upgraded, fresh):
            new_graph = undated(dump(library, vocabulary, mappings))
            assert not unexpected_changes(old_graph, new_graph)
