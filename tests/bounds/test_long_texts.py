"""A text of any length loads on both databases, is published whole, and is taken for no other."""

import random
import re
from contextlib import closing
from itertools import pairwise

import pytest
from sqlalchemy import Text

from publisher.catalogue import schema
from publisher.catalogue.search.browse import browse
from publisher.catalogue.storage.database import Database
from publisher.records.text import LONGEST_KEY, bounded_key
from tests.library import Library
from tests.marc import forms
from tests.marc.servers import OaiServer
from tests.web.reader import Reader

# Of one, two and four bytes. At random, they leave PostgreSQL nothing to compress.
LETTERS = "abcdefghijklmnopqrstuvwxyzабвгдежзклмнпрстуф𐌰𐌱𐌲𐌳𐌴𐌵𐌶𐌷𐌸𐌹𐌺𐌻𐌼𐌽𐌾𐌿"
LONG = "".join(random.Random(1).choices(LETTERS, k=3200))
LONGEST_INDEX_ROW = 2704
BOOK = "LDR 00000nam##2200000###450#\n200 1# $aBook"
AUTHORITY = "LDR 00000nx###2200000###450#"
MUSICAL_TITLE = "LDR 00000c##au2200000###45##"

# Each * and ~ is made long in turn, in a record of its own. A * is published, and a ~ is not.
FIELDS = {
    BOOK: """
        003 ark:/12148/~
        010 ## $a*
        011 ## $a~
        013 ## $a*
        017 ## $a~$2iswc
        035 ## $a~$9sudoc
        040 ## $a*
        071 ## $a*
        073 ## $a*
        101 0# $a~
        225 2# $a*$v*
        327 1# $a*
        410 #1 $0~$t*$v*$x~$y*$a*
        451 #1 $0~
        454 #1 $1700#1$3~$a*$4*$12001#$a*
        464 #1 $3~$t*$aWriter, Will$qISWC~$rISAN~
        481 #1 $t*$5*:~
        500 10 $3~$a*$h*
        517 1# $a*
        600 #1 $3~$a*$x*
        606 ## $a*$9~
        610 0# $a*
        686 ## $a*
        700 #1 $a*$b*$f*$4*
        701 #1 $3~$aName
        702 #1 $aOwner$4390$5~
        710 02 $a*$c*
        852 ## $a*$j*$m~
        930 ## $5~$b*$a*
        995 ## $b*$k*$f~
    """,
    "LDR 00000nam##2200000###450#": "200 1# $a*$e*$f*$h*$c*",
    AUTHORITY: """
        200 #1 $a*$b*
        230 ## $a*
        232 ## $3~$a*
        240 ## $a*$t*
        250 ## $a*
    """,
    f"{AUTHORITY}\n200 #1 $aName": "400 #1 $a*",
    f"{AUTHORITY}\n230 ## $aTitle": "051 ## $a~\n430 ## $a*\n501 #1 $3~$a*",
    f"{AUTHORITY}\n250 ## $aTopic": "450 ## $a*",
    MUSICAL_TITLE: "144 1# $w....b.fre.$a*$k*",
    f"{MUSICAL_TITLE}\n144 1# $w....b.fre.$aSuite": "444 1# $w....b.fre.$a*\n302 ## $3~$t*",
}


def long(number):
    """Return a text that differs from the others only at its very end."""
    return f"{LONG}{number}x"


def records_and_published_texts():
    records = [f"{BOOK}\n001 {long('book')}", f"{AUTHORITY}\n001 {long('name')}\n200 #1 $aName"]
    published = [long("book")]
    for opening, fields in FIELDS.items():
        for field in fields.strip().splitlines():
            for place in re.finditer("[*~]", field):
                text = long(len(records))
                filled = field[: place.start()] + text + field[place.end() :]
                short = re.sub("[*~]", f"Word{len(records)}", filled.strip())
                records.append(f"{opening}\n001 R{len(records)}\n{short}")
                if place[0] == "*":
                    published.append(text)
    return records, published


def dump(library):
    """Return the lines of the dump, less the one that has the time of the load."""
    path = library.folder / "dump.nt"
    library.catalogue.export(path)
    return [
        line for line in path.read_text(encoding="utf-8").splitlines() if "/modified>" not in line
    ]


def widest_index_row(library):
    """Return the most bytes of text that any index has in a row."""
    widths = []
    for table in schema.metadata.tables.values():
        for index in (table.primary_key, *table.indexes):
            names = [column.name for column in index.columns if isinstance(column.type, Text)]
            if names:
                rows = library.rows(f'SELECT {", ".join(names)} FROM "{table.name}"')
                widths += [len("".join(filter(None, row)).encode()) for row in rows]
    return max(widths)


def test_each_subfield_may_be_long_and_both_databases_give_one_graph(library, cluster, tmp_path):
    records, published = records_and_published_texts()
    (tmp_path / "other").mkdir()
    on_postgresql = Library(tmp_path / "other", cluster.create_database("long_texts"))
    for each in (library, on_postgresql):
        assert each.load(*records).added == len(records)
    lines = dump(library)
    assert dump(on_postgresql) == lines
    endings = set(re.findall(rf"{LONG}([a-z0-9]+?x)", "\n".join(lines)))
    assert {text.removeprefix(LONG) for text in published} - endings == set()
    assert widest_index_row(library) < LONGEST_INDEX_ROW


def test_a_key_is_its_text_unless_that_is_long():
    assert bounded_key(LONG[:LONGEST_KEY]) == LONG[:LONGEST_KEY]
    keys = {bounded_key(long(1)), bounded_key(long(2))}
    assert [len(key) for key in keys] == [LONGEST_KEY, LONGEST_KEY]
    assert {bounded_key(key) for key in keys} == keys


def test_long_texts_that_differ_only_at_the_end_name_different_things(library):
    library.load(
        f"001 {long(1)}\n200 1# $aFirst",
        f"001 {long(2)}\n200 1# $aSecond",
        f"001 A\n200 1# $aTale\n700 #1 $a{long(1)}\n410 #0 $0{long(1)}\n423 #0 $tX$a{long(1)}",
        f"001 B\n200 1# $aTale\n700 #1 $a{long(2)}\n410 #0 $0{long(2)}\n423 #0 $tX$a{long(2)}",
        f"001 C\n200 1# $aTale\n700 #1 $a{long(2)}",
    )
    works = dict(library.rows("SELECT claim_id, work_id FROM placement"))
    assert works["A"] != works["B"] == works["C"]
    targets = "FROM link JOIN manifestation target ON target.id = target_id WHERE tag"
    series = library.rows(f"SELECT manifestation_id, label {targets} = '410'")
    assert sorted(series) == [("A", "First"), ("B", "Second")]
    assert len(library.rows(f"SELECT DISTINCT target_id {targets} = '423'")) == 2
    assert library.catalogue.record(long(2))["200"]["a"] == "Second"


def test_long_names_are_found_and_their_list_is_paged_by_short_cursors(any_library):
    rejected = [long(number) * 8 for number in range(3)]
    words = " ".join(LONG[start : start + 30] for start in range(0, 900, 30))
    any_library.load(
        f"{AUTHORITY}\n001 A\n200 #1 $aZola\n" + "\n".join(f"400 #1 $a{form}" for form in rejected),
        f"001 B\n200 1# $a{words}",
    )
    with Reader(any_library.settings) as reader:
        assert reader.get(f"search.json?q={long(0)}").json["results"][0]["label"] == "Zola"
        assert reader.get(f"search.json?q={words}").json["results"][0]["label"] == words

    with closing(Database(any_library.settings.db)) as database, database.read() as connection:
        pages = [browse(connection, "agents", size=1)]
        for _ in rejected:
            assert len(pages[-1].next) < 4000
            pages.append(browse(connection, "agents", after=pages[-1].next, size=1))
        for earlier, later in pairwise(pages):
            assert browse(connection, "agents", before=later.previous, size=1) == earlier
    assert sorted(page.entries[0].see_from or "" for page in pages) == ["", *rejected]
    assert pages[-1].next is None


@pytest.mark.parametrize("database_kind", ["postgresql"], indirect=True)
def test_a_title_may_have_more_words_than_the_full_text_index_takes(any_library):
    title = "".join(map(chr, random.Random(1).choices(range(0x20000, 0x2A000), k=70_000)))
    any_library.load(f"001 A\n200 1# $a{title}")
    with Reader(any_library.settings) as reader:
        assert reader.get(f"search.json?q={title[:4]}").json["results"][0]["label"] == title


def test_a_harvest_knows_a_long_request_and_a_long_identifier_again(any_library):
    set_spec = "".join(random.Random(1).choices(LETTERS[:26], k=5000))
    with OaiServer() as server:
        server.put(long(1), forms.xml(forms.book("A")), [set_spec])
        server.put(long(2), forms.xml(forms.book("B")), [set_spec])
        any_library.catalogue.harvest(server.url, set_spec=set_spec)
        server.delete(long(2))
        any_library.catalogue.harvest(server.url, set_spec=set_spec)
    assert "from" in server.requests[-1]
    assert any_library.rows("SELECT id FROM record") == [("A",)]
