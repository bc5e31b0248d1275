"""A host graph."""

from __future__ import annotations

import os
import sys
from array import array
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from types import EllipsisType
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeVar, final, overload

from gp2_jit import _files, _native, _networkx
from gp2_jit._display import counted, html_table
from gp2_jit._errors import GraphError, warn_of
from gp2_jit._files import Columns, FilePath
from gp2_jit._items import Edge, LabelLike, Mark, Node
from gp2_jit._networkx import LabelName, LabelNames

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

_NetworkX = TypeVar("_NetworkX", bound="nx.Graph[Any]")
_EMPTY: LabelLike = []

# Beyond these a notebook shows a summary, as a picture would be slow to make and hard to read.
_MOST_NODES_DRAWN = 200
_MOST_EDGES_DRAWN = 600
_ROWS_IN_SUMMARY = 5


@final
class Graph:
    """A directed graph with labelled nodes and edges, which may be parallel or loops.

    A node is known by its *key*, which is any hashable value but None. It keeps that key through
    every run, and a node that a rule makes gets a number that is not a key yet.

    As in NetworkX, `len`, `in` and `for` are about the keys. `graph[key]` is a `Node`, and
    `str(graph)` is GP 2 text. Two graphs are equal if they have the same nodes under the same keys
    and the same edges, in any order.
    """

    __slots__ = ("__weakref__", "_host")

    def __init__(self) -> None:
        """Make a graph without nodes."""
        self._host = _native.Graph()

    # Files and text

    @classmethod
    def read(
        cls,
        path: FilePath,
        format: str | None = None,
        *,
        source: str | int | None = None,
        target: str | int | None = None,
        separator: str | None = None,
        label: Columns = None,
        node_label: Columns = None,
        nodes: FilePath | None = None,
        keep_attributes: bool = False,
        scale: int | None = None,
        round: bool = False,
        nth: int | None = None,
    ) -> Graph:
        """Read a file in any format that the command reads, packed with gzip or not.

        The keys are the nodes' GP 2 ids: an `int` for a number, and otherwise a `str`. What had to
        be guessed or left out is told in an `InputWarning`.

        Args:
            path: The file.
            format: A name that `--from` takes, such as "gp2", "graphml" or "csv". By default the
                file's first lines and its extension decide.
            source: The column of a table that holds the sources, by name or by number from 1.
            target: The column that holds the targets.
            separator: The character between the cells of a table.
            label: The attribute or column that gives an edge its list, a list of several that do
                together, or 0 for none.
            node_label: The same for a node.
            nodes: A table with the id and the attributes of each node.
            keep_attributes: Whether the file's own ids become the keys, and `write` and `to_pandas`
                give all attributes back, also from the result of a run.
            scale: A power of ten by which numbers are multiplied, and divided again when written.
            round: Whether a number with more decimals than that is rounded, and not refused.
            nth: Which graph to read, from 1, where a file of graph6 or its kin holds many.

        Raises:
            GraphError: The file is not a valid graph.
            OSError: It cannot be read.
        """
        table = None if nodes is None else os.fsdecode(nodes)
        layout = (_text(source), _text(target), separator)
        labels = (_files.names(label), _files.names(node_label))
        reading = _files.Reading(
            format, *layout, *labels, table, keep_attributes, scale, round, nth
        )
        host, warnings = _native.read_graph(reading, path=os.fsdecode(path))
        warn_of(warnings)
        return wrap(host)

    @classmethod
    def parse(
        cls,
        text: str,
        format: str | None = None,
        *,
        source: str | int | None = None,
        target: str | int | None = None,
        separator: str | None = None,
        label: Columns = None,
        node_label: Columns = None,
        keep_attributes: bool = False,
        scale: int | None = None,
        round: bool = False,
        nth: int | None = None,
    ) -> Graph:
        """Read a text, as `read` does a file."""
        layout = (_text(source), _text(target), separator)
        labels = (_files.names(label), _files.names(node_label))
        reading = _files.Reading(format, *layout, *labels, None, keep_attributes, scale, round, nth)
        host, warnings = _native.read_graph(reading, text=text)
        warn_of(warnings)
        return wrap(host)

    def write(
        self, path: FilePath, format: str | None = None, *, nodes_out: FilePath | None = None
    ) -> None:
        """Write or draw the graph, in the format given or else in that of the extension.

        CSV and TSV hold the edges, and `nodes_out` names a second file for a table of the nodes. A
        name that ends in `.gz` is packed. A file is replaced only when all is written. The file
        that the graph was read from keeps its ids and attributes, as with `keep_attributes`.
        """
        format = format or _files.graph_format(path)
        host, warnings = _native.replacing(self._host, os.fsdecode(path))
        if nodes_out:
            host, more = _native.replacing(host, os.fsdecode(nodes_out))
            warnings += more
        text, more = _files.text_of(host, format, "beside" if nodes_out else "edges")
        warnings += more
        if nodes_out:
            if os.path.realpath(nodes_out) == os.path.realpath(path):
                raise ValueError("the nodes and the edges need two files")
            table, more = _files.text_of(host, _files.table_format(nodes_out), "nodes")
            _files.write_whole(nodes_out, table)
            warnings += more
        _files.write_whole(path, text)
        warn_of(dict.fromkeys(warnings))

    def to_text(self, format: str = "gp2") -> str:
        """Return the graph in a format that `write` takes, such as "dot", "csv" or "svg"."""
        text, warnings = _files.text_of(self._host, format)
        warn_of([] if format == "gp2" else warnings)
        return text.decode()

    # pandas

    @classmethod
    def from_pandas(
        cls,
        edges: pd.DataFrame,
        nodes: pd.DataFrame | None = None,
        *,
        source: Hashable = "source",
        target: Hashable = "target",
        id: Hashable = "id",
        label: LabelName = None,
        node_label: LabelName = None,
        keep_attributes: bool = True,
        scale: int | None = None,
        round: bool = False,
    ) -> Graph:
        """Make a graph from a frame with a row for each edge, and perhaps one for the nodes.

        A column `mark` of marks and a column `root` of truth values are taken too.

        Args:
            edges: The edges. Their ends are keys, and need no row in `nodes`.
            nodes: The nodes.
            source: The column or level of the index that holds the sources.
            target: The one that holds the targets.
            id: The one that holds the keys of the nodes. Without a column `id`, the index does.
            label: The column that gives an edge its list, or a list of columns that do together.
                By default it is the first that there is of `label`, `weight`, `name` and `value`.
            node_label: The same for a node.
            keep_attributes: Whether `to_pandas` and `write` give all columns back, also from the
                result of a run.
            scale: A power of ten by which numbers are multiplied, and divided again in `to_pandas`.
            round: Whether a number with more decimals than that is rounded, and not refused.

        Raises:
            GraphError: A column is not there, an id is missing or repeated, or GP 2 cannot hold a
                value.
        """
        import pandas as pd

        from gp2_jit import _pandas

        if nodes is None:
            nodes = pd.DataFrame(columns=[id])
        of_nodes = _pandas.layout(nodes, "nodes", [id], _listed(node_label))
        of_edges = _pandas.layout(edges, "edges", [source, target], _listed(label))
        scale = 1 if round and scale is None else scale
        host, warnings = _pandas.read(of_nodes, of_edges, scale, round, keep_attributes)
        warn_of(warnings)
        return wrap(host)

    def to_pandas(
        self, *, label: Columns = None, node_label: Columns = None, scale: int | None = None
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Return a frame of the nodes and a frame of the edges.

        They have the columns `id`, or `source` and `target`, and where needed `label`, `mark` and
        `root`. A graph that has kept its attributes gives those back instead, with the atoms of
        each list in the columns that they came from.

        Args:
            label: Columns for the atoms of an edge's list, if it has no others.
            node_label: The same for a node.
            scale: A power of ten by which numbers are divided, if not the one that they were read
                with.
        """
        from gp2_jit import _pandas

        names = (_files.names(node_label) or [], _files.names(label) or [])
        nodes, edges, warnings = _pandas.write(self._host, names, scale)
        warn_of(warnings)
        return nodes, edges

    # NetworkX

    @classmethod
    def from_networkx(
        cls,
        graph: nx.Graph[Any],
        *,
        label: LabelName = "label",
        node_label: LabelName = None,
        edge_label: LabelName = None,
        both_directions: bool = False,
    ) -> Graph:
        """Convert a NetworkX graph of any class, with its keys and its parallel edges.

        The attributes `label`, `mark` and `root` are taken. All others are left out.

        Args:
            graph: The graph, which is not changed.
            label: The attribute that holds labels, or None to take none. The values of a list
                of attributes make one list, in which a missing one is an empty string.
            node_label: Another attribute for those of the nodes.
            edge_label: Another attribute for those of the edges, such as "weight".
            both_directions: Whether an undirected edge that is no loop becomes two opposite edges.
                By default it becomes one, which a rule matches with a `(B)` edge.

        Raises:
            GraphError: An item has a label, a mark or a root that GP 2 cannot hold.
        """
        names = LabelNames.choose(label, node_label, edge_label)
        return wrap(_networkx.read(graph, names, both_directions))

    @overload
    def to_networkx(
        self,
        create_using: None = None,
        *,
        label: LabelName = "label",
        node_label: LabelName = None,
        edge_label: LabelName = None,
    ) -> nx.MultiDiGraph[Any]: ...

    @overload
    def to_networkx(
        self,
        create_using: type[_NetworkX] | _NetworkX,
        *,
        label: LabelName = "label",
        node_label: LabelName = None,
        edge_label: LabelName = None,
    ) -> _NetworkX: ...

    def to_networkx(
        self,
        create_using: type[nx.Graph[Any]] | nx.Graph[Any] | None = None,
        *,
        label: LabelName = "label",
        node_label: LabelName = None,
        edge_label: LabelName = None,
    ) -> Any:
        """Convert to a NetworkX graph, by default a `MultiDiGraph`.

        `create_using` is another class, or an empty graph that is filled and returned.

        An item has the attribute `label` unless its list is empty, `mark` if it is marked, and
        `root` if it is a root. Labels can go under other names, as in `from_networkx`. A list
        that does not fit a list of names goes under `label`.

        Raises:
            GraphError: The class of `create_using` cannot keep two parallel edges apart.
        """
        names = LabelNames.choose(label, node_label, edge_label)
        return _networkx.write(self._host, names, create_using)

    # Arrays

    @classmethod
    def from_arrays(
        cls,
        sources: Iterable[SupportsIndex],
        targets: Iterable[SupportsIndex],
        weights: Iterable[SupportsIndex] | None = None,
        *,
        nodes: int | Iterable[SupportsIndex] | None = None,
        labels: Iterable[SupportsIndex] | None = None,
    ) -> Graph:
        """Make a graph from arrays of integers, with an edge for each position in them.

        Arrays of NumPy, pandas and the module `array` are read whole, without a Python object for
        each edge. Any other iterable works too, but only `nodes` can be a mapping.

        Args:
            sources: The key of the node that each edge leaves.
            targets: The key of the node that it enters.
            weights: Its label. By default edges have none.
            nodes: The keys of all nodes, or a number `n` for `range(n)`. By default they are those
                that the edges mention, in ascending order.
            labels: The label of each of those nodes. By default nodes have none.

        Raises:
            GraphError: An element is no integer or no node, an array is a mapping, or the lengths
                differ.
        """
        arrays = {"sources": sources, "targets": targets, "weights": weights, "labels": labels}
        for name, given in arrays.items():
            if isinstance(given, Mapping):
                advice = ", and its keys as nodes" if name == "labels" else ""
                raise GraphError(f"{name} is a mapping and not an array; pass its values(){advice}")
        if nodes is not None and not isinstance(nodes, Iterable):
            nodes = range(nodes)
        return wrap(_native.from_arrays(sources, targets, weights, nodes, labels))

    def to_arrays(
        self, *, by_position: bool = False, default: int | None = None
    ) -> tuple[array[int], array[int], array[int] | None]:
        """Return the sources, the targets and the weights of the edges, as 64-bit integers.

        The weights are None if there are edges, but none has a label. `numpy.asarray` takes each
        array without a copy.

        Args:
            by_position: Whether a node stands for its position in `list(graph)`, not for its key.
            default: The weight of an edge without a label.

        Raises:
            GraphError: A key or a label that is needed is not an integer.
        """
        sources, targets, weights = _native.edge_arrays(self._host, by_position, default)
        weight_array = None if weights is None else array("q", weights)
        return array("q", sources), array("q", targets), weight_array

    def node_arrays(
        self, *, by_position: bool = False, default: int | None = None
    ) -> tuple[array[int], array[int]]:
        """Return the keys and the labels of the nodes, as `to_arrays` does for the edges."""
        keys, labels = _native.node_arrays(self._host, by_position, default)
        return array("q", keys), array("q", labels)

    # Looking

    @property
    def node_count(self) -> int:
        """How many nodes there are."""
        return self._host.node_count()

    @property
    def edge_count(self) -> int:
        """How many edges there are."""
        return self._host.edge_count()

    def nodes(self) -> list[Node]:
        """Return the nodes, in the order in which they are written."""
        return list(map(Node._make, self._host.nodes(sys.maxsize)))

    def edges(self) -> list[Edge]:
        """Return the edges, in the order in which they are written."""
        return list(map(Edge._make, self._host.edges(sys.maxsize)))

    def out_edges(self, key: Hashable) -> list[Edge]:
        """Return the edges that leave a node, in no set order."""
        return list(map(Edge._make, self._host.out_edges(key)))

    def in_edges(self, key: Hashable) -> list[Edge]:
        """Return the edges that enter a node, in no set order."""
        return list(map(Edge._make, self._host.in_edges(key)))

    def __len__(self) -> int:
        return self._host.node_count()

    def __iter__(self) -> Iterator[Any]:
        return iter(self._host.keys())

    def __contains__(self, key: object) -> bool:
        return self._host.has_node(key)

    def __getitem__(self, key: Hashable) -> Node:
        return Node._make(self._host.node(key))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Graph):
            return NotImplemented
        is_same_size = (self.node_count, self.edge_count) == (other.node_count, other.edge_count)
        return (
            is_same_size
            and _bag(self.nodes()) == _bag(other.nodes())
            and _bag(self.edges()) == _bag(other.edges())
        )

    # Changing

    def add_node(
        self, key: Hashable = None, label: LabelLike = _EMPTY, mark: Mark = None, root: bool = False
    ) -> Any:
        """Add a node and return its key, which by default is an unused number.

        Raises:
            GraphError: The key is taken, or GP 2 cannot hold the label or the mark.
        """
        return self._host.add_node(key, label, mark, root)

    def add_edge(
        self, source: Hashable, target: Hashable, label: LabelLike = _EMPTY, mark: Mark = None
    ) -> None:
        """Add an edge, and each of its ends that is not there yet."""
        self._host.add_edge(source, target, label, mark)

    def update_node(
        self,
        key: Hashable,
        label: LabelLike | EllipsisType = ...,
        mark: Mark | EllipsisType = ...,
        root: bool | EllipsisType = ...,
    ) -> None:
        """Give a node another label, mark or rootedness. What is not given stays."""
        old = self[key]
        self._host.set_node(
            key,
            old.label if label is ... else label,
            old.mark if mark is ... else mark,
            old.root if root is ... else root,
        )

    def remove_node(self, key: Hashable) -> None:
        """Remove a node and its edges."""
        self._host.remove_node(key)

    def remove_edge(
        self,
        source: Hashable,
        target: Hashable,
        label: LabelLike | EllipsisType = ...,
        mark: Mark | EllipsisType = ...,
    ) -> None:
        """Remove one edge from `source` to `target`, which has the label and the mark if given.

        Raises:
            KeyError: There is no such edge.
        """
        wanted = {name: it for name, it in (("label", label), ("mark", mark)) if it is not ...}
        self._host.remove_edge(source, target, **wanted)

    # Copying and showing

    def copy(self) -> Graph:
        """Return a copy, which costs nothing until one of the two is changed."""
        return wrap(self._host.copy())

    __copy__ = copy

    def __getstate__(self) -> tuple[Any, ...]:
        return _native.pack(self._host)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._host = _native.unpack(*state)

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        return (
            f"<Graph of {counted(self.node_count, 'node')} and {counted(self.edge_count, 'edge')}>"
        )

    def _is_drawn(self) -> bool:
        return 0 < self.node_count <= _MOST_NODES_DRAWN and self.edge_count <= _MOST_EDGES_DRAWN

    def _repr_svg_(self) -> str | None:
        return self.to_text("svg") if self._is_drawn() else None

    def _repr_html_(self) -> str | None:
        if self._is_drawn() or not self:
            return None
        nodes, edges = self._host.nodes(_ROWS_IN_SUMMARY), self._host.edges(_ROWS_IN_SUMMARY)
        return (
            f"<p>A graph of {counted(self.node_count, 'node')} and "
            f"{counted(self.edge_count, 'edge')}, of which these are the first.</p>"
            + html_table(Node._fields, (map(repr, node) for node in nodes))
            + (html_table(Edge._fields, (map(repr, edge) for edge in edges)) if edges else "")
        )


def wrap(host: _native.Graph) -> Graph:
    """Return the `Graph` that stands for a native one."""
    graph = Graph.__new__(Graph)
    graph._host = host
    return graph


def unwrap(graph: Graph) -> _native.Graph:
    """Return the native graph of an argument that should be a `Graph`."""
    if isinstance(graph, Graph):
        return graph._host
    raise TypeError(
        f"expected a gp2_jit.Graph, not {type(graph).__module__}.{type(graph).__qualname__}; "
        "make one with Graph.from_networkx, Graph.read or Graph.parse"
    )


def _text(column: str | int | None) -> str | None:
    return None if column is None else str(column)


def _listed(name: LabelName) -> list[Hashable] | None:
    return name if name is None or isinstance(name, list) else [name]


def _bag(items: Iterable[Node | Edge]) -> Counter[tuple[Any, ...]]:
    return Counter(tuple(tuple(it) if type(it) is list else it for it in item) for item in items)
