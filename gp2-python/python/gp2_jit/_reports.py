"""What a profiled or a traced run gives back, however it ended."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from gp2_jit import _files, _native
from gp2_jit._display import counted, escape, html_table, text_table
from gp2_jit._errors import Error
from gp2_jit._graph import Graph, wrap
from gp2_jit._items import Edge, Label, Node

if TYPE_CHECKING:
    from gp2_jit._native import _ChangeRow, _StepRow


class _Report:
    def __init__(self, ending: _native.Graph | Error) -> None:
        self.result: Graph | None = None if isinstance(ending, Error) else wrap(ending)
        self.error: Error | None = ending if isinstance(ending, Error) else None


class RuleProfile(NamedTuple):
    """What one rule did in a run.

    Attributes:
        rule: Its name.
        calls: How many times it looked for a match.
        applications: How many times it found one, undone or not.
        candidates: How many nodes and edges it tried.
        label_work: About how many atoms, or words of text, it copied or compared in long labels.
        seconds: How long its calls took.
        cost: What its last way of searching costs and why, in words that may change.
    """

    rule: str
    calls: int
    applications: int
    candidates: int
    label_work: int
    seconds: float
    cost: str


class Profile(_Report):
    """Where a run spent its time. It prints as a table.

    Attributes:
        rules: The figures of each rule by its name, the slowest first.
        result: The graph that the run ended with, or None.
        error: Otherwise, the exception that `Program.run` would have raised.
    """

    _HEADINGS = ("rule", "calls", "applications", "candidates", "label work", "time")

    def __init__(self, ending: _native.Graph | Error, rules: Iterable[RuleProfile]) -> None:
        super().__init__(ending)
        self.rules = {it.rule: it for it in sorted(rules, key=lambda it: -it.seconds)}

    @staticmethod
    def _cells(it: RuleProfile) -> list[str]:
        counts = (it.calls, it.applications, it.candidates, it.label_work)
        return [it.rule, *(f"{count:,}" for count in counts), f"{it.seconds * 1000:,.2f} ms"]

    def __repr__(self) -> str:
        table = text_table([self._HEADINGS, *map(self._cells, self.rules.values())])
        return table if self.error is None else f"{table}\n{self.error}"

    def _repr_html_(self) -> str:
        rows = ([*self._cells(it), it.cost] for it in self.rules.values())
        table = html_table([*self._HEADINGS, "cost"], rows)
        return table if self.error is None else f"{table}<pre>{escape(str(self.error))}</pre>"


class Match(NamedTuple):
    """Where a rule applies.

    Attributes:
        nodes: For each node of its left side, the key of the host's node.
        edges: For each edge of its left side, the keys of the ends of the host's edge.
        variables: The value of each variable.
    """

    nodes: dict[str, Any]
    edges: dict[str, tuple[Any, Any]]
    variables: dict[str, Label]


class Change(NamedTuple):
    """What a step did to one node or edge.

    Attributes:
        before: The item as it was, or None if the step made it or brought it back.
        after: The item as it became, or None if the step removed it.
    """

    before: Node | Edge | None
    after: Node | Edge | None


class _Graphs:
    """The graphs of a trace. A pickle leaves them out."""

    def __init__(self, native: _native.Graphs | None = None) -> None:
        self._native = native

    def after(self, steps: int) -> Graph:
        if self._native is None:
            raise Error("this step is cut off from its run, as in a pickle; trace the run again")
        return wrap(self._native.after(steps))

    def __reduce__(self) -> tuple[type[_Graphs], tuple[()]]:
        return _Graphs, ()


class _Details(NamedTuple):
    number: int = 0
    applications: int = 0
    match: Match | None = None
    changes: tuple[Change, ...] = ()
    graphs: _Graphs = _Graphs()


class Step(NamedTuple):
    """One step of a run. It compares and unpacks as the pair of its event and its rule.

    A node that a rule made has the key that it has in the result, if that is known. Otherwise its
    key is one of "new_a", "new_b" and so on.

    Attributes:
        event: "applied", "no match" or "stopped" for the call of a rule, "undone" where changes
            were taken back, or the command "fail" or "break".
        rule: The name of the rule that was called, or None.
    """

    event: str
    rule: str | None

    @property
    def applications(self) -> int:
        """How many times the run has applied a rule, up to and including this step."""
        return _details_of(self).applications

    @property
    def match(self) -> Match | None:
        """Where the rule was applied, or stopped the run."""
        return _details_of(self).match

    @property
    def changes(self) -> list[Change]:
        """Each node and edge that the step changed."""
        return list(_details_of(self).changes)

    def graph(self) -> Graph:
        """Return the graph after this step.

        If the graph is large or the trace is narrowed, this repeats the run up to here.
        """
        details = _details_of(self)
        return details.graphs.after(details.number)


class _TracedStep(Step):
    """A step with room for more than its two fields."""

    details: _Details

    def __repr__(self) -> str:
        return repr(Step(*self))


def _details_of(step: Step) -> _Details:
    return getattr(step, "details", _Details())


def _step(row: _StepRow, graphs: _Graphs, number: int) -> Step:
    event, rule, applications, found, changes = row
    step = _TracedStep(event, rule)
    match = None if found is None else Match._make(found)
    step.details = _Details(number, applications, match, tuple(map(_change, changes)), graphs)
    return step


def _change(row: _ChangeRow) -> Change:
    is_node, before, after = row
    kind = Node if is_node else Edge
    return Change(*(None if it is None else kind._make(it) for it in (before, after)))


class Trace(_Report):
    """A run, step by step. A notebook shows it as a page with controls.

    Attributes:
        steps: The steps, in order.
        cut: Whether the run went on after the last of them.
        html: The page, which needs no other file.
        result: The graph that the run ended with, or None.
        error: Otherwise, the exception that `Program.run` would have raised.
    """

    def __init__(
        self,
        ending: _native.Graph | Error,
        steps: Iterable[_StepRow],
        cut: bool,
        html: str,
        graphs: _native.Graphs,
    ) -> None:
        super().__init__(ending)
        shared = _Graphs(graphs)
        self.steps: list[Step] = [_step(row, shared, it) for it, row in enumerate(steps, 1)]
        self.cut = cut
        self.html = html

    def write(self, path: _files.FilePath) -> None:
        """Save the page, to be opened in a browser."""
        _files.write_whole(path, self.html.encode())

    def __repr__(self) -> str:
        cut = ", after which the run went on" if self.cut else ""
        return f"<Trace of {counted(len(self.steps), 'step')}{cut}>"

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles, keys and script apart from those of the notebook.
        return (
            f'<iframe title="GP 2 trace" srcdoc="{escape(self.html)}" '
            'style="width: 100%; height: 640px; border: 1px solid #8888; resize: vertical">'
            "</iframe>"
        )
