"""The checks and choices around a conversion from or to NetworkX, which is imported only here."""

from __future__ import annotations

import gc
from collections.abc import Hashable
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

from gp2_jit import _native
from gp2_jit._errors import warn_of

LabelName: TypeAlias = Hashable | list[Any]
"""An attribute, or a list of those whose values make one list together."""


class LabelNames(NamedTuple):
    """The attributes that hold the labels of nodes and of edges, if any do."""

    node: LabelName
    edge: LabelName

    @classmethod
    def choose(cls, both: LabelName, node: LabelName, edge: LabelName) -> LabelNames:
        """Take the name for both, where there is none for the one kind."""
        names = (both if name is None else name for name in (node, edge))
        return cls(*(it[0] if isinstance(it, list) and len(it) == 1 else it for it in names))


def _each(name: LabelName) -> list[Hashable]:
    return name if isinstance(name, list) else [name]


def read(graph: Any, names: LabelNames, both_directions: bool) -> _native.Graph:
    """Convert a NetworkX graph, and warn of labels that were probably meant but not found."""
    if not hasattr(graph, "adjacency"):
        raise TypeError(f"expected a NetworkX graph, not {type(graph).__name__}")
    converted = _native.from_networkx(graph, names, both_directions)
    warn_of(_doubts(graph, names), depth=2)
    return converted


def _doubts(graph: Any, names: LabelNames) -> list[str]:
    def is_absent(name: Hashable) -> bool:
        nodes = graph.nodes(data=True) if name in _each(names.node) else ()
        edges = graph.edges(data=True) if name in _each(names.edge) else ()
        # Unlike `len`, a first step costs the view of the edges nothing.
        has_items = any(True for _ in chain(nodes, edges))
        return has_items and not any(name in item[-1] for item in chain(edges, nodes))

    named = dict.fromkeys(
        name for each in names for name in _each(each) if name not in (None, "label")
    )
    doubts = [f"nothing has the attribute {name!r}" for name in named if is_absent(name)]
    if names.edge == "label":
        first_edge = next((edge[-1] for edge in graph.edges(data=True)), ())
        if "weight" in first_edge and "label" not in first_edge:
            doubts.append(
                "the weights of the edges were left out; pass edge_label='weight' to make them "
                "the labels, or label=None to take no labels but those that are named"
            )
    return doubts


def write(graph: _native.Graph, names: LabelNames, wanted: Any) -> Any:
    """Convert to a NetworkX graph of the wanted class, or fill the wanted graph."""
    try:
        import networkx as nx
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError("to_networkx needs NetworkX", name="networkx") from error

    if isinstance(wanted, nx.Graph) and len(wanted) > 0:
        raise TypeError("create_using must be a class or an empty graph, but this one has nodes")
    is_instance = isinstance(wanted, nx.Graph)
    kind = nx.MultiDiGraph if wanted is None else type(wanted) if is_instance else wanted
    if not (isinstance(kind, type) and issubclass(kind, nx.Graph)):
        raise TypeError(f"create_using must be a class such as networkx.DiGraph, not {wanted!r}")
    if "mark" in _each(names.node) + _each(names.edge) or "root" in _each(names.node):
        raise ValueError("a label cannot share its attribute with the mark or the root")
    plain_classes = (nx.MultiDiGraph, nx.MultiGraph, nx.DiGraph, nx.Graph)
    plain = next(base for base in plain_classes if issubclass(kind, base))
    converted: Any = plain()
    # The collector would walk the new dictionaries again and again, and none of them is garbage.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        _native.to_networkx(graph, converted, names)
    finally:
        if was_collecting:
            gc.enable()
    if is_instance:
        wanted.update(converted)
        return wanted
    return converted if kind is plain else kind(converted)
