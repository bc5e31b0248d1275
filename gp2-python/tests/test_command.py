"""The command that comes with the package behaves as the binary does."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import gp2_jit as gp2
from support import COMMAND, ENDLESS, EXAMPLES, command


@pytest.mark.parametrize(
    ("program", "flags", "status"),
    [("skip", [], 0), ("fail", [], 1), ("skpi", [], 2), ("skip", ["--x"], 2), ("(skip)!", [], 3)],
)
def test_the_exit_status_tells_the_outcome(program: str, flags: list[str], status: int) -> None:
    host, limit = EXAMPLES / "countdown.host", "--timeout=0.1" if status == 3 else "--timeout=60"
    assert command("run", "-", host, limit, *flags, stdin=f"Main = {program}").returncode == status


def test_the_module_is_the_command_too() -> None:
    output = subprocess.check_output([sys.executable, "-m", "gp2_jit", "--version"], text=True)
    assert output == f"gp2-jit {gp2.__version__}\n"


def test_it_starts_without_the_rest_of_the_package() -> None:
    script = """if True:
        import sys, gp2_jit.__main__
        print(*sorted(name for name in sys.modules if name.startswith("gp2")))
        from gp2_jit import *
        print(Graph, "Program" in dir(gp2_jit), hasattr(gp2_jit, "Absent"))
    """
    assert subprocess.check_output([sys.executable, "-c", script], text=True).splitlines() == [
        "gp2_jit gp2_jit.__main__ gp2_jit._native",
        "<class 'gp2_jit.Graph'> True False",
    ]


def test_a_name_need_not_be_utf_8(tmp_path: Path) -> None:
    host = tmp_path / os.fsdecode(b"\xff.host")
    host.write_text("[ (0, 0) | ]")
    assert command("convert", host).stdout == str(gp2.Graph.read(host)) == "[ (0, 0) | ]\n"


def test_the_repl_reads_standard_input() -> None:
    files = (EXAMPLES / "dijkstra.gp2", EXAMPLES / "dijkstra.host")
    assert "(0(R), 0 # red)" in command("repl", *files, stdin="pick\n:show\n").stdout


def test_ctrl_c_ends_it_by_the_signal(tmp_path: Path) -> None:
    (tmp_path / "p.gp2").write_text(ENDLESS)
    os.mkfifo(tmp_path / "pipe")
    with subprocess.Popen(
        [COMMAND, "run", tmp_path / "p.gp2", tmp_path / "pipe"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        # This waits until the command reads.
        (tmp_path / "pipe").write_text("[ (0, 0) | ]")
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == (b"", -signal.SIGINT)


def test_a_closed_pipe_is_no_error() -> None:
    words = [str(COMMAND), "generate", "grid", "1000000"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout is not None
        assert process.stderr is not None
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
