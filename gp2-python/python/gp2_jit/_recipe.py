"""The texts that a program is made of, from which any process can make it again."""

from __future__ import annotations

import os
import sys
from functools import lru_cache
from typing import NamedTuple

from gp2_jit import _native

COMMANDS = "<commands>"


class Recipe(NamedTuple):
    """A whole program, what was defined on top of it, and the commands that stand for `Main`.

    A text comes behind the name by which messages call it.
    """

    whole: tuple[str, str] | None = None
    definitions: tuple[tuple[str, str], ...] = ()
    commands: str | None = None

    def build(self) -> _native.Program:
        """Parse and check it all."""
        program = _native.Program()
        if self.whole is not None:
            program = program.recompile(*self.whole)
        for definition in self.definitions:
            program = program.define(*definition)
        return program if self.commands is None else program.with_commands(COMMANDS, self.commands)


@lru_cache(maxsize=32)
def build_once(recipe: Recipe) -> _native.Program:
    """Build a recipe, unless that was done lately: a worker gets its program with every task."""
    return recipe.build()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=build_once.cache_clear)


def as_one_text(program: _native.Program) -> str:
    """Return the declarations that a program has now."""
    declarations = program.declarations()
    return "\n".join(f"{text}\n" for _, text, _, is_local in declarations if not is_local)


def traceable(recipe: Recipe, program: _native.Program) -> tuple[_native.Program, str, str]:
    """Return the same program with all its commands in one text, and the name and that text.

    The page of a trace points at each command in a single listing.
    """
    if recipe.whole is not None and recipe == Recipe(recipe.whole):
        return (program, *recipe.whole)
    name, text = "<program>", as_one_text(program)
    if recipe.commands is None:
        return program.recompile(name, text), name, text
    taken = {declaration[0] for declaration in program.declarations()}
    entry = "Commands"
    while entry in taken:
        entry += "_"
    text = f"{entry} = {recipe.commands}\n\n{text}"
    return program.define(name, text).with_commands(COMMANDS, entry), name, text
