//! Tracing and watching: which steps are shown, what they hold, and that the run stays the same.

use std::collections::BTreeSet;

use gp2_jit::{
    Error, Focus, Graph, Options, Outcome, Program, Trace, TraceEvent, TraceShape, TraceStep,
    Watching,
};

use crate::{ADD, INC, PAINT, graph, joined, path, program, run_with};

const DOWN: &str =
    "down(i: int) [ (n(R), i) | ] => [ (n(R), i - 1) | ] interface = {n} where i > 0";
const NEVER: &str = r#"never() [ (n, "never") | ] => [ | ] interface = {}"#;

fn traced(program: &Program, host: Graph, focus: Focus) -> Trace {
    let options = Options::default().seed(1).trace(1000).focus(focus);
    program.run_with_report(host, &options).1.trace.unwrap()
}

fn events(trace: &Trace) -> Vec<String> {
    let words = |step: &TraceStep| {
        format!(
            "{} {}",
            step.event.name(),
            step.event.rule().unwrap_or_default()
        )
    };
    trace
        .steps
        .iter()
        .map(|step| words(step).trim_end().to_owned())
        .collect()
}

/// The ids of the nodes in a step's scene.
fn ids(step: &TraceStep) -> BTreeSet<&str> {
    let nodes = step.scene.iter().filter_map(|item| match &item.shape {
        TraceShape::Node { id, .. } => Some(id.as_str()),
        TraceShape::Edge { .. } => None,
    });
    nodes.collect()
}

#[test]
fn a_compiled_loop_reports_every_kind_of_step() {
    let program = program(
        "(try down else fail; try (add; never); (add; break)!; if paint then skip)!",
        &[DOWN, ADD, NEVER, PAINT],
    );
    let round = [
        "applied down",
        "applied add",
        "no match never",
        "undone",
        "applied add",
        "break",
        "applied paint",
        "undone",
    ];
    let host = || graph("[ (0(R), 60000) | ]");
    let trace = traced(&program, host(), Focus::default().from(4 * 59_999 + 1));
    assert_eq!(
        events(&trace),
        [&round[..], &["no match down", "fail"]].concat()
    );
    assert_eq!(trace.applications, 4 * 60_000);
    let returns = trace.steps.iter().filter_map(|step| step.returns_to);
    assert_eq!(Vec::from_iter(returns), [4 * 59_999 + 1, 4 * 59_999 + 3]);

    let (_, report) = program.run_with_report(host(), &Options::default().profile(true));
    let counts = report
        .profile
        .iter()
        .map(|it| (&*it.rule, it.calls, it.applications));
    let expected = [
        ("add", 120_000, 120_000),
        ("down", 60_001, 60_000),
        ("never", 60_000, 0),
        ("paint", 60_000, 60_000),
    ];
    assert_eq!(BTreeSet::from_iter(counts), expected.into());
}

#[test]
fn a_profile_counts_the_calls_that_a_compiled_loop_spares() {
    let flip = |name: &str, from: &str, to: &str| {
        format!(
            "{name}(i: int) [ (n(R), i # {from}) | ] => [ (n(R), i - 1 # {to}) | ] interface = {{n}} where i > 0"
        )
    };
    let program = program(
        "(try a then skip else (b; skip); try c)!",
        &[
            &flip("a", "red", "blue"),
            &flip("b", "blue", "red"),
            &flip("c", "grey", "red"),
        ],
    );
    let (_, report) = program.run_with_report(
        graph("[ (0(R), 100000 # red) | ]"),
        &Options::default().profile(true),
    );
    let counts = report
        .profile
        .iter()
        .map(|it| (&*it.rule, it.calls, it.applications));
    assert_eq!(
        BTreeSet::from_iter(counts),
        [
            ("a", 100_001, 50_000),
            ("b", 50_001, 50_000),
            ("c", 100_000, 0)
        ]
        .into()
    );
}

#[test]
fn a_trace_from_the_middle_starts_with_the_graph_there() {
    let trace = traced(
        &program("down!", &[DOWN]),
        graph("[ (a(R), 100) | ]"),
        Focus::default().from(31).to(32),
    );
    let texts = [0, 2].map(|steps| trace.graph_after(steps).unwrap().to_string());
    assert_eq!(texts, ["[ (a(R), 70) | ]\n", "[ (a(R), 68) | ]\n"]);
    assert!(trace.cut && !trace.partial && trace.applications == 100);
}

#[test]
fn a_rule_or_a_node_narrows_it() {
    let program = program(
        "try (inc; paint!; never); add; paint!",
        &[INC, PAINT, ADD, NEVER],
    );
    let narrowed = |focus| events(&traced(&program, path(3), focus));
    assert_eq!(
        narrowed(Focus::default().rule("inc")),
        ["applied inc", "undone"]
    );
    assert_eq!(narrowed(Focus::default().rule("add")), ["applied add"]);
    assert_eq!(
        narrowed(Focus::default().node("2")),
        ["applied paint", "undone", "applied paint"]
    );
    assert_eq!(narrowed(Focus::default().node("2").rule("add")), [""; 0]);
    assert_eq!(
        narrowed(Focus::default().node("2").rule("add").either()).len(),
        4
    );
    for (focus, fault) in [
        (Focus::default().rule("r"), "no rule `r`"),
        (Focus::default().node("4"), "no node `4`"),
    ] {
        let error = program
            .run(path(3), &Options::default().trace(9).focus(focus))
            .unwrap_err();
        assert!(
            matches!(&error, Error::Usage(why) if why.contains(fault)),
            "{error}"
        );
    }
}

#[test]
fn a_large_host_is_shown_around_each_match() {
    let (program, focus) = (program("paint!", &[PAINT]), Focus::default().node("2500"));
    let trace = traced(&program, path(5000), focus.clone());
    let [step] = &trace.steps[..] else {
        panic!("{trace:?}")
    };
    assert_eq!(ids(step), ["2498", "2499", "2500", "2501", "2502"].into());
    let excerpt = step.excerpt.as_ref().unwrap();
    assert_eq!(
        (excerpt.nodes, excerpt.edges, excerpt.further_edges.len()),
        (5000, 4999, 2)
    );
    assert!(trace.partial && trace.start.is_empty() && trace.graph_after(1).is_err());

    let after = program
        .graph_after(&path(5000), &Options::default().focus(focus), &trace, 1)
        .unwrap();
    assert_eq!(
        after.to_string().matches("red").count() as u64,
        step.applications
    );
}

#[test]
fn a_made_node_has_its_id_in_the_result_or_one_that_is_no_number() {
    let drop = r#"drop() [ (n, "new") | ] => [ | ] interface = {}"#;
    let program = program(
        "add; drop; add; add; paint; drop; try never",
        &[ADD, PAINT, NEVER, drop],
    );
    let (outcome, report) = program.run_with_report(graph("[ | ]"), &Options::default().trace(9));
    let (Ok(Outcome::Graph(result)), Some(trace)) = (outcome, report.trace) else {
        panic!()
    };
    assert_eq!(
        trace.graph_after(7).unwrap().to_string(),
        result.to_string()
    );
    assert_eq!(
        [1, 5].map(|it| ids(&trace.steps[it])),
        [["new_a"].into(), ["new_c"].into()]
    );
    let why = trace.steps[6].diagnosis.as_ref().unwrap().to_string();
    assert!(why.contains("n = node 0, but node 0 is red"), "{why}");
    assert_eq!(trace.steps[6].nearest.len(), 1);
}

#[test]
fn a_cut_trace_does_not_mistake_a_node_for_the_one_that_takes_its_slot() {
    let drop = r#"drop() [ (n, "new") | ] => [ | ] interface = {}"#;
    for (main, id) in [("add; paint; add", "0"), ("add; drop; add", "new_a")] {
        let program = program(main, &[ADD, PAINT, drop]);
        let trace = traced(&program, graph("[ | ]"), Focus::default().to(1));
        let made = trace.graph_after(1).unwrap().to_string();
        assert_eq!(made, format!("[ ({id}, \"new\") | ]\n"));
    }
}

#[test]
fn a_node_of_the_result_narrows_it_to_the_life_of_that_node() {
    let drop = r#"drop() [ (n, "new") | ] => [ | ] interface = {}"#;
    let program = program(
        "add; drop; add; try (drop; fail); paint; add",
        &[ADD, PAINT, drop],
    );
    let life = ["applied add", "applied drop", "undone", "applied paint"];
    for (from, expected) in [(0, &life[..]), (5, &life[3..])] {
        let trace = traced(
            &program,
            graph("[ | ]"),
            Focus::default().node("0").from(from),
        );
        assert_eq!(events(&trace), expected);
        assert_eq!(ids(trace.steps.last().unwrap()), ["0"].into());
    }
}

#[test]
fn a_loop_of_rules_shows_the_misses_that_it_knows_without_a_search() {
    let flip = |name: &str, from: &str, to: &str| {
        format!(
            "{name}(i: int) [ (n(R), i # {from}) | ] => [ (n(R), i - 1 # {to}) | ] interface = {{n}} where i > 0"
        )
    };
    let (a, b) = (flip("a", "red", "blue"), flip("b", "blue", "red"));
    for (main, mark) in [("{never, down}!", ""), ("{never, a, b}!", "# red")] {
        let program = program(main, &[NEVER, DOWN, &a, &b]);
        // The first is interpreted, and the second ends in a compiled loop.
        for count in [5, 100_000] {
            let [spared, as_written] = [true, false].map(|is_incremental| {
                let options = Options::default().incremental(is_incremental).trace(99);
                let options = options.focus(Focus::default().from(count - 4));
                let host = graph(&format!("[ (0(R), {count} {mark}) | ]"));
                events(&program.run_with_report(host, &options).1.trace.unwrap())
            });
            assert_eq!(spared, as_written);
            assert_eq!(spared.iter().filter(|it| it.ends_with("never")).count(), 5);
        }
    }
}

#[test]
fn a_watcher_sees_the_graph_and_can_leave_or_cancel() {
    let program = program("add; paint!", &[ADD, PAINT]);
    let mut seen = Vec::new();
    let (outcome, report) =
        program.run_watched(graph("[ (a, 1) | ]"), &Options::default(), |_, moment| {
            seen.push(moment.graph().unwrap().to_string());
            Watching::Leave
        });
    assert_eq!(seen, ["[ (a, 1)\n  (new_a, \"new\") | ]\n"]);
    assert!(outcome.is_ok() && report.applications == Some(3));
    let (outcome, _) = program.run_watched(path(2), &Options::default(), |_, _| Watching::Cancel);
    assert!(matches!(outcome, Err(Error::Cancelled)));
}

#[test]
fn an_error_names_its_match_and_its_values() {
    let add = "add(i, j: int; x: list) [ (a, i) (b, j) | (e, a, b, x) ] => [ (a, i + j # red) (b, j) | (e, a, b, x) ] interface = {a, b}";
    let test = "test(i: int) [ (n, i) | ] => [ (n, i # red) | ] interface = {n} where 6 / i < 7";
    let host = r#"[ (p, 9223372036854775807) (q, 1) (z, 0) | (0, p, q, "w") ]"#;
    for (main, message) in [
        (
            "add!",
            r#"integer overflow in rule `add`, at a = node p, b = node q, with i = 9223372036854775807, j = 1, x = "w""#,
        ),
        (
            "test!",
            "division by zero in rule `test`, at n = node z, with i = 0",
        ),
    ] {
        let Err(Error::Arithmetic { diagnostic, .. }) =
            program(main, &[add, test]).run(graph(host), &Options::default())
        else {
            panic!("{main} should be an error");
        };
        assert_eq!(diagnostic.message(), message);
    }
}

#[test]
fn an_error_in_a_compiled_loop_is_the_last_step() {
    let up = "up(i: int) [ (n(R), i) | ] => [ (n(R), i + 1) | ] interface = {n}";
    let program = program("(up; try never)!", &[up, NEVER]);
    let host = graph(&format!("[ (top(R), {}) | ]", i64::MAX - 50_000));
    let (outcome, report) = program.run_with_report(
        host,
        &Options::default()
            .trace(9)
            .focus(Focus::default().from(50_001)),
    );
    assert!(
        outcome
            .unwrap_err()
            .to_string()
            .contains("at n = node top, with i = 9223372036854775807")
    );
    let steps = report.trace.unwrap().steps;
    assert!(
        matches!(&steps[..], [TraceStep { event: TraceEvent::Stopped { nodes, .. }, .. }] if nodes.len() == 1)
    );
}

#[test]
fn draws_on_a_host_that_makes_searches_adapt_are_the_same_when_traced() {
    let text = include_str!("../../../examples/karger.gp2");
    let program = Program::compile(&gp2_jit::Source::new("karger.gp2", text)).unwrap();
    let edges = joined(6000, " ", |i| {
        format!(
            "({i}, {}, {}, empty)",
            i / 2,
            (i / 2 + [1, 50][i % 2]) % 3000
        )
    });
    let host = || {
        graph(&format!(
            "[ {} | {edges} ]",
            joined(3000, " ", |i| format!("({i}, empty)"))
        ))
    };
    for seed in 0..3 {
        let options = Options::default().seed(seed);
        let plain = run_with(&program, host(), &options).to_string();
        for watched in [options.clone().trace(5000), options.clone().profile(true)] {
            assert_eq!(run_with(&program, host(), &watched).to_string(), plain);
        }
    }
}

#[test]
fn a_step_that_is_too_large_ends_the_watching_and_not_the_run() {
    let (program, options) = (
        program("try (paint!; fail)", &[PAINT]),
        Options::default().max_memory(4 << 20),
    );
    let (outcome, report) = program.run_watched(path(20_000), &options, |_, _| Watching::Continue);
    assert!(matches!(outcome, Ok(Outcome::Graph(graph)) if !graph.to_string().contains("red")));
    assert!(report.watching_cut);
}
