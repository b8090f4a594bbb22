"""Read a JSON list of `publisher` commands, run them in turn, and print how each ended.

They share this process, since starting one for each would take most of the time. tests/cli has
what needs a process of its own. A command may open with NAME=VALUE, as in a shell.
"""

import json
import os
import runpy
import shlex
import sys
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from unittest import mock


def exit_status(command):
    """Run a command as `python -m publisher` would, and return its exit status."""
    words = shlex.split(command)
    variables = {}
    while "=" in words[0]:
        name, _, value = words.pop(0).partition("=")
        variables[name] = value
    sys.argv = words
    try:
        with mock.patch.dict(os.environ, variables):
            runpy.run_module("publisher", run_name="__main__", alter_sys=True)
    except SystemExit as ending:
        return ending.code or 0
    return 0


def run(command):
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        with redirect_stdout(out), redirect_stderr(err):
            status = exit_status(command)
        out.seek(0)
        err.seek(0)
        return {"command": command, "status": status, "out": out.read(), "err": err.read()}


if __name__ == "__main__":
    print(json.dumps([run(command) for command in json.load(sys.stdin)]))
