"""The exceptions and the warning.

Each keeps all that it knows in `args`, so that it survives the pickle that brings it back from
another process.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from typing import Literal

from gp2_jit._native import visible


class Error(Exception):
    """The base of this package's exceptions. Its text is that of the command line."""

    def __str__(self) -> str:
        return visible(str(self.args[0])) if self.args else ""


class Failed(Error):  # noqa: N818, as GP 2 counts failure as a result and not as an error
    """The program failed: a rule had no match, or `fail` was reached.

    Attributes:
        rule: The rule that had no match, or None after `fail`. Of a set, it is the last.
        reasons: Why that rule had no match, or each rule of that set. They are given in a session,
            a trace and a profile, and by `Program.run` with `diagnose=True`.
    """

    def __init__(self, message: str, rule: str | None = None, reasons: Sequence[str] = ()) -> None:
        super().__init__(message, rule, reasons)
        self.rule = rule
        self.reasons = list(map(visible, reasons))
        if reasons:
            self.__notes__ = list(self.reasons)


class _InputError(Error, ValueError):
    file: str | None
    line: int | None
    column: int | None

    def __init__(self, message: str, place: tuple[str, int, int] | None = None) -> None:
        super().__init__(message, place)
        self.file, self.line, self.column = place or (None, None, None)


class ProgramError(_InputError):
    """A program is not valid, or lacks the rule that was asked for.

    Attributes:
        file: The name of the text with the first fault, or None if the fault is in no text.
        line: Its line, from 1, or None.
        column: Its column, from 1, or None.
    """


class GraphError(_InputError):
    """A graph is not valid, or cannot be given in the form that was asked for.

    Attributes:
        file: The name of the text with the fault, or None if the fault is in no text.
        line: Its line, from 1, or None.
        column: Its column, from 1, or None.
    """


class RunError(Error, ArithmeticError):
    """A rule could not compute a label, as when an integer overflows or is divided by zero.

    Attributes:
        rule: The name of that rule.
    """

    def __init__(self, message: str, rule: str) -> None:
        super().__init__(message, rule)
        self.rule = rule


class LimitError(Error):
    """A limit was reached.

    Attributes:
        limit: "time", "memory", "states" in an exploration, or "size" if a graph or a label is
            larger than gp2-jit can hold.
    """

    def __init__(self, message: str, limit: Literal["time", "memory", "states", "size"]) -> None:
        super().__init__(message, limit)
        self.limit = limit


class InternalError(Error):
    """The system allows no native code, or gp2-jit has a fault of its own."""


class InputWarning(UserWarning):
    """Something in a program or a graph is doubtful, had to be guessed, or was left out."""


def warn_of(messages: Iterable[str], *, depth: int = 1) -> None:
    """Issue warnings in the name of the user's line, which is `depth` calls above the caller."""
    for message in messages:
        text = visible(message.removeprefix("warning: "))
        warnings.warn(text, InputWarning, stacklevel=depth + 2)
