"""Threads, signals, processes and Dask."""

from __future__ import annotations

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import networkx as nx
import pytest
from distributed import Client, LocalCluster

import gp2_jit as gp2
from support import COINS, ENDLESS, INCREMENT, example, labels, number

# Ends a test that has gone wrong, and decides none that goes right.
PATIENCE = 60
COMPONENTS = example("components")[0]
PICKY = gp2.Program(f"Main = inc {INCREMENT}")


def host(size: int) -> gp2.Graph:
    grid = nx.grid_2d_graph(size, 2)
    nx.set_node_attributes(grid, {(x, y): size + x + y for x, y in grid}, "label")
    return gp2.Graph.from_networkx(grid)


HOSTS = [host(size) for size in range(1, 9)]
EXPECTED = [dict.fromkeys(graph, size) for size, graph in enumerate(HOSTS, 1)]


@contextmanager
def alarm_during_run(handler: Callable[..., object]) -> Iterator[None]:
    """Call a handler after each tenth of a second that the process works."""
    before = signal.signal(signal.SIGVTALRM, handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.1, 0.1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def test_threads_share_a_program_and_a_graph() -> None:
    program = example("components")[0]
    with ThreadPoolExecutor(4) as pool:
        assert list(map(labels, pool.map(program.run, HOSTS * 20))) == EXPECTED * 20


def test_another_thread_may_change_the_host_of_a_run() -> None:
    program, graph = gp2.Program(ENDLESS), number(0)
    has_begun, has_changed = threading.Event(), threading.Event()

    def change() -> None:
        has_begun.wait()
        graph.remove_node(0)
        has_changed.set()

    def look(*_: object) -> None:
        if has_changed.is_set():
            raise InterruptedError
        has_begun.set()

    threading.Thread(target=change, daemon=True).start()
    with pytest.raises(InterruptedError), alarm_during_run(look):
        program.run(graph)


def test_a_run_in_another_thread_lets_the_main_thread_go_on() -> None:
    script = f"""if True:
        import threading, time, gp2_jit as gp2
        program, graph = gp2.Program({ENDLESS!r}), gp2.Graph.parse("[ (0, 0) | ]")
        threading.Thread(target=program.run, args=[graph], daemon=True).start()
        while time.process_time() < 1:
            time.sleep(0.01)
    """
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=PATIENCE)
    assert (ended.returncode, ended.stderr) == (0, b"")


@pytest.mark.parametrize("method", ["run", "profile", "trace", "explore"])
def test_ctrl_c_stops_a_run(method: str) -> None:
    program = gp2.Program(ENDLESS)
    with pytest.raises(KeyboardInterrupt), alarm_during_run(signal.default_int_handler):
        getattr(program, method)(number(0))
    assert program.with_commands("inc").run(number(0)) == number(1)


@pytest.mark.parametrize("job", ["compare", "write", "parse"])
def test_ctrl_c_stops_work_on_a_large_graph(job: str, tmp_path: Path) -> None:
    size = 2_000_000
    rings = [
        gp2.Graph.from_arrays(range(size), [(node + step) % size for node in range(size)])
        for step in (1, 7)
    ]
    text = rings[0].to_text("dot") if job == "parse" else ""
    jobs = {
        "compare": lambda: gp2.compare(*rings),
        "write": lambda: rings[0].write(tmp_path / "ring.graphml"),
        "parse": lambda: gp2.Graph.parse(text, "dot"),
    }
    with pytest.raises(KeyboardInterrupt), alarm_during_run(signal.default_int_handler):
        jobs[job]()
    assert list(tmp_path.iterdir()) == []


def test_ctrl_c_stops_the_wait_for_a_file(tmp_path: Path) -> None:
    os.mkfifo(tmp_path / "pipe")
    script = """if True:
        import signal, sys, gp2_jit as gp2
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 0.1)
        gp2.Graph.read(sys.argv[1])
    """
    words = [sys.executable, "-c", script, str(tmp_path / "pipe")]
    ended = subprocess.run(words, capture_output=True, timeout=PATIENCE)
    assert ended.stderr.endswith(b"KeyboardInterrupt\n")


def test_ctrl_c_leaves_a_session_as_it_was() -> None:
    script = f"""if True:
        import os, signal, threading, gp2_jit as gp2
        signal.signal(signal.SIGINT, signal.default_int_handler)
        session = gp2.Session(gp2.Graph.parse("[ (0, 0) | ]"), gp2.Program({ENDLESS!r}))
        try:
            threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
            session.run()
        except KeyboardInterrupt:
            session.run("inc")
            print(session.graph, end="")
    """
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=PATIENCE)
    assert ended.stdout == b"[ (0, 1) | ]\n"


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_multiprocessing_spreads_hosts(method: str) -> None:
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert list(map(labels, pool.map(COMPONENTS.run, HOSTS))) == EXPECTED
        with pytest.raises(gp2.Failed) as caught:
            pool.apply(PICKY.run, [gp2.Graph()])
    assert caught.value.rule == "inc"


def test_children_of_a_fork_inherit_a_program_but_draw_their_own_seeds() -> None:
    graph = gp2.Graph.from_arrays([], [], nodes=range(64))
    COINS.run(graph)
    context = multiprocessing.get_context("fork")
    results: Any = context.SimpleQueue()
    for _ in range(2):
        child = context.Process(target=lambda: results.put(COINS.run(graph)))
        child.start()
        child.join()
        assert child.exitcode == 0
    assert results.get() != results.get()


def test_dask_spreads_hosts() -> None:
    settings: dict[str, Any] = {"n_workers": 2, "threads_per_worker": 2, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **settings) as cluster, Client(cluster) as client:
        results = client.gather(client.map(COMPONENTS.run, HOSTS))
        assert list(map(labels, results)) == EXPECTED
        with pytest.raises(gp2.Failed, match="rule inc not applicable"):
            client.submit(PICKY.run, gp2.Graph()).result()
