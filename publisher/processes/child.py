"""A process that works for the site, and both ends of the pipes by which they talk.

The parent holds a `Child`. The child's script calls `listen_to_parent` and `send_to_parent`.
Messages are pickled.
"""

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from typing import IO, Any, cast

from publisher.processes.lifetime import end_with_parent


class Child:
    """A Python file that runs as a script, and can be killed at any moment.

    It is not started by `multiprocessing`, which would import the whole site again, slowly.
    """

    def __init__(self, script: Path) -> None:
        import_path = os.pathsep.join(folder for folder in sys.path if folder)
        self._process = subprocess.Popen(
            [sys.executable, "-P", script],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": import_path},
            process_group=0,  # Ctrl-C is for the site, which then stops its children.
        )
        self._input = cast(IO[bytes], self._process.stdin)
        self._output = cast(IO[bytes], self._process.stdout)

    @property
    def status(self) -> int | None:
        """The exit status, or None while the child runs."""
        return self._process.poll()

    def send(self, message: object) -> None:
        """Send the child a message. If it has died, nothing happens, and `status` tells."""
        with suppress(OSError):
            self._input.write(pickle.dumps(message))
            self._input.flush()

    def receive(self) -> Any:
        """Wait for the child's next message and return it, or None if the child ends first."""
        try:
            return pickle.load(self._output)
        except (EOFError, pickle.UnpicklingError):
            return None

    def kill(self) -> None:
        """End the child at once. Another thread may be waiting in `receive`."""
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        """End the child, and close the pipes."""
        self.kill()
        self._output.close()
        with suppress(OSError):
            self._input.close()


def listen_to_parent() -> SimpleQueue[Any]:
    """Return a queue of the parent's messages, and end this process when the parent ends."""
    messages: SimpleQueue[Any] = SimpleQueue()

    def read_until_closed() -> None:
        # Python cannot exit cleanly while a thread is reading sys.stdin itself.
        with open(sys.stdin.fileno(), "rb", closefd=False) as pipe:
            while True:
                messages.put(pickle.load(pipe))

    end_with_parent(read_until_closed)
    return messages


def send_to_parent(message: object) -> None:
    """Send a message, for the parent to get from `Child.receive`."""
    pickle.dump(message, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def lower_priority(niceness: int) -> None:
    """Let the site's pages come before this process, where the system allows it."""
    if hasattr(os, "nice"):
        os.nice(niceness)
