//! Rules that are called again and again, and must pay only for what has changed.

use std::collections::BTreeSet;

use gp2_tests::graph::{Edge, Graph, Mark};

use crate::hosts::*;
use crate::reference::Forest;
use crate::workload::{Job, Workload, linear, linearithmic};

pub(crate) fn workloads() -> Vec<Workload> {
    vec![
        pruning(),
        linear("searches/strip-sources", "list", strip_list),
        linear("searches/never-matches", "list", never_matches),
        linear("searches/only-tests", "list", only_tests),
        linear("searches/counter-key", "keys", counter_key),
        linear("searches/breadth-first", "list", breadth_first_list),
        linear("searches/breadth-first", "grid", breadth_first_grid).at_size(4000),
        linear(
            "searches/topological-numbering",
            "dag",
            topological_numbering,
        ),
        linearithmic("searches/kruskal", "random", kruskal),
        linear("searches/greedy-colouring", "dag", greedy_colouring),
        linear(
            "searches/maximum-by-deleting",
            "numbers",
            maximum_by_deleting,
        ),
        linear("searches/maximum-in-root", "numbers", maximum_in_root),
        linear("searches/sort-along-list", "nearly sorted", sort_along_list),
        linear("searches/link-successors", "numbers", link_successors),
        linear("searches/link-cells", "cells", link_cells),
        linear("searches/sum", "numbers", sum),
        linear("searches/sieve", "numbers", sieve),
        linear("../../examples/is-acyclic", "dag", strip_dag),
        linear("../../examples/pair-up", "twins", pair_up),
        linear("../../examples/sierpinski", "number", sierpinski).at_size(3_usize.pow(7)),
        linear("../../examples/transitive-closure", "list", closure)
            .at_size(20)
            .within(1500),
    ]
}

pub(crate) fn pruning() -> Workload {
    linear("searches/prune-leaves", "list", prune_leaves)
}

fn prune_leaves(n: usize) -> Job {
    Job::giving(list(n, |i| i), nodes([0]))
}

fn strip_list(n: usize) -> Job {
    Job::giving(list(n, |i| i), nodes(0..n))
}

fn strip_dag(n: usize) -> Job {
    Job::giving(dag(n), discrete(n))
}

fn never_matches(n: usize) -> Job {
    Job::giving(list(n, |i| i), list(n, |i| format!("{i} # red")))
}

fn only_tests(n: usize) -> Job {
    // The sink is in the middle, far from where a scan in either direction starts.
    let cycle = (0..n)
        .filter(|&node| node != n / 2)
        .map(|node| (node, (node + 1) % n));
    let path = with_edges(discrete(n), cycle);
    Job::giving(with_root(path.clone(), n), with_root(path, 0))
}

fn counter_key(n: usize) -> Job {
    let keys = |mark| {
        nodes(
            permutation(n)
                .iter()
                .map(|key| format!("\"key\" : {key}{mark}")),
        )
    };
    Job::giving(with_root(keys(""), 0), with_root(keys(" # red"), n))
}

fn breadth_first_list(n: usize) -> Job {
    Job::giving(
        list(n, first_is("0 # red")),
        list(n, |i| searched(i, n - 1)),
    )
}

fn breadth_first_grid(n: usize) -> Job {
    let side = n.isqrt();
    let expected = relabelled(grid(n), |i| searched(i / side + i % side, 2 * side - 2));
    Job::giving(relabelled(grid(n), first_is("0 # red")), expected)
}

fn first_is(text: &str) -> impl Fn(usize) -> String {
    move |i| if i == 0 { text } else { "empty" }.to_owned()
}

/// The last round finds no new node, so it fails and is undone.
fn searched(distance: usize, farthest: usize) -> String {
    format!(
        "{distance} # {}",
        if distance == farthest { "red" } else { "grey" }
    )
}

fn topological_numbering(n: usize) -> Job {
    let edges = dag(n).edges;
    Job::new(with_root(dag(n), 0), move |result| {
        let numbers: BTreeSet<_> = result
            .nodes
            .iter()
            .map(|node| number(&node.label))
            .collect();
        numbers.into_iter().eq(0..=n as i64) && edges.iter().all(|edge| rise(result, edge) > 0)
    })
}

fn greedy_colouring(n: usize) -> Job {
    Job::new(dag(n), move |result| {
        result.edges.len() == 2 * n - 2 && result.edges.iter().all(|edge| rise(result, edge) != 0)
    })
}

/// By how much the number of an edge's target exceeds that of its source.
fn rise(graph: &Graph, edge: &Edge) -> i64 {
    number(&graph.nodes[edge.target].label) - number(&graph.nodes[edge.source].label)
}

fn kruskal(n: usize) -> Job {
    let mut host = random(n);
    let mut forest = Forest::new(n);
    let mut weights = BTreeSet::new();
    for (weight, place) in permutation(2 * n).into_iter().enumerate() {
        let edge = &mut host.edges[place];
        edge.label = label(weight);
        if forest.join(edge.source, edge.target) {
            weights.insert(weight as i64);
        }
    }
    Job::new(with_root(host, format!("0 : {}", 2 * n)), move |result| {
        let chosen = result
            .edges
            .iter()
            .filter(|edge| edge.label.mark == Mark::Red);
        weights == chosen.map(|edge| number(&edge.label)).collect()
    })
}

fn maximum_by_deleting(n: usize) -> Job {
    Job::giving(nodes(permutation(n)), nodes([n - 1]))
}

/// In ascending order, the root's number changes at every node.
fn maximum_in_root(n: usize) -> Job {
    Job::giving(with_root(nodes(0..n), 0), with_root(nodes(0..n), n - 1))
}

/// Each run of eight is reversed, so the swaps are linear in number.
fn sort_along_list(n: usize) -> Job {
    Job::giving(list(n, |i| i ^ 7), list(n, |i| i))
}

fn link_successors(n: usize) -> Job {
    Job::giving(nodes(permutation(n)), list(n, |i| i))
}

fn link_cells(n: usize) -> Job {
    let side = n.isqrt();
    let expected = relabelled(grid(n), |cell| format!("{} : {}", cell % side, cell / side));
    let mut host = renumbered(&expected, permutation);
    host.edges.clear();
    Job::giving(host, expected)
}

fn sum(n: usize) -> Job {
    let counted = nodes((0..n).map(|i| format!("{i} # red")));
    Job::giving(
        with_root(nodes(0..n), 0),
        with_root(counted, n * (n - 1) / 2),
    )
}

/// `n` is not prime, so the root's multiple ends as it was set.
fn sieve(n: usize) -> Job {
    let primes = (2..=n).filter(|i| (2..=i.isqrt()).all(|factor| i % factor != 0));
    Job::giving(
        with_root(nodes(2..=n), format!("1 : 1 : {n}")),
        with_root(nodes(primes), format!("{n} : {n} : {n}")),
    )
}

fn pair_up(n: usize) -> Job {
    let twins = nodes(
        permutation(n)
            .iter()
            .map(|i| format!("\"key\" : {}", i / 2)),
    );
    let paired = nodes((0..n).map(|i| format!("\"key\" : {} # red", i / 2)));
    Job::giving(
        twins,
        with_edges(paired, (0..n).step_by(2).map(|i| (i, i + 1))),
    )
}

/// The largest generation with at most `n` small triangles.
fn sierpinski(n: usize) -> Job {
    let generation = n.ilog(3);
    let edges = 3_usize.pow(generation + 1);
    Job::new(with_root(Graph::default(), generation), move |result| {
        (result.nodes.len(), result.edges.len()) == ((edges + 3) / 2, edges)
    })
}

fn closure(n: usize) -> Job {
    let pairs = (0..n).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
    Job::giving(list(n, |i| i), with_edges(nodes(0..n), pairs))
}
