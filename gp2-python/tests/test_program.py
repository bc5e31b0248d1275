"""Running, deriving and looking into a program."""

from __future__ import annotations

import pickle
from pathlib import Path
from typing import Any

import networkx as nx
import pytest

import gp2_jit as gp2
from support import COINS, ENDLESS, EXAMPLES, INCREMENT, SKIP, command, example, labels, number


@pytest.mark.parametrize("name", [path.stem for path in sorted(EXAMPLES.glob("*.host"))])
def test_an_example_gives_what_the_command_gives(name: str) -> None:
    program, graph = example(name)
    before = str(graph)
    ended = command("run", EXAMPLES / f"{name}.gp2", EXAMPLES / f"{name}.host", "--seed", "1")
    try:
        output = str(program.run(graph, seed=1))
    except gp2.Failed as failure:
        output = f"{failure}\n"
    assert output == ended.stdout
    assert str(graph) == before


def test_only_a_seed_repeats_a_run() -> None:
    graph = gp2.Graph.from_arrays([], [], nodes=range(64))
    assert COINS.run(graph, seed=1) == COINS.run(graph, seed=1) != COINS.run(graph, seed=2)
    assert COINS.run(graph) != COINS.run(graph)


def test_root_reflecting_keeps_a_plain_node_off_a_root() -> None:
    program, root = gp2.Program(f"Main = inc {INCREMENT}"), gp2.Graph.parse("[ (0(R), 0) | ]")
    assert labels(program.run(root)) == {0: 1}
    with pytest.raises(gp2.Failed):
        program.run(root, root_reflecting=True)


def test_a_failure_tells_its_rule_and_on_request_why() -> None:
    program = gp2.Program(f"Main = inc {INCREMENT}")
    graph = gp2.Graph.parse('[ (0, "x") | ]')
    with pytest.raises(gp2.Failed, match=r"^No output graph: rule inc not applicable\.") as caught:
        program.run(graph, diagnose=True)
    assert (caught.value.rule, caught.value.reasons) == ("inc", [program.why("inc", graph)])
    with pytest.raises(gp2.Failed) as caught:
        program.with_commands("fail").run(graph)
    assert caught.value.rule is None


GROW = "Main = grow! grow() [ | ] => [ (n, 0) | ] interface = {}"
DIVIDE = "Main = cut cut(i: int) [ (n, i) | ] => [ (n, 1 / i) | ] interface = {n}"


@pytest.mark.filterwarnings("ignore::gp2_jit.InputWarning")
@pytest.mark.parametrize(
    ("program", "host", "options", "kind", "facts"),
    [
        ("Main =\n skpi", "[|]", {}, gp2.ProgramError, {"line": 2, "column": 2}),
        (INCREMENT, "[|]", {}, gp2.ProgramError, {}),
        ("Main = skip", "[ (0, 0) |\n(0, 0, 1, 0) ]", {}, gp2.GraphError, {"line": 2}),
        (DIVIDE, "[ (0, 0) | ]", {}, gp2.RunError, {"rule": "cut"}),
        ("Main = (skip)!", "[|]", {"timeout": 0.05}, gp2.LimitError, {"limit": "time"}),
        (GROW, "[|]", {"max_memory": 2**22}, gp2.LimitError, {"limit": "memory"}),
    ],
)
def test_an_error_has_the_message_of_the_command(
    tmp_path: Path,
    program: str,
    host: str,
    options: dict[str, Any],
    kind: type[gp2.Error],
    facts: dict[str, object],
) -> None:
    program_file, host_file = tmp_path / "é.gp2", tmp_path / "é.host"
    program_file.write_text(program)
    host_file.write_text(host)
    flags = (f"--{name.replace('_', '-')}={value}" for name, value in options.items())
    ended = command("run", program_file, host_file, "--no-warnings", *flags)
    with pytest.raises(kind) as caught:
        gp2.Program.read(program_file).run(gp2.Graph.read(host_file), **options)
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert (type(error), str(error)) == (kind, ended.stderr.rstrip("\n"))
        assert facts.items() <= vars(error).items()


def test_a_missing_file_is_the_usual_error(tmp_path: Path) -> None:
    for read in (gp2.Program.read, gp2.Graph.read):
        with pytest.raises(FileNotFoundError) as caught:
            read(tmp_path / "absent")
        assert caught.value.filename == str(tmp_path / "absent")


@pytest.mark.parametrize(
    "options", [{"seed": -1}, {"timeout": 0}, {"timeout": float("nan")}, {"max_memory": 0}]
)
def test_a_senseless_option_is_named(options: dict[str, Any]) -> None:
    with pytest.raises(ValueError, match=f"^{next(iter(options))} must be"):
        SKIP.run(gp2.Graph(), **options)


def test_limits_may_be_as_good_as_none() -> None:
    assert SKIP.run(number(1), timeout=float("inf"), max_memory=1e30) == number(1)


def test_usual_slips_are_told_how_to_go_on() -> None:
    with pytest.raises(TypeError, match=r"Graph\.from_networkx"):
        SKIP.run(nx.Graph())  # type: ignore[arg-type]
    with pytest.raises(gp2.ProgramError, match=r"use Program\.read"):
        gp2.Program("components.gp2")


def test_a_file_from_windows_is_read(tmp_path: Path) -> None:
    text = 'Main = name\r\nname() [ | ] => [ (n, "é") | ] interface = {}'
    for encoding in ("utf-8-sig", "utf-16"):
        (tmp_path / "p.gp2").write_bytes(text.encode(encoding))
        assert labels(gp2.Program.read(tmp_path / "p.gp2").run(gp2.Graph())) == {0: "é"}
    (tmp_path / "p.gp2").write_bytes(text.encode("cp1252"))
    with pytest.warns(gp2.InputWarning, match="1252"):
        gp2.Program.read(tmp_path / "p.gp2")


def test_a_doubtful_program_gets_a_warning_at_the_line_of_the_caller() -> None:
    with pytest.warns(gp2.InputWarning, match="loop") as caught:
        gp2.Program("Main = (skip)!")
    assert caught[0].filename == __file__


def test_a_derived_program_leaves_the_old_one_alone_and_is_pickled_whole() -> None:
    old = gp2.Program(f"Main = inc {INCREMENT}")
    new = old.with_commands("Main; inc").define(INCREMENT.replace("+ 1", "+ 10"))
    programs = [old, new, pickle.loads(pickle.dumps(new)), gp2.Program(str(new))]
    assert [program.run(number(0))[0].label for program in programs] == [1, 20, 20, 10]


def test_rules_need_no_main() -> None:
    rules = gp2.Program.empty().define(INCREMENT)
    assert str(rules.rules["inc"]) == INCREMENT
    assert rules.with_commands("inc").run(number(0)) == number(1)
    with pytest.raises(gp2.ProgramError, match="no `Main`"):
        rules.run(number(0))


@pytest.mark.parametrize("stage", ["words", "plan"])
def test_explain_is_that_of_the_command(stage: Any) -> None:
    program, graph = example("dijkstra")
    files = (EXAMPLES / "dijkstra.gp2", EXAMPLES / "dijkstra.host")
    expected = command("explain", *files, "--rule", "nearer", "--stage", stage).stdout
    assert program.explain("nearer", graph, stage=stage).rstrip() == expected.rstrip()
    with pytest.raises(gp2.ProgramError, match="there is no rule `absent`"):
        program.explain("absent", stage=stage)


def test_a_profile_counts_each_rule() -> None:
    program, graph = example("dijkstra")
    profile = program.profile(graph)
    assert (profile.result, profile.error) == (program.run(graph), None)
    assert profile.rules["pick"][:3] == ("pick", 6, 5)
    assert len(str(profile).splitlines()) == 1 + len(program.rules)


def test_a_run_that_meets_a_limit_has_a_profile_and_a_trace() -> None:
    program = gp2.Program(ENDLESS)
    profile = program.profile(number(0), timeout=0.5)
    assert isinstance(profile.error, gp2.LimitError)
    assert profile.rules["inc"].applications > 0
    trace = program.trace(number(0), max_steps=3, timeout=0.5)
    assert (trace.result, trace.cut, trace.steps) == (None, True, [("applied", "inc")] * 3)


def test_a_trace_is_the_page_of_the_command(tmp_path: Path) -> None:
    program, graph = example("rollback")
    files = (EXAMPLES / "rollback.gp2", EXAMPLES / "rollback.host")
    command("run", *files, "--trace", tmp_path / "theirs.html")
    program.trace(graph).write(tmp_path / "ours.html")
    assert (tmp_path / "ours.html").read_bytes() == (tmp_path / "theirs.html").read_bytes()


def test_the_trace_of_a_derived_program_lists_it_whole() -> None:
    program = gp2.Program.empty().define(INCREMENT).define("Commands = inc; fail")
    trace = program.with_commands("try Commands else inc // é").trace(number(0))
    assert [step.event for step in trace.steps] == ["applied", "fail", "undone", "applied"]
    assert trace.result == number(1)
    assert "// é" in trace.html
