"""A script that was written for the commands of a release works as it did."""

import re
import shutil

import pytest

from publisher import Settings
from tests.release import servers
from tests.release.versions import RECORDS, TODAY, configure

# Each command with its exit status. Their standard output must be the release's too.
SCRIPT = {
    "publisher check": 1,
    "publisher load first.txt --jobs 1": 0,
    "publisher load faulty.txt --encoding utf-8 --rejects mend.txt -j 1": 3,
    "publisher load absent.mrc": 1,
    "publisher load first.txt --source north -j 1": 0,
    "publisher load north.txt --source north --replace -j 1": 1,
    "publisher load north.txt --source north --replace --yes -j 1": 0,
    "publisher harvest {oai} --source oai --set books --prefix marcxml --full -j 1": 0,
    "publisher harvest {sru} --source sru --query title=any --timeout 30 --retries 0 -j 1": 0,
    "publisher works merge tides currents": 0,
    "publisher works split lighthouse-pocket": 0,
    "publisher works explain tides": 0,
    "publisher works list": 0,
    "publisher works undo 7": 0,
    "publisher works undo 99": 1,
    "publisher check --format csv": 3,
    "publisher check --source north --disable check-digit -o report.json": 0,
    "publisher --title Town export -o part.nt.gz --format ntriples --shard 1/2 -j 1": 0,
    "publisher export --shard 3/2": 2,
    "PUBLISHER_COLOUR=mauve publisher export": 2,
    "PUBLISHER_DB=absent.db publisher works list": 1,
    "publisher mappings written --absolute": 0,
    "publisher rebuild -j 1": 0,
    "publisher upgrade": 0,
    "publisher load --no-such-flag": 2,
}
FILES_WRITTEN = ["mend.txt", "report.json", "part.nt.gz", "written/settings.ttl"]
TIME = re.compile(r"\d{4}-\d\d-\d\dT[\d:]+Z")


def subcommands(help_text):
    _, _, listing = help_text.partition("\nCommands:\n")
    return re.findall(r"^  (\w+)  ", listing, re.MULTILINE)


def flags(help_text):
    return set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", help_text))


def help_texts(version, commands, folder):
    outcomes = version.run([f"{command} --help" for command in commands], cwd=folder)
    return dict(zip(commands, (outcome.out for outcome in outcomes), strict=True))


def test_every_command_flag_and_setting_still_exists(release, tmp_path):
    old_help = {}
    commands = ["publisher"]
    while commands:
        level = help_texts(release, commands, tmp_path)
        old_help |= level
        commands = []
        for command, text in level.items():
            commands += [f"{command} {name}" for name in subcommands(text)]
    assert {"--replace", "-j", "--base-uri"} <= flags(old_help["publisher load"])
    assert "publisher works undo" in old_help

    new_help = help_texts(TODAY, list(old_help), tmp_path)

    for command, text in old_help.items():
        assert flags(text) <= flags(new_help[command]), command


def test_every_setting_is_still_read_from_the_file_and_the_environment(
    release, tmp_path, monkeypatch
):
    table = re.findall(r"\| `(PUBLISHER_\w+)` \| `(\w+)` \|", release.manual("commands.md"))
    assert table
    valid = {"colour": "#123456", "sparql_timeout": "7", "sparql_memory": "7", "sparql_size": "7"}
    for variable, name in table:
        value = valid.get(name, "https://other.example.org/")
        (tmp_path / "publisher.toml").write_text(f'{name} = "{value}"')
        assert str(getattr(Settings.read(), name)) == value
        (tmp_path / "publisher.toml").unlink()
        with monkeypatch.context() as environment:
            environment.setenv(variable, value)
            assert str(getattr(Settings.read(), name)) == value


def run_script(version, db, folder):
    shutil.copytree(RECORDS, folder)
    configure(folder, db=db)
    with servers.oai_server() as oai, servers.sru_server() as sru:
        commands = [command.format(oai=oai.url, sru=sru.url) for command in SCRIPT]
        outcomes = version.attempt(commands, cwd=folder)
    for outcome, status in zip(outcomes, SCRIPT.values(), strict=True):
        assert outcome.status == status, outcome
    for name in FILES_WRITTEN:
        assert (folder / name).stat().st_size
    printed = [TIME.sub("TIME", outcome.out).replace(db, "DB") for outcome in outcomes]
    return dict(zip(SCRIPT, printed, strict=True))


@pytest.fixture(scope="session")
def old_output(release, tmp_path_factory):
    return run_script(release, "catalogue.db", tmp_path_factory.mktemp("old") / "script")


def test_a_script_gets_the_same_output_and_exit_statuses(old_output, new_db, tmp_path):
    assert old_output["publisher load first.txt --jobs 1"].startswith("15 read, 15 added")
    assert run_script(TODAY, new_db(), tmp_path / "script") == old_output
