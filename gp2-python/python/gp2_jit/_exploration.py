"""All that a program can do on a host."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Literal

from gp2_jit import _native
from gp2_jit._errors import Error
from gp2_jit._graph import Graph, wrap
from gp2_jit._reports import Trace


class Exploration:
    """What `Program.explore` found. It prints as a summary, and can be pickled.

    Attributes:
        graph_count: How many results there are, which is `len(graphs)`.
        can_fail: Whether some run fails.
        can_error: Whether some run raises an error, such as a division by zero.
        can_diverge: Whether some run comes back to a state, and so can go on for ever.
        complete: Whether every choice was followed. If not, all that was found is true, but there
            may be more.
        states: How many states were found. A state is a graph at one point of a run.
        error: The `RunError` that a run can raise in the fewest steps, or None.
        stopped_by: The `LimitError` that left it incomplete, or None.
    """

    def __init__(self, found: _native.Exploration, name: str, text: str) -> None:
        self._found, self._listing = found, (name, text)
        self.graph_count, self.states, self.can_fail, self.can_diverge = found.figures()
        self.error, self.stopped_by = found.exceptions()
        self.can_error = self.error is not None
        self.complete = self.stopped_by is None

    @cached_property
    def graphs(self) -> list[Graph]:
        """The results, no two of which are isomorphic. Those that take fewer steps come first.

        The nodes of each have the keys that one run gives them.
        """
        return [wrap(self._found.result(position)) for position in range(self.graph_count)]

    def trace(self, goal: int | Literal["failure", "error", "divergence"]) -> Trace:
        """Return one of the shortest runs that lead to a goal, or to the result `graphs[goal]`.

        A run that diverges is followed until it has gone round once, and its `error` says so.

        Raises:
            ProgramError: No such run was found.
            IndexError: There is no such result.
        """
        if not hasattr(self, "_found"):
            raise Error("a pickle holds the findings but not the states; explore again to trace")
        if not isinstance(goal, str):
            if not -self.graph_count <= goal < self.graph_count:
                raise IndexError(f"there is no result {goal}, as {self.graph_count} were found")
            goal %= self.graph_count
        return Trace(*self._found.trace(goal, *self._listing))

    def __getstate__(self) -> dict[str, Any]:
        public = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return {**public, "graphs": self.graphs}

    def __repr__(self) -> str:
        no, so_far = ("no", "") if self.complete else ("not found so far", " so far")
        summary = (
            f"Results:            {self.graph_count:,}{so_far}\n"
            f"Can fail:           {'yes' if self.can_fail else no}\n"
            f"Can raise an error: {'yes' if self.can_error else no}\n"
            f"Can run for ever:   {'yes' if self.can_diverge else no}\n"
            f"States:             {self.states:,}{so_far}"
        )
        if self.complete:
            return summary
        reason = str(self.stopped_by).splitlines()[0].removeprefix("error: ")
        return f"INCOMPLETE: {reason}, so there may be more.\n{summary}"
