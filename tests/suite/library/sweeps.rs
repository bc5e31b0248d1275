//! Rules under `!` that go once through the edges of a large host, in whatever order it lists them.

use gp2_jit::{Atom, Mark, Report};
use gp2_tests::product::Mode;

use crate::*;

const NODES: usize = 20_000;
const EDGES: usize = 4 * NODES;

const SEND: &str = "send(w, i: int; x: list)
    [ (a, x # red) (b, i # red) | (e, a, b, w) ]
    => [ (a, x # red) (b, i + w # red) | (e, a, b, w # dashed) ] interface = {a, b}";

const RESET: &str = "reset(w, x, y: list)
    [ (a, x # red) (b, y # red) | (e, a, b, w # dashed) ]
    => [ (a, x # red) (b, y # red) | (e, a, b, w) ] interface = {a, b}";

const TICK: &str =
    "tick(i: int) [ (c(R), i) | ] => [ (c(R), i - 1) | ] interface = {c} where i > 0";

/// The source and the target of each edge, listed by source.
fn ends(edge: usize) -> [usize; 2] {
    [edge / 4, (edge / 4 + 1 + edge % 4 * 997) % NODES]
}

fn scattered(position: usize) -> usize {
    position * 7919 % EDGES
}

/// Red nodes, edges with their own numbers as weights, and a root that counts rounds.
fn host(edge_at: fn(usize) -> usize, rounds: usize) -> Graph {
    let nodes = joined(NODES, " ", |node| format!("({node}, 0 # red)"));
    let edges = joined(EDGES, " ", |position| {
        let edge = edge_at(position);
        let [source, target] = ends(edge);
        format!("({edge}, {source}, {target}, {edge})")
    });
    graph(&format!("[ {nodes} (clock(R), {rounds}) | {edges} ]"))
}

fn report_of(program: &Program, host: Graph, is_profiled: bool) -> (Graph, Report) {
    match program.run_with_report(host, &Options::default().profile(is_profiled)) {
        (Ok(Outcome::Graph(result)), report) => (result, report),
        _ => panic!("the run has no result"),
    }
}

fn scans_edges(report: &Report, rule: &str) -> bool {
    let profile = report.profile.iter().find(|it| it.rule == rule).unwrap();
    profile.cost.contains("each unmarked edge as e")
        || profile.cost.contains("each dashed edge as e")
}

#[test]
fn a_sweep_scans_the_edges_only_if_they_are_scattered() {
    const ROUNDS: usize = 3;
    let program = program("(tick; send!; reset!)!", &[TICK, SEND, RESET]);
    let mut sums = vec![0; NODES];
    (0..EDGES).for_each(|edge| sums[ends(edge)[1]] += (ROUNDS * edge) as i64);
    let in_order: fn(usize) -> usize = |position| position;
    for (edge_at, is_scattered) in [(in_order, false), (scattered, true)] {
        let (result, report) = report_of(&program, host(edge_at, ROUNDS), true);
        let labels = result.nodes().take(NODES).map(|node| node.label.list);
        assert!(labels.eq(sums.iter().map(|&sum| [Atom::Int(sum)])));
        assert_eq!(scans_edges(&report, "send"), is_scattered);
        assert_eq!(scans_edges(&report, "reset"), is_scattered);
    }
}

#[test]
fn a_scan_of_the_edges_is_given_up_when_few_nodes_are_wanted() {
    const ROUNDS: usize = 50_000;
    let fade = "fade(i: int) [ (a, i # red) | ] => [ (a, i) | ] interface = {a}";
    let program = program("(tick; send!; fade!)!", &[TICK, SEND, fade]);
    let (_, first_round) = report_of(&program, host(scattered, 1), true);
    assert!(scans_edges(&first_round, "send"));
    for is_profiled in [false, true] {
        let (result, report) = report_of(&program, host(scattered, ROUNDS), is_profiled);
        assert!(result.edges().all(|edge| edge.label.mark == Mark::Dashed));
        assert!(report.steps < 30 * EDGES as u64, "{} steps", report.steps);
    }
}

#[test]
fn a_sweep_uses_an_edge_as_often_as_it_matches() {
    const USES: i64 = 3;
    let drain = "drain(w, i: int; x: list)
        [ (a, x # red) (b, i # red) | (e, a, b, w) ]
        => [ (a, x # red) (b, i + 1 # red) | (e, a, b, w - 1) ] interface = {a, b} where w > 0";
    let fill = format!(
        "fill(w: int; x, y: list) [ (a, x # red) (b, y # red) | (e, a, b, w) ]
        => [ (a, x # red) (b, y # red) | (e, a, b, {USES} # dashed) ] interface = {{a, b}}"
    );
    let program = program("fill!; reset!; drain!", &[&fill, RESET, drain]);
    let mut sums = vec![0; NODES];
    (0..EDGES).for_each(|edge| sums[ends(edge)[1]] += USES);
    for mode in [Mode::Default, Mode::EdgeScan] {
        let result = run_with(&program, host(scattered, 0), &mode.options());
        let labels = result.nodes().take(NODES).map(|node| node.label.list);
        assert!(
            labels.eq(sums.iter().map(|&sum| [Atom::Int(sum)])),
            "{mode:?}"
        );
    }
}

fn candidates_of(report: &Report, rule: &str) -> u64 {
    let profile = report.profile.iter().find(|it| it.rule == rule).unwrap();
    profile.candidates
}

/// The sweep is a loop inside one that has gone round very often, and there are lists to feed.
#[test]
fn a_long_sweep_late_in_a_set_is_not_started_again_and_again() {
    const COUNT: usize = 100_000;
    let climb = "climb(i: int) [ (a, i # red) (b, i # green) | ]
        => [ (a, i # blue) | ] interface = {a}";
    let rest = "rest(i: int) [ (a, i # blue) | ] => [ (a, i + 1 # red) | ] interface = {a}";
    let wipe = "wipe(x: list) [ (a, x # grey) | ] => [ | ] interface = {} where x != 1";
    let green = joined(COUNT / 2, " ", |node| {
        format!("({node}, {} # green)", node * 7919 % (COUNT / 2))
    });
    let grey = joined(2 * COUNT, " ", |node| {
        format!("(g{node}, {} # grey)", node % 2)
    });
    let host = graph(&format!("[ (a, 0 # red) {green} {grey} | ]"));
    let (result, report) = report_of(
        &program("{climb, rest, wipe}!", &[climb, rest, wipe]),
        host,
        true,
    );
    assert_eq!(result.node_count(), 1 + COUNT);
    assert!(candidates_of(&report, "wipe") < 3 * COUNT as u64);
}

#[test]
fn a_set_does_not_go_back_to_a_rule_that_cannot_have_gained_a_match() {
    let absent = "absent() [ (a, 1 # red) | ] => [ (a, 2 # red) | ] interface = {a}";
    let turn = |name, [from, to]: [&str; 2]| {
        format!(
            "{name}(i: int) [ (c(R), i {from}) | ] => [ (c(R), i - 1 {to}) | ] interface = {{c}} where i > 0"
        )
    };
    let [ping, pong] = [turn("ping", ["", "# blue"]), turn("pong", ["# blue", ""])];
    let program = program("{absent, ping, pong}!", &[absent, &ping, &pong]);
    let (result, report) = report_of(&program, host(|it| it, 100), true);
    assert_eq!(result.nodes().last().unwrap().label.list, [Atom::Int(0)]);
    assert!(candidates_of(&report, "absent") <= NODES as u64 + 1);
}
