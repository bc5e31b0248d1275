"""Conversions from and to arrays."""

from __future__ import annotations

import ctypes
import re
import tracemalloc
from array import array
from collections.abc import Callable
from typing import Any

import numpy as np
import pytest

import gp2_jit as gp2
from support import example


class Column:
    """Like a column of pandas, it has no buffer of its own."""

    def __init__(self, numbers: list[int]) -> None:
        self.numbers = numbers

    def __array__(self) -> Any:
        return np.array(self.numbers)


def of_type(name: str) -> Callable[[list[int]], Any]:
    return lambda numbers: np.array(numbers, name)


@pytest.mark.parametrize(
    "make",
    [
        *(list, iter, bytes, Column),
        *map(of_type, ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", ">i4", "<i4", "O"]),
        lambda numbers: array("l", numbers),
        lambda numbers: (ctypes.c_int * len(numbers))(*numbers),
        lambda numbers: np.array([[0, number] for number in reversed(numbers)])[::-1, 1],
    ],
)
def test_any_array_of_integers_is_read(make: Callable[[list[int]], Any]) -> None:
    columns = [[9, 9, 2, 2], [2, 2, 100, 2], [5, 5, 0, 127]]
    graph = gp2.Graph.from_arrays(*map(make, columns))
    assert list(graph) == [2, 9, 100]
    assert graph.to_arrays() == tuple(array("q", column) for column in columns)


def test_the_ends_of_the_range_survive() -> None:
    extremes = array("q", [-(2**63), -1, 2**63 - 1])
    assert gp2.Graph.from_arrays(extremes, extremes, extremes).to_arrays() == (extremes,) * 3
    narrow = np.array([-1], "i1")
    assert gp2.Graph.from_arrays(narrow, narrow, narrow).edges() == [(-1, -1, -1, None)]


def test_no_edges_give_empty_arrays() -> None:
    graph = gp2.Graph.from_arrays(np.array([]), [], nodes=2)
    assert (list(graph), graph.to_arrays()) == ([0, 1], (array("q"),) * 3)


def test_components_need_only_arrays() -> None:
    graph = gp2.Graph.from_arrays([4, 1], [3, 0], nodes=range(5), labels=range(10, 15))
    result = example("components")[0].run(graph)
    assert result.node_arrays() == (array("q", range(5)), array("q", [10, 10, 12, 13, 13]))
    assert result.to_arrays() == (array("q", [4, 1]), array("q", [3, 0]), None)


def test_other_keys_and_missing_labels_need_a_word() -> None:
    graph = gp2.Graph.parse("[ (a, 1) (b, empty) | (0, b, a, 3) (1, a, a, empty) ]")
    with pytest.raises(gp2.GraphError, match=r"node 'a' is no integer.* by_position=True"):
        graph.to_arrays()
    with pytest.raises(gp2.GraphError, match="edge 'a' -> 'a' has no label; pass a default"):
        graph.to_arrays(by_position=True)
    edges = graph.to_arrays(by_position=True, default=-1)
    assert np.array(edges).tolist() == [[1, 0], [0, 0], [3, -1]]
    assert np.array(graph.node_arrays(by_position=True, default=-1)).tolist() == [[0, 1], [1, -1]]
    graph.update_node("b", "x")
    with pytest.raises(gp2.GraphError, match="node 'b' has the label 'x', but an array"):
        graph.node_arrays(by_position=True, default=-1)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"targets": [1]}, "targets has the length 1, but sources has the length 2"),
        ({"weights": array("d", [1, 2])}, "weights[0] is 1.0, but it must be an int, not float"),
        ({"weights": np.ma.masked_equal([1, 9], 9)}, "weights[1] is masked"),
        ({"weights": [1, True]}, "weights[1] is True"),
        ({"weights": array("Q", [0, 2**63])}, "but a GP 2 integer has only 64 bits"),
        ({"sources": np.eye(2, dtype=int)}, "sources[0] is array([1, 0])"),
        ({"nodes": [0, 1]}, "targets[1] is 2, which is not in nodes"),
        ({"nodes": [0, 1, 2, 1]}, "nodes has 1 twice"),
        ({"labels": [0]}, "labels has the length 1, but nodes has the length 3"),
    ],
)
def test_a_bad_array_is_named(given: dict[str, Any], message: str) -> None:
    arrays: dict[str, Any] = {"sources": [0, 1], "targets": [1, 2], **given}
    with pytest.raises(gp2.GraphError, match=re.escape(message)):
        gp2.Graph.from_arrays(**arrays)


def test_no_object_is_made_for_an_edge() -> None:
    class Whole(array):  # type: ignore[type-arg]
        def __iter__(self) -> Any:
            raise AssertionError("it was read one element at a time")

    count = 100_000
    column = Whole("q", (1000 + edge % 1000 for edge in range(count)))
    tracemalloc.start()
    columns = gp2.Graph.from_arrays(column, column, column).to_arrays()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert columns == (column,) * 3
    # Three arrays and the bytes that they were made from. An `int` would take 28 bytes more.
    assert peak < 7 * 8 * count


@pytest.mark.parametrize("name", ["sources", "targets", "weights", "labels"])
def test_the_keys_of_a_mapping_are_not_taken_for_its_values(name: str) -> None:
    arrays: dict[str, Any] = {"sources": [0], "targets": [0], name: {0: 10}}
    with pytest.raises(gp2.GraphError, match=rf"{name} is a mapping .* pass its values\(\)"):
        gp2.Graph.from_arrays(**arrays)


def test_a_mapping_gives_nodes_and_its_values_their_labels() -> None:
    given = {3: 10, 0: 20}
    graph = gp2.Graph.from_arrays([0], [3], nodes=given, labels=given.values())
    assert {node.key: node.label for node in graph.nodes()} == given
