"""Ends a process when its parent ends, even if the parent was killed and could not say so."""

import os
import threading
from collections.abc import Callable


def end_with_parent(wait_for_parent: Callable[[], object]) -> None:
    """Call `wait_for_parent` in a thread, and end this process as soon as it returns or fails."""

    def watch() -> None:
        try:
            wait_for_parent()
        finally:
            os._exit(1)  # Unlike sys.exit, this does not wait for the main thread.

    threading.Thread(target=watch, daemon=True).start()
