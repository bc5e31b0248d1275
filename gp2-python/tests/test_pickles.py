"""A pickle holds all of a graph, and one that an earlier version wrote still opens."""

from __future__ import annotations

import pickle
from collections.abc import Hashable
from pathlib import Path

import pytest

import gp2_jit as gp2
from support import SPROUT


@pytest.mark.parametrize(
    ("kept", "gone"),
    [
        ([], []),
        ([], [0]),
        ([0, 1], [2, 9]),
        ([5], [2]),
        (["york", (0, 1)], [7.0]),
        ([10**17 + 1], [10**17 - 1, 10**17, 10**17 + 2]),
    ],
)
def test_a_new_node_gets_the_same_key_after_a_pickle(
    kept: list[Hashable], gone: list[Hashable]
) -> None:
    graph = gp2.Graph()
    for key in kept + gone:
        graph.add_node(key)
    for key in gone:
        graph.remove_node(key)
    twin = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(graph))))
    assert str(twin) == str(graph)
    assert set(SPROUT.run(twin)) == set(SPROUT.run(graph))
    assert [twin.add_node() for _ in range(3)] == [graph.add_node() for _ in range(3)]


def test_the_key_of_a_node_that_a_rule_deleted_is_not_given_out_after_a_pickle() -> None:
    result = SPROUT.run(gp2.Graph.parse("[ (0, 1 # green) (8, 2 # blue) | ]"))
    assert pickle.loads(pickle.dumps(result)).add_node() == result.add_node() == 9


def test_a_pickle_without_the_next_number_opens() -> None:
    # Commit d7fb33c wrote this file. It must never be written anew.
    graph, program, failure = pickle.loads((Path(__file__).parent / "old.pickle").read_bytes())
    assert graph.nodes() == [
        ("a", [1, "é"], "red", True),
        (7, 5, None, False),
        ("São Paulo", [], None, False),
        ((0, 1), [], None, False),
    ]
    assert graph.edges() == [("São Paulo", (0, 1), [5, "km"], "dashed"), (7, 7, [], None)]
    assert '"x": 1.5, "y": -2.0' in graph.to_text("json")
    assert program.run(graph)[7].label == 6
    assert graph.add_node() == 8
    assert (failure.rule, failure.reasons) == ("inc", ["a reason"])
