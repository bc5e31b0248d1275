"""A graph that is kept across runs."""

from __future__ import annotations

import pytest

import gp2_jit as gp2
from support import ENDLESS, INCREMENT, number


def test_a_rule_is_tried_redefined_and_undone() -> None:
    start = number(0)
    session = gp2.Session(start)
    session.define(INCREMENT)
    assert session.run("inc; inc") == gp2.Changes(nodes_changed=1)
    session.define(INCREMENT.replace("+ 1", "* 10"))
    session.run("inc")
    assert not session.run("skip")
    seen = [session.graph]
    while session.undo():
        seen.append(session.graph)
    assert seen == [number(20), number(2), number(0)]
    assert start == number(0)


def test_what_does_not_succeed_changes_nothing() -> None:
    session = gp2.Session(number(0), gp2.Program(ENDLESS))
    with pytest.raises(gp2.Failed):
        session.run("inc; fail")
    with pytest.raises(gp2.LimitError):
        session.run(timeout=0.05)
    with pytest.raises(gp2.ProgramError):
        session.define("inc(i: int) [ (n, i) | ] => [ (n, j) | ] interface = {n}")
    session.graph.remove_node(0)
    assert (session.graph, session.undo()) == (number(0), None)
    session.run("inc")
    assert session.graph == number(1)


def test_matches_are_given_by_key() -> None:
    graph = gp2.Graph()
    graph.add_edge("São Paulo", (0, 1), [1, "a"])
    graph.add_edge((0, 1), "São Paulo", 2)
    session = gp2.Session(graph)
    session.define("""
        cut(x: list) [ (a, empty) (b, empty) | (e, a, b, 1 : x) ] => [ (a, empty) (b, empty) | ]
        interface = {a, b}""")
    ends = ("São Paulo", (0, 1))
    assert session.matches("cut") == [(dict(zip("ab", ends, strict=True)), {"e": ends}, {"x": "a"})]
    assert session.run("cut!") == gp2.Changes(edges_removed=1)
    with pytest.raises(gp2.Failed) as caught:
        session.run("cut")
    assert caught.value.reasons == [session.why("cut")]
