"""List the subcommands, arguments and flags of the command, from its help."""

import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

# An argument or a flag, and its description with the further lines that it is wrapped to.
_ENTRY = re.compile(r"^ {2,6}([-<\[]\S*(?: \S+)*)(.*(?:\n {7,}.*)*)", re.MULTILINE)


def promises(binary: Path, *subcommand: str) -> Iterator[str]:
    """List what this subcommand takes, and those below it."""
    text = subprocess.check_output([binary.resolve(), *subcommand, "-h"], text=True)
    name = " ".join(["command gp2-jit", *subcommand])
    usage = text.split("Usage: ")[1].splitlines()[0]
    required = re.sub(r"\[.*?\]\.*", "", usage).split()[1 + len(subcommand) :]
    yield f"{name}: requires {' '.join(required) or 'nothing'}"

    position = 0
    for form, description in _ENTRY.findall(text):
        if short := re.match(r"(-\w), (--\S+)", form):
            yield f"{name}: {short[1]} is {short[2]}"
            form = form.removeprefix(f"{short[1]}, ")
        elif not form.startswith("-"):
            position += 1
            form = f"argument {position} {form}"
        yield f"{name}: {form}"
        description = " ".join(description.split())
        for values in re.findall(r"\[possible values: (.*?)\]", description):
            yield from (f"{name}: {form} may be {value}" for value in values.split(", "))
        for default in re.findall(r"\[default: (\S+)\]", description):
            yield f"{name}: {form} is {default} by default"

    listed = text.partition("\nCommands:\n")[2].split("\n\n")[0]
    for below in re.findall(r"^  (\S+)", listed, re.MULTILINE):
        if below != "help":
            yield from promises(binary, *subcommand, below)
