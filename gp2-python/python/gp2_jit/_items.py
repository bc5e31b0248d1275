"""Labels, and the copies of nodes and edges that a graph hands out."""

from __future__ import annotations

from typing import Any, Literal, NamedTuple, SupportsIndex, TypeAlias

Label: TypeAlias = int | str | list[int | str]
"""A GP 2 list. One of a single atom is that atom, and `empty` is `[]`."""

Mark: TypeAlias = Literal["red", "green", "blue", "grey", "dashed"] | None
"""The colour of an item, or None if it is unmarked. Only an edge can be dashed."""

# A list is invariant, so `list[int | str]` would turn away a `list[int]`.
LabelLike: TypeAlias = SupportsIndex | str | list[Any]


class Node(NamedTuple):
    """A node, as it was when it was asked for."""

    key: Any
    label: Label
    mark: Mark
    root: bool


class Edge(NamedTuple):
    """An edge, as it was when it was asked for. Its ends are the keys of nodes."""

    source: Any
    target: Any
    label: Label
    mark: Mark
