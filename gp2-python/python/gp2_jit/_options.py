"""The options of a run, checked."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable
from typing import Any, SupportsIndex, TypedDict

from gp2_jit import _native

# A century is as good as no limit, and can still be added to a clock.
_LONGEST_TIMEOUT = 3.2e9
_LARGEST = 2**64 - 1


class RunOptions(TypedDict, total=False):
    """The options that `Program.run` describes."""

    seed: SupportsIndex | None
    timeout: float | None
    max_memory: float | None
    root_reflecting: bool
    incremental: bool
    random_matches: bool


def run_options(
    seed: SupportsIndex | None = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    root_reflecting: bool = False,
    incremental: bool = True,
    diagnose: bool = True,
    random_matches: bool = False,
) -> _native.Options:
    """Check the options, and draw a seed if there is none."""
    if seed is None:
        # Any generator in memory would give the same seeds in every child of a fork.
        seed = int.from_bytes(os.urandom(8), "little")
    elif not 0 <= (seed := operator.index(seed)) <= _LARGEST:
        raise ValueError(f"seed must be from 0 to 2**64 - 1, not {seed}")
    if timeout is not None:
        if not timeout > 0:
            raise ValueError(f"timeout must be a number of seconds above zero, not {timeout}")
        timeout = min(timeout, _LONGEST_TIMEOUT)
    if max_memory is not None:
        if not max_memory >= 1:
            raise ValueError(f"max_memory must be a number of bytes above zero, not {max_memory}")
        max_memory = int(min(max_memory, _LARGEST))
    flags = map(bool, (root_reflecting, incremental, diagnose, random_matches))
    return _native.Options(seed, timeout, max_memory, *flags)


def focus(
    options: _native.Options,
    graph: _native.Graph,
    start: SupportsIndex | None,
    rules: Iterable[str] | str,
    nodes: Iterable[Any],
) -> _native.Options:
    """Check the arguments that choose the steps of a trace, and add them to the options."""
    if isinstance(nodes, str) or not isinstance(nodes, Iterable):
        raise TypeError(f"nodes must be a list of keys, such as [{nodes!r}]")
    names = [rules] if isinstance(rules, str) else list(rules)
    return options.focused(0 if start is None else count("start", start), names, graph, list(nodes))


def count(name: str, value: SupportsIndex) -> int:
    """Check an argument that is a limit on a number of things."""
    if (number := operator.index(value)) < 1:
        raise ValueError(f"{name} must be above zero, not {number}")
    return min(number, _LARGEST)
