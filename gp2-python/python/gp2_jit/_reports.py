"""What a profiled or a traced run gives back, however it ended."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from gp2_jit import _files, _native
from gp2_jit._display import counted, escape, html_table, text_table
from gp2_jit._errors import Error
from gp2_jit._graph import Graph, wrap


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


class Step(NamedTuple):
    """One step of a run.

    Attributes:
        event: "applied", "no match" or "stopped" for the call of a rule, "undone" where changes
            were taken back, or the command "fail" or "break".
        rule: The name of the rule that was called, or None.
    """

    event: str
    rule: str | None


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
        steps: Iterable[tuple[str, str | None]],
        cut: bool,
        html: str,
    ) -> None:
        super().__init__(ending)
        self.steps = list(map(Step._make, steps))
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
