"""What a killed run leaves is removed by a later one, and what a living run holds is not."""

import sys
from pathlib import Path

from publisher.rdf.export import replacing
from tests.cli.shell import started

WRITE_AND_WAIT = """
import sys
from pathlib import Path
from publisher.processes.temporary_files import PartialFile
partial = PartialFile(Path(sys.argv[1]))
print("open", flush=True)
sys.stdin.read()
"""


def hidden_files():
    return {path.name for path in Path().glob(".*")}


def test_a_later_export_removes_the_file_of_a_killed_one_under_any_name(library):
    with started("monday.ttl", command=[sys.executable, "-c", WRITE_AND_WAIT]) as process:
        assert process.stdout.readline() == "open\n"
        [partial] = hidden_files()
        library.catalogue.export("tuesday.ttl")
        assert hidden_files() == {partial}
        process.kill()
        process.wait()
    library.catalogue.export("wednesday.ttl")
    assert hidden_files() == set()


def test_two_runs_of_one_process_may_write_one_name():
    with replacing(Path("report.txt")) as slow:
        slow.write(b"slow")
        with replacing(Path("report.txt")) as quick:
            quick.write(b"quick")
    assert (Path("report.txt").read_text(), hidden_files()) == ("slow", set())


def test_the_litter_of_the_last_release_goes_and_other_programs_files_stay():
    foreign = {".film.mkv.0123abcd.part", ".dump.ttl.part", ".dump.ttl.swp"}
    for name in (*foreign, ".dump.ttl.0123abcd.part"):
        Path(name).touch()
    with replacing(Path("dump.ttl")):
        pass
    assert hidden_files() == foreign
