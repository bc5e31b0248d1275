"""`Program.test`, `Program.growth`, and random matches."""

import pickle
from pathlib import Path

import networkx as nx
import pytest

import gp2_jit as gp2

STRIP = """
strip(a, x, y: list)
[ (n1, x) (n2, y) | (e1, n1, n2, a) ] => [ (n1, x) (n2, y) | ] interface = {n1, n2}
where indeg(n1) = 0
link(a, x, y: list)
[ (n1, x) (n2, y) | (e1, n1, n2, a) ] => [ (n1, x) (n2, y) | (e1, n1, n2, a) ] interface = {n1, n2}
"""
ACYCLIC = gp2.Program(f"Main = strip!; if link then fail {STRIP}")
DIVIDE = gp2.Program("Main = try d  d(i: int) [ (n, i) | ] => [ (n, 6 / i) | ] interface = {n}")


def recognises_dags(host: gp2.Graph, result: gp2.Graph | None) -> bool:
    return (result is not None) == nx.is_directed_acyclic_graph(host.to_networkx())


def test_a_function_passes_a_right_program_on_every_small_graph() -> None:
    report = ACYCLIC.test(ensures=recognises_dags, random=20)
    assert report
    assert report.host is None
    assert [it.proved for it in report.coverage[:4]] == [1, 3, 16, 218]
    assert "passed on 258 hosts" in repr(report)


def test_a_function_finds_the_smallest_host_that_a_program_forgets() -> None:
    report = ACYCLIC.test(ensures=recognises_dags, family=gp2.Family(loops=True))
    assert not report
    assert gp2.compare(report.host, gp2.Graph.parse("[ (0, empty) | (0, 0, 0, empty) ]"))
    assert report.counterexample.fault == "rejected"
    assert pickle.loads(pickle.dumps(report)).counterexample.reason == report.counterexample.reason


def test_a_model_and_a_precondition_are_programs() -> None:
    model = ACYCLIC.with_commands("strip!")
    found = ACYCLIC.test(against=model).counterexample
    assert (found.fault, found.certain, len(found.expected)) == ("unexpected", True, 1)
    assert isinstance(found.trace.error, gp2.Failed)
    assert ACYCLIC.test(against=model, requires=ACYCLIC, random=10)
    assert not ACYCLIC.test(requires=lambda host: False, max_nodes=2, random=0)


def test_labels_come_from_the_family_and_an_idle_rule_is_named() -> None:
    assert DIVIDE.test(random=0).idle_rules == ["d"]
    found = DIVIDE.test(family=gp2.Family(node_labels=[1, "a", 0])).counterexample
    assert [node.label for node in found.host.nodes()] == [0]
    assert isinstance(found.trace.error, gp2.RunError)


def test_own_hosts_keep_their_keys_as_they_shrink() -> None:
    cycle = gp2.Graph.from_networkx(nx.DiGraph([("São Paulo", (1, 2)), ((1, 2), "São Paulo")]))
    cycle.add_node("spare")
    path = gp2.Graph.from_networkx(nx.DiGraph([("A", "B")]))
    report = ACYCLIC.test(hosts=[cycle, path], must_succeed=True)
    assert {node.key for node in report.host.nodes()} == {"São Paulo", (1, 2)}
    assert report.coverage == [gp2.Coverage("host 1", 1, 0, 0, 0)]


def test_mistakes_are_raised() -> None:
    with pytest.raises(ZeroDivisionError):
        ACYCLIC.test(ensures=lambda host, result: 1 / 0)
    with pytest.raises(TypeError, match="returned None"):
        ACYCLIC.test(ensures=lambda host, result: None)
    with pytest.raises(TypeError, match="Program"):
        ACYCLIC.test(against=Path("model.gp2"))
    with pytest.raises(ValueError, match="colours"):
        ACYCLIC.test(against=ACYCLIC, ignore="colours")
    with pytest.raises(gp2.GraphError, match="no shape"):
        ACYCLIC.growth("blob")


def test_growth_tells_a_linear_search_from_a_quadratic_one() -> None:
    sizes = [100, 200, 400]
    growth = ACYCLIC.growth("list", sizes=sizes, incremental=False, timeout=None)
    assert [it.applications for it in growth.sizes] == [99, 199, 399]
    assert growth.exponents.applications == pytest.approx(1, abs=0.05)
    assert growth.exponents.candidates == pytest.approx(2, abs=0.1)
    assert next(iter(growth.rules)) == "strip"
    assert "(400, 399)" in growth.plot("pgfplots", of="applications")

    def complete(size: int) -> gp2.Graph:
        return gp2.Graph.from_networkx(nx.DiGraph(list(nx.complete_graph(size).edges)))

    dense = ACYCLIC.growth(complete, sizes=[20, 40, 80], timeout=None)
    assert dense.exponents.applications == pytest.approx(2, abs=0.05)
    assert dense.plot().startswith("<svg")


def test_random_matches_follow_the_seed() -> None:
    host = gp2.Graph.parse("[ (a, 1) (b, 2) (c, 3) | ]")
    results = [str(DIVIDE.run(host, seed=it % 20, random_matches=True)) for it in range(40)]
    assert len(set(results)) == 3
    assert results[:20] == results[20:]
