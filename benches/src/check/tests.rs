//! The judge accepts each program's legal results, and refuses the nearest wrong ones.

use super::*;
use crate::examples::*;
use crate::workload::TINY;
use crate::{suite, wide};

const FAILED: &str = "No output graph: Fail statement invoked\n";
const EMPTY: &str = "[ | ]";
const PATH: &str = "[ (0, empty) (1, empty) (2, empty) | (0, 0, 1, empty) (1, 1, 2, empty) ]";
const DISCRETE: &str = "[ (0, empty) (1, empty) (2, empty) | ]";
const TRIANGLE: &str =
    "[ (0, empty) (1, empty) (2, empty) | (0, 0, 1, empty) (1, 1, 2, empty) (2, 0, 2, empty) ]";
const CYCLE: &str =
    "[ (0, empty) (1, empty) (2, empty) | (0, 0, 1, empty) (1, 1, 2, empty) (2, 2, 0, empty) ]";

#[track_caller]
fn judges(program: Program, host: &str, legal: &[&str], wrong: &[&str]) {
    let expected = Expected::of(program, host.parse().unwrap()).unwrap();
    for output in legal {
        expected.judge(output.as_bytes()).expect(output);
    }
    for output in wrong {
        expected.judge(output.as_bytes()).expect_err(output);
    }
}

#[test]
fn ids_order_and_spacing_do_not_matter_but_all_else_does() {
    let host = r#"[ (0(R), "a )" : 1) (1, 2 # red) (2, 2) | (0, 0, 1, 5) (1, 1, 2, 6 # dashed) ]"#;
    let renamed = r#"[(9,2) (4,2#red) (7(R),"a )":1)|(0,4,9,6#dashed)(0,7,4,5)]"#;
    let changes = [
        ("(R)", ""),
        ("a )", "a)"),
        (" : 1", " : \"1\""),
        ("red", "blue"),
        (" # dashed", ""),
        ("(2, 2)", "(2, 3)"),
        ("(2, 2)", "(2, 2) (3, empty)"),
        ("0, 1, 5", "1, 0, 5"),
        ("0, 1, 5", "0, 2, 5"),
        ("0, 1, 5", "0, 1, 6"),
        ("(0, 0, 1, 5)", ""),
    ];
    let wrong = changes.map(|(from, to)| host.replace(from, to));
    judges(
        ROLLBACK,
        host,
        &[host, renamed],
        &wrong.each_ref().map(String::as_str),
    );
}

#[test]
fn loops_differ_from_a_cycle() {
    let loops = "[ (0, 1) (1, 1) | (0, 0, 0, 1) (1, 1, 1, 1) ]";
    judges(
        ROLLBACK,
        loops,
        &[loops],
        &["[ (0, 1) (1, 1) | (0, 0, 1, 1) (1, 1, 0, 1) ]"],
    );
}

#[test]
fn broken_text_is_refused() {
    let repeated_id = "[ (0, 1) (0, 1) | ]";
    let dangling = "[ (0, 1) | (0, 0, 1, 1) ]";
    for text in [
        "",
        "[ (0, 1) |",
        "[ | ] x",
        "[ (0, \"é) | ]",
        repeated_id,
        dangling,
    ] {
        assert!(text.parse::<Graph>().is_err(), "{text}");
    }
}

#[test]
fn recognisers() {
    judges(IS_DISCRETE, DISCRETE, &[EMPTY], &[FAILED, DISCRETE]);
    judges(IS_DISCRETE, PATH, &[FAILED], &[EMPTY, ""]);
    judges(IS_ACYCLIC, TRIANGLE, &[DISCRETE], &[FAILED, PATH]);
    judges(IS_ACYCLIC, CYCLE, &[FAILED], &[DISCRETE]);
    judges(IS_BINARY_DAG, TRIANGLE, &[EMPTY], &[FAILED]);
    judges(IS_BINARY_DAG, CYCLE, &[FAILED], &[EMPTY]);
    judges(
        IS_BINARY_DAG,
        &TRIANGLE.replace("1, 1, 2", "1, 0, 2"),
        &[FAILED],
        &[EMPTY],
    );
    judges(
        IS_TREE,
        PATH,
        &["[ (5(R), empty) | ]"],
        &[FAILED, "[ (5, empty) | ]"],
    );
    judges(IS_TREE, TRIANGLE, &[FAILED], &["[ (0(R), empty) | ]"]);
    judges(IS_TREE, DISCRETE, &[FAILED], &["[ (0(R), empty) | ]"]);
}

#[test]
fn two_colour() {
    let coloured = |a, b, c| {
        let edges = "(0, 0, 1, empty) (1, 1, 2, empty)";
        format!("[ (0, empty # {a}) (1, empty # {b}) (2, empty # {c}) | {edges} ]")
    };
    let (one_way, other_way) = (
        coloured("red", "blue", "red"),
        coloured("blue", "red", "blue"),
    );
    let (clash, third) = (
        coloured("red", "blue", "blue"),
        coloured("red", "blue", "grey"),
    );
    let lost_edge = one_way.replace("(1, 1, 2, empty)", "");
    judges(
        TWO_COLOUR,
        PATH,
        &[&one_way, &other_way],
        &[&clash, &third, &lost_edge, PATH],
    );
    judges(TWO_COLOUR, TRIANGLE, &[FAILED], &[&one_way]);
}

#[test]
fn transitive_closure() {
    judges(TRANSITIVE_CLOSURE, PATH, &[TRIANGLE], &[PATH, CYCLE]);
    let complete = CYCLE.replace(']', "(3, 1, 0, empty) (4, 2, 1, empty) (5, 0, 2, empty) ]");
    judges(TRANSITIVE_CLOSURE, CYCLE, &[&complete], &[CYCLE]);
}

#[test]
fn components() {
    let graph =
        |a, b| format!("[ (0, {a}) (1, {b}) (2, 1) (3, 7) | (0, 0, 1, empty) (1, 2, 1, empty) ]");
    judges(COMPONENTS, &graph(3, 2), &[&graph(1, 1)], &[&graph(2, 1)]);
}

#[test]
fn shortest_paths() {
    let graph = |near, far| {
        format!("[ (0, 0 # grey) (1, {near}) (2, {far}) | (0, 0, 2, 9) (1, 0, 1, 2) (2, 1, 2, 3) ]")
    };
    let host = graph("empty", "empty");
    judges(
        SHORTEST_PATHS,
        &host,
        &[&graph("2 # grey", "5 # grey")],
        &[&graph("2 # grey", "9 # grey")],
    );
    let settled = |far| graph("2 # grey", far).replace("grey", "blue");
    judges(
        DIJKSTRA,
        &host,
        &[&settled("5 # grey")],
        &[&settled("9 # grey"), &graph("2 # grey", "5 # grey")],
    );
}

#[test]
fn pair_up() {
    let paired = |edge| format!("[ (0, 1 # red) (1, 2) (2, 1 # red) | (0, {edge}, empty) ]");
    let host = "[ (0, 1) (1, 2) (2, 1) | ]";
    judges(
        PAIR_UP,
        host,
        &[&paired("0, 2"), &paired("2, 0")],
        &[&paired("0, 1"), host],
    );
}

#[test]
fn programs_on_a_number() {
    let host = "[ (0(R), 8) | ]";
    judges(
        COUNTDOWN,
        host,
        &[r#"[ (0(R), "left":0:22) | ]"#],
        &[r#"[ (0(R), "left":0:21) | ]"#],
    );
    judges(CHURN_NODES, host, &["[ (0(R), 0) | ]"], &[host]);
    let split = "[ (0, 2) (1, 0) (2, 0) (3, 2) (4, 2) (5, 0) |
        (0, 0, 3, 0) (1, 0, 4, 1) (2, 3, 4, 2) (3, 3, 1, 0) (4, 3, 5, 1) (5, 1, 5, 2)
        (6, 4, 5, 0) (7, 4, 2, 1) (8, 5, 2, 2) ]";
    judges(
        SIERPINSKI,
        "[ (0(R), 1) | ]",
        &[split],
        &[&split.replace("3, 4, 2", "4, 3, 2")],
    );
}

#[test]
fn results_pass_on_the_smallest_hosts() {
    for workload in suite::WORKLOADS.into_iter().chain(wide::WORKLOADS) {
        Case::run(workload, TINY).assert_passes();
    }
}
