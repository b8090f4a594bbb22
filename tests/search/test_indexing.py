import subprocess
import sys

from sqlalchemy import event

from publisher.catalogue.search.browse import browse
from publisher.catalogue.search.ranking import LIMIT, search
from tests.library import Library
from tests.search.conftest import reading

BOOK = "001 B1\n200 1# $a{}\n606 ## $aNymphes\n700 #1 $3027783375$aFouqué$bFriedrich"
AUTHORITY = "LDR 00000nx  a2200000   450\n001 027783375\n200 #1 $aFouqué$bFriedrich\n400 #1 $a{}"


def found(library, query):
    with reading(library) as connection:
        return [(hit.label, hit.see_from) for hit in search(connection, query).hits]


def test_the_index_follows_changes_and_deletions(any_library):
    library = any_library
    library.load(BOOK.format("Ondine"), AUTHORITY.format("Pellegrin"))
    assert found(library, "pellegrin") == [("Fouqué, Friedrich", "Pellegrin")]
    library.load(BOOK.format("Sintram"), AUTHORITY.format("La Motte"))
    assert found(library, "ondine") == found(library, "pellegrin") == []
    assert found(library, "sintram") == [("Sintram", None)]
    assert found(library, "motte") == [("Fouqué, Friedrich", "La Motte")]
    library.load("LDR 00000dx  a2200000   450\n001 027783375")
    assert found(library, "motte") == []
    library.catalogue.rebuild()
    assert found(library, "fouque") == [("Fouqué, Friedrich", None), ("Sintram", None)]
    library.load("LDR 00000dam  2200000   450\n001 B1")
    assert found(library, "fouque") == found(library, "nymphes") == []
    assert library.rows("SELECT count(*) FROM search_entry") == [(0,)]


def test_the_index_follows_mergers_of_records_and_works(any_library):
    library = any_library
    library.load("001 A\n200 1# $aAlpha", "001 B\n200 1# $aBeta", "001 C\n200 1# $aGamma")
    library.load("001 B\n035 ## $aA$9sudoc\n200 1# $aBeta")
    assert found(library, "alpha") == []
    number = library.catalogue.merge(["B", "C"])
    assert found(library, "gamma") == [("Beta", None)]
    library.catalogue.undo(number)
    with reading(library) as connection:
        entries = browse(connection, "titles").entries
    assert [(e.label, e.see_from) for e in entries] == [("Beta", None), ("Gamma", None)]


def test_a_huge_record_is_indexed(any_library):
    contents = "\n".join(f"327 ## $a{'я' * 3000}{n} {n}{'ю' * 50}" for n in range(100))
    any_library.load(f"001 A\n200 1# $a{'z' * 3000}\n{contents}")
    assert len(found(any_library, "z" * 3000)) == 1


def test_a_common_word_is_capped_alike_on_both_databases(tmp_path, cluster):
    """The best matches are loaded last, beyond the cap and on a later segment of the GIN index."""
    many = [f"001 A{n:04}\n200 1# $aVolume {n}$esur la mer" for n in range(2 * LIMIT + 100)]
    best = ["001 Z1\n200 1# $aLa mer", "001 Z2\n200 1# $aRare\n700 #1 $aMer$bLucie"]
    results, queries = [], []
    for db in (None, cluster.create_database("search_capped")):
        library = Library(tmp_path, db)
        library.load(*many, *best)
        with reading(library) as connection:
            event.listen(connection, "before_cursor_execute", lambda *_: queries.append(1))
            counts = set()
            for query in ("mer", "rare", "volume 2099"):
                queries.clear()
                results.append(search(connection, query))
                counts.add(len(queries))
            assert len(counts) == 1
    assert results[:3] == results[3:]
    common, rare, last = results[:3]
    assert [hit.label for hit in common.hits[:3]] == ["La mer", "Mer, Lucie", "Rare"]
    assert common.capped
    assert LIMIT < common.total < 2 * LIMIT
    assert (rare.total, rare.capped, last.total) == (1, False, 1)


def test_workers_need_no_sqlalchemy_for_the_terms():
    code = "import sys, publisher.catalogue.search.terms; sys.exit('sqlalchemy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
