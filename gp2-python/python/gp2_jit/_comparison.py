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


def compare(first: Graph, second: Graph) -> Comparison:
    """Tell whether two graphs are the same but for their keys and the order of their items.

    Labels, marks, roots, directions and the number of parallel edges all count.
    """
    difference = _native.difference(unwrap(first), unwrap(second))
    return Comparison(difference is None, difference and _native.visible(difference))
