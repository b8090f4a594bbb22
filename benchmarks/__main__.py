"""Measures publisher beside its peers, and prints a Markdown table of targets and figures.

make bench ARGS="--quick"
make bench ARGS="--database postgresql --rows scale update latency"
"""

import argparse
import compileall
import os
import platform
import signal
import sys
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import latency, peers, scale, serving
from benchmarks.catalogues import Catalogues
from benchmarks.measure import Failed, Line, note
from benchmarks.records import NotMeasured, Records
from publisher import assets
from tests import postgresql

ROWS = {
    "help": scale.help_,
    "pymarc": peers.pymarc,
    "rdflib": peers.rdflib,
    "morph-kgc": peers.morph_kgc,
    "catmandu": peers.catmandu,
    "shards": scale.shards,
    "virtuoso": serving.outside_store,
    "clients": serving.clients,
    "scale": scale.growth,
    "update": scale.update,
    "latency": latency.percentiles,
}
# As a librarian would set a server up for this work. Commits still wait for the disk.
SERVER = "-c shared_buffers=2GB -c max_wal_size=8GB -c work_mem=32MB -c maintenance_work_mem=256MB"


def options():
    parser = argparse.ArgumentParser(
        "python -m benchmarks",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("--rows", nargs="+", choices=ROWS, default=list(ROWS), metavar="ROW", help=", ".join(ROWS))
    add("--database", choices=["sqlite", "postgresql"], default="sqlite")
    add("--file", type=Path, help="measure on this export, and on its first tenth and hundredth")
    add("--records", type=int, help="the size at which peers are compared (20000)")
    sizes = ("SMALL", "MEDIUM", "LARGE")
    add("--sizes", type=int, nargs=3, metavar=sizes, help="(10000 100000 1000000)")
    add("--seconds", type=int, help="how long the 50 clients keep asking (60)")
    add("--repeat", type=int, help="how many turns we take with each peer (3)")
    add("--quick", action="store_true", help="tiny sizes, to see that each part works")
    add("--folder", type=Path, help="keep files and SQLite catalogues here, and use them again")
    add("--morph-kgc", type=Path, default=Path(".venv-morph-kgc"), metavar="VENV")
    return parser.parse_args()


def fill_in(chosen, total):
    records, sizes, seconds, repeat = (
        (500, [200, 400, 2000], 5, 1) if chosen.quick else (20_000, [10**4, 10**5, 10**6], 60, 3)
    )
    if total and not chosen.quick:
        records, sizes = total, [max(total // 100, 100), max(total // 10, 100), total]
    chosen.records = min(chosen.records or records, total or sys.maxsize)
    chosen.sizes = [min(size, total or size) for size in chosen.sizes or sizes]
    chosen.seconds, chosen.repeat = chosen.seconds or seconds, chosen.repeat or repeat


def lines(row, catalogues):
    note(f"Measuring {row}")
    try:
        yield from ROWS[row](catalogues)
    except NotMeasured as reason:
        yield Line(row, "", str(reason), "not measured")
    except Failed as reason:
        yield Line(row, "", str(reason), "FAILED")


def main():
    chosen = options()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that servers are stopped.
    for name in [name for name in os.environ if name.startswith("PUBLISHER_")]:
        del os.environ[name]
    # As an install does. Otherwise PYTHONDONTWRITEBYTECODE has each process compile the source.
    for source in (Path(assets.__file__).parent, assets.MIGRATIONS):
        compileall.compile_dir(source, quiet=2)
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(TemporaryDirectory(prefix="publisher-bench-")))
        folder = (chosen.folder or scratch).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        chosen.morph_kgc = chosen.morph_kgc.resolve()
        records = Records(folder, chosen.file and chosen.file.resolve())
        os.chdir(scratch)  # Away from any publisher.toml.
        stack.callback(os.chdir, folder.parent)
        fill_in(chosen, records.total)
        cluster = None
        if chosen.database == "postgresql":
            if not postgresql.binaries():
                sys.exit("PostgreSQL is not installed. On Debian: apt-get install postgresql")
            cluster = stack.enter_context(postgresql.Cluster(SERVER))
        catalogues = Catalogues(records, cluster, chosen)
        print(
            f"{chosen.file or 'Grown records'} on {chosen.database}; {os.cpu_count()} cores "
            f"({platform.machine()}), Python {platform.python_version()}, "
            f"load average {os.getloadavg()[0]:.1f} at the start.\n\n"
            "| Work | Target | Measured | Verdict |\n| --- | --- | --- | --- |"
        )
        failed = False
        for row in chosen.rows:
            for line in lines(row, catalogues):
                cells = (" ".join(cell.replace("|", "\\|").split()) for cell in line)
                print("|", " | ".join(cells), "|", flush=True)
                failed |= line.verdict == "FAILED"
    sys.exit(failed)


if __name__ == "__main__":
    main()
