"""Runs the same program under the code of a release, and under today's."""

import dataclasses
import json
import os
import re
import subprocess
import sys
from pathlib import Path

from tests.library import BASE, application
from tests.pairs import turtle
from tests.release.programs.visit import visit

# The commit of each release. Every test in this folder runs against each of them.
RELEASES = ["e1313b1"]

CHECKOUT = Path(__file__).parents[2]
PROGRAMS = Path(__file__).with_name("programs")
RECORDS = Path(__file__).with_name("records")
PATIENCE = 300
# The concepts that are new, since they are only parts of the release's headings.
PARTS = re.compile(
    r"concept/(\d+e-siecle|art-prehistorique|decoration-et-ornement|etats-unis|forcats|france"
    r"|histoire|jury|musique-de-chambre|paris-france|philosophie|sexualite|vie)--"
)
GENRES = (
    "(actes-de-congres|bandes-dessinees|contes|melodies|motets|operas|romans-historiques)--\\w+"
)
# The differences from a release's graph that docs/upgrading.md lists, as these records show them.
CORRECTIONS = [
    # A copy that only a $5 names no longer shows the rest of that subfield.
    r". <item/avis-aux-vignerons--.*",
    r'\+ \S+ lrmer:E1A1 "cited only"',
    # A book's series is that of its manifestation, and not of its work.
    r"\+ \S+ (dcterms:isPartOf|lrmer:R1|rdam:P30048) <manifestation/pleiade>",
    r"- \S+ (lrmer:R21i|rdaw:P10102) <work/pleiade>",
    r". link:411 rdfs:subPropertyOf \S+",
    rf"\+ .*<{PARTS.pattern}.*",
    r". <dataset(#concept)?> void:entities .*",
    rf"(- \S+ (lrmer:R12|rdaw:P10256)|\+ \S+ rdaw:P10004) <concept/{GENRES}>",
    # He has a real code in that work too.
    r"- <work/bnf-13912027> (lrmer:R1|rdaw:P10311) <agent/bnf-11902353>",
]


@dataclasses.dataclass(frozen=True)
class Outcome:
    """How a command ended."""

    command: str
    status: int
    out: str
    err: str


@dataclasses.dataclass(frozen=True)
class Answer:
    """How the site answered a request."""

    status: int
    location: str | None
    media_type: str
    text: str


@dataclasses.dataclass(frozen=True)
class Visit:
    answers: dict[str, Answer]
    """By the path that was asked for."""
    activities: list[dict]
    """The whole change feed."""

    @classmethod
    def from_json(cls, visit):
        answers = {path: Answer(**answer) for path, answer in visit["answers"].items()}
        return cls(answers, visit["activities"])


@dataclasses.dataclass(frozen=True)
class Version:
    """A folder that holds the source of one version."""

    folder: Path

    @property
    def sample(self):
        return self.folder / "publisher" / "sample"

    def manual(self, page):
        return (self.folder / "docs" / page).read_text(encoding="utf-8")

    def python(self, *arguments, cwd, given=None):
        """Run Python with this version as `publisher`, and return what it prints."""
        environment = {**os.environ, "PYTHONPATH": str(self.folder), "PYTHONUTF8": "1"}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        for name in list(environment):
            if name.startswith("PUBLISHER_"):
                del environment[name]
        process = subprocess.run(
            [sys.executable, *arguments],
            input=json.dumps(given, default=str),
            cwd=cwd,
            env=environment,
            capture_output=True,
            encoding="utf-8",
            timeout=PATIENCE,
            check=False,
        )
        assert process.returncode == 0, process.stderr
        return process.stdout

    def attempt(self, commands, *, cwd):
        """Run commands, each written as in a shell, and return their outcomes."""
        printed = self.python(PROGRAMS / "commands.py", cwd=cwd, given=commands)
        return [Outcome(**outcome) for outcome in json.loads(printed)]

    def run(self, commands, *, cwd):
        """Run commands that must all succeed, and return their outcomes."""
        outcomes = self.attempt(commands, cwd=cwd)
        for outcome in outcomes:
            assert outcome.status == 0, outcome
        return outcomes

    def visit(self, paths, *, cwd):
        """Ask the site that `cwd/publisher.toml` sets up for these paths and its change feed."""
        printed = self.python(PROGRAMS / "visit.py", cwd=cwd, given=sorted(paths))
        return Visit.from_json(json.loads(printed))


TODAY = Version(CHECKOUT)


def visit_today(library, paths):
    """Visit a library's site in this process, which is quicker than `TODAY.visit`."""
    with application(library.settings) as site:
        return Visit.from_json(visit(site, sorted(paths)))


def unexpected_changes(old_graph, new_graph):
    """Return the lines by which a graph differs from a release's, but for corrected faults."""
    changes = turtle.difference(old_graph, new_graph)
    return [line for line in changes if not re.fullmatch("|".join(CORRECTIONS), line)]


def configure(folder, **settings):
    """Write the publisher.toml of a folder in which commands are to run."""
    settings = {"base_uri": BASE, "cache": folder / "cache", **settings}
    lines = [f"{name} = {json.dumps(str(value))}\n" for name, value in settings.items()]
    (folder / "publisher.toml").write_text("".join(lines), encoding="utf-8")
