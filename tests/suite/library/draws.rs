//! Draws take each match as often as they should, by every method, and cost what they change.

use std::collections::BTreeMap;

use gp2_jit::{Audit, Error, Graph, Options, Outcome, Program, TraceEvent};
use gp2_tests::product::Mode;

use crate::{PAINT, graph, joined, program, run_with};

const RUNS: u64 = 1200;

/// Marks an edge, whichever way it points, and its two ends differently.
const PICK: &str = "pick(x, y, z: list) [ (a, x) (b, y) | (e(B), a, b, z) ]
    => [ (a, x # red) (b, y # blue) | (e(B), a, b, z # red) ] interface = {a, b}";

/// The options under which a draw lists its matches, and under which it samples from pools.
fn methods() -> [Options; 2] {
    let audit = Audit {
        verify: false,
        ..Mode::Eager.audit()
    };
    [Options::default(), Options::default().audit(audit)]
}

/// Checks how often each result comes, against its share of `weights`, by Pearson's test.
#[track_caller]
fn assert_shares(program: &Program, host: &str, key: impl Fn(&str) -> String, weights: &[f64]) {
    for options in methods() {
        let mut counts = BTreeMap::<String, f64>::new();
        for seed in 0..RUNS {
            let text = match program
                .run(graph(host), &options.clone().seed(seed))
                .unwrap()
            {
                Outcome::Graph(result) => key(&result.to_string()),
                Outcome::Failed(_) => "failed".to_owned(),
            };
            *counts.entry(text).or_default() += 1.0;
        }
        assert_eq!(counts.len(), weights.len(), "{counts:#?}");
        let scale = RUNS as f64 / weights.iter().sum::<f64>();
        let terms = counts.values().zip(weights);
        let statistic: f64 = terms
            .map(|(n, w)| (n - w * scale).powi(2) / (w * scale))
            .sum();
        // Chance exceeds this in fewer than one test of a thousand.
        let freedom = weights.len() as f64 - 1.0;
        assert!(
            statistic < freedom + 7.0 + 4.0 * freedom.sqrt(),
            "{statistic}: {counts:#?}"
        );
    }
}

#[track_caller]
fn assert_uniform(program: &Program, host: &str, results: usize) {
    assert_shares(program, host, str::to_owned, &vec![1.0; results]);
}

/// The first string in a graph.
fn first_string(text: &str) -> String {
    text.split('"').nth(1).unwrap().to_owned()
}

#[test]
fn parallel_edges_and_both_directions_are_different_matches() {
    let host = "[ (0, 0) (1, 1) (2, 2) (3, 3 # grey)
        | (0, 0, 1, 1) (1, 0, 1, 2) (2, 1, 0, 3) (3, 1, 2, 4) (4, 2, 2, 5) (5, 2, 3, 6) ]";
    assert_uniform(&program("[pick]", &[PICK]), host, 8);
}

#[test]
fn a_match_at_a_hub_is_as_likely_as_any_other() {
    let fork = "fork(x, y, z: list) [ (a, x) (b, y) (c, z) | (e, a, b, empty) (f, a, c, empty) ]
        => [ (a, x) (b, y # red) (c, z # blue) | (e, a, b, empty) (f, a, c, empty) ] interface = {a, b, c}";
    let host = "[ (0, 0) (1, 1) (2, 2) (3, 3) (4, 4) (5, 5) (6, 6)
        | (0, 0, 1, empty) (1, 0, 2, empty) (2, 0, 3, empty) (3, 4, 5, empty) (4, 4, 6, empty) ]";
    assert_uniform(&program("[fork]", &[fork]), host, 6 + 2);
}

#[test]
fn parallel_edges_that_only_a_condition_sees_count_once() {
    let host = "[ (0, 0) (1, 1) (2, 2) | (0, 0, 1, 0) (1, 0, 1, 0) (2, 0, 1, 0) (3, 1, 2, 0) ]";
    let pair = "pair(x, y: list) [ (a, x) (b, y) | ] => [ (a, x # red) (b, y # blue) | ] interface = {a, b}";
    for (condition, results) in [
        ("edge(a, b)", 2),
        ("not edge(a, b)", 4),
        ("path(a, b)", 3),
        ("not path(a, b) and x != 1", 2),
    ] {
        let rule = format!("{pair} where {condition}");
        assert_uniform(&program("[pair]", &[&rule]), host, results);
    }
}

#[test]
fn later_draws_see_new_matches_and_forget_old_ones() {
    let wipe = "wipe(x: list) [ (n, x # red) | ] => [ (n, x) | ] interface = {n}";
    let tag = "tag(x: list) [ (n, x # red) | ] => [ (n, x # green) | ] interface = {n}";
    let main = "[paint]!; [wipe]!; if ([paint]; [paint]) then [paint]; tag; [paint]";
    let host = "[ (0, 0) (1, 1) (2, 2) (3, 3) | ]";
    assert_uniform(&program(main, &[PAINT, wipe, tag]), host, 4 * 3);
}

#[test]
fn weights_count_for_a_rule_or_for_each_of_its_matches() {
    let rules = [
        r#"a(i: int) [0.5] [ (n, i) | ] => [ (n, "a") | ] interface = {n}"#,
        r#"b(i, j: int) [ (m, i) (n, j) | ] => [ (m, "b") (n, j) | ] interface = {m, n} where i < j"#,
        r#"c() [3] [ (n, 1) | ] => [ (n, "c") | ] interface = {n}"#,
        r#"never() [100.0] [ (n, 0) | ] => [ (n, "never") | ] interface = {n}"#,
    ];
    let host = "[ (0, 1) (1, 2) (2, 3) (3, 4) | ]";
    for (main, weights) in [
        ("[a, never, b, c]", &[0.5, 1.0, 3.0][..]),
        ("g_uniform:[a, never, b, c]", &[4.0 * 0.5, 6.0, 3.0]),
        ("{never, b, c}", &[1.0]),
    ] {
        assert_shares(&program(main, &rules), host, first_string, weights);
    }
}

#[test]
fn rand_int_gives_its_ends_as_often_as_the_rest() {
    let roll = |range| format!("roll() [ | ] => [ (n, {range}) | ] interface = {{}}");
    assert_uniform(&program("roll", &[&roll("rand_int(-3, 1)")]), "[ | ]", 5);
    let two = roll("rand_int(1, 2) : rand_int(1, 2)");
    assert_uniform(&program("roll", &[&two]), "[ | ]", 4);
    let sign = roll("bound(rand_int(-9223372036854775808, 9223372036854775807), 0, 1)");
    assert_uniform(&program("roll", &[&sign]), "[ | ]", 2);
}

#[test]
fn each_match_has_one_draw_of_its_condition() {
    let rule =
        "r(i: int) [ (n, i) | ] => [ (n, i # red) | ] interface = {n} where rand_int(1, i) = 1";
    // In sorted order: node 0 is taken, node 1 is, and neither holds.
    let shares = [3.0 / 8.0 + 1.0 / 16.0, 1.0 / 8.0 + 1.0 / 16.0, 3.0 / 8.0];
    assert_shares(
        &program("[r]", &[rule]),
        "[ (0, 2) (1, 4) | ]",
        str::to_owned,
        &shares,
    );
}

#[test]
fn making_room_for_a_node_gives_a_condition_no_second_draw() {
    let rule = "r() [ | ] => [ (n, 0) | ] interface = {} where rand_int(0, 1) = 0";
    assert_uniform(&program("r", &[rule]), "[ | ]", 2);
}

#[test]
fn an_empty_range_is_an_error_that_names_its_place() {
    let rule = "r(i: int) [ (n, i) | ] => [ (n, rand_int(i, 0)) | ] interface = {n}";
    let error = program("try r", &[rule])
        .run(graph("[ (0, 1) | ]"), &Options::default())
        .unwrap_err();
    assert!(matches!(error, Error::Arithmetic { .. }));
    let shown = error.render(false);
    assert!(
        shown.contains("test.gp2:2:33") && shown.contains("`rand_int`"),
        "{shown}"
    );
}

#[test]
fn the_reported_seed_repeats_a_run() {
    let number =
        "number(i: int) [ (n, empty) | ] => [ (n, rand_int(0, 1000000)) | ] interface = {n}";
    let host = || {
        graph(&format!(
            "[ {} | ]",
            joined(500, " ", |i| format!("({i}, empty)"))
        ))
    };
    let drawing = program("[number]!", &[number]);
    let (Ok(Outcome::Graph(first)), report) = drawing.run_with_report(host(), &Options::default())
    else {
        panic!("a loop never fails");
    };
    let again = |seed| run_with(&drawing, host(), &Options::default().seed(seed)).to_string();
    assert_eq!(again(report.seed.unwrap()), first.to_string());
    assert_ne!(again(!report.seed.unwrap()), first.to_string());
    let (_, plain) = program("paint", &[PAINT]).run_with_report(host(), &Options::default());
    assert_eq!(plain.seed, None);
}

#[test]
fn a_trace_and_a_profile_show_draws_and_not_their_tries() {
    for options in methods() {
        let (_, report) = program("[paint]!", &[PAINT]).run_with_report(
            graph("[ (0, 0) (1, 1) (2, 2) | ]"),
            &options.trace(9).profile(true),
        );
        let steps = report.trace.unwrap().steps;
        let is_applied =
            |step: &_| matches!(step, TraceEvent::Applied { nodes, .. } if nodes.len() == 1);
        let applied = Vec::from_iter(steps.iter().map(|step| is_applied(&step.event)));
        assert_eq!(applied, [true, true, true, false]);
        assert!(steps[3].diagnosis.is_some());
        assert_eq!(
            (report.profile[0].calls, report.profile[0].applications),
            (4, 3)
        );
    }
}

/// Node 0 is a root that counts down from `size`. Node 1 has an edge to every later one.
fn star(size: usize) -> Graph {
    let nodes = joined(size, " ", |i| format!("({}, {i})", i + 1));
    let edges = joined(size - 1, " ", |i| format!("({i}, 1, {}, empty)", i + 2));
    graph(&format!("[ (0(R), {size} # grey) {nodes} | {edges} ]"))
}

#[test]
fn a_loop_of_draws_takes_near_linear_work() {
    let counted = |left: &str, right: &str, rest: &str| {
        format!(
            "r(i, x, y: int) [ (c(R), i # grey) {left} ] => [ (c(R), i - 1 # grey) {right} ] {rest} i > 0"
        )
    };
    let (edge, pair) = (
        "(a, x) (b, y) | (e, a, b, empty)",
        "interface = {a, b, c} where",
    );
    for rule in [
        PAINT.replace("paint", "r"),
        format!("r(x, y: int) [ {edge} ] => [ (a, x) (b, y) | ] interface = {{a, b}}"),
        // The edges stay, while fewer and fewer have an end that fits.
        format!(
            "r(x, y: int) [ {edge} ] => [ (a, x) (b, y # red) | (e, a, b, empty) ] interface = {{a, b}}"
        ),
        // The hub changes at each step.
        counted(edge, "(a, x + 1) (b, y) | (e, a, b, empty)", pair),
        // One match among all the nodes, and one among all the edges.
        counted("(a, x) |", "(a, x) |", "interface = {a, c} where x = 7 and"),
        counted(edge, edge, &format!("{pair} y = 7 and")),
        counted(
            "(a, x) (b, y) |",
            edge,
            &format!("{pair} not edge(a, b) and"),
        ),
    ] {
        let program = program("[r]!", &[&rule]);
        let [small, large] = [2000, 20_000].map(|size| {
            let (outcome, report) =
                program.run_with_report(star(size), &Options::default().seed(1).profile(true));
            assert!(
                outcome.is_ok() && report.profile[0].applications >= size as u64 - 1,
                "{rule}"
            );
            report.steps
        });
        assert!(large < 15 * small, "{small} steps, then {large}: {rule}");
    }
}
