"""Attributes that are chosen and kept, from files and from pandas frames."""

from __future__ import annotations

import pickle
import subprocess
import sys
from pathlib import Path

import igraph
import networkx as nx
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import gp2_jit as gp2
from support import SKIP, SPROUT

ROADS = "from,to,km,road\nKøge,Ringsted,28.5,E20\nKøge,Ringsted,31,old\n"
SHORTEST = gp2.Program("""
    Main = drop!
    drop(i, j: int; x, y: list) [ (a, x) (b, y) | (e, a, b, i) (f, a, b, j) ]
    => [ (a, x) (b, y) | (e, a, b, i + 1) ] interface = {a, b} where i > j
""")


@pytest.fixture
def nodes() -> pd.DataFrame:
    return pd.DataFrame(
        {
            "id": ["Køge", "Ringsted", "Sorø"],
            "people": [38, 24, 8],
            "founded": pd.to_datetime(["1988-01-01", "1980-01-01", "1961-01-01"]),
            "mark": ["red", None, None],
            "root": [True, False, False],
        }
    )


@pytest.fixture
def edges() -> pd.DataFrame:
    return pd.DataFrame(
        {
            "u": ["Køge", "Køge"],
            "v": ["Ringsted", "Ringsted"],
            "km": [28.5, 31.07],
            "road": ["E20", None],
            "lanes": [4, 2],
            "toll": [True, False],
        }
    )


def test_a_file_keeps_its_attributes_through_runs_and_pickles(tmp_path: Path) -> None:
    graph = gp2.Graph.parse(ROADS, "csv", label=["km"], scale=10, keep_attributes=True)
    assert graph.edges()[0] == ("Køge", "Ringsted", 285, None)
    result = pickle.loads(pickle.dumps(SHORTEST.run(graph)))
    result.write(tmp_path / "e.csv", nodes_out=tmp_path / "n.csv")
    assert (tmp_path / "e.csv").read_text() == "from,to,km,road\nKøge,Ringsted,31.1,old\n"
    assert (tmp_path / "n.csv").read_text() == "id\nKøge\nRingsted\n"
    assert result.to_pandas()[1].to_dict("records") == [
        {"source": "Køge", "target": "Ringsted", "km": 31.1, "road": "old"}
    ]


def test_a_file_that_is_replaced_keeps_its_attributes_unasked(tmp_path: Path) -> None:
    path = tmp_path / "e.csv"
    path.write_text(ROADS, encoding="utf-8")
    with pytest.warns(gp2.InputWarning, match="left out: `road`"):
        graph = gp2.Graph.read(path, label="km", scale=10)
    SHORTEST.run(graph).write(path)
    assert path.read_text(encoding="utf-8") == "from,to,km,road\nKøge,Ringsted,31.1,old\n"
    graph.write(path)
    assert path.read_text(encoding="utf-8") == ROADS


def test_frames_come_back_whole(nodes: pd.DataFrame, edges: pd.DataFrame) -> None:
    labels = ["km", "road", "lanes", "toll"]
    graph = gp2.Graph.from_pandas(
        edges, nodes, source="u", target="v", label=labels, node_label="people", scale=100
    )
    assert graph["Køge"] == ("Køge", 3800, "red", True)
    assert graph.edges()[1].label == [3107, "", 200, "false"]
    back = pickle.loads(pickle.dumps(SKIP.run(graph))).to_pandas()
    assert_frame_equal(back[0], nodes)
    assert_frame_equal(back[1], edges)


def test_a_result_has_the_rows_that_are_left(edges: pd.DataFrame, tmp_path: Path) -> None:
    graph = gp2.Graph.from_pandas(edges, source="u", target="v", label="km", scale=100)
    result = SHORTEST.run(graph)
    assert result.to_pandas()[1][["km", "lanes"]].to_numpy().tolist() == [[31.08, 2]]
    result.write(tmp_path / "g.graphml")
    expected = [("Køge", "Ringsted", {"km": 31.08, "lanes": 2, "toll": False})]
    assert list(nx.read_graphml(tmp_path / "g.graphml").edges(data=True)) == expected
    grown_nodes, grown_edges = SPROUT.run(graph).to_pandas()
    assert grown_edges["lanes"].tolist() == [4, 2, pd.NA, pd.NA]
    assert sorted(grown_nodes["mark"]) == ["green", "green", "red", "red"]


def test_an_empty_string_and_a_missing_value_stay_apart() -> None:
    frame = pd.DataFrame({"source": 0, "target": 1, "km": [1, 2**61, 3], "road": ["", None, "a"]})
    assert_frame_equal(gp2.Graph.from_pandas(frame, label=["km", "road"]).to_pandas()[1], frame)


@pytest.mark.parametrize("dtype", [object, "string"])
def test_strings_that_rows_share_come_back_and_can_be_changed(dtype: str) -> None:
    towns = pd.Series(["Køge", "Ejby", "".join(["Ej", "by"])] * 10_000, dtype=dtype)
    roads = pd.Series(["E20", None, "", "old", "".join(["ol", "d"])] * 6_000, dtype=dtype)
    frame = pd.DataFrame({"source": towns, "target": "Sorø", "km": range(30_000), "road": roads})
    graph = gp2.Graph.from_pandas(frame, label=["km", "road"])
    assert list(graph) == ["Køge", "Sorø", "Ejby"]
    back = graph.to_pandas()[1]
    assert back.fillna("?").to_dict("list") == frame.fillna("?").to_dict("list")
    back.loc[0, "km"] = 7
    assert graph.to_pandas()[1]["km"][0] == 0


def test_an_index_may_hold_the_ids(edges: pd.DataFrame) -> None:
    nodes = pd.DataFrame({"people": [38]}, index=pd.Index(["Køge"], name="town"))
    graph = gp2.Graph.from_pandas(edges.set_index(["u", "v"]), nodes, source="u", target="v")
    assert graph.to_pandas()[0].to_numpy().tolist() == [["Køge", 38], ["Ringsted", pd.NA]]


def test_a_column_may_hold_lists() -> None:
    frame = pd.DataFrame({"source": [0, 1], "target": [1, 0], "label": [None, [1, "a"]]})
    graph = gp2.Graph.from_pandas(frame)
    assert [edge.label for edge in graph.edges()] == [[], [1, "a"]]
    assert graph.to_pandas()[1]["label"][1] == [1, "a"]


def test_any_graph_gives_frames() -> None:
    graph = gp2.Graph.parse('[ (0, 5) (1(R), "a") | (0, 0, 1, 15 : "x") (1, 1, 0, 1 : 2 : 3) ]')
    with pytest.warns(gp2.InputWarning, match="do not fit"):
        nodes, edges = graph.to_pandas(label=["km", "road"], scale=10)
    assert nodes.to_dict("list") == {"id": [0, 1], "label": [0.5, "a"], "root": [False, True]}
    assert (edges["km"][0], edges["road"][0], edges["label"][1]) == (1.5, "x", [0.1, 0.2, 0.3])
    assert gp2.Graph.from_pandas(*reversed(graph.to_pandas())) == graph
    assert gp2.Graph.from_pandas(*reversed(gp2.Graph().to_pandas())) == gp2.Graph()


def test_a_bad_frame_is_refused(nodes: pd.DataFrame, edges: pd.DataFrame) -> None:
    ends = {"source": "u", "target": "v"}
    for keywords, cause in [
        ({}, "no column 'source'"),
        ({**ends, "label": "km", "scale": 10}, "31.07"),
        ({**ends, "nodes": pd.concat([nodes, nodes])}, "'Køge' twice"),
        ({**ends, "nodes": nodes, "node_label": "founded"}, "not Timestamp"),
        ({"source": "u", "target": "road"}, "no node in the row 1"),
    ]:
        with pytest.raises(gp2.GraphError, match=cause):
            gp2.Graph.from_pandas(edges, **keywords)


@pytest.mark.parametrize("key", [0, "a"])
def test_a_node_of_a_frame_cannot_be_dashed(key: object) -> None:
    nodes, edges = pd.DataFrame({"id": [key], "mark": "dashed"}), {"source": [key], "target": [key]}
    with pytest.raises(gp2.GraphError, match="only an edge"):
        gp2.Graph.from_pandas(pd.DataFrame(edges), nodes)


def test_networkx_takes_lists_of_attributes() -> None:
    theirs = nx.DiGraph([(0, 1, {"km": 5, "road": "E20"}), (1, 2, {"km": 6})])
    ours = gp2.Graph.from_networkx(theirs, edge_label=["km", "road"])
    assert [edge.label for edge in ours.edges()] == [[5, "E20"], [6, ""]]
    back = ours.to_networkx(edge_label=["km", "road"])
    assert list(back.edges(data=True)) == list(theirs.edges(data=True))


def test_directions_can_be_ignored() -> None:
    one, other = (gp2.Graph.parse(f"[ (a, 1) (b, 2) | (0, {it}, 5) ]") for it in ("a, b", "b, a"))
    assert not gp2.compare(one, other)
    assert gp2.compare(one, other, undirected=True)


def test_igraph_opens_labels_of_mixed_types(tmp_path: Path) -> None:
    graph = gp2.Graph.parse('[ (a, 5) (b, "x") | (0, a, b, "y") (1, b, a, 6) ]')
    graph.write(tmp_path / "g.graphml")
    theirs = igraph.Graph.Read_GraphML(str(tmp_path / "g.graphml"))
    assert (theirs.vs["label"], theirs.es["label"]) == (["5", "x"], ["y", "6"])


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
@pytest.mark.parametrize(
    "conversion",
    [
        "theirs.add_nodes_from(range(50_000), label=long); gp2.Graph.from_networkx(theirs)",
        "nx.add_path(theirs, range(50_000), label=long); gp2.Graph.from_networkx(theirs)",
        "gp2.Graph().add_node(0, [long] * 50_000)",
        "shared.nodes()",
        "shared.to_networkx()",
        "shared.to_text('json')",
        "pickle.dumps(shared)",
        "gp2.Graph.parse(f'digraph {{ node [label={long}] {ids} }}')",
    ],
)
def test_a_long_label_for_each_item_is_an_error_and_no_abort(conversion: str) -> None:
    script = f"""if True:
        import pickle, resource, networkx as nx, gp2_jit as gp2
        long, theirs, ids = "x" * 1_000_000, nx.DiGraph(), " ".join(map(str, range(50_000)))
        shared = gp2.Graph.parse(ids, "adjlist")
        shared.add_node("text", long, root=True)
        shared = gp2.Program('''Main = copy!
            copy(s: string) [ (a(R), s) (b, empty) | ] => [ (a(R), s) (b, s) | ]
            interface = {{a, b}}
        ''').run(shared)
        assert len(list(shared)) == 50_001
        pages = int(open("/proc/self/statm").read().split()[0])
        resource.setrlimit(resource.RLIMIT_AS, (pages * resource.getpagesize() + (300 << 20),) * 2)
        try:
            {conversion}
        except gp2.LimitError as error:
            print(error.limit)
    """
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (ran.returncode, ran.stdout) == (0, "memory\n"), ran.stderr[-2000:]
