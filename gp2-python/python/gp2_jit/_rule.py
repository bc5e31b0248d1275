"""A rule of a program, to look at."""

from __future__ import annotations

from typing import Literal

from gp2_jit import _native


class Rule:
    """A rule, as `Program.rules` gives it. `str(rule)` is its text, and a notebook draws it.

    Attributes:
        name: Its name, behind the procedures that it is local to, as in `Outer.inc`.
    """

    __slots__ = ("_program", "_text", "name")

    def __init__(self, program: _native.Program, name: str, text: str) -> None:
        self._program, self.name, self._text = program, name, text

    def draw(self, format: Literal["svg", "tikz"] = "svg") -> str:
        """Return its picture."""
        return draw_rules(self._program, [self.name], format)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<Rule {self.name}>"

    def _repr_svg_(self) -> str:
        return self.draw()


def draw_rules(program: _native.Program, names: list[str], format: str) -> str:
    """Return one picture of these rules."""
    if format not in ("svg", "tikz"):
        raise ValueError(f"the format must be svg or tikz, and not {format}")
    return program.draw(names, format == "tikz")
