import os
from pathlib import Path

from publisher import assets
from publisher.catalogue.storage.store import BATCH
from tests.cli.shell import book, books, on_a_terminal, run, state
from tests.marc import forms
from tests.marc.servers import OaiServer, Reply, SruServer


def numbers(library):
    return sorted(number for (number,) in library.rows("SELECT number FROM record"))


def test_the_sample_loads_with_no_warning_and_a_second_load_changes_nothing(new_library):
    assert run("load", assets.SAMPLE) == (
        0,
        f"{(n := len(numbers(new_library)))} read, {n} added, "
        "0 updated, 0 unchanged, 0 deleted, 0 rejected, 0 warnings.\n",
        "",
    )
    assert f"0 added, 0 updated, {n} unchanged" in run("load", assets.SAMPLE).out


def test_the_summary_adds_up_and_says_where_to_look(library):
    library.load(book("A"), book("B"), book("C"))
    deleted = book("C").replace("00000n", "00000d")
    odd = [book(f"W{n}") + "\n101 0# $aKlingon" for n in range(5)]
    empty = [f"LDR 00000nam  2200000   450\n001 E{n}" for n in range(22)]
    records = "\n\n".join([book("A"), book("B", "Undine"), deleted, *odd, *empty])
    status, out, err = run("load", "-", "--rejects", "mend.txt", input=records)
    assert status == 3
    assert out == "30 read, 5 added, 1 updated, 1 unchanged, 1 deleted, 22 rejected, 5 warnings.\n"
    assert "Rejected: standard input, record 9 (001 E0)" in err
    assert "Rejected: 2 more." in err
    assert "Warning (5 times): an unknown language code" in err
    assert err.count("Klingon") == 3
    assert "mend.txt" in err
    assert (library.folder / "mend.txt").read_text().count("=001") == 22


def test_replace_deletes_most_of_a_source_only_with_consent(library):
    library.load(*books(4))
    command = ("load", library.file(*books(1)), "--replace")
    status, _, err = run(*command, input="y\n")
    assert (status, len(numbers(library))) == (1, 4)
    assert "--yes" in err

    status, screen = on_a_terminal(*command, answer="n")
    assert (status, len(numbers(library))) == (1, 4)
    assert "Delete 3 of the source's 4 records?" in screen

    status, screen = on_a_terminal(*command, answer="y")
    assert (status, numbers(library)) == (0, ["N0"])
    assert "Reading" in screen  # The progress bar.

    assert "1 deleted" in run("load", library.file(book("Z")), "--replace", "--yes").out
    assert numbers(library) == ["Z"]


def test_a_terminal_is_told_which_kind_of_record_replace_would_delete(library):
    library.load(*books(3), "LDR 00000nx  a2200000   45  \n001 1\n200 #1 $aHugo$bVictor")
    status, screen = on_a_terminal("load", library.file(*books(3)), "--replace", answer="n")
    assert (status, len(numbers(library))) == (1, 4)
    assert "Delete 1 of the source's 1 authority record?" in screen


def test_a_second_librarys_file_is_questioned_on_a_terminal_and_warned_of_elsewhere(library):
    library.load(book("502", "Ondine"))
    before = state(library)
    export = library.file(book("502", "Germinal"), book("503", "Nana"))
    example = f'{export}, record 1 (001 502): "Ondine" becomes "Germinal"'

    status, screen = on_a_terminal("load", export, answer="n")
    assert (status, state(library)) == (1, before)
    assert screen.index("--source") < screen.index(example) < screen.index("Replace 1 record?")

    status, out, err = run("load", export)
    assert (status, numbers(library)) == (0, ["502", "503"])
    assert out.endswith("1 updated, 0 unchanged, 0 deleted, 0 rejected, 1 warning.\n")
    assert "--source" in err and example in err

    status, screen = on_a_terminal("load", library.file(book("502", "Ondine")), answer="y")
    assert status == 0 and "1 updated" in screen
    status, screen = on_a_terminal("load", export, "--yes", answer="n")
    assert status == 0 and "1 updated" in screen and "Replace 1 record?" not in screen


def test_a_harvest_replaces_under_the_guard_of_a_load(library):
    library.load("LDR 00000nx  a2200000   45  \n001 H\n200 #1 $aHugo$bVictor")
    with OaiServer(deletions="no") as server:
        for number in "ABC":
            server.put(f"oai:library:{number}", forms.xml(forms.book(number)))
        assert "`publisher harvest --full --replace`" in run("harvest", server.url).err
        server.drop("oai:library:A")
        server.drop("oai:library:B")
        assert run("harvest", server.url, "--replace").status == 2

        status, _, err = run("harvest", server.url, "--full", "--replace")
        assert (status, numbers(library)) == (1, ["A", "B", "C", "H"])
        assert "2 of 3 bibliographic records" in err and "--yes" in err

        assert run("harvest", server.url, "--full", "--replace", "-y") == (
            0,
            "1 read, 0 added, 0 updated, 1 unchanged, 2 deleted, 0 rejected, 0 warnings.\n"
            "Of the deleted, 2 went because the server did not give them.\n"
            "Spared: 1 record of another harvest, or of a kind that this never gives.\n",
            "",
        )
    assert numbers(library) == ["C", "H"]


def test_text_from_a_file_never_drives_the_terminal(library):
    hostile = library.file(
        book("[red]B1", "[/bold] \u202eTitle") + "\n101 0# $a[link=x]\x1b]0;gone\x07", "001 E"
    ).rename("\x1b[2J.txt")
    err = run("load", hostile).err
    assert "\\x1b[2J.txt" in err
    assert "[link=x]" in err
    out = run("works", "explain", "[red]B1").out
    assert "[/bold]" in out
    assert not set(err + out) & set("\x1b\x07\u202e")


def test_a_load_is_done_even_if_its_summary_cannot_be_written(library):
    reader, writer = os.pipe()
    os.close(reader)
    assert run("load", library.file(book("A")), stdout=writer) == (0, "", "")
    os.close(writer)
    assert numbers(library) == ["A"]


def test_harvests_take_what_changed_and_a_failed_one_takes_nothing(any_library):
    with OaiServer() as server:
        harvest = ("harvest", server.url, "--db", any_library.settings.db, "--retries", 0)
        for number in "ABC":
            server.put(f"oai:library:{number}", forms.xml(forms.book(number)))
        assert run(*harvest).out.startswith("3 read, 3 added")

        server.put("oai:library:A", forms.xml(forms.book("A", "Quatrevingt-treize")))
        server.delete("oai:library:B")
        server.put("oai:library:D", forms.xml(forms.book("D")))
        before, answer = state(any_library), server.answer

        def break_after_one_page(arguments):
            if arguments["verb"] == "ListRecords":
                server.script.append(Reply(500))
            return answer(arguments)

        server.answer = break_after_one_page
        status, out, err = run(*harvest)
        assert (status, out, state(any_library)) == (1, "", before)
        assert "resumptionToken" in server.requests[-1]
        assert server.url in err

        server.answer = answer
        # C comes again, since harvests overlap.
        assert run(*harvest).out == (
            "4 read, 1 added, 1 updated, 1 unchanged, 1 deleted, 0 rejected, 0 warnings.\n"
        )
        assert numbers(any_library) == ["A", "C", "D"]


def test_a_harvested_record_whose_001_changed_replaces_the_old_one(any_library):
    with OaiServer() as server:
        server.put("oai:library:1", forms.xml(forms.book("A")))
        any_library.catalogue.harvest(server.url)
        any_library.catalogue.harvest(server.url, source="other")
        server.put("oai:library:1", forms.xml(forms.book("B")))
        summary = any_library.catalogue.harvest(server.url)
    assert (summary.read, summary.updated) == (1, 1)
    assert sorted(any_library.rows("SELECT id FROM record")) == [("B",), ("other_A",)]


def test_a_record_that_is_deleted_during_a_long_harvest_is_not_published(library):
    with OaiServer(page_size=BATCH) as server:
        server.put("oai:library:A", forms.xml(forms.book("A")))
        server.put("oai:library:B", forms.xml(forms.book("B")))
        for number in range(BATCH // 4):
            server.put(f"oai:library:{number}", None)
        server.put("oai:library:last", None)
        answer = server.answer
        server.answer = lambda arguments: answer(arguments).replace("library:last", "library:A")
        library.catalogue.harvest(server.url)
    assert numbers(library) == ["B"]


def test_rejects_overwrite_neither_the_input_nor_the_catalogue_nor_a_pipe(library):
    path = library.file(book("A"), book("A", "Undine"))
    export = path.read_bytes()
    assert run("load", path, "--rejects", path).status == 2
    assert run("load", path, "--rejects", "catalogue.db").status == 2
    assert path.read_bytes() == export
    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), encoding="utf-8") as pipe:
        assert run("load", path, "--rejects", "pipe", "--jobs", 1).status == 3
        assert "=001  A" in pipe.read()
    assert Path("pipe").is_fifo()


def test_a_wrong_option_in_the_database_url_is_explained():
    status, _, err = run("export", "--db", "sqlite:///catalogue.db?timeout=soon")
    assert status == 2
    assert "soon" in err


def test_the_options_of_a_harvest_reach_the_server(library):
    with OaiServer(prefixes=("marcxml", "uni")) as server:
        server.put("oai:library:A", forms.xml(forms.book("A")), sets=["music"])
        server.put("oai:library:B", forms.xml(forms.book("B")))
        library.catalogue.harvest(server.url, set_spec="music", prefix="uni")
        result = run("harvest", server.url, "--set", "music", "--prefix", "uni", "--full")
        assert result.out.startswith("1 read, 0 added, 0 updated, 1 unchanged")
        lists = [request for request in server.requests if request["verb"] == "ListRecords"]
        assert lists[-1] == {"verb": "ListRecords", "metadataPrefix": "uni", "set": "music"}
    with SruServer(forms.xml(forms.book(number)) for number in "ABC") as server:
        result = run("harvest", server.url, "--query", "dc.creator=Hugo", "--source", "bnf")
        assert result.out.startswith("3 read, 3 added")


def test_a_correction_is_explained_listed_kept_by_rebuild_and_undone(library):
    library.load(book("A"), book("B"), book("C", "Undine"))
    assert "correction 2" in run("works", "merge", "A", "C").out
    assert "correction 3" in run("works", "split", "B").out
    assert run("rebuild").status == 0
    explained = run("works", "explain", "C").out
    assert "  A: Ondine\n      joined by a curator's decision" in explained
    assert "B:" not in explained
    assert run("works", "undo", 3).status == 0
    assert [line.split()[:2] for line in run("works", "list").out.splitlines()] == [["2", "merge"]]


def test_a_correction_of_agents_is_explained_listed_and_undone(library):
    library.load(book("A", author="Molière$91"), book("B", "Tartuffe", author="Poquelin$92"))
    assert "publisher agents undo 2" in run("agents", "merge", "auth-1", "auth-2").out
    explained = run("agents", "explain", "B").out
    assert "  Poquelin\n      in B\n" in explained
    assert "joined by a curator's decision" in explained
    assert "publisher agents undo 3" in run("agents", "split", "auth-1", "B").out
    assert "Molière" not in run("agents", "explain", "B").out
    assert run("agents", "undo", 3).status == 0
    assert [line.split()[:2] for line in run("agents", "list").out.splitlines()] == [["2", "merge"]]
