"""What the tests share."""

from __future__ import annotations

import subprocess
import sysconfig
from pathlib import Path

import gp2_jit as gp2

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
COMMAND = Path(sysconfig.get_path("scripts")) / "gp2-jit"

SKIP = gp2.Program("Main = skip")
INCREMENT = "inc(i: int) [ (n, i) | ] => [ (n, i + 1) | ] interface = {n}"
# The condition keeps the compiler from warning that the loop never ends.
ENDLESS = f"Main = inc! {INCREMENT} where i >= 0"
COINS = gp2.Program("""
    Main = (zero or one)!
    zero(x: list) [ (n, x) | ] => [ (n, 0 # red) | ] interface = {n}
    one(x: list) [ (n, x) | ] => [ (n, 1 # red) | ] interface = {n}
""")
# Hangs a new red node on each unmarked one, and deletes those that are blue.
SPROUT = gp2.Program("""
    Main = sprout!; drop!
    sprout(x: list) [ (n, x) | ] => [ (n, x # green) (m, 0 # red) | (e, n, m, empty) ]
    interface = {n}
    drop(x: list) [ (n, x # blue) | ] => [ | ] interface = {}
""")


def example(name: str) -> tuple[gp2.Program, gp2.Graph]:
    return gp2.Program.read(EXAMPLES / f"{name}.gp2"), gp2.Graph.read(EXAMPLES / f"{name}.host")


def number(value: int) -> gp2.Graph:
    return gp2.Graph.parse(f"[ (0, {value}) | ]")


def labels(graph: gp2.Graph) -> dict[object, gp2.Label]:
    return {node.key: node.label for node in graph.nodes()}


def command(*words: str | Path, stdin: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run([COMMAND, *words], input=stdin, capture_output=True, encoding="utf-8")
