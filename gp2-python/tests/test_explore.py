"""Every result or a random one, and comparing graphs."""

from __future__ import annotations

import json
import pickle
from collections import Counter
from pathlib import Path
from typing import Any

import networkx as nx
import pytest

import gp2_jit as gp2
from support import ENDLESS, SPROUT, command, number

RULES = """
    warm(x: list) [3] [ (n, x) | ] => [ (n, x # red) | ] interface = {n}
    cool(x: list) [ (n, x) | ] => [ (n, x # blue) | ] interface = {n}
    cut(i: int) [ (n, i # red) | ] => [ (n, 1 / i) | ] interface = {n}
    die(i: int) [ (n, i) | ] => [ (n, rand_int(1, 6)) | ] interface = {n}
    spin() [ (n, 2 # blue) | ] => [ (n, 2 # blue) | ] interface = {n} where 1 < 2
"""
ANYTHING = "{warm, cool}; try cut else (spin!; skip or fail)"
HOST = "[ (a, 0) (b, 1) (c, 1) (d, 2) | ]"


def running(commands: str) -> gp2.Program:
    return gp2.Program.empty().define(RULES).with_commands(commands)


@pytest.mark.parametrize("ordered_sets", [False, True])
@pytest.mark.parametrize("commands", [ANYTHING, "[warm, cool]!", "die"])
def test_the_findings_are_those_of_the_command(
    tmp_path: Path, commands: str, ordered_sets: bool
) -> None:
    path = tmp_path / "p.gp2"
    path.write_text(f"Main = {commands} {RULES}")
    flags = ["--ordered-sets"] if ordered_sets else []
    expected = json.loads(command("explore", path, "-", "--json", *flags, stdin=HOST).stdout)
    found = running(commands).explore(gp2.Graph.parse(HOST), ordered_sets=ordered_sets, threads=1)
    for findings in (found, pickle.loads(pickle.dumps(found))):
        assert list(map(str, findings.graphs)) == expected["graphs"]
        for field in ("can_fail", "can_error", "can_diverge", "complete"):
            assert getattr(findings, field) == expected[field]


def test_each_ending_has_a_trace() -> None:
    found = running(ANYTHING).explore(gp2.Graph.parse(HOST))
    assert [found.trace(it).result for it in range(found.graph_count)] == found.graphs
    assert found.trace(-1).result == found.graphs[-1]
    assert found.trace("failure").steps[-1] == ("fail", None)
    assert found.trace("error").steps[-1] == ("stopped", "cut")
    assert found.error is not None
    assert found.error.rule == "cut"
    assert "for ever" in str(found.trace("divergence").error)
    with pytest.raises(IndexError):
        found.trace(found.graph_count)
    with pytest.raises(gp2.ProgramError, match="no run was found that fails"):
        running("warm").explore(number(0)).trace("failure")


def test_results_keep_their_keys() -> None:
    graph = gp2.Graph()
    for key, mark in (("São Paulo", None), (False, None), (1.0, "blue")):
        graph.add_node(key, str(key), mark)  # type: ignore[arg-type]
    [result] = SPROUT.explore(graph).graphs
    assert {key for key in result if key in graph} == {"São Paulo", False}
    assert (result["São Paulo"].label, result[False].label) == ("São Paulo", "False")
    assert gp2.compare(result, SPROUT.run(graph))


@pytest.mark.parametrize(
    ("options", "limit"),
    [
        ({"max_states": 10}, "states"),
        ({"timeout": 0.05}, "time"),
        ({"max_memory": 2**20}, "memory"),
    ],
)
def test_a_limit_leaves_the_findings_incomplete(options: dict[str, Any], limit: str) -> None:
    found = gp2.Program(ENDLESS).explore(number(0), **options)
    assert found.stopped_by is not None
    assert (found.complete, found.stopped_by.limit) == (False, limit)
    assert str(found).startswith("INCOMPLETE: the ")


@pytest.mark.parametrize("size", [6, 1000])
def test_graphs_are_compared_up_to_isomorphism(size: int) -> None:
    ring = nx.cycle_graph(size, nx.DiGraph)
    renamed = nx.relabel_nodes(ring.reverse(), str)
    two_rings = nx.disjoint_union(*[nx.cycle_graph(size // 2, nx.DiGraph)] * 2)
    first, second, third = map(gp2.Graph.from_networkx, (ring, renamed, two_rings))
    assert gp2.compare(first, second) == (True, None)
    assert not gp2.compare(first, third)
    assert "the first graph" in str(gp2.compare(first, third).difference)


def test_draws_are_weighted_and_a_seed_repeats_them() -> None:
    program, graph = running("[warm, cool]"), gp2.Graph.parse("[ (0, 0) (1, 0) | ]")
    results = [program.run(graph, seed=seed) for seed in range(4000)]
    counts = Counter((node.key, node.mark) for it in results for node in it.nodes() if node.mark)
    expected = {(0, "red"): 1500, (1, "red"): 1500, (0, "blue"): 500, (1, "blue"): 500}
    assert counts == pytest.approx(expected, abs=100)
    again = pickle.loads(pickle.dumps(program))
    assert [again.run(graph, seed=seed) for seed in range(50)] == results[:50]


def test_a_seed_means_the_same_everywhere(tmp_path: Path) -> None:
    commands, path = "[die]; [die]; g_uniform:[warm, cool]!", tmp_path / "p.gp2"
    path.write_text(f"Main = {commands} {RULES}")
    program, graph = running(commands), gp2.Graph.parse(HOST)
    session = gp2.Session(graph, program)
    session.run(seed=7)
    results = (program.run(graph, seed=7), program.trace(graph, seed=7).result, session.graph)
    assert set(map(str, results)) == {command("run", path, "-", "--seed=7", stdin=HOST).stdout}
