//! The product passes every check on a small host, and no check passes a spoiled result.

use super::*;
use crate::check::Case;
use crate::graph::{List, Mark};

const SMALL: usize = 150;

#[test]
fn results_pass_until_they_are_spoiled() {
    for workload in WORKLOADS {
        // Equal operations are rare, and the program must have something to do.
        let size = if workload == expressions::REPEATED_SUMS {
            2000
        } else {
            SMALL
        };
        Case::run(workload, size).assert_passes_until_spoiled();
    }
}

#[test]
fn a_tour_must_be_numbered_in_order() {
    let refusal = Case::run(routes::EULER_TOUR, SMALL).refusal("two steps swapped", |graph| {
        graph.sort_edges_by_weight();
        (graph.edges[0].label.list, graph.edges[1].label.list) = (List::number(1), List::number(0));
    });
    assert!(refusal.contains("breaks off"), "{refusal}");
}

#[test]
fn a_flow_must_be_conserved() {
    let refusal = Case::run(routes::MAX_FLOW, SMALL).refusal("a dry pipe", |graph| {
        let pipe = graph
            .edges
            .iter_mut()
            .find(|it| it.label.list == List::number(1));
        pipe.unwrap().label.list = List::number(0);
    });
    assert!(refusal.contains("leaks"), "{refusal}");
}

#[test]
fn a_red_black_tree_must_be_balanced() {
    let refusal =
        Case::run(collections::RED_BLACK, SMALL).refusal("a red key blackened", |graph| {
            let key = graph.marked(Mark::Red).unwrap();
            graph.nodes[key].label.mark = Mark::Grey;
        });
    assert!(refusal.contains("balance"), "{refusal}");
}
