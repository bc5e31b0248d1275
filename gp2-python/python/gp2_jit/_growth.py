"""How the work of a program grows with its host."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Literal, NamedTuple, SupportsIndex

from gp2_jit import _native
from gp2_jit._display import text_table
from gp2_jit._errors import Error
from gp2_jit._graph import Graph, unwrap
from gp2_jit._options import count, run_options

if TYPE_CHECKING:
    from gp2_jit._program import Program

_SIZES = [2**power for power in range(2, 21)]
# Beyond this size, these shapes have too many edges.
_DENSE_SHAPES, _LARGEST_DENSE = ("complete", "bipartite"), 2048
_TITLES = {
    "seconds": "Execution time (s)",
    "applications": "Rule applications",
    "candidates": "Candidates tried",
}


class Measurement(NamedTuple):
    """A run on one host.

    Attributes:
        size: The size that the host was made for.
        nodes: How many nodes it has.
        edges: How many edges it has.
        applications: How many times rules were applied, undone or not.
        candidates: How many nodes and edges their searches tried.
        seconds: The time of the run.
        failed: Whether the program failed.
    """

    size: int
    nodes: int
    edges: int
    applications: int
    candidates: int
    seconds: float
    failed: bool


class Exponents(NamedTuple):
    """For each figure, the k with which it is about proportional to n**k on the largest hosts.

    It is None if there were no two hosts to compare.
    """

    applications: float | None
    candidates: float | None
    seconds: float | None


class Growth:
    """What `Program.growth` measured. It prints as a table, and a notebook shows its plot.

    Attributes:
        sizes: A measurement for each host, from small to large.
        exponents: Those of the whole program, against the nodes. If all hosts have equally many
            nodes, they are against the size.
        rules: Those of each rule by its name. The rule that grows fastest is first.
        stopped_by: The `LimitError` or `RunError` that left a host unmeasured, or None.
    """

    def __init__(
        self,
        name: str,
        sizes: list[Measurement],
        exponents: Exponents,
        rules: dict[str, Exponents],
        is_by_nodes: bool,
        stopped_by: Error | None,
    ) -> None:
        self.sizes, self.exponents, self.rules = sizes, exponents, rules
        self.stopped_by = stopped_by
        self._name, self._across = name, "nodes" if is_by_nodes else "size"

    def plot(
        self,
        format: Literal["svg", "pgfplots"] = "svg",
        *,
        of: Literal["seconds", "applications", "candidates"] = "seconds",
        log: bool = False,
    ) -> str:
        """Return a plot of one figure, whose axes are logarithmic if `log` says so."""
        if format not in ("svg", "pgfplots"):
            raise ValueError(f"the format of a plot is svg or pgfplots, and not {format}")
        if of not in _TITLES:
            raise ValueError(f"a plot is of seconds, applications or candidates, and not of {of}")
        titles = ("Number of nodes" if self._across == "nodes" else "Size", _TITLES[of])
        points = [(getattr(it, self._across), getattr(it, of)) for it in self.sizes]
        return _native.plot(titles, self._name, points, bool(log), format == "svg")

    def __repr__(self) -> str:
        rows = [[self._across, "edges", "applications", "candidates", "time"]]
        for it in self.sizes:
            counts = (getattr(it, self._across), it.edges, it.applications, it.candidates)
            time = f"{'failed, ' if it.failed else ''}{it.seconds * 1000:,.3f} ms"
            rows.append([*(f"{number:,}" for number in counts), time])
        rows.append(
            ["exponent", "", *("-" if it is None else f"{it:.2f}" for it in self.exponents)]
        )
        table = text_table(rows)
        return table if self.stopped_by is None else f"{table}\n{self.stopped_by}"

    def _repr_svg_(self) -> str:
        return self.plot()


def growth(
    self: Program,
    shape: str | Callable[[int], Graph],
    *,
    sizes: Iterable[SupportsIndex] | None = None,
    timeout: float | None = 10,
    seed: SupportsIndex = 1,
    max_memory: float | None = None,
    root_reflecting: bool = False,
    incremental: bool = True,
    random_matches: bool = False,
) -> Growth:
    """Run on ever larger hosts, and fit a power to the work, as `gp2-jit growth` does.

    A limit or the error of a run raises nothing, but ends the measurements.

    Args:
        self: The program.
        shape: A shape of `gp2-jit generate`, or a function that makes a host of a given size.
        sizes: The sizes to try. By default 4, 8, 16 and so on, up to about a million.
        timeout: The most seconds that it all may take.
        seed: Fixes the random shapes and every random choice.
        max_memory: As for `run`.
        root_reflecting: As for `run`.
        incremental: As for `run`.
        random_matches: As for `run`.
    """
    options = run_options(
        seed, timeout, max_memory, root_reflecting, incremental, False, random_matches
    )
    if sizes is None:
        sizes = [it for it in _SIZES if shape not in _DENSE_SHAPES or it <= _LARGEST_DENSE]

    def host(size: int) -> _native.Graph:
        if isinstance(shape, str):
            return _native.generate(shape, size, seed.__index__())
        return unwrap(shape(size))

    ordered = sorted({count("a size", size) for size in sizes})
    measured = _native.growth(self._code, options, ordered, host)
    rows, exponents, rules, is_by_nodes, stopped_by = measured
    return Growth(
        shape if isinstance(shape, str) else getattr(shape, "__name__", "hosts"),
        list(map(Measurement._make, rows)),
        Exponents(*exponents),
        {rule: Exponents(*own) for rule, own in rules},
        is_by_nodes,
        stopped_by,
    )
