"""pymarc records into a catalogue and out of it, through the public calls."""

import pickle
import re
from pathlib import Path

import pytest
from pymarc import Field, Indicators, Leader, MARCReader, Record, Subfield

from publisher import Catalogue, Settings
from publisher.errors import CatalogueError, InputError
from publisher.marc import limits
from tests.marc.forms import LEADER, book, iso

BASE = "https://data.example.org/"
AUTHORITY_LEADER = "00000nx  a2200000   450 "
HUGO = [("001", "A1"), ("200", " 1", [("a", "Hugo"), ("b", "Victor")])]
MARC_21 = [("001", "M1"), ("008", "0" * 40), ("245", "10", [("a", "Summerland")])]
IN_ISO_5426 = iso(book(title="Les Mis\xc2erables"), encoding="latin-1")


@pytest.fixture
def catalogue(tmp_path):
    return Catalogue(Settings(db=str(tmp_path / "catalogue.db"), base_uri=BASE))


def record_of(fields, leader=LEADER):
    record = Record()
    record.leader = Leader(leader)
    for tag, data, *subfields in fields:
        if subfields:
            coded = [Subfield(code, value) for code, value in subfields[0]]
            record.add_field(Field(tag, Indicators(*data), coded))
        else:
            record.add_field(Field(tag, data=data))
    return record


def file_of(content, name="export.mrc"):
    Path(name).write_bytes(content)
    return name


def title(catalogue, name="B1"):
    return catalogue.record(name)["200"]["a"]


def test_a_record_is_found_by_its_001_its_id_or_its_uri(empty_db):
    catalogue = Catalogue(Settings(db=empty_db(), base_uri=BASE))
    catalogue.load(file_of(iso(book())), source="town")
    record_id = catalogue.explain("B1")[0].id
    for name in ["B1", record_id, f"{BASE}manifestation/{record_id}"]:
        assert catalogue.record(name).as_dict() == record_of(book()).as_dict()


def test_an_unknown_name_and_a_stub_have_no_record(catalogue):
    catalogue.load(record_of([*book(), ("461", " 1", [("0", "S1"), ("t", "Œuvres")])]))
    with pytest.raises(CatalogueError, match="No record is called B2"):
        catalogue.record("B2")
    catalogue.export("graph.nt")
    uris = re.findall(rf"<({BASE}manifestation/[\w-]+)>", Path("graph.nt").read_text())
    (stub_uri,) = set(uris) - {f"{BASE}manifestation/B1"}
    with pytest.raises(CatalogueError, match="has no record of its own"):
        catalogue.record(stub_uri)


def test_an_edit_counts_only_once_it_is_loaded(catalogue):
    catalogue.load(record_of(book()))
    assert catalogue.load(catalogue.record("B1")).unchanged == 1
    record = catalogue.record("B1")
    record["700"]["a"] = "Giraudoux"
    assert catalogue.record("B1")["700"]["a"] == "Hugo"
    assert catalogue.load(record).updated == 1
    assert catalogue.record("B1")["700"]["a"] == "Giraudoux"


def test_records_can_be_fetched_while_they_are_being_loaded(empty_db):
    catalogue = Catalogue(Settings(db=empty_db(), base_uri=BASE))
    catalogue.load([record_of(book("B1")), record_of(book("B2"))])
    assert catalogue.load(catalogue.record(name) for name in ["B1", "B2"]).unchanged == 2


@pytest.mark.parametrize("options", [{}, {"force_utf8": True}, {"to_unicode": False}])
def test_what_a_file_gave_is_unchanged_when_a_reader_gives_it(catalogue, options):
    content = iso(book(title="\x98Les \x9cMise\u0301rables")) + iso(HUGO, AUTHORITY_LEADER)
    catalogue.load(file_of(content))
    summary = catalogue.load(MARCReader(content, **options))
    assert (summary.read, summary.unchanged) == (2, 2)


@pytest.mark.parametrize("options", [{}, {"to_unicode": False}])
def test_iso_5426_is_decoded_though_pymarc_does_not_know_it(catalogue, options):
    catalogue.load(MARCReader(IN_ISO_5426, **options))
    assert title(catalogue) == "Les Misérables"


def test_undecoded_bytes_follow_the_named_encoding(catalogue):
    reader = MARCReader(iso(book(title="Łódź"), encoding="iso-8859-2"), to_unicode=False)
    catalogue.load(list(reader), encoding="iso-8859-2")
    assert title(catalogue) == "Łódź"


def test_accented_text_among_undecoded_bytes_is_refused_not_garbled(catalogue):
    record = next(MARCReader(IN_ISO_5426, to_unicode=False))
    record["200"].add_subfield("e", "épopée")
    with pytest.raises(InputError, match="mixes text with bytes"):
        catalogue.load(record)


@pytest.mark.parametrize("container", [list, iter])
def test_records_readers_and_paths_mix(catalogue, container):
    first, last = file_of(iso(book("B1")), "a.mrc"), Path(file_of(iso(book("B4")), "b.mrc"))
    inputs = [first, record_of(book("B2")), MARCReader(iso(book("B3"))), last]
    assert catalogue.load(container(inputs)).added == 4


def test_a_missing_path_among_records_changes_nothing(catalogue):
    catalogue.load(record_of(book()))
    with pytest.raises(InputError, match=r"missing\.mrc does not exist"):
        catalogue.load([record_of(book(title="Ondine")), "missing.mrc"])
    assert title(catalogue) == "Les Misérables"


def test_records_are_taken_one_at_a_time(catalogue):
    events = []

    def records():
        for number in ["B1", "B2"]:
            events.append(number)
            yield record_of(book(number))

    catalogue.load(records(), progress=lambda stage, done, total: events.append((stage, done)))
    assert events[:4] == ["B1", ("Reading", 1), "B2", ("Reading", 2)]


def test_messages_and_rejects_are_those_of_a_file(catalogue):
    records = [book(title="On\x07dine"), MARC_21, [("001", "B3"), ("005", "2020")]]
    path = file_of(b"".join(iso(fields) for fields in records))

    def outcome(inputs):
        messages = []
        summary = catalogue.load(inputs, rejects="rejects.txt", report=messages.append)
        assert (summary.rejected, len(summary.warnings)) == (2, 1)
        rejects = [line for line in summary.rejects.read_text().splitlines() if "=LDR" not in line]
        return str([messages, summary.examples, rejects])

    from_file = outcome(path).replace(path, "pymarc input")
    assert outcome(map(record_of, records)) == from_file


def test_marc_21_alone_is_an_error(catalogue):
    with pytest.raises(InputError, match="pymarc input holds MARC 21 records, not UNIMARC"):
        catalogue.load(record_of(MARC_21))


def test_none_is_a_rejection_and_stops_deletion_by_absence(catalogue):
    records = [record_of(book(number)) for number in ["B1", "B2", "B3"]]
    catalogue.load(records)
    messages = []
    summary = catalogue.load([*records[:2], None], replace=True, report=messages.append)
    assert messages == ["pymarc input, record 3: pymarc could not read this record."]
    assert summary.deleted == 0


def test_what_a_reader_cannot_parse_is_kept_in_the_rejects(catalogue):
    reader = MARCReader(iso(book("B2")) + IN_ISO_5426, force_utf8=True)
    summary = catalogue.load(reader)
    assert "can't decode byte 0xc2" in summary.rejects.read_text()
    catalogue.load(summary.rejects)
    assert title(catalogue) == "Les Misérables"


def test_a_reader_that_gives_up_is_reported(catalogue):
    messages = []
    catalogue.load(MARCReader(iso(book()) + b"junk" + iso(book("B2"))), report=messages.append)
    assert messages[0].endswith("or any after it; load the file by its path.")


def test_a_record_with_a_bad_tag_loads_from_the_rejects_once_mended(catalogue):
    bad = record_of([*book(), ("NOTE", "  ", [("a", "5 $")])])
    rejects = catalogue.load([record_of(book("B2")), bad]).rejects
    assert "record 2 (001 B1): a field has the tag 'NOTE'" in rejects.read_text()
    rejects.write_text(rejects.read_text().replace("NOTE", "300"))
    catalogue.load(rejects)
    assert catalogue.record("B1")["300"]["a"] == "5 $"


def test_the_callers_records_are_not_changed(catalogue):
    repaired = record_of([*book(title="Mise\u0301\x07rables"), ("300", "##", [("", "Note")])])
    records = [repaired, record_of([("NOTE", "  ", [("a", "Bad")])])]
    before = pickle.dumps(records)
    summary = catalogue.load(records)
    assert (summary.added, summary.rejected) == (1, 1)
    assert pickle.dumps(records) == before


def test_a_value_cannot_pose_as_another_field(catalogue):
    catalogue.load(record_of(book(title="Ondine\x1e300  \x1faNote\ud800")))
    assert [field.tag for field in catalogue.record("B1").fields] == ["001", "200", "700"]


def test_the_limit_on_size_holds(catalogue):
    with pytest.raises(InputError, match="larger than the limit"):
        catalogue.load(record_of(book(title="a" * limits.RECORD_BYTES)))


def test_anything_else_is_a_type_error(catalogue):
    with pytest.raises(TypeError, match=r"Expected a pymarc\.Record, not int"):
        catalogue.load([1])
