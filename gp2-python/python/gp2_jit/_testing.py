"""Looking for a smallest host on which a program is wrong."""

# `test` is a method of `Program`, and no test of pytest.
# ruff: noqa: PT028

from __future__ import annotations

import operator
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, SupportsIndex

from gp2_jit import _native
from gp2_jit._display import counted, text_table
from gp2_jit._errors import LimitError
from gp2_jit._graph import Graph, unwrap, wrap
from gp2_jit._items import LabelLike, Mark
from gp2_jit._options import count, run_options
from gp2_jit._recipe import traceable
from gp2_jit._reports import Trace

if TYPE_CHECKING:
    from gp2_jit._program import Program

    Check = Program | Callable[[Graph, Graph | None], object]
    Filter = Program | Callable[[Graph], object]
    Part = Literal["labels", "marks", "roots", "graph"]

# The library takes no time limit of zero.
_LEAST_TIME = 1e-9


class Family(NamedTuple):
    """A kind of host. By default, the unlabelled directed graphs without loops or parallel edges.

    Attributes:
        acyclic: Only graphs without a directed cycle.
        connected: Only graphs in one piece, whatever the direction of their edges.
        tree: Only trees, whose edges point away from the top.
        loops: Also graphs with loops.
        parallel_edges: Also graphs with pairs of parallel edges.
        rooted: Exactly one node is a root.
        node_labels: The labels that a node may have, the simplest first.
        edge_labels: The same for an edge.
        node_marks: The marks that a node may have.
        edge_marks: The same for an edge.
    """

    acyclic: bool = False
    connected: bool = False
    tree: bool = False
    loops: bool = False
    parallel_edges: bool = False
    rooted: bool = False
    node_labels: Iterable[LabelLike] = ([],)
    edge_labels: Iterable[LabelLike] = ([],)
    node_marks: Iterable[Mark] = (None,)
    edge_marks: Iterable[Mark] = (None,)


class Coverage(NamedTuple):
    """How well some hosts were tested. Each of them is in one of the counts.

    Attributes:
        hosts: Which hosts, such as "3 nodes", or "host 0" for the first of your own.
        proved: Every choice was followed, and the program is right on these.
        sampled: These have too many states, and the program was right in random runs.
        undecided: The model has too many states to tell whether it can give each result.
        left_out: These do not meet the preconditions.
    """

    hosts: str
    proved: int
    sampled: int
    undecided: int
    left_out: int


class Counterexample(NamedTuple):
    """A host on which a program is wrong.

    Attributes:
        host: The host, shrunk as far as it can be.
        fault: "error", "endless", "failure", "unexpected" by the model, or "rejected" by a check.
        reason: The same as a sentence, in words that may change.
        certain: Whether that is proved. It is not if a run was broken off, or if the model has too
            many states.
        expected: A few of the model's results, if the fault is "unexpected". None is failure.
        trace: The faulty run, with its `result` or its `error`.
    """

    host: Graph
    fault: str
    reason: str
    certain: bool
    expected: list[Graph | None]
    trace: Trace


class TestReport:
    """What `Program.test` found. It is true if the program passed, and prints as a summary.

    Attributes:
        counterexample: A host on which the program is wrong, or None.
        coverage: The hosts that were tried before that.
        idle_rules: If most hosts were proved, the rules that were not seen to apply.
        stopped_by: The `LimitError` that ended the test early, or None.
    """

    # Otherwise pytest would take it for a class of tests.
    __test__ = False

    def __init__(self) -> None:
        self.counterexample: Counterexample | None = None
        self.coverage: list[Coverage] = []
        self.idle_rules: list[str] = []
        self.stopped_by: LimitError | None = None

    @property
    def passed(self) -> bool:
        """Whether the test came to its end without a fault, and any host was tested at all."""
        has_hosts = any(it.proved or it.sampled for it in self.coverage)
        return self.counterexample is None and self.stopped_by is None and has_hosts

    @property
    def host(self) -> Graph | None:
        """The host of the counterexample, or None."""
        return None if self.counterexample is None else self.counterexample.host

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        if found := self.counterexample:
            verb = "is" if found.certain else "seems"
            text = f"The program {verb} wrong on this host: {found.reason}.\n{found.host}"
            return _native.visible(text.rstrip())
        hosts = counted(sum(it.proved + it.sampled for it in self.coverage), "host")
        headline = f"The program passed on {hosts}." if self else "No host was tested."
        if self.stopped_by is not None:
            reason = str(self.stopped_by).removeprefix("error: ")
            headline = f"INCOMPLETE: {reason}. So far, the program has passed on {hosts}."
        rows = ([it.hosts, *(f"{number:,}" for number in it[1:])] for it in self.coverage)
        table = text_table([["hosts", "proved", "sampled", "undecided", "left out"], *rows])
        idle = f"\nNot seen to apply: {', '.join(self.idle_rules)}" if self.idle_rules else ""
        return f"{headline}\n{table}{idle}"


def test(
    self: Program,
    *,
    against: Program | None = None,
    ensures: Check | Iterable[Check] = (),
    requires: Filter | Iterable[Filter] = (),
    must_succeed: bool = False,
    ignore: Part | Iterable[Part] = (),
    family: Family | None = None,
    hosts: Iterable[Graph] | None = None,
    min_nodes: SupportsIndex | None = None,
    max_nodes: SupportsIndex | None = None,
    random: SupportsIndex | None = None,
    random_nodes: SupportsIndex | None = None,
    runs: SupportsIndex | None = None,
    max_states: SupportsIndex | None = None,
    max_steps: SupportsIndex | None = None,
    seed: SupportsIndex = 1,
    ordered_sets: bool = False,
    root_reflecting: bool = False,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: SupportsIndex | None = None,
) -> TestReport:
    """Look for a smallest host on which the program is wrong, as `gp2-jit test` does.

    An error and a run without end are always faults. A limit raises nothing, but gives a report
    that has not `passed`. An exception of your own functions ends the test, and goes on to you.

    Args:
        self: The program.
        against: A model. Each result, failure included, must be one that it can give.
        ensures: Programs that must succeed on each graph that results. Or functions, which get the
            host and a result (None for failure), and return whether that is right.
        requires: Programs or functions. Only the hosts that they accept are kept.
        must_succeed: Whether failing is a fault.
        ignore: What need not agree with the model's result.
        family: The kind of host to make.
        hosts: Your own hosts, in the place of those.
        min_nodes: The fewest nodes in a host. By default the empty graph is not made.
        max_nodes: Every host of up to this many nodes is tried. By default, at most 4.
        random: How many larger hosts are then made at random. By default, 200.
        random_nodes: The most nodes that those have. By default, 12.
        runs: How many random runs a host gets if it has too many states. By default, 10.
        max_states: How many states are too many. By default, at most 5,000.
        max_steps: After how many steps a run is taken to have no end. By default, ten million.
        seed: Fixes the random hosts and runs.
        ordered_sets: Whether to follow only the rule of a set that `run` would take.
        root_reflecting: As for `run`.
        timeout: The most seconds that the whole test may take.
        max_memory: The most bytes that a run may take.
        threads: How many threads to use. By default one for each core, or if there are functions,
            only the thread that calls.
    """
    checks, filters = _each(ensures), _each(requires)
    if threads is None and any(map(callable, [*checks, *filters])):
        threads = 1
    sizes = {"min_nodes": min_nodes, "max_nodes": max_nodes, "random_nodes": random_nodes}
    limits = {"runs": runs, "max_states": max_states, "max_steps": max_steps, "threads": threads}
    plan = {
        "against": None if against is None else _code_of(against),
        "ensures": list(map(_native_check, checks)),
        "requires": list(map(_native_check, filters)),
        "must_succeed": bool(must_succeed),
        "ignore": _each(ignore),
        "ordered_sets": bool(ordered_sets),
        **_family_plan(family or Family()),
        **{name: _size(name, it) for name, it in {**sizes, "random": random}.items()},
        **{name: None if it is None else count(name, it) for name, it in limits.items()},
    }
    program, *listing = traceable(self._recipe, self._code)
    report, start, left = TestReport(), time.monotonic(), timeout
    for position, (name, host) in enumerate(_smallest_first(hosts)):
        options = run_options(seed, left, max_memory, root_reflecting)
        found = _native.test(program, options, (listing[0], listing[1]), {**plan, "host": host})
        fault, coverage, idle, report.stopped_by = found
        report.coverage += (Coverage(group or name, *counts) for group, *counts in coverage)
        report.idle_rules = [it for it in idle if position == 0 or it in report.idle_rules]
        if fault is not None:
            shrunk, kind, reason, certain, expected, trace = fault
            results = [None if it is None else wrap(it) for it in expected]
            found_on = Counterexample(wrap(shrunk), kind, reason, certain, results, Trace(*trace))
            report.counterexample = found_on
        if fault is not None or report.stopped_by is not None:
            break
        if timeout is not None:
            left = max(timeout - (time.monotonic() - start), _LEAST_TIME)
    return report


def _each(value: Any) -> list[Any]:
    """Take one thing for a list of one."""
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _size(name: str, value: SupportsIndex | None) -> int | None:
    if value is None:
        return None
    if not 0 <= (number := operator.index(value)) < 2**32:
        raise ValueError(f"{name} must be from 0 to 2**32 - 1, not {number}")
    return number


def _code_of(program: Any) -> _native.Program:
    code = getattr(program, "_code", None)
    if not isinstance(code, _native.Program):
        raise TypeError(f"expected a gp2_jit.Program, not {type(program).__qualname__}")
    return code


def _native_check(check: Any) -> object:
    if not callable(check):
        return _code_of(check)

    def ask(*graphs: _native.Graph | None) -> bool:
        answer = check(*(None if it is None else wrap(it) for it in graphs))
        if answer is None:
            raise TypeError(f"{check!r} returned None, but a check must return True or False")
        return bool(answer)

    return ask


def _family_plan(family: Family) -> dict[str, object]:
    def marked(labels: Iterable[LabelLike], marks: Iterable[Mark]) -> list[tuple[LabelLike, Mark]]:
        all_marks = _each(marks)
        return [(label, mark) for label in _each(labels) for mark in all_marks]

    flags = ("acyclic", "connected", "tree", "loops", "parallel_edges", "rooted")
    return {
        **{name: bool(getattr(family, name)) for name in flags},
        "node_labels": marked(family.node_labels, family.node_marks),
        "edge_labels": marked(family.edge_labels, family.edge_marks),
    }


def _smallest_first(hosts: Iterable[Graph] | None) -> Iterator[tuple[str, _native.Graph | None]]:
    """Give each of the user's hosts with its name, or else one entry for those that are made."""
    if hosts is None:
        yield "", None
        return
    graphs = [hosts] if isinstance(hosts, Graph) else hosts
    named = [(f"host {position}", unwrap(host)) for position, host in enumerate(graphs)]
    yield from sorted(named, key=lambda it: (it[1].node_count(), it[1].edge_count()))
