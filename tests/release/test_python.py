"""A program that was written for the Python calls of a release prints what it did."""

import re

import pytest

from tests.release import servers
from tests.release.versions import PROGRAMS, RECORDS, TODAY

PROGRAM = PROGRAMS / "calls.py"
# What the manual names, and a program does not spell: first arguments, and the parts of a shard.
NOT_SPELT = {"paths", "url", "target", "names", "K", "N", "None", "False", "lrm"}


def test_the_program_uses_every_name_in_the_manual(release):
    prose = re.sub(r"```.*?```", "", release.manual("python.md"), flags=re.DOTALL)
    code = " ".join(re.findall(r"`([^`]+)`", prose))
    names = set(re.findall(r"\b[A-Za-z_]\w*", code))
    assert not names - NOT_SPELT - set(re.findall(r"\w+", PROGRAM.read_text(encoding="utf-8")))


def run_program(version, db, folder):
    with servers.oai_server() as oai, servers.sru_server() as sru:
        given = {"db": db, "oai": oai.url, "sru": sru.url, "records": RECORDS}
        return version.python(PROGRAM, cwd=folder, given=given).splitlines()


@pytest.fixture(scope="session")
def old_lines(release, tmp_path_factory):
    return run_program(release, "catalogue.db", tmp_path_factory.mktemp("old"))


def test_the_program_prints_the_same(old_lines, new_db, tmp_path):
    errors = [line for line in old_lines if " raises " in line]
    assert errors and all(line.endswith("True True") for line in errors)
    assert run_program(TODAY, new_db(), tmp_path) == old_lines
