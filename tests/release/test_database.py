"""A database that a release wrote, with a past, is upgraded and loses nothing."""

import dataclasses
import json
import shlex
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.library import BASE, DELETED, Library
from tests.marc.servers import OaiServer
from tests.pairs import turtle
from tests.pairs.pairs import dump, undated
from tests.release import databases, servers
from tests.release.versions import PARTS, RECORDS, Visit, configure, unexpected_changes, visit_today

# What cannot be derived again. An upgrade may add to the change feed, which is tested apart.
KEPT_TABLES = ["record", "merger", "correction", "harvest", "retired"]
# A correction takes the number of its step in `history`, where an export is no step.
MERGE, SPLIT, UNDONE = 4, 5, 7
EXPORT = "publisher export --jobs 1"
SEARCHES = ["/search.json?q=gardien+phare", "/search.json?q=sokoloff", "/search.json?q=miserables"]


@dataclasses.dataclass(frozen=True)
class Upgrade:
    """A catalogue as the release left it, and the same catalogue upgraded."""

    old_db: str
    new_db: str
    backups: list[Path]
    oai: OaiServer
    resources: set[str]
    """The path of everything that was ever in a dump."""
    old_graph: set
    before: Visit
    after: Visit


def history(release, oai):
    """Return the commands that give the catalogue its past."""

    def load(*files):
        return shlex.join(["publisher", "load", "--jobs", "1", *map(str, files)])

    return [
        load(release.sample, RECORDS / "first.txt"),
        load(RECORDS / "north.txt") + " --source north",
        f"publisher harvest {oai.url} --source oai --jobs 1",
        EXPORT,
        "publisher works merge tides currents",
        "publisher works split lighthouse-pocket",
        EXPORT,
        load(RECORDS / "second.txt"),
        "publisher works merge urals altai",
        f"publisher works undo {UNDONE}",
        EXPORT,
    ]


def resources_in(graph):
    return {"/" + triple.subject.value.removeprefix(BASE).partition("#")[0] for triple in graph}


@pytest.fixture(scope="module")
def upgrade(release, new_db, tmp_path_factory):
    old_folder, new_folder = tmp_path_factory.mktemp("old"), tmp_path_factory.mktemp("new")
    old_db = new_db()
    configure(old_folder, db=old_db)
    with servers.oai_server() as oai:
        outcomes = release.run(history(release, oai), cwd=old_folder)
        graphs = [turtle.parse(outcome.out) for outcome in outcomes if outcome.command == EXPORT]
        resources = resources_in(set().union(*graphs))

        library = Library(new_folder, databases.copy(old_db, new_folder))
        library.catalogue.upgrade()

        paths = [*resources, *SEARCHES]
        yield Upgrade(
            old_db=old_db,
            new_db=library.settings.db,
            backups=list(new_folder.glob("*.backup")),
            oai=oai,
            resources=resources,
            old_graph=undated(graphs[-1]),
            before=release.visit(paths, cwd=old_folder),
            after=visit_today(library, paths),
        )


@pytest.fixture
def upgraded(upgrade, tmp_path):
    """A copy of the upgraded catalogue, which a test may change."""
    return Library(tmp_path, databases.copy(upgrade.new_db, tmp_path))


def graph_of(library):
    return undated(dump(library, "lrm"))


def records_of_work(library, name):
    return {explanation.record for explanation in library.catalogue.explain(name)}


def test_the_release_left_uris_in_every_state(upgrade):
    """Without these, the tests below would prove little."""

    def statuses(start):
        answers = upgrade.before.answers
        return {answers[path].status for path in upgrade.resources if path.startswith(start)}

    assert statuses("/manifestation/withdrawn") == statuses("/item/withdrawn") == {410}
    assert statuses("/agent/poirier") == statuses("/concept/telematique") == {410}
    assert statuses("/manifestation/910000018") == {301}, "a record merged by 035"
    assert statuses("/manifestation/cartulary--") == {301}, "a stub whose record arrived"
    assert statuses("/work/tides") | statuses("/work/currents") == {301, 303}, "a curator's merge"
    assert statuses("/agent/idref-910000093") | statuses("/agent/bnf-91000003") == {301, 303}
    assert statuses("/work/lighthouse-pocket") == {303}, "a curator's split"
    assert statuses("/manifestation/north_index") == statuses("/manifestation/oai_h1") == {303}
    assert statuses("/agent/idref-910000069") == {303}, "the agent of a stub"
    # A fresh load of the same records would give these three other URIs.
    assert statuses("/work/salt-1950") == statuses("/agent/vasseur-odile") == {303}
    assert statuses("/work/lighthouse-first") == {303}
    assert statuses("/work/salt-1987") == statuses("/work/a-lighthouse") == set()


def test_every_uri_that_was_ever_published_answers_as_it_did(upgrade):
    in_feed = {"/" + change["object"].removeprefix(BASE) for change in upgrade.before.activities}
    assert in_feed <= upgrade.resources
    for path in sorted(upgrade.resources):
        before, after = upgrade.before.answers[path], upgrade.after.answers[path]
        assert (after.status, after.location) == (before.status, before.location), path
        assert after.status in (301, 303, 410), path


def test_every_redirect_leads_to_a_page(upgrade, tmp_path):
    pages = set()
    for answer in upgrade.after.answers.values():
        if answer.status == 301:
            pages.add(urlsplit(answer.location).path + ".html")
    answers = visit_today(Library(tmp_path, upgrade.new_db), pages).answers
    assert {answer.status for answer in answers.values()} == {200}


def test_the_graph_is_the_same_and_stays_so_after_a_rebuild(upgrade, upgraded):
    assert unexpected_changes(upgrade.old_graph, graph_of(upgraded)) == []
    upgraded.catalogue.rebuild()
    assert unexpected_changes(upgrade.old_graph, graph_of(upgraded)) == []


def test_records_corrections_and_history_are_whole(upgrade):
    columns = databases.columns(upgrade.old_db)
    for table in KEPT_TABLES:
        query = f"SELECT {', '.join(columns[table])} FROM {table}"
        old_rows = databases.rows(upgrade.old_db, query)
        assert old_rows, table
        assert databases.rows(upgrade.new_db, query) == old_rows, table


def test_every_table_view_and_column_is_still_there(upgrade):
    new_columns = databases.columns(upgrade.new_db)
    for table, old_columns in databases.columns(upgrade.old_db).items():
        assert set(old_columns) <= set(new_columns.get(table, [])), table


def test_the_change_feed_keeps_its_entries_and_invents_none_but_updates(upgrade):
    old, new = upgrade.before.activities, upgrade.after.activities
    assert {activity["type"] for activity in old} == {"Create", "Update", "Move", "Delete"}
    assert new[: len(old)] == old
    added = [activity for activity in new[len(old) :] if not PARTS.search(activity["object"])]
    assert {activity["type"] for activity in added} <= {"Update"}


def test_search_finds_what_it_found(upgrade):
    def hits(visit, search):
        return [result["uri"] for result in json.loads(visit.answers[search].text)["results"]]

    for search in SEARCHES:
        assert hits(upgrade.before, search)
        assert hits(upgrade.after, search) == hits(upgrade.before, search)


def test_corrections_can_be_undone_and_their_numbers_are_not_used_again(upgraded):
    catalogue = upgraded.catalogue
    actions = {correction.number: correction.action for correction in catalogue.corrections()}
    assert actions == {MERGE: "merge", SPLIT: "split"}
    assert records_of_work(upgraded, "tides") == {"tides", "currents"}
    assert records_of_work(upgraded, "lighthouse-pocket") == {"lighthouse-pocket"}

    catalogue.undo(MERGE)
    catalogue.undo(SPLIT)

    assert catalogue.explain("tides")[0].work_id == "tides"
    assert catalogue.explain("currents")[0].work_id == "currents"
    assert catalogue.explain("lighthouse-pocket")[0].work_id == "lighthouse-first"
    assert catalogue.merge(["urals", "altai"]) > UNDONE


def test_the_same_files_are_unchanged_and_an_edited_record_is_updated(release, upgrade, upgraded):
    again = upgraded.catalogue.load([release.sample, RECORDS / "second.txt"])
    assert again.unchanged == again.read > 0
    assert upgraded.catalogue.load([RECORDS / "north.txt"], source="north").unchanged == 1

    first = (RECORDS / "first.txt").read_text(encoding="utf-8").split("\n\n")
    [citing_stubs] = [record for record in first if "001 index\n" in record]
    summary = upgraded.load(citing_stubs + "\n300 ## $aRevu")

    assert (summary.added, summary.updated) == (0, 1)
    changes = unexpected_changes(upgrade.old_graph, graph_of(upgraded))
    assert changes == ['+ <manifestation/index> rdam:P30137 "Revu"']


def test_a_deletion_takes_away_what_the_release_derived(upgraded):
    assert upgraded.load(DELETED + "001 index").deleted == 1
    resources = resources_in(graph_of(upgraded))
    assert not {"/work/index", "/work/idref-910000050", "/agent/idref-910000069"} & resources
    assert "/manifestation/north_index" in resources


def test_a_harvest_goes_on_from_its_checkpoint(upgrade, upgraded):
    upgrade.oai.put("oai:library:3", servers.book("h3", "Hêtres et charmes"))
    upgrade.oai.delete("oai:library:1")
    upgrade.oai.requests.clear()

    summary = upgraded.catalogue.harvest(upgrade.oai.url, source="oai")

    assert any("from" in request for request in upgrade.oai.requests)
    assert (summary.added, summary.updated, summary.deleted) == (1, 0, 1)


def test_a_second_upgrade_is_not_needed(upgrade, tmp_path):
    needed, backup = Library(tmp_path, upgrade.new_db).catalogue.upgrade()
    assert (needed, backup) == (False, None)


def test_only_a_sqlite_file_that_is_migrated_is_backed_up(upgrade):
    format_query = "SELECT version_num FROM alembic_version"
    old_format = databases.rows(upgrade.old_db, format_query)
    migrated = databases.rows(upgrade.new_db, format_query) != old_format

    assert len(upgrade.backups) == (1 if migrated and databases.is_sqlite(upgrade.new_db) else 0)
    for backup in upgrade.backups:
        for query in (format_query, "SELECT * FROM record"):
            assert databases.rows(str(backup), query) == databases.rows(upgrade.old_db, query)
