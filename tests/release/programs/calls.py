"""Use all that docs/python.md lists, and print what comes back.

It reads a JSON object with the addresses `db`, `oai` and `sru`, and the folder `records`. What the
manual leaves open, such as the wording of an error, is printed only as its type.
"""

import io
import json
import os
import sys
from pathlib import Path

import publisher
from publisher import Catalogue, Settings
from publisher.errors import CatalogueError, InputError, MappingError, UsageError
from publisher.web import create_app


def show(label, result, attributes):
    for attribute in attributes.split():
        value = getattr(result, attribute)
        print(label, attribute, json.dumps(value, default=str, sort_keys=True))


def show_summary(label, summary):
    counts = "read added updated unchanged deleted rejected absent"
    show(label, summary, f"{counts} warnings examples rejects")


def show_error(label, error_class, call):
    try:
        call()
    except publisher.PublisherError as error:
        print(
            label, "raises", error_class.__name__, isinstance(error, error_class), bool(str(error))
        )
    else:
        print(label, "raises nothing")


def progress(stage, done, total):
    assert isinstance(stage, str)
    assert isinstance(done, int)
    assert total is None or isinstance(total, int)
    progress_calls.append(stage)


def report(sentence):
    print("report", isinstance(sentence, str))


def confirm(absent, total):
    print("confirm", absent, total)
    return True


def settings(db):
    Path("publisher.toml").write_text('title = "From the file"\ncolour = "#123456"\n')
    os.environ["PUBLISHER_DB"] = db
    os.environ["PUBLISHER_COLOUR"] = "#654321"
    show("given", Settings(base_uri="https://a.example.org"), "base_uri title colour db")
    show("read", Settings.read(publisher="Given"), "title colour publisher")


def load(catalogue, records):
    show_summary("first", catalogue.load([records / "first.txt"], jobs=1, progress=progress))
    print("progress", bool(progress_calls))
    faulty = catalogue.load(
        [str(records / "faulty.txt")], encoding="utf-8", rejects="mend.txt", report=report
    )
    show_summary("faulty", faulty)
    print("rejects", faulty.rejects.exists())
    show_summary("north", catalogue.load([records / "first.txt"], source="north"))
    north = [records / "north.txt"]
    show_error(
        "replace",
        publisher.PublisherError,
        lambda: catalogue.load(north, source="north", replace=True),
    )
    show_summary("replace", catalogue.load(north, source="north", replace=True, confirm=confirm))


def harvest(catalogue, oai, sru):
    summary = catalogue.harvest(
        oai,
        source="oai",
        set_spec="books",
        prefix="marcxml",
        full=True,
        timeout=30,
        retries=0,
        rejects="harvest-rejects.txt",
        jobs=1,
        progress=progress,
        report=report,
    )
    show_summary("oai", summary)
    show_summary("sru", catalogue.harvest(sru, source="sru", query="title=any"))


def curate(catalogue):
    merge = catalogue.merge(["tides", "currents"])
    print("numbers", merge, catalogue.split(["lighthouse-pocket"]))
    for explanation in catalogue.explain("tides") + catalogue.explain("lighthouse-first"):
        show("explanation", explanation, "work_id work id record title role evidence shared")
    for correction in catalogue.corrections():
        show("correction", correction, "number action ids")
        print("made", type(correction.made).__name__, len(correction.made))
    catalogue.undo(merge)
    print("in force", [correction.number for correction in catalogue.corrections()])


def check(catalogue):
    quality = catalogue.check()
    findings = list(quality.findings)
    for finding in findings:
        show("finding", finding, "rule severity source record tag message")
    show("report", quality, "counts errors")
    for format in ("text", "csv", "json", "html"):
        out = io.StringIO()
        quality.write(out, format)
        print("write", format, findings[0].record in out.getvalue())
    show("disabled", catalogue.check(disable=[findings[0].rule], source=""), "counts")


def export(catalogue):
    stream = io.BytesIO()
    total = catalogue.export(stream, format="ntriples", jobs=1)
    print("stream", total > 0, total == stream.getvalue().count(b"\n"))
    print("path", catalogue.export("catalogue.ttl.gz") == total)
    shards = [catalogue.export(Path(f"{part}.nt"), shard=(part, 2)) for part in (1, 2)]
    print("shards", sum(shards) == total)
    print("schema.org", 0 < catalogue.export("schema.ttl", vocabulary="schema.org") < total)
    catalogue.write_mappings("mappings")
    catalogue.write_mappings("absolute", absolute=True)
    print("mappings", Path("mappings/roles.ttl").exists(), Path("absolute/settings.ttl").exists())


def errors(catalogue, db):
    Path("mappings/broken.ttl").write_text("This is not Turtle")
    broken = Catalogue(Settings(db=db, mappings="mappings"))
    show_error("no file", InputError, lambda: catalogue.load(["absent.mrc"]))
    show_error("no name", CatalogueError, lambda: catalogue.explain("absent"))
    show_error("no database", CatalogueError, Catalogue(Settings(db="absent.db")).check)
    show_error("bad mapping", MappingError, lambda: broken.export(io.BytesIO()))
    show_error("bad setting", UsageError, lambda: Settings(colour="mauve"))


if __name__ == "__main__":
    given = json.load(sys.stdin)
    progress_calls = []
    settings(given["db"])
    catalogue = Catalogue()
    load(catalogue, Path(given["records"]))
    harvest(catalogue, given["oai"], given["sru"])
    curate(catalogue)
    check(catalogue)
    export(catalogue)
    print("rebuild", catalogue.rebuild(jobs=1, progress=progress))
    needed, backup = catalogue.upgrade()
    print("upgrade", needed, backup)
    errors(catalogue, given["db"])
    print("site", callable(create_app(settings=Settings(db=given["db"], cache="cache"))))
