"""Beside pymarc, rdflib, Morph-KGC and Catmandu. Our times include the start of the process."""

import shutil
import subprocess
import sys
from pathlib import Path

from pyoxigraph import parse

from benchmarks.catalogues import BASE
from benchmarks.measure import PUBLISHER, Failed, Line, median, run, verdict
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
    file = catalogues.records.file(size)
    bare = median(catalogues.options.repeat, lambda: run(sys.executable, "-c", BARE_READ, file))
    ours = catalogues.load_cost
    ratio = ours.seconds / bare.seconds
    yield Line(
        f"`load`, {size:,} records",
        "at most 2.5 times a bare pymarc read",
        f"{ratio:.1f} times: {ours.seconds:.1f} s against {bare.seconds:.1f} s",
        verdict(ratio <= 2.5),
    )


def rdflib(catalogues):
    with open("rdflib.txt", "w+") as said:
        run(sys.executable, HERE / "with_rdflib.py", catalogues.ntriples, "rdflib.ttl", stdout=said)
        said.seek(0)
        seconds, triples = said.read().split()
    yield _export(catalogues, "rdflib", 15, float(seconds), f", for {int(triples):,} triples")


def morph_kgc(catalogues):
    venv = catalogues.options.morph_kgc
    if not (python := venv / "bin" / "python").exists():
        raise NotMeasured(
            f"Install it with `python3 -m venv {venv.name} && "
            f"{venv.name}/bin/pip install 'morph-kgc[sqlite,postgresql]'`."
        )
    db = catalogues.db(catalogues.options.records)
    run(PUBLISHER, "mappings", "absolute", "--absolute", "--base-uri", BASE)
    url = db.replace("://", "+psycopg://") if catalogues.cluster else f"sqlite:///{db}"
    mappings = ",".join(map(str, sorted(Path("absolute").glob("*.ttl"))))
    Path("morph.ini").write_text(MORPH_SETTINGS.format(mappings=mappings, url=url))
    cost = median(catalogues.options.repeat, lambda: run(python, "-m", "morph_kgc", "morph.ini"))
    yield _export(catalogues, "Morph-KGC", 3, cost.seconds)

    ours, theirs = (
        {str(quad) for quad in parse(path=path)} for path in (catalogues.ntriples, "morph.nt")
    )
    measured = f"{len(ours & theirs):,} triples in common"
    for side, only in (("ours", ours - theirs), ("its", theirs - ours)):
        measured += f", {len(only):,} only {side}" + (f" (`{min(only)[:300]}`)" if only else "")
    yield Line("Morph-KGC on our mappings", "the same graph", measured, verdict(ours == theirs))


def catmandu(catalogues):
    probe = ["perl", "-MCatmandu::MARC", "-MCatmandu::RDF", "-e", "1"]
    if not shutil.which("catmandu") or subprocess.run(probe, capture_output=True).returncode:
        raise NotMeasured("Install it with `apt-get install libcatmandu-{marc,rdf}-perl`.")
    size = catalogues.options.records
    convert = ("convert", "MARC", "--type", "RAW", "--fix", HERE / "flat.fix")
    convert += ("to", "RDF", "--type", "NTriples")

    def converting():
        with catalogues.records.file(size).open("rb") as marc, open("flat.nt", "wb") as flat:
            return run("catmandu", *convert, stdin=marc, stdout=flat)

    cost = median(catalogues.options.repeat, converting)
    triples, rich = _lines("flat.nt"), _lines(catalogues.ntriples)
    if triples < size:
        raise Failed(f"Catmandu wrote only {triples} triples.")
    seconds = catalogues.load_cost.seconds + catalogues.export_cost.seconds
    yield Line(
        f"`load` and `export`, {size:,} records",
        "twice the records a second of Catmandu",
        f"{cost.seconds / seconds:.1f} times: {size / seconds:,.0f} a second with "
        f"{rich / size:.0f} triples each, against {size / cost.seconds:,.0f} with "
        f"{triples / size:.0f}",
        verdict(cost.seconds >= 2 * seconds),
    )


def _lines(path):
    with open(path, "rb") as file:
        return sum(1 for _ in file)


def _export(catalogues, peer, times, seconds, detail=""):
    ours = catalogues.export_cost.seconds
    return Line(
        f"`export` to Turtle, {catalogues.options.records:,} records",
        f"{times} times as fast as {peer}",
        f"{seconds / ours:.1f} times: {ours:.1f} s against {seconds:.1f} s{detail}",
        verdict(seconds >= times * ours),
    )
