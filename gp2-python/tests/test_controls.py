"""Control characters in labels and names are spelt out in messages."""

from __future__ import annotations

from pathlib import Path

import pytest

import gp2_jit as gp2

RAW, SHOWN = "\x1b[2J\u202e", "<U+001B>[2J<U+202E>"
MISS = f'Main = r  r(s: string) [ (n, s) | ] => [ | ] interface = {{}} where s = "{RAW}!"'


def test_a_label_is_spelt_out() -> None:
    program, graph = gp2.Program(MISS), gp2.Graph.parse(f'[ (0, "{RAW}") | ]')
    with pytest.raises(gp2.Failed) as failure:
        program.run(graph, diagnose=True)
    with pytest.raises(gp2.ProgramError) as error:
        program.why(RAW, graph)
    messages = [
        *failure.value.reasons,
        str(error.value),
        program.why("r", graph),
        program.explain(stage="plan"),
        str(gp2.compare(graph, gp2.Graph.parse("[ (0, 1) | ]")).difference),
    ]
    for message in messages:
        assert SHOWN in message
        assert "\x1b" not in message
    assert RAW in str(graph)


def test_a_name_is_spelt_out(tmp_path: Path) -> None:
    with pytest.warns(gp2.InputWarning) as caught:
        gp2.Graph().write(tmp_path / f"{RAW}.png")
    assert SHOWN in str(caught[0].message)
