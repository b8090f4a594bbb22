"""Beside pymarc, rdflib, Morph-KGC and Catmandu. Our times include the start of the process."""

import shutil
import subprocess
import sys
from pathlib import Path

from pyoxigraph import parse

from benchmarks.catalogues import BASE
from benchmarks.measure import PUBLISHER, Failed, Line, check, ratio, run, verdict
from benchmarks.records import NotMeasured

HERE = Path(__file__).resolve().parent
BARE_READ = """
import sys, pymarc
for record in pymarc.MARCReader(open(sys.argv[1], "rb"), force_utf8=True, utf8_handling="replace"):
    pass
"""
# Morph-KGC reads a null as the text "None".
MORPH_SETTINGS = """\
[CONFIGURATION]
na_values = None
output_file = morph.nt

[catalogue]
mappings = {mappings}
db_url = {url}
"""


def pymarc(catalogues):
    size = catalogues.options.records
    read = (sys.executable, "-c", BARE_READ, catalogues.records.file(size))
    slower = ratio(catalogues.options.repeat, catalogues.time_load, lambda: run(*read).seconds)
    yield Line(
        f"`load`, {size:,} records",
        "at most 2.5 times a bare pymarc read",
        f"{slower}: {slower.one:.1f} s against {slower.other:.1f} s",
        verdict(slower.value <= 2.5),
    )


def rdflib(catalogues):
    command = (sys.executable, HERE / "with_rdflib.py", catalogues.ntriples, "rdflib.ttl")

    def building():
        with open("rdflib.txt", "w+") as said:
            run(*command, stdout=said)
            said.seek(0)
            seconds, triples = said.read().split()
        if int(triples) != (given := _lines(catalogues.ntriples)):
            raise Failed(f"rdflib wrote {triples} triples of {given}.")
        return float(seconds)

    yield _export(catalogues, "rdflib", 15, building)


def morph_kgc(catalogues):
    venv = catalogues.options.morph_kgc
    if not (python := venv / "bin" / "python").exists():
        raise NotMeasured(
            f"Install it with `python3 -m venv {venv.name} && "
            f"{venv.name}/bin/pip install 'morph-kgc[sqlite,postgresql]'`."
        )
    run(PUBLISHER, "mappings", "absolute", "--absolute", "--base-uri", BASE)
    mappings = ",".join(map(str, sorted(Path("absolute").glob("*.ttl"))))

    def mapping(db):
        url = db.replace("://", "+psycopg://") if catalogues.cluster else f"sqlite:///{db}"
        Path("morph.ini").write_text(MORPH_SETTINGS.format(mappings=mappings, url=url))
        return run(python, "-m", "morph_kgc", "morph.ini").seconds

    timed = catalogues.db(catalogues.options.records)
    yield _export(catalogues, "Morph-KGC", 3, lambda: mapping(timed))

    db, dump = catalogues.varied
    mapping(db)
    ours, theirs = ({str(quad) for quad in parse(path=path)} for path in (dump, "morph.nt"))
    measured = f"{len(ours & theirs):,} triples in common"
    for side, only in (("ours", ours - theirs), ("its", theirs - ours)):
        measured += f", {len(only):,} only {side}" + (f" (`{min(only)[:300]}`)" if only else "")
    yield Line("Morph-KGC on our mappings", "the same graph", measured, check(ours == theirs))


def catmandu(catalogues):
    probe = ["perl", "-MCatmandu::MARC", "-MCatmandu::RDF", "-e", "1"]
    if not shutil.which("catmandu") or subprocess.run(probe, capture_output=True).returncode:
        raise NotMeasured("Install it with `apt-get install libcatmandu-{marc,rdf}-perl`.")
    size = catalogues.options.records
    convert = ("convert", "MARC", "--type", "RAW", "--fix", HERE / "flat.fix")
    convert += ("to", "RDF", "--type", "NTriples")

    def converting():
        with catalogues.records.file(size).open("rb") as marc, open("flat.nt", "wb") as flat:
            return run("catmandu", *convert, stdin=marc, stdout=flat).seconds

    def publishing():
        return catalogues.time_load() + catalogues.time_export()

    faster = ratio(catalogues.options.repeat, converting, publishing)
    triples, rich = _lines("flat.nt"), _lines(catalogues.ntriples)
    if triples < size:
        raise Failed(f"Catmandu wrote only {triples} triples.")
    yield Line(
        f"`load` and `export`, {size:,} records",
        "twice the records a second of Catmandu",
        f"{faster}: {size / faster.other:,.0f} a second with "
        f"{rich / size:.0f} triples each, against {size / faster.one:,.0f} with "
        f"{triples / size:.0f}",
        verdict(faster.value >= 2),
    )


def _lines(path):
    with open(path, "rb") as file:
        return sum(1 for _ in file)


def _export(catalogues, peer, times, time_peer):
    faster = ratio(catalogues.options.repeat, time_peer, catalogues.time_export)
    return Line(
        f"`export` to Turtle, {catalogues.options.records:,} records",
        f"{times} times as fast as {peer}",
        f"{faster}: {faster.other:.1f} s against {faster.one:.1f} s",
        verdict(faster.value >= times),
    )
