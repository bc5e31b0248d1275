//! Nodes with many edges: which of two is merged into the other, and what undo leaves of them.

use gp2_jit::Mark;
use gp2_tests::product::Mode;

use crate::*;

/// Each turns a sum into a pointer to another that has the same operand.
const MERGES: [&str; 2] = [
    r#"merge(x: list) [ (a, "+") (b, "+") (c, x) | (e, a, c, 0) (f, b, c, 0) ]
    => [ (a(R), "+" # red) (b, "+") (c, x) | (e, a, b, 0 # dashed) (f, b, c, 0) ] interface = {a, b, c}"#,
    r#"merge(x: list) [ (b, "+") (a, "+") (c, x) | (f, b, c, 0) (e, a, c, 0) ]
    => [ (a(R), "+" # red) (b, "+") (c, x) | (e, a, b, 0 # dashed) (f, b, c, 0) ] interface = {a, b, c}"#,
];

const REDIRECT: &str = r#"redirect(x: list)
    [ (a(R), "+" # red) (b, "+") (u, x) | (e, a, b, 0 # dashed) (f, u, a, 1) ]
    => [ (a(R), "+" # red) (b, "+") (u, x) | (e, a, b, 0 # dashed) (f, u, b, 1 # blue) ] interface = {a, b, u}"#;

const DROP: &str = r#"drop() [ (a(R), "+" # red) (b, "+") | (e, a, b, 0 # dashed) ]
    => [ (b, "+") | ] interface = {b}"#;

const PAIRS: usize = 20;
const DEGREE: usize = 2000;

/// Pairs of equal sums, of which one is used once and the other very often, first or second in turn.
fn unequal_pairs() -> Graph {
    let nodes = joined(PAIRS, " ", |pair| {
        format!(r#"(x{pair}, {pair}) (s{pair}_0, "+") (s{pair}_1, "+")"#)
    });
    let edges = joined(2 * PAIRS, " ", |sum| {
        let (pair, place) = (sum / 2, sum % 2);
        let uses = if place == pair % 2 { DEGREE } else { 1 };
        let uses = format!("(0, user, s{pair}_{place}, 1) ").repeat(uses);
        format!("(0, s{pair}_{place}, x{pair}, 0) {uses}")
    });
    graph(&format!("[ (user, empty) {nodes} | {edges} ]"))
}

fn count_edges(graph: &Graph, mark: Mark) -> usize {
    graph.edges().filter(|it| it.label.mark == mark).count()
}

#[test]
fn of_two_nodes_that_are_alike_the_one_with_fewer_edges_is_merged() {
    for merge in MERGES {
        let program = program("(merge; redirect!; drop)!", &[merge, REDIRECT, DROP]);
        for mode in [Mode::Default, Mode::Eager, Mode::Indexed, Mode::Inline] {
            let result = run_with(&program, unequal_pairs(), &mode.options());
            assert_eq!(result.node_count(), 1 + 2 * PAIRS, "{mode:?}");
            assert_eq!(count_edges(&result, Mark::Blue), PAIRS, "{mode:?}");
        }
    }
}

/// A root with edges to as many other nodes, and edges from them, beside green ones.
fn star() -> Graph {
    let nodes = joined(DEGREE, " ", |leaf| format!("({leaf}, {leaf})"));
    let edges = joined(DEGREE, " ", |leaf| {
        let both_ways = |label| format!("(0, hub, {leaf}, {label}) (0, {leaf}, hub, {label}) ");
        both_ways("0") + &both_ways("0 # green")
    });
    graph(&format!("[ (hub(R), 0) {nodes} | {edges} ]"))
}

/// A rule that changes the mark of one of the root's edges.
fn remark(name: &str, ends: &str, [old, new]: [&str; 2]) -> String {
    format!(
        "{name}(x, y: list) [ (a(R), x) (b, y) | (e, {ends}, 0 {old}) ]
        => [ (a(R), x) (b, y) | (e, {ends}, 0 {new}) ] interface = {{a, b}}"
    )
}

#[test]
fn an_edge_of_a_hub_is_found_by_the_mark_that_undo_gave_back() {
    // Single calls pass over the edges of other marks, which leads a run to group them unasked.
    let main = "(dash; count)!; try (clear!; fail); (paint; count)!";
    let count = "count(i: int) [ (a(R), i) | ] => [ (a(R), i + 1) | ] interface = {a}";
    for ends in ["a, b", "b, a"] {
        let dash = remark("dash", ends, ["", "# dashed"]);
        let clear = remark("clear", ends, ["# dashed", ""]);
        let paint = remark("paint", ends, ["# dashed", "# blue"]);
        let program = program(main, &[&dash, &clear, &paint, count]);
        for mode in [Mode::Default, Mode::InlinePlain, Mode::Indexed] {
            let result = run_with(&program, star(), &mode.options());
            assert_eq!(count_edges(&result, Mark::Blue), DEGREE, "{mode:?}, {ends}");
        }
    }
}

#[test]
fn several_tests_of_one_pair_do_not_multiply_its_parallel_edges() {
    const EACH: usize = 200;
    let rule = "r(i, j: int) [ (a, 0) (b, 1) (c, i) (d, j) | ] => [ (a, 0) (b, 1) (c, i) (d, j) | ] interface = {a, b, c, d}
        where edge(a, b) and edge(a, b, 0) and edge(a, b, 1) and i * j = 7";
    let edges = joined(2 * EACH, " ", |edge| {
        format!("({edge}, a, b, {})", edge % 2)
    });
    let host = graph(&format!("[ (a, 0) (b, 1) (c, 2) (d, 3) | {edges} ]"));
    let (_, report) = program("try r", &[rule]).run_with_report(host, &Mode::Plain.options());
    assert!(report.steps < 50 * EACH as u64, "{}", report.steps);
}

#[test]
fn a_few_small_hubs_do_not_make_every_step_of_a_relaxation_dearer() {
    const SIDE: usize = 150;
    let relax = "relax(d, w, old: int) [ (a, d) (b, old) | (e(B), a, b, w) ]
        => [ (a, d) (b, d + w) | (e(B), a, b, w) ] interface = {a, b} where d + w < old";
    let work = |hubs: usize| {
        let distance = |node| if node == 0 { 0 } else { 1_000_000 };
        let nodes = joined(SIDE * SIDE, " ", |it| format!("({it}, {})", distance(it)));
        let roads = joined(2 * SIDE * (SIDE - 1), " ", |it| {
            let (from, weight) = (it / 2, 1 + it * 7919 % 97);
            format!("({it}, {from}, {}, {weight})", from + [1, SIDE][it % 2])
        });
        let spokes = joined(20 * hubs, " ", |it| {
            format!("(s{it}, {}, {it}, 9999)", 1 + it / 20 * 733)
        });
        let host = graph(&format!("[ {nodes} | {roads} {spokes} ]"));
        let (_, report) = program("relax!", &[relax]).run_with_report(host, &Options::default());
        report.steps + report.upkeep
    };
    let [without, with] = [0, 30].map(work);
    assert!(with < without + without / 10, "{with} against {without}");
}
