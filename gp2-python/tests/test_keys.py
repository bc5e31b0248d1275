"""A node keeps its key, whatever that is, and no new node takes one."""

from __future__ import annotations

import copy
import enum
import gc
import pickle
import random
import weakref
from collections.abc import Callable, Hashable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np
import pytest

import gp2_jit as gp2
from support import SKIP, SPROUT, labels


class Colour(enum.Enum):
    """Keys that equal nothing else."""

    RED = 1
    BLUE = 2


KEYS: list[Hashable] = [
    *("São Paulo", "sao_paulo", "Sao Paulo", "sao_paulo_4", "york", "York", "", " ", "\ud800"),
    *(0, "0", "00", 7, "7", "n7", -7, 2**63, 2**64, str(2**64), 10**5000, 10**17 - 1, 10**17),
    *(True, 2.0, 2.5, Fraction(3), Decimal(4), 5 + 0j, np.int64(6), np.uint64(2**62)),
    *((0, 1), (0, (1,)), (), frozenset({1}), b"york", np.str_("leeds"), Colour.RED, Colour.BLUE),
]


def through_session(graph: gp2.Graph) -> gp2.Graph:
    session = gp2.Session(graph, SPROUT)
    session.run()
    session.undo()
    return session.graph


@pytest.mark.parametrize(
    "journey",
    [
        SKIP.run,
        copy.copy,
        copy.deepcopy,
        through_session,
        lambda graph: pickle.loads(pickle.dumps(graph)),
        lambda graph: gp2.Graph.from_networkx(graph.to_networkx()),
    ],
)
def test_keys_come_back_with_their_types(journey: Callable[[gp2.Graph], gp2.Graph]) -> None:
    graph = gp2.Graph()
    for place, key in enumerate(KEYS):
        graph.add_node(key, place)
    after = journey(graph)
    assert [after[key].label for key in KEYS] == list(range(len(KEYS)))
    assert list(map(type, after)) == list(map(type, KEYS))


@pytest.mark.parametrize("seed", range(20))
def test_new_nodes_take_no_key_of_the_host(seed: int) -> None:
    draw = random.Random(seed)
    keys = draw.sample(KEYS, draw.randrange(1, len(KEYS)))
    doomed = set(keys[::3])
    theirs: nx.DiGraph[Hashable] = nx.DiGraph()
    theirs.add_nodes_from((key, {"mark": "blue" if key in doomed else None}) for key in keys)
    result: Any = SPROUT.run(gp2.Graph.from_networkx(theirs)).to_networkx()
    new = {key for key, mark in result.nodes(data="mark") if mark == "red"}
    assert len(new) == len(keys) - len(doomed)
    assert new.isdisjoint(keys)
    assert set(result) - new == set(keys) - doomed


@pytest.mark.parametrize("key", [False, 0.0, Fraction(0), Decimal(0), np.int8(0), np.float32(0)])
def test_a_key_that_equals_a_number_is_that_number(key: Any) -> None:
    graph = gp2.Graph()
    graph.add_node(key)
    assert 0 in graph
    assert graph.add_node() != 0
    with pytest.raises(gp2.GraphError, match="has node 0 already"):
        graph.add_node(0)


def test_an_id_is_not_the_key_that_it_stands_for() -> None:
    graph = gp2.Graph()
    graph.add_edge("São Paulo", (0, 1))
    assert (
        str(graph) == "[ (sao_paulo, empty)\n  (n0_1, empty) |\n  (0, sao_paulo, n0_1, empty) ]\n"
    )
    assert "sao_paulo" not in graph


def test_copies_do_not_share_later_keys() -> None:
    first = gp2.Graph()
    first.add_node("Leeds", 0)
    second = first.copy()
    first.add_node("York", 1)
    second.add_node("york", 2)
    second.remove_node("Leeds")
    assert labels(first) == {"Leeds": 0, "York": 1}
    assert labels(second) == {"york": 2}


def test_the_key_of_a_deleted_node_is_free_again() -> None:
    graph = gp2.Graph()
    graph.add_node("York", mark="blue")
    result = SPROUT.run(graph)
    assert "York" not in result
    result.add_node("york", 1)
    result.add_node("York", 2)
    assert labels(result) == {"york": 1, "York": 2}


def test_objects_are_keys_by_identity_and_their_cycles_are_collected() -> None:
    class Town:
        graph: gp2.Graph

    towns, graph = [Town() for _ in range(3)], gp2.Graph()
    for town in towns:
        graph.add_node(town)
        town.graph = graph
    assert list(SKIP.run(graph)) == towns
    alive = weakref.ref(town)
    del towns, town, graph
    gc.collect()
    assert alive() is None


def test_what_cannot_be_a_key_adds_nothing() -> None:
    graph = gp2.Graph()
    with pytest.raises(TypeError, match="unhashable"):
        graph.add_edge(1, [2])  # type: ignore[arg-type]
    with pytest.raises(gp2.GraphError, match="None cannot be the key"):
        graph.add_edge(1, None)
    assert len(graph) == 0
