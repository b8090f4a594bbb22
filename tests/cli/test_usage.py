import inspect
import re
import shlex
import sys
from dataclasses import fields
from importlib.metadata import version
from pathlib import Path

import click
import pytest

import publisher
from publisher import errors
from publisher.catalogue.curation.agents import AgentExplanation
from publisher.catalogue.curation.corrections import Correction
from publisher.catalogue.curation.works import Explanation
from publisher.catalogue.loading.summary import Summary
from publisher.cli import root
from publisher.settings import Settings, environment_variable
from tests.cli.shell import run

DOCS = Path(__file__).parents[2] / "docs"
SETTINGS = {field.name for field in fields(Settings)}


def commands(command=root.publisher, path="publisher"):
    yield path, command
    for name, each in getattr(command, "commands", {}).items():
        yield from commands(each, f"{path} {name}")


COMMANDS = dict(commands())


def test_help_imports_nothing_heavy():
    status, out, err = run(
        "--help", command=[sys.executable, "-X", "importtime", "-m", "publisher"]
    )
    assert status == 0
    assert all(name in out for name in root.publisher.commands)
    assert not re.search(r"\| +(sqlalchemy|rich|flask|rdflib|pymarc|lxml|httpx)$", err, re.M)


def test_version():
    assert run("--version") == (0, f"publisher {version('unimarc-publisher')}\n", "")


@pytest.mark.parametrize(("path", "command"), COMMANDS.items(), ids=COMMANDS)
def test_each_help_shows_a_line_to_try_that_parses(path, command):
    line = re.search(r"Try: +(publisher .*)", command.get_help(click.Context(command)))[1]
    assert line.startswith(path)
    if not isinstance(command, click.Group):
        command.make_context(path, shlex.split(line.removeprefix(path)))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((), "Commands:"),
        (("lod",), "lod"),
        (("load",), "FILE"),
        (("export", "--shard", "3/2"), "K/N"),
        (("export", "--base-uri", "example.org"), "base_uri"),
        (("export", "--db", "mysql://127.0.0.1/x"), "sqlite or postgresql"),
        (("harvest", "http://127.0.0.1:1/", "--set", "a", "--query", "b"), "only one"),
        (("mappings", "out", "--absolute", "--title", "\udcff"), "not UTF-8"),
    ],
    ids=ascii,
)
def test_wrong_usage_exits_2(arguments, words, tmp_path):
    status, out, err = run(*arguments)
    assert (status, out, list(tmp_path.iterdir())) == (2, "", [])
    assert words in err


def test_a_later_flag_outranks_an_earlier_then_the_environment_then_the_file():
    Path("publisher.toml").write_text('title = "T-file"\npublisher = "P-file"')
    env = {"PUBLISHER_PUBLISHER": "P-env", "PUBLISHER_LICENCE": "https://example.org/env"}
    before = ("--licence", "https://example.org/flag", "--base-uri", "https://example.org/early/")
    after = ("--base-uri", "https://example.org/late/")
    assert run(*before, "mappings", "out", "--absolute", *after, env=env).status == 0
    written = "".join(path.read_text() for path in Path("out").glob("*.ttl"))
    assert all(each in written for each in ("T-file", "P-env", "org/flag", "org/late/"))
    assert not any(each in written for each in ("P-file", "org/env", "org/early/"))


@pytest.mark.parametrize(("path", "command"), COMMANDS.items(), ids=COMMANDS)
def test_every_command_and_flag_is_documented(path, command):
    sections = re.split(r"^#+ ", (DOCS / "commands.md").read_text(), flags=re.M)
    name = " ".join(path.split()[1:2]) or "Commands"
    (section,) = [text for text in sections if text.startswith(f"{name}\n")]
    assert path in section
    for option in command.params:
        if isinstance(option, click.Option) and option.name not in SETTINGS:
            assert all(re.search(rf"`{flag}[ `]", section) for flag in option.opts), option.name


def test_every_setting_is_documented():
    text = (DOCS / "commands.md").read_text()
    for name in SETTINGS:
        assert (
            f"| `--{name.replace('_', '-')}` | `{environment_variable(name)}` | `{name}` |" in text
        )


def test_every_public_name_is_documented():
    words = set(re.findall(r"\w+", (DOCS / "python.md").read_text()))
    names = {*publisher.__all__, "create_app", *Explanation._fields, *Correction._fields}
    names |= set(AgentExplanation._fields)
    names |= {field.name for field in fields(Summary)}
    names |= {name for name, _ in inspect.getmembers(errors, inspect.isclass) if name[0] != "_"}
    for name, method in inspect.getmembers(publisher.Catalogue, inspect.isfunction):
        if not name.startswith("_"):
            names |= {name, *inspect.signature(method).parameters} - {"self"}
    assert names - words == set()
