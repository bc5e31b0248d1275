"""A GP 2 program."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex, final

from gp2_jit import _growth, _native, _testing
from gp2_jit._display import counted
from gp2_jit._errors import ProgramError, warn_of
from gp2_jit._exploration import Exploration
from gp2_jit._files import FilePath
from gp2_jit._graph import Graph, unwrap, wrap
from gp2_jit._options import RunOptions, count, focus, run_options
from gp2_jit._recipe import COMMANDS, Recipe, as_one_text, build_once, traceable
from gp2_jit._reports import Profile, RuleProfile, Trace
from gp2_jit._rule import Rule, draw_rules

if TYPE_CHECKING:
    from typing_extensions import Unpack

_MOST_RULES_DRAWN = 40
_MOST_STEPS = 5000


@final
class Program:
    """A valid GP 2 program. Each rule is compiled to native code when it is first called.

    A program never changes. It serves any number of threads at once, and can be pickled for other
    processes. `str(program)` is its text, and a notebook draws its rules.
    """

    __slots__ = ("__weakref__", "_built", "_process", "_recipe")

    _built: _native.Program
    _process: int
    _recipe: Recipe

    def __init__(self, text: str, name: str = "<program>") -> None:
        """Parse and check a text that has a `Main`, which messages call `name`.

        What is doubtful in it is told in an `InputWarning`.

        Raises:
            ProgramError: The program is not valid.
        """
        if isinstance(text, os.PathLike):
            raise TypeError("Program takes the text of a program; for a file, use Program.read")
        if isinstance(text, str) and text.endswith(".gp2") and "=" not in text:
            raise ProgramError(f"{text} is not the text of a program; for a file, use Program.read")
        recipe = Recipe((name, text))
        self._become(recipe, recipe.build())
        warn_of(self._built.warnings())

    @classmethod
    def read(cls, path: FilePath) -> Program:
        """Read a program from a file, in UTF-8, UTF-16 or Windows-1252.

        Raises:
            ProgramError: The program is not valid.
            OSError: The file cannot be read.
        """
        text, warnings = _native.read_source(os.fsdecode(path))
        recipe = Recipe((os.fsencode(path).decode(errors="replace"), text))
        program = _made(recipe, recipe.build())
        warn_of([*warnings, *program._built.warnings()])
        return program

    @classmethod
    def empty(cls) -> Program:
        """Return a program without declarations, for `define` to add to."""
        return _made(Recipe(), _native.Program())

    def define(self, text: str, name: str = "<definition>") -> Program:
        """Return this program with more rules and procedures, which replace their namesakes.

        The two share the native code of every rule that is the same in both.
        """
        built = self._code.define(name, text)
        if self._recipe.commands is not None:
            built = built.with_commands(COMMANDS, self._recipe.commands)
        known = set(self._code.warnings())
        warn_of(warning for warning in built.warnings() if warning not in known)
        definitions = (*self._recipe.definitions, (name, text))
        return _made(self._recipe._replace(definitions=definitions), built)

    def with_commands(self, commands: str) -> Program:
        """Return this program, running commands such as `init; up!` in the place of `Main`."""
        built = self._code.with_commands(COMMANDS, commands)
        return _made(self._recipe._replace(commands=commands), built)

    def run(
        self,
        graph: Graph,
        *,
        seed: SupportsIndex | None = None,
        timeout: float | None = None,
        max_memory: float | None = None,
        root_reflecting: bool = False,
        incremental: bool = True,
        diagnose: bool = False,
        random_matches: bool = False,
    ) -> Graph:
        """Run on a copy of a graph, and return the result.

        Other threads go on meanwhile, and Ctrl-C stops a run of the main thread.

        Args:
            graph: The host, which is not changed.
            seed: Fixes every random choice. By default each run draws its own.
            timeout: The most seconds that the run may take.
            max_memory: The most bytes that it may take. By default, most of those that are free.
            root_reflecting: Whether a plain node of a rule matches only nodes that are not roots.
            incremental: Whether a rule may search from what has changed, instead of afresh.
            diagnose: Whether `Failed` says why its rules had no match, which takes up to a few
                milliseconds.
            random_matches: Whether each match, and each rule of a set, is taken at random.

        Raises:
            Failed: The program failed.
            RunError: A rule could not compute a label.
            LimitError: The run took too much time or memory.
        """
        options = run_options(
            seed, timeout, max_memory, root_reflecting, incremental, diagnose, random_matches
        )
        return wrap(self._code.run(unwrap(graph), options))

    def profile(self, graph: Graph, **options: Unpack[RunOptions]) -> Profile:
        """Do what `run` does, and count the work of each rule.

        A run that fails or meets a limit has a profile too, and raises nothing.
        """
        ending, rows = self._code.profile(unwrap(graph), run_options(**options))
        return Profile(ending, map(RuleProfile._make, rows))

    def trace(
        self,
        graph: Graph,
        *,
        max_steps: int = _MOST_STEPS,
        start: int | None = None,
        rules: Iterable[str] | str = (),
        nodes: Iterable[Any] = (),
        **options: Unpack[RunOptions],
    ) -> Trace:
        """Do what `run` does, and record up to `max_steps` of its steps.

        A run that fails or meets a limit has a trace too, and raises nothing.
        The steps begin at the application numbered `start`, counted from 1. If there are `rules`
        or `nodes`, it keeps only the calls of those rules, and the steps that match those nodes.
        """
        program, name, text = traceable(self._recipe, self._code)
        most = count("max_steps", max_steps)
        focused = focus(run_options(**options), unwrap(graph), start, rules, nodes)
        return Trace(*program.trace(unwrap(graph), focused, most, name, text))

    def explore(
        self,
        graph: Graph,
        *,
        ordered_sets: bool = False,
        root_reflecting: bool = False,
        max_states: SupportsIndex | None = None,
        timeout: float | None = None,
        max_memory: float | None = None,
        threads: SupportsIndex | None = None,
    ) -> Exploration:
        """Find every result up to isomorphism, and whether a run can fail, raise or never end.

        It follows every match, every rule of a set, both sides of every `or` and every outcome of
        a draw. A limit raises nothing, but gives an exploration that is not `complete`.

        Args:
            graph: The host, which is not changed.
            ordered_sets: Whether to follow only the rule of a set that `run` would take.
            root_reflecting: As for `run`.
            max_states: The most states to find.
            timeout: The most seconds to take.
            max_memory: The most bytes to take. By default, over a third of those that are free.
            threads: How many threads to use. By default, one for each core.
        """
        program, name, text = traceable(self._recipe, self._code)
        found = _native.Exploration(
            program,
            unwrap(graph),
            run_options(timeout=timeout, max_memory=max_memory, root_reflecting=root_reflecting),
            bool(ordered_sets),
            None if max_states is None else count("max_states", max_states),
            None if threads is None else count("threads", threads),
            _MOST_STEPS,
        )
        return Exploration(found, name, text)

    test = _testing.test
    growth = _growth.growth

    def explain(
        self,
        rule: str | None = None,
        graph: Graph | None = None,
        *,
        stage: Literal["words", "plan", "clif", "asm"] = "words",
        root_reflecting: bool = False,
        incremental: bool = True,
    ) -> str:
        """Tell how each rule searches, or only the one named, and what that costs.

        Args:
            rule: The name of a rule.
            graph: A host whose statistics guide the plans. By default, a typical one.
            stage: What to show: words, the matching IR, Cranelift's IR or machine code.
            root_reflecting: As for `run`.
            incremental: As for `run`.
        """
        options = run_options(root_reflecting=root_reflecting, incremental=incremental)
        host = None if graph is None else unwrap(graph)
        return _native.visible(self._code.explain(rule, host, stage, options))

    def why(self, rule: str, graph: Graph, *, root_reflecting: bool = False) -> str:
        """Tell why a rule has no match in a graph, or else where it has one."""
        options = run_options(root_reflecting=root_reflecting)
        return _native.visible(self._code.why(rule, unwrap(graph), options))

    @property
    def rules(self) -> dict[str, Rule]:
        """Every rule by its name, in written order."""
        code = self._code
        declared = code.declarations()
        return {name: Rule(code, name, text) for name, text, is_rule, _ in declared if is_rule}

    def draw(self, format: Literal["svg", "tikz"] = "svg") -> str:
        """Return a picture of all the rules."""
        return draw_rules(self._code, list(self.rules), format)

    @property
    def _code(self) -> _native.Program:
        # At a fork, another thread may have held the lock under which a rule is compiled.
        if self._process != os.getpid():
            self._become(self._recipe, build_once(self._recipe))
        return self._built

    def _become(self, recipe: Recipe, built: _native.Program) -> None:
        self._recipe, self._built, self._process = recipe, built, os.getpid()

    def __getstate__(self) -> tuple[Any, ...]:
        return tuple(self._recipe)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        recipe = Recipe(*state)
        self._become(recipe, build_once(recipe))

    def __str__(self) -> str:
        whole, definitions, _ = self._recipe
        return whole[1] if whole and not definitions else as_one_text(self._code)

    def __repr__(self) -> str:
        return f"<Program of {counted(len(self.rules), 'rule')}>"

    def _repr_svg_(self) -> str | None:
        return self.draw() if 0 < len(self.rules) <= _MOST_RULES_DRAWN else None


def _made(recipe: Recipe, built: _native.Program) -> Program:
    program = Program.__new__(Program)
    program._become(recipe, built)
    return program
