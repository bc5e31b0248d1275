"""What a notebook shows, and that the documents are true."""

from __future__ import annotations

import doctest
import html
import re
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import nbformat
import pytest
from nbclient import NotebookClient

import gp2_jit as gp2
from support import EXAMPLES, ROOT, SKIP, example

MARKUP = "</script><b>&"


def test_graphs_and_rules_draw_themselves() -> None:
    program, graph = example("dijkstra")
    graph.add_node("marked up", MARKUP)
    shown: tuple[Any, ...] = (graph, gp2.Session(graph), program, program.rules["settle"])
    for thing, text in zip(shown, (MARKUP, MARKUP, "nearer", "settle"), strict=True):
        assert text in "".join(ElementTree.fromstring(thing._repr_svg_() or "").itertext())
    assert graph._repr_html_() is None


def test_a_large_graph_shows_a_summary() -> None:
    graph = gp2.Graph()
    graph.add_node(MARKUP, MARKUP * 1000)
    for key in range(2500):
        graph.add_edge(MARKUP, key)
    summary = graph._repr_html_() or ""
    assert graph._repr_svg_() is None
    assert "2,501 nodes and 2,500 edges" in summary
    assert MARKUP not in summary
    assert len(summary) < 3000


def test_a_trace_is_whole_inside_its_frame() -> None:
    graph = gp2.Graph()
    graph.add_node(0, MARKUP)
    trace = SKIP.trace(graph)
    [page] = re.findall('srcdoc="([^"]*)"', trace._repr_html_())
    assert html.unescape(page) == trace.html


def test_the_notebook_runs_and_shows_pictures() -> None:
    notebook = nbformat.read(EXAMPLES / "tour.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": EXAMPLES}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output for output in outputs if output.get("name") == "stderr"]
    shown = [output.data for output in outputs if "data" in output]
    assert sum("image/svg+xml" in data for data in shown) >= 3
    pages = "".join(data.get("text/html", "") for data in shown)
    assert "<iframe" in pages
    assert "A graph of 90,000 nodes" in pages


def test_the_manual_is_true(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    (tmp_path / "examples").symlink_to(EXAMPLES)
    monkeypatch.chdir(tmp_path)
    manual = (ROOT / "docs" / "python.md").read_text().replace("```", "\n")
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    for text in (manual, gp2.__doc__ or ""):
        results = runner.run(doctest.DocTestParser().get_doctest(text, {}, "manual", None, 0))
        assert (results.failed, results.attempted > 0) == (0, True)
