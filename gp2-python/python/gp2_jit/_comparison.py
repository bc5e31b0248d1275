"""Whether two graphs are the same up to isomorphism."""

from __future__ import annotations

from typing import NamedTuple

from gp2_jit import _native
from gp2_jit._graph import Graph, unwrap


class Comparison(NamedTuple):
    """What `compare` found. It is true if the graphs are the same.

    Attributes:
        same: Whether they are isomorphic.
        difference: If not, one way in which they differ, in words that may change.
    """

    same: bool
    difference: str | None

    def __bool__(self) -> bool:
        return self.same


def compare(first: Graph, second: Graph, *, undirected: bool = False) -> Comparison:
    """Tell whether two graphs are the same but for their keys and the order of their items.

    Labels, marks, roots, directions and the number of parallel edges all count. With `undirected`,
    directions do not, and a difference is told as if each edge ran both ways.
    """
    one, other = unwrap(first), unwrap(second)
    if undirected:
        one, other = one.with_reversed_edges(), other.with_reversed_edges()
    difference = _native.difference(one, other)
    return Comparison(difference is None, difference and _native.visible(difference))
