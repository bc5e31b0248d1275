"""Check that the public interface still has all that it had at the last release.

The interface is listed as lines that each state one promise, so an addition only adds lines.
Run this from the root of the repository. `docs/testing.md` describes it.
"""

import argparse
import difflib
import re
import sys
from pathlib import Path

import command
import crates
import package

RELEASED = Path(__file__).with_name("released.txt")
CHANGES = Path(__file__).with_name("compatible.txt")


def read_changes(released: set[str]) -> dict[str, str]:
    """Map each line of the release that has a recorded change to the line that replaces it."""
    changes = {}
    for record in filter(None, map(str.strip, CHANGES.read_text().split("\n\n"))):
        parts = re.fullmatch(r"was: (.+)\nnow: (.+)\nwhy: \S.*(?:\n +\S.*)*", record)
        if not parts:
            sys.exit(f"{CHANGES}: this needs the three lines `was:`, `now:` and `why:`\n{record}")
        if parts[1] not in released:
            sys.exit(f"{CHANGES}: {RELEASED.name} has no line\n{parts[1]}")
        changes[parts[1]] = parts[2]
    return changes


def check(current: set[str]) -> None:
    """Exit with a message if a promise is broken."""
    released = set(RELEASED.read_text().splitlines())
    changes = read_changes(released)
    lost = sorted(line for line in released if changes.get(line, line) not in current)
    for line in lost:
        likest = difflib.get_close_matches(line, current - released, n=1, cutoff=0.8)
        print(f"was: {line}\nnow: {likest[0] if likest else '(nothing like it)'}\n")
    if lost:
        sys.exit(
            f"The public interface has lost {len(lost)} of the last release's promises. Restore "
            f"them, or copy each change that breaks no user to {CHANGES}, with a line `why:`."
        )
    print(f"The public interface keeps all {len(released)} promises of the last release.")


def main() -> None:
    """List the interface, and check or save it."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a build of the command gp2-jit")
    parser.add_argument("--renew", action="store_true", help="save the interface, at a release")
    arguments = parser.parse_args()
    current = {*crates.promises(), *command.promises(arguments.binary), *package.promises()}
    if arguments.renew:
        RELEASED.write_text("".join(f"{line}\n" for line in sorted(current)))
        CHANGES.write_text("")
    else:
        check(current)


if __name__ == "__main__":
    main()
