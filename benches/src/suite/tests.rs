//! The product passes every check of the suite on a small host, and no check passes a spoiled result.

use super::*;
use crate::check::Case;
use crate::graph::{List, Mark};
use crate::random;

#[test]
fn results_pass_until_they_are_spoiled() {
    for workload in WORKLOADS {
        Case::run(workload, 150).assert_passes_until_spoiled();
    }
}

#[test]
fn a_colouring_must_be_proper() {
    let refusal = Case::run(networks::GREEDY_COLOUR, 50).refusal("a clash", |graph| {
        let edge = &graph.edges[0];
        graph.nodes[edge.source].label.list = graph.nodes[edge.target].label.list.clone();
    });
    assert!(refusal.contains("least free"), "{refusal}");
}

#[test]
fn a_spanning_tree_must_be_least() {
    let refusal = Case::run(orders::PRIM, 50).refusal("another tree", |graph| {
        *graph = random::weighted(50);
        graph.mark_nodes(Mark::Red);
        // These are the edges that make the host connected.
        graph.edges[..49]
            .iter_mut()
            .for_each(|edge| edge.label.mark = Mark::Blue);
    });
    assert!(refusal.contains("hash"), "{refusal}");
}

#[test]
fn a_search_tree_must_be_in_order() {
    let refusal =
        Case::run(orders::SEARCH_TREE, 50).refusal("swapped keys", |graph| graph.nodes.swap(1, 2));
    assert!(refusal.contains("out of order"), "{refusal}");
}

#[test]
fn states_that_differ_must_not_share_a_class() {
    Case::run(compilers::MINIMISE_DFA, 50).refusal("one class", |graph| {
        graph.nodes[..50]
            .iter_mut()
            .for_each(|state| state.label.list = List::number(1));
    });
}
