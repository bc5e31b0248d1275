"""Times the Python package beside NetworkX, for the benchmark's `python` section.

Its argument is how many times smaller the large graphs are to be. Each line that it prints holds
the name of a table, that of a row, and times in seconds, with tabs between them. A wrong result
ends it with an error.
"""

from __future__ import annotations

import gc
import importlib.util
import io
import math
import random
import sys
import time
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import networkx as nx

import gp2_jit as gp2

T = TypeVar("T")

EXAMPLES = Path(__file__).parents[2] / "examples"
EDGES = 1_000_000
ONE_RULE = """
Main = add
add(i, j, w: int)
[ (a, i) (b, j) | (e, a, b, w) ] => [ (a, i) (b, j + w # red) | (e, a, b, w) ]
interface = {a, b}
where i < j
"""


def show(table: str, row: str, *seconds: float) -> None:
    """Print a row for the report."""
    print(table, row, *seconds, sep="\t", flush=True)


def check(is_right: bool, what: str) -> None:
    """End the benchmark if a result is wrong."""
    if not is_right:
        sys.exit(f"wrong result: {what}")


def timed(work: Callable[[], T]) -> tuple[float, T]:
    """Return the better time of two runs, or that of one of over 1 s, and the result.

    The time includes the first pass of Python's collector over what the work has made.
    """
    best = math.inf
    for _ in range(2):
        result = None
        gc.collect()
        start = time.perf_counter()
        result = work()
        gc.collect(0)
        best = min(best, time.perf_counter() - start)
        if best > 1:
            break
    assert result is not None
    return best, result


def network(kind: type[nx.DiGraph[int]], nodes: int, edges: int) -> nx.DiGraph[int]:
    """Return a random graph without parallel edges, whose edges have labels from 1 to 100."""
    draw = random.Random(1).randrange
    pairs: dict[tuple[int, int], int] = {}
    while len(pairs) < edges:
        pairs[draw(nodes), draw(nodes)] = draw(1, 101)
    graph = kind()
    graph.add_nodes_from(range(nodes))
    graph.add_weighted_edges_from(((*ends, w) for ends, w in pairs.items()), weight="label")
    return graph


def small_run() -> None:
    """Time one application of a rule, with the copy of its host."""
    theirs = network(nx.DiGraph, 100, 200)
    nx.set_node_attributes(theirs, {node: node for node in theirs}, "label")
    ours, program = gp2.Graph.from_networkx(theirs), gp2.Program(ONE_RULE)
    marks = [node.mark for node in program.run(ours).nodes()]
    check(marks.count("red") == 1 and not any(node.mark for node in ours.nodes()), "one rule")
    rounds, jobs = 500, (lambda: program.run(ours), theirs.copy)
    turns = [[timeit.timeit(job, number=rounds) / rounds for job in jobs] for _ in range(7)]
    show("small", "One rule, on 100 nodes and 200 edges", *map(min, zip(*turns, strict=True)))


def conversions(name: str, theirs: nx.Graph[Any]) -> None:
    """Time both conversions of a graph, and NetworkX's copy of it."""
    copying = timed(theirs.copy)[0]
    reading, ours = timed(lambda: gp2.Graph.from_networkx(theirs))
    writing = timed(ours.to_networkx)[0]
    writing_alike, back = timed(lambda: ours.to_networkx(type(theirs)))
    check(dict(back.adjacency()) == dict(theirs.adjacency()), f"converting {name}")
    show("conversion", name, copying, reading, writing, writing_alike)


def algorithm(
    name: str, example: str, theirs: nx.DiGraph[int], solve: Callable[[], dict[int, int]]
) -> None:
    """Time an example that labels nodes, beside the function that gives the same labels."""
    solving, expected = timed(solve)
    reading, ours = timed(lambda: gp2.Graph.from_networkx(theirs))
    running, result = timed(lambda: gp2.Program.read(EXAMPLES / example).run(ours))
    writing, back = timed(lambda: result.to_networkx(nx.DiGraph))
    check(nx.get_node_attributes(back, "label") == expected, name)
    show("algorithm", name, solving, running, reading + running + writing)


def algorithms(graph: nx.DiGraph[int]) -> None:
    """Time shortest paths and components."""

    def distances() -> dict[int, int]:
        found: dict[int, Any] = nx.single_source_dijkstra_path_length(graph, 0, weight="label")
        return found

    def least_of_component() -> dict[int, int]:
        least: dict[int, int] = {}
        for component in nx.weakly_connected_components(graph):
            least.update(dict.fromkeys(component, min(component)))
        return least

    graph.nodes[0].update(label=0, mark="grey")
    algorithm("Dijkstra", "dijkstra.gp2", graph, distances)
    del graph.nodes[0]["mark"]
    nx.set_node_attributes(graph, {node: node for node in graph}, "label")
    algorithm("Components", "components.gp2", graph, least_of_component)


def frames(edges: int) -> None:
    """Time both conversions of a frame of records, and pandas's reading of it from CSV."""
    import numpy as np
    import pandas as pd

    draw = np.random.default_rng(1).integers
    columns = {
        "source": draw(edges // 4, size=edges),
        "target": draw(edges // 4, size=edges),
        "km": draw(1, 100_000, size=edges) / 100,
        "road": np.char.add("A", draw(1000, size=edges).astype(str)),
    }
    text = pd.DataFrame(columns).to_csv(index=False).encode()
    parsing, frame = timed(lambda: pd.read_csv(io.BytesIO(text)))
    reading, ours = timed(lambda: gp2.Graph.from_pandas(frame, label=["km", "road"], scale=100))
    writing, (_, back) = timed(ours.to_pandas)
    check(back.equals(frame), "converting a frame")
    show("frame", "Two ends, a decimal and a string", parsing, reading, writing)


def main(shrink: int) -> None:
    """Measure everything."""
    show("versions", f"Python {sys.version.split()[0]} and NetworkX {nx.__version__}")
    small_run()
    edges = max(EDGES // shrink, 100)
    graph = network(nx.DiGraph, edges // 4, edges)
    conversions("`DiGraph`, random and weighted", graph)
    algorithms(graph)
    del graph
    side = math.isqrt(edges // 2) + 1
    conversions("`Graph`, a grid with tuples as keys", nx.grid_2d_graph(side, side))
    if importlib.util.find_spec("pandas"):
        frames(edges)


if __name__ == "__main__":
    main(int(sys.argv[1]))
