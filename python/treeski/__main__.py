"""The `treeski` command."""

import signal
import sys

from ._native import command


def main() -> int:
    """Run the command with the arguments of this process, and return its exit status."""
    # Python's handler would only note Ctrl-C, until the command is done.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return command(["treeski", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
