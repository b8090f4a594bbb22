"""How costs grow with the catalogue; shards; and the start of the command."""

import re
import statistics
import subprocess
import sys
import time
from itertools import islice
from pathlib import Path

from benchmarks import records
from benchmarks.measure import PUBLISHER, Failed, Line, check, note, ratio, verdict
from publisher import Catalogue, Settings

SHARDS = 4


def help_(_):
    def seconds(*command):
        start = time.perf_counter()
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        return time.perf_counter() - start

    slower = ratio(
        21, lambda: seconds(PUBLISHER, "--help"), lambda: seconds(sys.executable, "-c", "")
    )
    yield Line(
        "`publisher --help`",
        "at most 8 times a bare Python start",
        f"{slower}: {slower.one * 1000:.0f} ms against {slower.other * 1000:.0f} ms",
        verdict(slower.value <= 8),
    )


def growth(catalogues):
    _, medium, large = catalogues.options.sizes
    loads = [catalogues.loaded(size)[1] for size in (medium, large)]
    earlier = ", as timed by an earlier run" if catalogues.reused & {medium, large} else ""
    for line in _growth("load", medium, large, *loads, megabytes=1000):
        yield line._replace(measured=line.measured + earlier)
    exports = []
    for size in (medium, large):
        note(f"Exporting {size:,} records")
        exports.append(catalogues.export(catalogues.db(size), "large.ttl"))
        Path("large.ttl").unlink()
    yield from _growth("export", medium, large, *exports, megabytes=300)


def _growth(command, medium, large, before, after, megabytes):
    times, allowed = after.seconds / before.seconds, 1.2 * large / medium
    yield Line(
        f"`{command}`, {medium:,} to {large:,} records",
        f"time at most {allowed:.3g} times",
        f"{times:.1f} times: {before.seconds:.1f} s, then {after.seconds:.1f} s",
        verdict(times <= allowed),
    )
    yield Line(
        f"`{command}`, {large:,} records",
        f"under {megabytes:,} MB, workers included",
        f"{after.megabytes:,.0f} MB ({before.megabytes:,.0f} MB at {medium:,})",
        verdict(after.megabytes < megabytes),
    )


def update(catalogues):
    """Changes 100 titles and changes them back. In this process, so that no start-up hides it."""
    small, _, large = catalogues.options.sizes
    file, title = catalogues.records.file(small), re.compile(r"\x1e200..\x1fa[^\x1e\x1f]+")
    titled = [text for text in records.texts(file) if title.search(text) and text[5] != "d"]
    chosen = list(islice(titled, 0, None, max(len(titled) // 100, 1)))[:100]
    edited = [title.sub(r"\g<0> revu", text, count=1) for text in chosen]
    versions = [
        records.write(name, map(records.as_iso, texts))
        for name, texts in (("edited.mrc", edited), ("restored.mrc", chosen))
    ]

    def seconds(size):
        catalogue, times = Catalogue(Settings(db=catalogues.db(size))), []
        for version in versions * 3:
            start = time.perf_counter()
            summary = catalogue.load([version], rejects="rejects.txt")
            times.append(time.perf_counter() - start)
        if not summary.updated:
            raise Failed("The edited records updated nothing.")
        return statistics.median(times[1:])  # The first also imports.

    before, after = seconds(small), seconds(large)
    yield Line(
        f"Updating {len(chosen)} records",
        f"at {large:,}, at most 3 times the cost at {small:,}",
        f"{after / before:.1f} times: {before:.2f} s, then {after:.2f} s",
        verdict(after <= 3 * before),
    )


def shards(catalogues):
    db = catalogues.db(catalogues.options.records)
    whole, parts = sorted(_digests(catalogues.ntriples)), []
    for number in range(1, SHARDS + 1):
        catalogues.export(db, "shard.nt", "--shard", f"{number}/{SHARDS}")
        parts.append(_digests(Path("shard.nt")))
    yield Line(
        f"`export --shard K/{SHARDS}`",
        "the parts make the whole graph",
        f"{' + '.join(f'{len(part):,}' for part in parts)} triples, of {len(whole):,}",
        check(sorted(digest for part in parts for digest in part) == whole),
    )


def _digests(path):
    with path.open("rb") as lines:
        return list(map(hash, lines))
