"""A rebuild reads nothing derived but what keeps URIs, so a new rule needs no migration of data."""

import json
from contextlib import closing, contextmanager

import pytest
from sqlalchemy import Boolean, delete, insert, select, update

from publisher import PublisherError
from publisher.catalogue import schema
from publisher.catalogue.search.browse import browse
from publisher.catalogue.search.ranking import search
from publisher.catalogue.storage import full_text
from publisher.catalogue.storage.database import Database
from tests.catalogue.reading import Published
from tests.library import DELETED, Library
from tests.release import databases

FOUQUE = "700 #1 $3027783375$aFouqué$bF.$4070"
FIRST = [
    f"""
    001 C
    010 ## $a2-253-11517-7
    101 1# $afre$cger
    200 1# $aOndine$econte$fFouqué
    210 ## $aParis$cCorti$d1943
    225 2# $aRomantique$v3
    410 #0 $tRomantique$v3
    454 #1 $12001#$aUndine$150010$3FRBNF139120278$aUndine$1700#1$3027783375$aFouqué$bF.$4070
    606 ## $aNymphes$xMythe
    701 #1 $6a01$aOrlov
    701 #1 $6a01$aОрлов
    676 ## $a833
    {FOUQUE}
    702 #1 $aWaquet$4730
    856 4# $uhttps://example.org/ondine
    995 ## $bMED$kR FOU
    """,
    "001 E\n200 1# $aSintram\n430 #1 $0Z$tLe chevalier",
    "001 G\n200 1# $aWithdrawn",
    "001 H\n200 1# $aHidden\n942 ## $n1",
    "001 M\n200 1# $aDuplicate",
]
SECOND = [
    f"001 B\n200 1# $aOndine\n300 ## $aRevu\n410 #0 $x0035-5666$tRomantique\n{FOUQUE}",
    "001 D\n200 1# $aPoèmes\n606 ## $3T1$aNymphes\n702 #1 $912$aWaquet$4999",
    "001 F\n035 ## $aM$9sudoc\n200 1# $aSintram et ses compagnons",
    "LDR 00000nx##a2200000###45##\n001 027783375\n200 #1 $aFouqué$bF.\n400 #1 $aPellegrin",
    f"{DELETED}001 G",
]
SEARCHES = ["ondine", "pellegrin", "nymphes", "sintram", "garbage"]

NOT_DERIVED = {"record", "harvest", "correction", "agent_correction", "load", "change", "retired"}
NOT_DERIVED |= {"trait", "former_mention", "last_harvest", "harvested", "rival"}
DERIVED = [table for table in schema.metadata.sorted_tables if table.name not in NOT_DERIVED]
# These tables keep URIs: by their keys, and by the two columns that tell a stub from a record.
KEEP_URIS = {*schema.Kind, "heading", "citation", "placement"}
SPARED_COLUMNS = {
    "manifestation.stub",
    "citation.outcome",
    "contribution.level",  # A constraint refuses garbage.
}


@pytest.fixture(scope="module")
def original(empty_db, tmp_path_factory):
    """A catalogue with a past: two loads, a deletion, a merged record and a correction."""
    library = Library(tmp_path_factory.mktemp("original"), empty_db())
    library.load(*FIRST)
    library.load(*SECOND)
    library.catalogue.merge(["E", "F"])
    return library


@pytest.fixture
def copy(original, tmp_path):
    return Library(tmp_path, databases.copy(original.settings.db, tmp_path))


@contextmanager
def reading(library):
    with closing(Database(library.settings.db)) as database, database.read() as connection:
        yield connection


@contextmanager
def writing(library):
    with closing(Database(library.settings.db)) as database, database.write() as connection:
        yield connection


def garbage_for(column):
    if isinstance(column.type, Boolean):
        return ~column
    return 7 if column.type.python_type is int else "garbage"


def overwrite(connection):
    """Write garbage into every derived column that is not a key."""
    for table in DERIVED:
        is_filled = connection.execute(select(table)).first()
        assert is_filled or table is schema.added_rule, f"No record here fills {table}."
        for column in table.columns:
            if not (column.primary_key or column.foreign_keys or str(column) in SPARED_COLUMNS):
                connection.execute(update(table).values({column: garbage_for(column)}))


def overwrite_and_add_rows(connection):
    overwrite(connection)
    for digest in set(connection.scalars(select(schema.match_key.c.digest))):
        connection.execute(insert(schema.match_key).values(digest=digest, mention_id="garbage"))
    connection.execute(insert(schema.merger).values(record_id="B", merged_id="D"))
    connection.execute(insert(schema.tally).values(kind="garbage", total=7))
    connection.execute(
        insert(schema.alignment).values(entity_id="C", kind="work", scheme="bnf", number="7")
    )
    terms = connection.scalar(select(schema.search_entry.c.terms))
    connection.execute(
        insert(schema.search_entry).values(id=999, kind="work", entity_id="D", terms=terms)
    )


def overwrite_and_empty(connection):
    overwrite(connection)
    full_text.clear_index(connection)
    for table in reversed(DERIVED):
        # A placement cannot be without its claim.
        if table.name not in KEEP_URIS and table is not schema.claim:
            connection.execute(delete(table))


def rows_of(library):
    """Return the rows of each table, less what tells when they were written."""
    unstable = {"manifestation.since", "search_entry.id"}
    rows = {}
    with reading(library) as connection:
        for table in [*DERIVED, schema.retired, schema.correction]:
            columns = [column for column in table.columns if str(column) not in unstable]
            rows[table.name] = sorted(connection.execute(select(*columns)), key=str)
    return rows


def search_results(library):
    with reading(library) as connection:
        results = [search(connection, words) for words in SEARCHES]
        return results + [browse(connection, name) for name in ("titles", "agents", "subjects")]


def test_the_original_has_uris_that_a_fresh_load_would_not_give(original, library):
    """Without these, the next test would not show that URIs are kept."""
    library.load(*FIRST[:2], *SECOND)
    kept, fresh = Published(original.graph()), Published(library.graph())
    for kind in ("manifestation", "work", "agent", "concept"):
        assert set(kept.all(kind)) - set(fresh.all(kind)), kind


@pytest.mark.parametrize("spoil", [overwrite_and_add_rows, overwrite_and_empty])
def test_a_rebuild_restores_all_that_is_derived_and_loads_go_on(original, copy, spoil):
    with writing(copy) as connection:
        spoil(connection)

    copy.catalogue.rebuild()

    assert rows_of(copy) == rows_of(original)
    assert search_results(copy) == search_results(original)
    before = Published(original.graph())
    assert Published(copy.graph()).triples() == before.triples()

    copy.load(
        "001 A\n200 1# $aOndine\n410 #0 $tRomantique\n700 #1 $aFouqué$bF.$4070",
        f"001 B\n200 1# $aAslauga\n{FOUQUE}",
        "001 Z\n200 1# $aLe chevalier",
    )
    after = Published(copy.graph())
    assert after.groups() == "A C | B | D | E F | Z"
    assert after.work("A") == before.work("C")
    assert after.all("agent") == before.all("agent")
    assert after.one("manifestation/A", "link:410") == before.one("manifestation/C", "link:410")
    assert after.one("manifestation/E", "link:430") == "manifestation/Z"


def edit_evidence(library, claim_id, edit):
    """Store a claim's evidence as another version might have. `edit` takes and gives its fields."""
    is_claim = schema.claim.c.id == claim_id
    with writing(library) as connection:
        fields = json.loads(connection.scalar(select(schema.claim.c.evidence).where(is_claim)))
        edited = json.dumps(edit(fields))
        connection.execute(update(schema.claim).where(is_claim).values(evidence=edited))


def test_evidence_with_an_unknown_field_stops_a_load_until_a_rebuild(copy):
    edition = f"001 A\n200 1# $aOndine\n{FOUQUE}"
    edit_evidence(copy, "C", lambda fields: fields | {"binding": "cloth"})

    with pytest.raises(PublisherError, match=r"works of C .* Run `publisher rebuild`"):
        copy.load(edition)
    assert copy.rows("SELECT id FROM record WHERE id = 'A'") == []

    copy.catalogue.rebuild()
    copy.load(edition)
    assert Published(copy.graph()).groups() == "A B C | D | E F"


def test_evidence_that_lacks_a_field_is_read_with_its_default(copy):
    def without_year(fields):
        del fields["year"]
        return fields

    assert copy.rows("SELECT year FROM work WHERE year IS NOT NULL") == [(1943,)]
    edit_evidence(copy, "C", without_year)

    copy.load(f"001 A\n200 1# $aOndine\n210 ## $d1990\n{FOUQUE}")

    assert Published(copy.graph()).groups() == "A B C | D | E F"
    assert copy.rows("SELECT year FROM work WHERE year IS NOT NULL") == [(1990,)]


def test_a_rebuild_adds_nothing_for_a_kind_that_the_catalogue_never_had(library):
    library.load("001 A\n200 1# $aNo subject\n700 #1 $aDoe")
    before = library.rows("SELECT * FROM tally WHERE kind <> 'stub'")
    library.catalogue.rebuild()
    assert library.rows("SELECT * FROM tally WHERE kind <> 'stub'") == before


def test_a_rebuild_leaves_an_inherited_uri_with_its_holder(library):
    """R's work inherits the ID of a stub, which comes back when S makes the link ambiguous."""
    serial = "LDR 00000nas##2200000###450#\n001 {}\n200 1# $aRevue\n{}"
    library.load(serial.format("A", "440 #1 $tRevue$x0035-5666"))
    library.load(serial.format("R", "011 ## $a0035-5666"))
    library.load(serial.format("S", "011 ## $a0035-5666"))
    works = "SELECT claim_id, work_id, expression_id FROM placement ORDER BY claim_id"
    before = library.rows(works)
    assert [work for claim, work, _ in before if claim == "R"] == ["issn-00355666--88d589e1b9"]
    library.catalogue.rebuild()
    assert library.rows(works) == before
