"""Round trips, and damage that gives records or clear rejections but never a crash."""

import bz2
import gzip
import re
from unicodedata import is_normalized, normalize

import pymarc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from publisher.errors import InputError
from publisher.marc import archives, stored
from publisher.marc.files import read
from publisher.marc.incoming import Incoming, Rejected
from publisher.marc.rejects import Rejects
from publisher.marc.syntaxes import detection
from tests.marc import forms

TRICKY = [
    "$",
    "\\",
    "{dollar}",
    "\n",
    "\t",
    " ",
    "\n\n=001  ",
    "≠NSB≠",
    "NSB",
    "NSE",
    "\x98",
    "\x88",
]
TRICKY += ["</record>", "<!--", "]]>", "&amp;", '{"leader":', "\u2028", "\u0301", "\xa0", "200 1"]
# Without the letters that would make the text look twice encoded.
LETTERS = st.characters(
    exclude_categories=["Cc", "Cs", "Cn"], exclude_characters=map(chr, range(0xC2, 0xF0))
)
VALUES = st.lists(st.sampled_from([*TRICKY, "é", "a"]) | LETTERS, max_size=6).map("".join)
VALUES = VALUES.map(lambda value: normalize("NFC", value)).filter(
    lambda v: not re.match(r"\n[ \t]", v)
)
SUBFIELDS = st.lists(st.tuples(st.sampled_from("abN0139"), VALUES), min_size=1, max_size=3)
FIELDS = st.tuples(
    st.sampled_from(["010", "300", "461", "E01"]),
    st.text(" 01|", min_size=2, max_size=2),
    SUBFIELDS,
)
RECORDS = st.builds(
    lambda number, title, fields: [("001", number), ("200", "1 ", title), *fields],
    VALUES,
    SUBFIELDS,
    st.lists(FIELDS, max_size=3),
)
WRITERS = {
    "iso": lambda records: b"".join(map(forms.iso, records)),
    "xml": lambda records: forms.collection(*map(forms.xml, records)).encode(),
    "json": lambda records: f"[{','.join(map(forms.in_json, records))}]".encode(),
}


@settings(max_examples=80)
@given(records=st.lists(RECORDS, min_size=1, max_size=3))
def test_any_record_survives_every_syntax_and_the_rejects_file(readings, tmp_path_factory, records):
    texts = list(map(forms.stored, records))
    for write in WRITERS.values():
        assert [(r.text, r.repairs) for r in readings(write(records))] == [(t, ()) for t in texts]
    with Rejects(tmp_path_factory.getbasetemp() / "rejects.txt") as rejects:
        for text in texts:
            assert stored.serialise(stored.parse(text)) == text
            rejects.add(Rejected("export", 1, "a reason", text))
    assert [item.text for item in read([rejects.path])] == texts


BOOKS = [forms.book("A", "Été"), forms.book("B", "Cœur brisé"), forms.book("C", "Noël")]
LINES = "LDR 00000nam##2200000###450#\r\n001 A\r\n200 1# $aÉté\r\n461 #1 $12001#$aX\r\n\r\n" * 3
SAMPLES = {name: write(BOOKS) for name, write in WRITERS.items()} | {
    "lines": LINES.encode(),
    "marcedit": "=LDR  00000nam  2200000   450 \n=001  A\n=200  1\\$aÉt{eacute}\n\n".encode() * 3,
    "cp1252": b"".join(forms.iso(book, encoding="cp1252") for book in BOOKS),
    "utf-16": LINES.encode("utf-16"),
    "shifted": forms.iso(forms.book("A", "\x1b)N\x0ewOJNA\x0f \x1b$1!04\x1b(B")) * 3,
    "bzip2": bz2.compress(WRITERS["iso"](BOOKS)),
    "gzip": gzip.compress(WRITERS["iso"](BOOKS), mtime=0),
}
JUNK = st.binary(max_size=3) | st.sampled_from(
    [bytes([byte]) for byte in b'\x1d\x1e\x1f<>&"{}$\n\xc2']
)
DAMAGE = st.lists(st.tuples(st.integers(0, 999), st.integers(0, 20), JUNK), min_size=1, max_size=3)


def assert_sound(item):
    assert re.fullmatch(r"00000[ -~]{5}2200000[ -~]{7}", item.text[:24])
    assert not re.search(r"[\x00-\x08\x0b-\x1d\x7f\ud800-\udfff\ufffe\uffff]", item.text)
    record = stored.parse(item.text)
    assert stored.serialise(record) == item.text
    assert all(is_normalized("NFC", value) for field in record for _, value in field.subfields)


@pytest.mark.parametrize("sample", SAMPLES)
@settings(max_examples=150)
@given(damage=DAMAGE)
def test_damage_gives_sound_records_or_reasons(readings, sample, damage):
    data = SAMPLES[sample]
    for place, length, junk in damage:
        start = len(data) * place // 1000
        data = data[:start] + junk + data[start + length :]
    try:
        found = readings(data)
    except InputError as error:
        assert "export " in str(error)
        return
    assert [item.position for item in found] == list(range(1, len(found) + 1))
    for item in found:
        if isinstance(item, Incoming):
            assert_sound(item)
        else:
            assert item.reason


@pytest.mark.parametrize("byte", b"\x1d\x1e\x1f 0x")
def test_whatever_pymarc_reads_is_read(readings, byte):
    sound = forms.iso(forms.book("A", "Le phare"))
    for at in range(7, len(sound)):  # Before that lies the type of record, which may be foreign.
        damaged = sound[:at] + bytes([byte]) + sound[at + 1 :]
        if next(pymarc.MARCReader(damaged, force_utf8=True)):
            assert [type(item) for item in readings(damaged + sound)] == [Incoming] * 2, damaged


@pytest.mark.parametrize("sample", WRITERS)
def test_no_cut_or_lost_byte_loses_a_record_in_silence(readings, sample):
    data = SAMPLES[sample]
    first_end = re.search(rb"\x1d|</record>|\}\]\},\{.leader", data).end()
    for at in range(first_end + 1, len(data)):
        cuts = [] if data[at - 1] == 0x1D else [data[:at]]
        for damaged in [*cuts, data[:at] + data[at + 1 :]]:
            found = readings(damaged)
            told = any(isinstance(item, Rejected) or item.repairs for item in found)
            assert told or len(found) == len(BOOKS), damaged


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.parametrize("size", [1, 7])
def test_it_does_not_matter_where_chunks_end(readings, monkeypatch, sample, size):
    whole = readings(SAMPLES[sample])
    monkeypatch.setattr(archives, "_CHUNK", size)
    monkeypatch.setattr(detection, "_HEAD", 100)
    assert [item.text for item in readings(SAMPLES[sample])] == [item.text for item in whole]
