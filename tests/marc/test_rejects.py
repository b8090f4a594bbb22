import pytest

from publisher.errors import InputError
from publisher.marc.files import read
from publisher.marc.incoming import Rejected
from publisher.marc.rejects import Rejects
from tests.marc.forms import book, collection, iso, stored, titles, xml

LOSER = Rejected("a\n=001  x.mrc", 2, "another has this number", stored(book(title="5 $\n")), "B1")


def write(path, *rejected):
    with Rejects(path) as rejects:
        for item in rejected:
            rejects.add(item)
    return rejects.path


def test_the_file_gives_reasons_and_loads_once_mended(tmp_path):
    path = write(tmp_path / "rejects.txt", LOSER, Rejected("b.pdf", 0, "the file is a PDF", b""))
    text = path.read_text(encoding="utf-8")
    assert "x.mrc, record 2 (001 B1): another has this number\n" in text
    assert "# b.pdf: the file is a PDF\n" in text
    path.write_text(text.replace("=001  B1", "=001  B2"), encoding="utf-8")
    assert [item.text for item in read([path])] == [stored(book("B2", "5 $\n"))]


def test_bytes_are_kept_and_load_with_the_right_encoding(tmp_path, readings):
    _, bad = readings(iso(book()) + iso(book(), encoding="cp850"), encoding="utf-8")
    path = write(tmp_path / "rejects.txt", LOSER, bad)
    assert list(read([path], encoding="utf-8"))[1].content == bad.content
    assert titles(read([path], encoding="cp850"))[1] == "Les Misérables"


def test_broken_xml_can_be_mended_in_place(tmp_path, readings):
    _, bad = readings(collection(xml(book()), xml(book()).replace("Les", "<b>Les")))
    path = write(tmp_path / "rejects.txt", bad)
    path.write_bytes(path.read_bytes().replace(b"<b>", b""))
    assert titles(read([path])) == ["Les Misérables"]


def test_nothing_is_written_without_a_rejection_or_after_a_failure(tmp_path):
    path = write(tmp_path / "rejects.txt")
    with pytest.raises(KeyboardInterrupt), Rejects(path) as rejects:
        rejects.add(LOSER)
        raise KeyboardInterrupt
    assert list(tmp_path.iterdir()) == []


def test_a_place_that_cannot_be_written_is_told(tmp_path):
    with pytest.raises(InputError, match="cannot be written"):
        write(tmp_path / "missing/rejects.txt", LOSER)
