"""The `gp2-jit` command, which is also `python -m gp2_jit`."""

import signal
import sys

from gp2_jit import _native


def main() -> int:
    """Carry out the command line, and return the exit status."""
    # Python's handler would put Ctrl-C off until the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["gp2-jit", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
