"""Building, inspecting, copying, reading and writing a graph."""

from __future__ import annotations

import copy
import os
import pickle
import re
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import gp2_jit as gp2
from support import SKIP, command, labels

TEXT = """\
[ (a(R), 1 # red)
  (7, "x" : -2)
  (c, empty) |
  (0, a, 7, 5)
  (1, a, 7, 5 # dashed)
  (2, c, c, empty) ]
"""


@pytest.fixture
def graph() -> gp2.Graph:
    return gp2.Graph.parse(TEXT)


def test_a_graph_is_built_in_code(graph: gp2.Graph) -> None:
    built = gp2.Graph()
    built.add_node("a", 1, "red", root=True)
    built.add_node(7, ["x", -2])
    built.add_edge("a", 7, 5)
    built.add_edge("a", 7, 5, "dashed")
    built.add_edge("c", "c")
    assert str(built) == TEXT
    assert built == graph
    assert built.add_node() == 8


def test_a_graph_is_inspected(graph: gp2.Graph) -> None:
    assert (len(graph), graph.node_count, graph.edge_count) == (3, 3, 3)
    assert list(graph) == ["a", 7, "c"]
    assert graph["a"] == gp2.Node("a", 1, "red", root=True)
    assert labels(graph) == {"a": 1, 7: ["x", -2], "c": []}
    assert graph.edges() == [("a", 7, 5, None), ("a", 7, 5, "dashed"), ("c", "c", [], None)]
    assert set(graph.out_edges("a")) == set(graph.in_edges(7)) == set(graph.edges()[:2])
    assert repr(graph) == "<Graph of 3 nodes and 3 edges>"
    with pytest.raises(KeyError, match=r"\(1, 2\)"):
        graph[1, 2]


def test_a_change_touches_only_what_it_names(graph: gp2.Graph) -> None:
    graph.update_node("a", mark=None)
    graph.update_node(7, label=0, root=True)
    graph.remove_edge("a", 7, mark=None)
    graph.remove_node("c")
    assert graph == gp2.Graph.parse("[ (a(R), 1) (7(R), 0) | (0, a, 7, 5 # dashed) ]")
    with pytest.raises(KeyError, match="no such edge 'a' -> 7"):
        graph.remove_edge("a", 7, label=6)


def test_copies_and_results_are_independent(graph: gp2.Graph) -> None:
    others = [graph.copy(), copy.copy(graph), copy.deepcopy(graph), SKIP.run(graph)]
    graph.remove_edge("a", 7)
    assert [str(other) for other in others] == [TEXT] * 4
    assert graph not in others


@pytest.mark.parametrize(
    "label",
    [0, -(2**63), 2**63 - 1, "", "5", "é\t\0\\ \ufeff\u2028😀 // /*", "a" * 999, [], ["", 1] * 99],
)
@pytest.mark.parametrize("protocol", [0, pickle.HIGHEST_PROTOCOL])
def test_a_label_survives_a_run_and_a_pickle(label: Any, protocol: int) -> None:
    graph = gp2.Graph()
    graph.add_node(0, label)
    graph.add_edge(0, 0, label)
    after = pickle.loads(pickle.dumps(SKIP.run(graph), protocol))
    assert after[0].label == after.edges()[0].label == label


def test_positions_survive_a_pickle() -> None:
    graph = gp2.Graph.parse('{"nodes": [{"id": "a", "x": 1.5, "y": -2}], "edges": []}')
    assert '"x": 1.5, "y": -2.0' in pickle.loads(pickle.dumps(graph)).to_text("json")


def test_scalars_of_numpy_are_labels_and_roots() -> None:
    graph = gp2.Graph()
    graph.add_node(0, [np.int8(-1), np.uint64(2), np.str_("x")], root=np.True_)  # type: ignore[arg-type]
    assert graph[0] == (0, [-1, 2, "x"], None, True)


@pytest.mark.parametrize(
    ("label", "reason"),
    [
        (True, "not bool"),
        (np.True_, "not bool"),
        (2.0, "not float"),
        (np.float64(2), "not float64"),
        (None, "not NoneType"),
        ((1, 2), "not tuple"),
        (b"x", "not bytes"),
        ([1, [2]], "not list"),
        (2**63, "only 64 bits"),
        (np.uint64(2**63), "only 64 bits"),
        pytest.param(-(10**5000), "only 64 bits", id="too long to print"),
        ("\udc80", "lone surrogate"),
        ('say "hi"', "neither"),
        (["two\nlines"], "the end of a line"),
    ],
)
def test_another_label_is_refused_by_the_name_of_its_item(label: Any, reason: str) -> None:
    graph = gp2.Graph()
    with pytest.raises(gp2.GraphError, match=f"^node 'São Paulo' has the label .*{reason}"):
        graph.add_node("São Paulo", label)
    with pytest.raises(gp2.GraphError, match=rf"^edge \(0, 1\) -> 2 has the label .*{reason}"):
        graph.add_edge((0, 1), 2, label)
    assert len(graph) == 0


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"mark": "pink"}, "node 1 has the mark 'pink', but a mark is 'red'"),
        ({"mark": "dashed"}, "only an edge can be dashed"),
        ({"root": "no"}, "node 1 has the root 'no', but that must be True or False"),
    ],
)
def test_a_bad_mark_or_root_is_refused(given: dict[str, Any], message: str) -> None:
    with pytest.raises(gp2.GraphError, match=re.escape(message)):
        gp2.Graph().add_node(1, **given)


@pytest.mark.parametrize("name", ["g.host", "g.dot", "g.graphml", "G.JSON", "g.json.gz", "g"])
def test_a_file_comes_back_unchanged(graph: gp2.Graph, tmp_path: Path, name: str) -> None:
    graph.write(tmp_path / name)
    assert str(gp2.Graph.read(tmp_path / name)) == TEXT
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize("format", ["dot", "graphml", "json", "svg", "tikz"])
def test_a_file_is_as_the_command_writes_it(graph: gp2.Graph, tmp_path: Path, format: str) -> None:
    graph.write(tmp_path / f"g.{format}")
    expected = command("convert", "-", "--to", format, stdin=TEXT).stdout
    assert (tmp_path / f"g.{format}").read_text() == graph.to_text(format) == expected


def test_writing_keeps_links_and_permissions(graph: gp2.Graph, tmp_path: Path) -> None:
    target, link = tmp_path / "target.host", tmp_path / "link.host"
    target.touch(0o600)
    link.symlink_to(target)
    graph.write(link)
    assert (link.is_symlink(), target.read_text(), target.stat().st_mode & 0o777) == (
        True,
        TEXT,
        0o600,
    )


@pytest.mark.skipif(sys.platform != "linux", reason="only there can Python set them")
def test_writing_keeps_extended_attributes(graph: gp2.Graph, tmp_path: Path) -> None:
    target = tmp_path / "target.host"
    target.touch()
    try:
        os.setxattr(target, "user.note", b"mine")
    except OSError:
        pytest.skip("the file system has none")
    graph.write(target)
    assert (target.read_text(), os.getxattr(target, "user.note")) == (TEXT, b"mine")


def test_the_file_of_an_open_descriptor_is_not_replaced(graph: gp2.Graph, tmp_path: Path) -> None:
    log = tmp_path / "log"
    log.write_text("earlier\n")
    with log.open("a") as file:
        graph.write(f"/dev/fd/{file.fileno()}")
    with log.open() as file, pytest.raises(OSError, match="/dev/fd/"):
        graph.write(f"/dev/fd/{file.fileno()}")
    assert log.read_text() == f"earlier\n{TEXT}"


def test_a_write_that_cannot_be_done_is_told(graph: gp2.Graph, tmp_path: Path) -> None:
    table = tmp_path / "kept.edges"
    table.write_text("1,2")
    with pytest.raises(
        ValueError, match="one of gp2, dot, graphml, json, csv, tsv, svg, tikz, and not"
    ):
        graph.write(table)
    assert table.read_text() == "1,2"
    with pytest.raises(FileNotFoundError, match=r"absent/g\.host"):
        graph.write(tmp_path / "absent" / "g.host")
    with pytest.raises(IsADirectoryError):
        graph.write(tmp_path, "gp2")
    with pytest.warns(gp2.InputWarning, match=r"writes no \.png files"):
        graph.write(tmp_path / "g.png")


def test_a_table_is_read_by_its_columns(tmp_path: Path) -> None:
    (tmp_path / "sales.csv").write_text("price,seller,buyer\n12,ann,bob\n")
    (tmp_path / "people.csv").write_text("id,label\nann,1\nbob,2\ncy,3\n")
    graph = gp2.Graph.read(
        tmp_path / "sales.csv", source="buyer", target=2, label=1, nodes=tmp_path / "people.csv"
    )
    assert (graph.edges(), labels(graph)) == (
        [("bob", "ann", 12, None)],
        {"ann": 1, "bob": 2, "cy": 3},
    )


def test_a_guess_is_told_at_the_line_of_the_caller() -> None:
    with pytest.warns(gp2.InputWarning, match=r"`39\.5`") as caught:
        gp2.Graph.parse("from,to,km\nyork,leeds,39.5\n", "csv")
    assert caught[0].filename == __file__
