"""Conversions from and to NetworkX."""

from __future__ import annotations

import gc
import json
import random
import subprocess
import sys
from typing import Any

import networkx as nx
import pytest

import gp2_jit as gp2
from support import example, labels

CLASSES: list[Any] = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]


def random_graph(kind: Any, seed: int) -> Any:
    """Return a graph with loops, and with parallel edges if it can have them."""
    draw = random.Random(seed)

    def attributes(*more: dict[str, Any]) -> dict[str, Any]:
        label: Any = draw.choice(
            [{}, {"label": draw.randrange(9)}, {"label": "5"}, {"label": [1, "a"]}]
        )
        return {**label, **draw.choice([{}, {"mark": "red"}, *more])}

    keys, graph = [0, 5, "a", "B", (1, 2), -1], kind()
    graph.add_nodes_from((key, attributes({"root": True})) for key in draw.sample(keys, len(keys)))
    for _ in range(25):
        graph.add_edge(draw.choice(keys), draw.choice(keys), **attributes({"mark": "dashed"}))
    return graph


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("kind", CLASSES)
def test_a_graph_of_any_class_comes_back(kind: Any, seed: int) -> None:
    theirs = random_graph(kind, seed)
    back = gp2.Graph.from_networkx(theirs).to_networkx(kind)
    assert type(back) is kind
    assert list(back.nodes(data=True)) == list(theirs.nodes(data=True))
    assert list(back.edges(data=True)) == list(theirs.edges(data=True))
    assert back.adj == theirs.adj
    assert dict(back.degree) == dict(theirs.degree)


@pytest.mark.parametrize("kind", CLASSES)
def test_both_ends_of_an_edge_share_its_attributes(kind: Any) -> None:
    theirs = gp2.Graph.parse("[ (0, 0) (1, 0) | (0, 0, 1, 5) ]").to_networkx(kind)
    assert theirs.adj[0][1] == getattr(theirs, "pred", theirs.adj)[1][0]
    theirs.add_edge(0, 1, label=6)
    assert theirs.adj[0][1] == getattr(theirs, "pred", theirs.adj)[1][0]
    theirs.remove_node(1)
    assert theirs.number_of_edges() == 0


def test_attributes_are_those_of_our_json() -> None:
    graph = gp2.Graph.parse(str(gp2.Graph.from_networkx(random_graph(nx.MultiDiGraph, 1))))
    expected = nx.node_link_graph(json.loads(graph.to_text("json")), edges="edges")
    assert nx.utils.graphs_equal(graph.to_networkx(), expected)


@pytest.mark.parametrize("kind", CLASSES)
def test_a_view_is_read_as_its_copy_is(kind: Any) -> None:
    view = random_graph(kind, 0).subgraph([0, "a", (1, 2), -1, 5])
    assert gp2.Graph.from_networkx(view) == gp2.Graph.from_networkx(view.copy())


def test_a_subclass_is_made_by_its_own_constructor() -> None:
    class Roads(nx.DiGraph):  # type: ignore[type-arg]
        pass

    roads = gp2.Graph.from_arrays([0], [1]).to_networkx(Roads)
    assert (type(roads), list(roads.edges)) == (Roads, [(0, 1)])


def test_an_undirected_edge_becomes_one_edge_or_two() -> None:
    theirs = nx.Graph([(1, 0), (0, 0)])
    assert [edge[:2] for edge in gp2.Graph.from_networkx(theirs).edges()] == [(1, 0), (0, 0)]
    both = gp2.Graph.from_networkx(theirs, both_directions=True)
    assert both == gp2.Graph.from_networkx(theirs.to_directed())


def test_parallel_edges_are_never_merged() -> None:
    graph = gp2.Graph.from_arrays([0, 0], [1, 1], [7, 7])
    assert list(graph.to_networkx().edges(data="label")) == [(0, 1, 7), (0, 1, 7)]
    with pytest.raises(gp2.GraphError, match=r"would merge edge 0 -> 1 .* use a MultiDiGraph"):
        graph.to_networkx(nx.DiGraph)
    assert gc.isenabled()


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_an_empty_graph_is_filled(kind: Any) -> None:
    graph, theirs = gp2.Graph.parse("[ (0(R), 5) (1, 6) | (0, 0, 1, 7) ]"), kind(name="mine")
    assert graph.to_networkx(theirs) is theirs
    assert (gp2.Graph.from_networkx(theirs), theirs.name) == (graph, "mine")
    with pytest.raises(TypeError, match="this one has nodes"):
        graph.to_networkx(theirs)


@pytest.mark.parametrize("wanted", [0, "", [], dict])
def test_nothing_else_stands_for_the_default_class(wanted: Any) -> None:
    with pytest.raises(TypeError, match="must be a class"):
        gp2.Graph().to_networkx(wanted)


def test_other_attributes_can_be_the_labels() -> None:
    theirs = nx.karate_club_graph()
    names = {"node_label": "club", "edge_label": "weight"}
    back = gp2.Graph.from_networkx(theirs, **names).to_networkx(nx.Graph, **names)  # type: ignore[arg-type]
    assert (back.adj, dict(back.nodes)) == (theirs.adj, dict(theirs.nodes))
    assert gp2.Graph.from_networkx(theirs, label="weight").edges()[0].label == 4
    assert gp2.Graph.from_networkx(theirs, label=None).edges()[0].label == []


def test_labels_that_were_probably_meant_get_a_warning() -> None:
    with pytest.warns(gp2.InputWarning, match="pass edge_label='weight'") as caught:
        gp2.Graph.from_networkx(nx.karate_club_graph())
    assert caught[0].filename == __file__
    with pytest.warns(gp2.InputWarning, match="nothing has the attribute 'wieght'"):
        gp2.Graph.from_networkx(nx.karate_club_graph(), label="wieght")


def test_a_bad_label_names_its_item() -> None:
    theirs: Any = nx.MultiDiGraph([("São Paulo", (0, 1), {"km": 1.5})])
    message = r"edge 'São Paulo' -> \(0, 1\) has the label 1\.5, but .* not float"
    with pytest.raises(gp2.GraphError, match=message):
        gp2.Graph.from_networkx(theirs, label="km")


def test_a_graph_that_changes_while_it_is_read_raises() -> None:
    theirs: nx.DiGraph[int] = nx.DiGraph()

    class Meddler:
        def __index__(self) -> int:
            theirs.add_edge(0, len(theirs))
            return 1

    theirs.add_edges_from([(0, 1), (0, 2)], label=Meddler())
    with pytest.raises(RuntimeError, match="changed size"):
        gp2.Graph.from_networkx(theirs)


def test_dijkstra_agrees_with_networkx() -> None:
    theirs = nx.les_miserables_graph()
    graph = gp2.Graph.from_networkx(theirs, edge_label="weight", both_directions=True)
    graph.update_node("Valjean", 0, "grey")
    result = example("dijkstra")[0].run(graph)
    assert labels(result) == nx.single_source_dijkstra_path_length(theirs, "Valjean")


def test_networkx_and_numpy_are_optional() -> None:
    script = """if True:
        import sys
        sys.modules.update(networkx=None, numpy=None, typing_extensions=None)
        import gp2_jit as gp2
        result = gp2.Program("Main = skip").run(gp2.Graph.from_arrays([0], [1], [2]))
        print(result.to_arrays())
        result.to_networkx()
    """
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ended.stdout == "(array('q', [0]), array('q', [1]), array('q', [2]))\n"
    assert ended.stderr.endswith("ModuleNotFoundError: to_networkx needs NetworkX\n")
