//! What a profile says about the step that did the work.

use gp2_jit::Options;

use crate::{graph, joined, program};

/// What the profile of `rule` says, when that is tried once on a root with 100 leaves.
fn told_of(rule: &str) -> String {
    let leaves = joined(100, " ", |leaf| format!("({leaf}, {leaf})"));
    let spokes = joined(100, " ", |leaf| format!("({leaf}, hub, {leaf}, empty)"));
    let host = graph(&format!(
        "[ (top(R), 0 # red) (hub, 0 # grey) {leaves} | (t, top, hub, empty) {spokes} ]"
    ));
    let (_, report) =
        program("try r", &[rule]).run_with_report(host, &Options::default().profile(true));
    report.profile[0].cost.clone()
}

#[test]
fn it_blames_the_hub_and_not_the_first_walk() {
    let side = "[ (a(R), 0 # red) (h, 0 # grey) (b, -1) | (e, a, h, empty) (f, h, b, empty) ]";
    assert_eq!(
        told_of(&format!("r() {side} => {side} interface = {{a, h, b}}")),
        "The largest part of its work, 98%, was to try the edges of h as f: 100.0 steps a call."
    );
}

#[test]
fn it_blames_a_scan_for_a_node_that_no_edge_leads_to() {
    let side = "[ (a(R), i # red) (b, j) | ]";
    let told = told_of(&format!(
        "r(i, j: int) {side} => {side} interface = {{a, b}} where j < i"
    ));
    assert!(
        told.contains("was to try each unmarked node as b"),
        "{told}"
    );
}
