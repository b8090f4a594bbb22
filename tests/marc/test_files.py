"""Files, folders, pipes and archives, and what is said of those that are not UNIMARC."""

import bz2
import gzip
import io
import lzma
import os
import subprocess
import sys
import tarfile
import threading
import tracemalloc
import zipfile

import pytest

from publisher.errors import InputError
from publisher.marc import limits
from publisher.marc.files import read
from publisher.marc.incoming import where
from tests.marc.forms import book, collection, in_json, iso, titles, xml

A, B = iso(book("A", "Un")), iso(book("B", "Deux"))
MARC_21 = iso([("001", "1"), ("245", "10", [("a", "Summerland")])], "00000cam a2200000 a 4500")


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def tarred(members, mode="w"):
    """A member whose content is text is a link to that name."""
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode=mode) as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            if isinstance(content, str):
                entry.type, entry.linkname = tarfile.SYMTYPE, content
                archive.addfile(entry)
            else:
                entry.size = len(content)
                archive.addfile(entry, io.BytesIO(content))
    return data.getvalue()


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf\r\n", "is empty"),
        (gzip.compress(b""), "is empty"),
        (b"%PDF-1.7\n", "is a PDF"),
        (b"title;author\nOndine;Giraudoux\n", "is a spreadsheet"),
        (b"001\t200$a\n1\tOndine\n", "is a spreadsheet"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "is an Excel spreadsheet"),
        (zipped({"xl/workbook.xml": "<a/>"}), "is an Excel spreadsheet"),
        (zipped({"a.mrc": A})[:-30], "is a damaged or incomplete zip"),
        (zipped({"notes.txt": "Dear all"}), "holds nothing that can be loaded"),
        (b"<!DOCTYPE html><html><p>Not found", "is an HTML page"),
        (b"<collection/>", r"is XML \(<collection>\) with no MARC record"),
        (b'{"error": "not found"}', "is JSON with no MARC"),
        (b"\x00\x01\x02" * 9, "is a binary file"),
        (MARC_21, "holds MARC 21 records"),
        (MARC_21 * 1500, "holds MARC 21 records"),
        (A[:50], r"holds no usable record \(record 1: the file breaks off"),
        (gzip.compress(A)[:-8] + b"12345678", "is a damaged gzip"),
        (bz2.compress(A)[:20] + b"x" * 90, "is a damaged bzip2"),
        (lzma.compress(A)[:-12] + b"x" * 12, "is a damaged xz"),
        (tarred({"a": A, "b": B})[:1024], "is a damaged or incomplete tar"),
        (tarred({"a": A, "b": B})[:1600], "is a damaged or incomplete tar"),
        (tarred({"a": A, "bb": B}).replace(b"bb", b"cc"), "is a damaged or incomplete tar"),
        (tarred({"a": A}, "w:gz")[:-8], "is a damaged or incomplete tar"),
        (b"7z\xbc\xaf", "is an archive other than zip, tar"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_of_no_use_is_named_in_one_sentence(readings, content, what):
    with pytest.raises(InputError, match=f"export {what}") as error:
        readings(content)
    assert "\n" not in str(error.value)


def test_a_missing_file_is_told_before_anything_is_read(tmp_path):
    (tmp_path / "a.mrc").write_bytes(A)
    with pytest.raises(InputError, match=r"b\.mrc does not exist"):
        read([tmp_path / "a.mrc", tmp_path / "b.mrc"])


def test_a_stray_marc_21_record_is_rejected_in_its_place(readings):
    found = readings(MARC_21 + A + MARC_21 + B)
    assert titles(found) == [None, "Un", None, "Deux"]
    assert (found[2].position, found[2].number) == (3, "1")
    assert "MARC 21" in found[2].reason


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(A) + gzip.compress(B),
        zipped({"z/2.xml": xml(book("B", "Deux")), "1.gz": gzip.compress(A), "__MACOSX/._1": "x"}),
        gzip.compress(zipped({"inner.zip": zipped({"a": A + B})})),
        bz2.compress(A) + bz2.compress(B),
        lzma.compress(A) + lzma.compress(B),
        tarred({"./z/2.mrc": B, "./1.xz": lzma.compress(A), "./._1.xz": b"x"}),
        tarred({"a.tgz": tarred({"a.zip": zipped({"a": A + B})}, "w:gz")}, "w:bz2"),
    ],
    ids=["gzip", "zip", "nested", "bzip2", "xz", "tar", "nested tar"],
)
def test_archives_are_unpacked(readings, content):
    assert titles(readings(content)) == ["Un", "Deux"]


def test_names_in_a_tar_need_not_be_utf_8(readings):
    found = readings(tarred({os.fsdecode(b"\xe0.mrc"): A, os.fsdecode(b"\xe9.mrc"): B}))
    assert titles(found) == ["Un", "Deux"]
    assert found[0].origin.endswith("export/\ufffd.mrc")


def test_a_link_in_a_tar_is_not_followed(readings):
    record, link = readings(tarred({"a": A, "b": "a"}))
    assert titles([record]) == ["Un"]
    assert link.origin.endswith("export/b") and "is a link" in link.reason


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_a_truncated_packed_file_gives_what_it_holds_and_a_rejection(readings, pack):
    found = readings(pack(A + B)[:-4])
    assert titles(found) == ["Un", "Deux", None]
    assert "breaks off" in found[2].reason


def test_a_folder_is_read_in_order_without_its_litter(tmp_path):
    folder = tmp_path / "in"
    (folder / "a").mkdir(parents=True)
    (folder / "a/loop").symlink_to(folder)
    files = {"b.mrc": B, "a/z.mrc": A, ".hidden": A, "Thumbs.db": b"x", "c.pdf": b"%PDF-1"}
    for name, content in files.items():
        (folder / name).write_bytes(content)
    steps = []
    found = list(read([folder], progress=lambda *step: steps.append(step)))
    assert titles(found) == ["Un", "Deux", None]
    assert found[2][:2] == (str(folder / "c.pdf"), 0)
    total = len(A + B) + 6
    assert steps == sorted(steps) and steps[-1] == (total, total)


def test_an_empty_folder_is_an_error(tmp_path):
    with pytest.raises(InputError, match="holds no file"):
        list(read([tmp_path]))


def test_a_zip_is_read_from_a_named_pipe(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    threading.Thread(target=pipe.write_bytes, args=(zipped({"a": A}),), daemon=True).start()
    totals = set()
    assert titles(read([pipe], progress=lambda done, total: totals.add(total))) == ["Un"]
    assert totals == {None}


def test_standard_input_is_read_without_importing_the_http_client():
    script = "import sys; from publisher.marc import files, harvest; "
    script += "print(*(r.origin for r in files.read(['-'])), 'httpx' in sys.modules)"
    result = subprocess.run(
        [sys.executable, "-c", script], input=A, capture_output=True, check=True
    )
    assert result.stdout.split() == b"standard input False".split()


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        lambda data: bz2.compress(data[: 10 * limits.MEGABYTE]),
        lambda data: lzma.compress(data, preset=0),
        lambda data: zipped({"a": data}),
        lambda data: tarred({"a": data}, "w:gz"),
    ],
    ids=["gzip", "bzip2", "xz", "zip", "tar.gz"],
)
def test_an_archive_bomb_is_refused_in_bounded_memory(readings, monkeypatch, pack):
    monkeypatch.setattr(limits, "EXPANSION_ALLOWANCE", limits.MEGABYTE)
    monkeypatch.setattr(limits, "RECORD_BYTES", limits.MEGABYTE)
    bomb = pack(A + b"x" * 40 * limits.MEGABYTE)
    tracemalloc.start()
    with pytest.raises(InputError, match="250 times its size"):
        readings(bomb)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * limits.MEGABYTE


def test_archives_may_not_nest_without_end(readings):
    content = A
    for _ in range(limits.ARCHIVE_DEPTH + 1):
        content = gzip.compress(content)
    with pytest.raises(InputError, match="nests archives"):
        readings(content)


@pytest.mark.parametrize(
    "write",
    [
        lambda books: b"".join(map(iso, books)),
        lambda books: collection(*map(xml, books)),
        lambda books: f"[{','.join(map(in_json, books))}]",
        lambda books: "\n\n".join(f"001 1\n200 1# $a{fields[1][2][0][1]}" for fields in books),
    ],
    ids=["iso", "xml", "json", "lines"],
)
@pytest.mark.parametrize("size", [110_000, 900_000])
def test_a_record_past_the_limit_costs_only_itself(readings, monkeypatch, write, size):
    monkeypatch.setattr(limits, "RECORD_BYTES", 100_000)
    found = readings(write([book("A", "Un"), book("X", "x" * size), book("B", "Deux")]))
    assert titles(found) == ["Un", None, "Deux"]
    assert "larger than the limit" in found[1].reason


def test_a_place_is_named_as_far_as_it_is_known():
    assert where("export.mrc", 212, "X", "200") == "export.mrc, record 212 (001 X), field 200"
    assert where("export.pdf", 0) == "export.pdf"
