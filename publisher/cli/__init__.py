"""The `publisher` command. Whatever is slow to import is imported by the command that needs it."""

import gc
import sys


def main() -> None:
    """Run the command that the arguments name, and exit with its status."""
    # What is imported lives to the end, so looking for garbage in it would only delay --help.
    gc.disable()
    try:
        from publisher.cli.exit import run_and_exit
        from publisher.cli.root import publisher
    except KeyboardInterrupt:
        sys.exit(1)
    gc.freeze()
    gc.enable()
    run_and_exit(lambda: publisher.main(prog_name="publisher", standalone_mode=False))
