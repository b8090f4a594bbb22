"""The tutorial's commands run as they stand in the page, and print what it shows."""

import dataclasses
import re
import shlex
import shutil
from pathlib import Path

import httpx

from publisher import assets
from tests.cli import shell

DOCS = Path(__file__).parents[1] / "docs"
PAGE = (DOCS / "tutorial.md").read_text(encoding="utf-8")
PORT = re.compile(r":\d+/")


@dataclasses.dataclass(frozen=True)
class Step:
    """A command of the tutorial, without the word `publisher`, and the output shown under it."""

    arguments: list[str]
    shown: str


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)


def steps():
    for block in blocks("console"):
        command, _, shown = block.partition("\n")
        assert command.startswith("$ publisher ")
        yield Step(shlex.split(command.removeprefix("$ publisher ")), shown)


def serve_and_fetch(step):
    """Serve on a free port, since the page's may be taken, and ask for what its `curl` does."""
    curl = re.search(r'curl -L -H "Accept: (?P<type>.+)" https://[^/]+/(?P<path>\S+)', PAGE)
    with shell.started(*step.arguments, "--port", "0") as server:
        line = server.stdout.readline()
        assert PORT.sub(":8000/", line) == step.shown
        address = line.split()[-1]
        with httpx.Client(base_url=address, trust_env=False, timeout=shell.PATIENCE) as client:
            answer = client.get(curl["path"], headers={"Accept": curl["type"]})
            assert answer.status_code == 303
            document = client.get(httpx.URL(answer.headers["Location"]).path)
        assert document.raise_for_status().headers["Content-Type"].startswith(curl["type"])
        server.terminate()
        assert shell.ended(server).status == 0


def test_the_commands_do_what_the_page_says(tmp_path):
    shutil.copytree(assets.SAMPLE, tmp_path / "export")
    [settings] = blocks("toml")
    (tmp_path / "publisher.toml").write_text(settings, encoding="utf-8")

    for step in steps():
        if step.arguments == ["serve"]:
            serve_and_fetch(step)
            continue
        result = shell.run(*step.arguments)
        assert result.status == 0, result
        if step.shown:
            assert result.out == step.shown

    for name in ("catalogue.db", "report.html", "catalogue.ttl.gz"):
        assert (tmp_path / name).stat().st_size


def test_cron_and_systemd_run_commands_that_were_tried():
    commands = re.findall(r"\.venv/bin/publisher (.+)", PAGE)
    assert commands
    tried = [step.arguments for step in steps()]
    for command in commands:
        assert shlex.split(command) in tried


def test_every_link_leads_to_a_page_and_a_heading():
    links = re.findall(r"\]\(([\w-]+\.md)(?:#([\w-]+))?\)", PAGE)
    assert links
    for name, anchor in links:
        text = (DOCS / name).read_text(encoding="utf-8")
        headings = re.findall(r"^#+ (.+)", text, re.MULTILINE)
        anchors = [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in headings]
        assert not anchor or anchor in anchors, f"{name}#{anchor}"
