"""The steps of a trace: their matches, changes and graphs, on small graphs and large."""

import pickle

import pytest

import gp2_jit as gp2
from gp2_jit import Change, Edge, Node

PROGRAM = gp2.Program("""
Main = try (cut; fail); cut; grow!
cut(i, j: int) [ (a, i) (b, j) | (e, a, b, empty) ] => [ (a, i # red) (b, j) | ] interface = {a, b}
grow(i: int) [ (n, i # red) | ] => [ (n, i) (m, i + 1 # blue) | (e, n, m, "to") ] interface = {n}
""")
PAINT = gp2.Program("""
Main = [paint]!
paint(x: list) [ (n, x) | ] => [ (n, x # red) | ] interface = {n}
""")


def pair() -> gp2.Graph:
    graph = gp2.Graph()
    graph.add_node("São Paulo", 1)
    graph.add_node(7, 2)
    graph.add_edge("São Paulo", 7)
    return graph


def path(size: int) -> gp2.Graph:
    return gp2.Graph.from_arrays(range(size - 1), range(1, size))


def red(graph: gp2.Graph) -> set[int]:
    return {node.key for node in graph.nodes() if node.mark == "red"}


def test_a_step_has_its_match_and_its_changes() -> None:
    cut, _, undo, _, grow, miss = PROGRAM.trace(pair()).steps
    assert cut == ("applied", "cut")
    assert repr(cut) == "Step(event='applied', rule='cut')"
    assert cut.match == ({"a": "São Paulo", "b": 7}, {"e": ("São Paulo", 7)}, {"i": 1, "j": 2})
    assert cut.changes == [
        Change(Node("São Paulo", 1, None, False), Node("São Paulo", 1, "red", False)),
        Change(Edge("São Paulo", 7, [], None), None),
    ]
    assert undo.changes == [Change(after, before) for before, after in cut.changes]
    assert grow.changes[-1] == Change(None, Edge("São Paulo", 8, "to", None))
    assert (grow.applications, miss.match, miss.changes) == (3, None, [])


def test_a_step_gives_the_graph_after_it() -> None:
    trace = PROGRAM.trace(pair())
    assert str(trace.steps[2].graph()) == str(pair())
    assert trace.result is not None
    assert set(map(repr, trace.steps[-1].graph().nodes())) == set(map(repr, trace.result.nodes()))


def test_a_large_graph_is_traced_from_the_middle_of_the_same_run() -> None:
    trace = PAINT.trace(path(5000), start=4000, max_steps=3)
    assert [step.applications for step in trace.steps] == [4000, 4001, 4002]
    before, after = (red(step.graph()) for step in trace.steps[:2])
    assert len(before) == 4000
    assert after - before == {trace.steps[1].match.nodes["n"]}


def test_rules_and_nodes_narrow_a_trace() -> None:
    assert PROGRAM.trace(pair(), rules="grow").steps == [("applied", "grow"), ("no match", "grow")]
    [step] = PAINT.trace(path(50), nodes=[17]).steps
    assert step.match.nodes == {"n": 17}
    with pytest.raises(KeyError):
        PAINT.trace(path(5), nodes=[17])
    with pytest.raises(TypeError, match=r"such as \[17\]"):
        PAINT.trace(path(5), nodes=17)
    with pytest.raises(gp2.ProgramError, match="no rule `pain`"):
        PAINT.trace(path(5), rules=["pain"])


def test_a_pickle_keeps_all_but_the_graphs() -> None:
    trace = PROGRAM.trace(pair())
    step = pickle.loads(pickle.dumps(trace)).steps[0]
    assert (step.match, step.changes) == (trace.steps[0].match, trace.steps[0].changes)
    with pytest.raises(gp2.Error, match="trace the run again"):
        step.graph()
