"""The processes that work for the site. Each reads its orders, and ends when its input does."""

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import IO, cast


class Child:
    """Runs a file as a script: importing it would import the whole site, which is slow."""

    def __init__(self, script: Path) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", script],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            process_group=0,  # Ctrl-C is for the site, which then stops its children.
        )
        self._orders = cast(IO[bytes], self._process.stdin)
        self.output = cast(IO[bytes], self._process.stdout)

    @property
    def status(self) -> int | None:
        """None while it runs."""
        return self._process.poll()

    def send(self, order: object) -> None:
        # If the child has died, its status tells.
        with suppress(OSError):
            self._orders.write(pickle.dumps(order))
            self._orders.flush()

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self.kill()
        self.output.close()
        with suppress(OSError):
            self._orders.close()
