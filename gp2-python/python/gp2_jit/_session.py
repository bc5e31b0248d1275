"""A graph that outlives its runs, and the way back through them."""

from __future__ import annotations

import sys
from threading import RLock
from typing import TYPE_CHECKING, NamedTuple

from gp2_jit import _native
from gp2_jit._graph import Graph, unwrap, wrap
from gp2_jit._options import RunOptions, count, run_options
from gp2_jit._program import Program
from gp2_jit._reports import Match

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Changes(NamedTuple):
    """The net effect of a run. It is false if the graph is as it was.

    An item is *changed* if it has another label, mark or rootedness.
    """

    nodes_added: int = 0
    nodes_removed: int = 0
    nodes_changed: int = 0
    edges_added: int = 0
    edges_removed: int = 0
    edges_changed: int = 0

    def __bool__(self) -> bool:
        return any(self)

    def __repr__(self) -> str:
        counts = (f"{name}={number}" for name, number in self._asdict().items() if number)
        return f"Changes({', '.join(counts)})"


class Session:
    """A graph that commands change in turn, with undo, and a program whose rules can be redefined.

    A run costs only what it searches and changes, as the graph is not copied. One that does not
    succeed leaves the graph as it was. A notebook shows the graph.

    Attributes:
        program: The rules and procedures that commands can call.
    """

    def __init__(self, graph: Graph, program: Program | None = None) -> None:
        """Start from a copy of a graph, and from a program or else from no rules."""
        if not isinstance(program, Program | None):
            raise TypeError(f"expected a gp2_jit.Program, not {type(program).__name__}")
        self.program = program or Program.empty()
        self._session = _native.Session(unwrap(graph))
        self._snapshot: Graph | None = None
        self._lock = RLock()

    @property
    def graph(self) -> Graph:
        """A copy of the graph as it is now."""
        with self._lock:
            if self._snapshot is None:
                self._snapshot = wrap(self._session.graph())
            return self._snapshot.copy()

    def run(self, commands: str | Program | None = None, **options: Unpack[RunOptions]) -> Changes:
        """Run commands such as `init; up!`, a program, or else `Main`, and tell what changed.

        The options and the exceptions are those of `Program.run`.
        """
        if isinstance(commands, str):
            commands = self.program.with_commands(commands)
        program = commands or self.program
        with self._lock:
            self._snapshot = None
            return Changes(*self._session.run(program._code, run_options(**options)))

    def undo(self) -> Changes | None:
        """Take back the last run that changed the graph, and tell what that had changed.

        Returns None if there is no such run. Up to 1,000 are remembered, or fewer large ones.
        """
        with self._lock:
            self._snapshot = None
            counts = self._session.undo()
        return None if counts is None else Changes(*counts)

    def define(self, text: str) -> None:
        """Add rules and procedures to the program, which replace their namesakes."""
        with self._lock:
            self.program = self.program.define(text)

    def matches(
        self, rule: str, limit: int | None = None, **options: Unpack[RunOptions]
    ) -> list[Match]:
        """Return the places where a rule would apply, or only the first `limit` of them."""
        most = sys.maxsize if limit is None else count("limit", limit)
        with self._lock:
            found = self._session.matches(self.program._code, rule, run_options(**options), most)
        return list(map(Match._make, found))

    def why(self, rule: str, *, root_reflecting: bool = False) -> str:
        """Tell why a rule has no match, or else where it has one."""
        return self.program.why(rule, self.graph, root_reflecting=root_reflecting)

    def __repr__(self) -> str:
        return f"<Session on {self.graph!r} with {self.program!r}>"

    def _repr_svg_(self) -> str | None:
        return self.graph._repr_svg_()

    def _repr_html_(self) -> str | None:
        return self.graph._repr_html_()
