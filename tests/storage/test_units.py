"""The systemd units of the deployment page, as a librarian would copy them out."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from publisher.cli.root import publisher

PAGE = Path(__file__).parents[2] / "docs/deployment.md"
UNIT = re.compile(r"```ini\n# /etc/systemd/system/(\S+)\n(.*?)```", re.DOTALL)
INSTALLED_COMMAND = "/opt/publisher/bin/publisher"


def units():
    return dict(UNIT.findall(PAGE.read_text(encoding="utf-8")))


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_systemd_finds_no_fault_in_them(tmp_path):
    assert list(units()) == [
        "publisher.service",
        "publisher-update.service",
        "publisher-update.timer",
    ]
    for name, text in units().items():
        # It also checks that the program exists.
        (tmp_path / name).write_text(text.replace(INSTALLED_COMMAND, sys.executable))
    paths = [tmp_path / name for name in units()]
    verified = subprocess.run(["systemd-analyze", "verify", *paths], capture_output=True, text=True)
    # A key or a value that it does not know only gets a warning. So may the system's own units.
    warnings = [line for line in verified.stderr.splitlines() if "publisher" in line]
    assert (verified.returncode, warnings) == (0, [])


@pytest.mark.parametrize("name", ["publisher.service", "publisher-update.service"])
def test_each_service_runs_a_command_with_flags_that_exist(name):
    [line] = re.findall(r"^ExecStart=(.*)", units()[name], re.MULTILINE)
    program, command, *arguments = shlex.split(line)
    context = publisher.commands[command].make_context(command, arguments)
    assert (program, context.args) == (INSTALLED_COMMAND, [])
