//! Rules with an inequality between two parts: selecting the least, or passing a moving threshold.

use gp2_tests::graph::{Graph, Mark};

use crate::hosts::*;
use crate::reference::{self, Forest};
use crate::wording::*;
use crate::workload::{Job, Workload, linearithmic};

pub(crate) fn workloads() -> Vec<Workload> {
    let of_nodes = [
        &INEQUALITIES[..],
        &[GREATEST_FOR_LEAST, SECOND_ATOM, MARKS_FOR_ROOTS],
    ]
    .concat();
    let of_edges = [&of_nodes[..], &[INCOMING]].concat();
    let [negated, plus_one, ..] = INEQUALITIES;
    let nearest = linearithmic("orders/dijkstra", "random", dijkstra);
    let overdue = linearithmic("orders/events", "times", events);
    let lightest = linearithmic("orders/lightest-edge", "star", lightest_edge);
    let pairs = linearithmic("orders/rank-pairs", "pairs", rank_pairs);
    let tie_first = [("c < a or (c = a and d < b)", "(a = c and b > d) or a > c")];
    [
        nearest.and_wordings(&of_edges),
        nearest.in_loop_shapes("nearer"),
        linearithmic("orders/prim", "random", prim).and_wordings(&[
            negated,
            plus_one,
            GREATEST_FOR_LEAST,
            SECOND_ATOM,
            MARKS_FOR_ROOTS,
        ]),
        overdue.and_wordings(&of_nodes),
        overdue.in_loop_shapes("fire"),
        lightest.and_wordings(&of_edges),
        lightest.in_loop_shapes("lighter"),
        linearithmic("orders/least-degree", "grid", least_degree).and_wordings(&[negated]),
        vec![pairs.edited("with the tie first", &tie_first), pairs],
    ]
    .concat()
}

/// In a random graph, a fixed share of the nodes wait to be settled at once.
fn dijkstra(n: usize) -> Job {
    let host = with_source(randomly_weighted(two_way(connected(n)), 1..=1000), 0);
    let distances = reference::dijkstra(&host);
    let expected = relabelled(host.clone(), |node| format!("{} # blue", distances[node]));
    Job::giving(host, expected)
}

/// The edges are in the order of their weights, which all differ.
fn prim(n: usize) -> Job {
    let host = weighted(connected(n), |edge| edge);
    let mut expected = relabelled(host.clone(), |_| "empty # red");
    let mut forest = Forest::new(n);
    for edge in &mut expected.edges {
        if forest.join(edge.source, edge.target) {
            edge.label.mark = Mark::Blue;
        }
    }
    Job::giving(renumbered(&host, permutation), expected)
}

fn events(n: usize) -> Job {
    let fired = nodes((0..n).map(|due| format!("{due} : {} # grey", due + 1)));
    Job::giving(
        with_root(nodes(permutation(n)), "0 # blue"),
        with_root(fired, format!("{n} # blue")),
    )
}

fn lightest_edge(n: usize) -> Job {
    let weights = permutation(n);
    let host = weighted(star(n, "0 # grey"), |edge| weights[edge]);
    let mut expected = host.clone();
    expected.nodes[n].label = label(format!("{n} # grey"));
    for edge in &mut expected.edges {
        expected.nodes[edge.target].label = edge.label.clone();
        edge.label.mark = Mark::Blue;
    }
    Job::giving(host, expected)
}

/// Every part of a grid has a node with at most two neighbours.
fn least_degree(n: usize) -> Job {
    let host = renumbered(&two_way(grid(n)), permutation);
    Job::giving(with_root(host, 0), with_root(Graph::default(), 2))
}

fn rank_pairs(n: usize) -> Job {
    let pair = |rank| format!("{} : {}", rank / (n / 4), rank % (n / 4));
    let ranked = nodes((0..n).map(|rank| format!("{} : {rank} # grey", pair(rank))));
    Job::giving(
        with_root(nodes(permutation(n).into_iter().map(pair)), 0),
        with_root(ranked, n),
    )
}
