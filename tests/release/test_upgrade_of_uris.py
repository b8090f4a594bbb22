"""An upgrade withholds what a release showed, and its URIs then follow today's rule."""

import pytest

from tests.library import DELETED, Library
from tests.release.versions import configure
from tests.uris.following import GONE, destinations, labels

OLD_LOADS = [
    [
        "001 B\n200 1# $aNana\n700 #1 $3027783375$aHugo$bVictor",
        "001 H\n200 1# $aBrouillon\n700 #1 $aLefort\n942 ## $n1",
    ],
    [
        "001 A\n200 1# $aOndine\n700 #1 $aKundera$bMilan$f1929-....\n701 #1 $912$aHugo$bVictor\n"
        "995 ## $f1$kR 1\n995 ## $f2$kR 2$21"
    ],
    ["001 D\n200 1# $aNanna\n700 #1 $3027783375$aHugo$bVictor"],
    # This makes one agent of the two Hugos, and redirects of agent/auth-12 and work/D.
    [
        "001 C\n200 1# $aHernani\n700 #1 $3027783375$912$aHugo$bVictor",
        "001 D\n200 1# $aNana\n700 #1 $3027783375$aHugo$bVictor",
    ],
]


@pytest.fixture
def old_library(release, new_db, tmp_path):
    library = Library(tmp_path, new_db())
    configure(tmp_path, db=library.settings.db)
    files = [library.file(*records) for records in OLD_LOADS]
    release.run([f"publisher load --jobs 1 {file.name}" for file in files], cwd=tmp_path)
    return library


def test_an_upgrade_withholds_and_keeps_uris(old_library):
    library = old_library
    library.catalogue.upgrade()
    hidden = ["manifestation/H", "expression/H", "work/H"]
    assert destinations(library, hidden) == dict.fromkeys(hidden, GONE)
    assert not {"Lefort", "R 2"} & set(labels(library).values())
    assert library.catalogue.status().withheld == 1

    (kundera,) = [path for path in labels(library) if path.startswith("agent/kundera")]
    library.load(
        "001 A\n200 1# $aOndine\n700 #1 $aKundera$bMilan$f1929-2023\n701 #1 $912$aZola",
        "001 H\n200 1# $aBrouillon\n700 #1 $aLefort",
        f"{DELETED}001 C",
        "001 D\n200 1# $aGerminal\n700 #1 $aZola",
    )
    assert destinations(library, [kundera, "agent/auth-12", "work/D", "work/H"]) == {
        kundera: "Kundera, Milan (1929-2023)",
        "agent/auth-12": "Hugo, Victor",
        "work/D": "Nana",
        "work/H": "Brouillon",
    }
