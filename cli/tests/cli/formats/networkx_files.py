"""Reads and writes files in the current folder with NetworkX, for interop.rs."""

import inspect
import json
import sys
from pathlib import Path

import networkx as nx


def save(graph: nx.Graph, name: str) -> None:
    if name.endswith(".json"):
        Path(name).write_text(json.dumps(nx.node_link_data(graph)))
    elif name.endswith(".dot"):
        nx.nx_pydot.write_dot(graph, name)
    else:
        nx.write_graphml(graph, name)


def copy() -> None:
    save(nx.read_graphml("g.graphml"), "back.graphml")
    save(nx.nx_pydot.read_dot("plain.dot"), "back.dot")
    # The argument that names the list of edges was renamed in NetworkX 3.4.
    is_new = "edges" in inspect.signature(nx.node_link_graph).parameters
    data = json.loads(Path("g.json").read_bytes())
    save(nx.node_link_graph(data, **{"edges" if is_new else "link": "edges"}), "back.json")


def create() -> None:
    graph = nx.MultiDiGraph()
    graph.add_node("Alice", label="5", age=30.5)
    graph.add_node(2, label=5)
    graph.add_edge("Alice", 2, weight=7, color="red")
    graph.add_edge("Alice", 2, weight=8.0)
    save(graph, "new.graphml")
    save(graph, "new.json")
    save(graph, "new.dot")
    nx.write_edgelist(graph, "new.edges")
    nx.write_edgelist(graph, "new.csv", delimiter=",")


{"copy": copy, "create": create}[sys.argv[1]]()
