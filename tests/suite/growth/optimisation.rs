//! Greedy algorithms and dynamic programmes, written the obvious way, with their textbook bounds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use gp2_tests::graph::Mark;

use crate::hosts::*;
use crate::workload::{Job, Workload, linear, linearithmic};

pub(crate) fn workloads() -> Vec<Workload> {
    vec![
        linearithmic("optimisation/huffman", "frequencies", huffman),
        linearithmic(
            "optimisation/interval-scheduling",
            "intervals",
            interval_scheduling,
        ),
        linear("optimisation/edit-distance", "table", edit_distance),
        linear("optimisation/stable-marriage", "rankings", stable_marriage).at_size(4000),
        linear("optimisation/critical-path", "dag", critical_path).at_size(1000),
    ]
}

/// The labels of all Huffman trees for the same frequencies have the same sum.
fn huffman(n: usize) -> Job {
    let mut rng = Rng::with_seed(8);
    let frequencies: Vec<_> = (0..n).map(|_| rng.i64(1..1_000_000)).collect();
    let mut trees: BinaryHeap<_> = frequencies.iter().copied().map(Reverse).collect();
    let mut sum: i64 = frequencies.iter().sum();
    while let (Some(Reverse(a)), Some(Reverse(b))) = (trees.pop(), trees.pop()) {
        sum += a + b;
        trees.push(Reverse(a + b));
    }
    Job::new(nodes(frequencies), move |result| {
        let labels = result.nodes.iter().map(|node| number(&node.label));
        labels.sum::<i64>() == sum && result.edges.len() == 2 * n - 2
    })
}

/// The ends all differ, so the greedy choice is unique.
fn interval_scheduling(n: usize) -> Job {
    let mut rng = Rng::with_seed(9);
    let intervals: Vec<_> = (0..n)
        .map(|i| (10 * i + rng.usize(..50), 10 * i + 50))
        .collect();
    let mut kept = Vec::new();
    let mut free_from = 0;
    for &(start, end) in &intervals {
        if start >= free_from {
            kept.push(format!("{start} : {end} # green"));
            free_from = end;
        }
    }
    let host = nodes(
        intervals
            .iter()
            .map(|(start, end)| format!("{start} : {end}")),
    );
    Job::giving(renumbered(&host, permutation), nodes(kept))
}

/// A table of about `n` cells, row by row.
fn edit_distance(n: usize) -> Job {
    let (side, mut rng) = (n.isqrt(), Rng::with_seed(10));
    let [down, across] = [(); 2].map(|()| Vec::from_iter(word(&mut rng, side, 4).chars()));
    let mut distances: Vec<_> = (0..side * side).map(|i| i / side + i % side).collect();
    let known =
        |table, distances: &[usize]| relabelled(table, |i| format!("{} # grey", distances[i]));
    let mut host = known(discrete(side * side), &distances);
    for cell in (side..side * side).filter(|cell| cell % side > 0) {
        let (a, b) = (down[cell / side], across[cell % side]);
        host.nodes[cell].label = label(format!(r#""{a}" : "{b}""#));
        let ways = [
            ("diagonal", cell - side - 1, usize::from(a != b)),
            ("left", cell - 1, 1),
            ("up", cell - side, 1),
        ];
        for (way, from, cost) in ways {
            host.add_edge(from, cell, label(format!("\"{way}\"")));
            distances[cell] = distances[cell].min(distances[from] + cost);
        }
    }
    Job::giving(host.clone(), known(host, &distances))
}

/// About `n` edges. The men nearly agree, so a fixed share of the edges carry a proposal.
fn stable_marriage(n: usize) -> Job {
    let (couples, mut rng) = (n.isqrt(), Rng::with_seed(11));
    let mut order = |noise: usize| {
        let mut order: Vec<_> = (0..couples).collect();
        order.sort_by_cached_key(|i| i + rng.usize(..noise));
        order
    };
    let choices: Vec<_> = (0..couples).map(|_| order(5)).collect();
    let ranks: Vec<_> = (0..couples).map(|_| order(n)).collect();
    let mut host = nodes([vec!["0"; couples], vec!["\"free\""; couples]].concat());
    for pair in permutation(couples * couples) {
        let (man, choice) = (pair / couples, pair % couples);
        let woman = choices[man][choice];
        host.add_edge(
            man,
            couples + woman,
            label(atoms([choice, ranks[woman][man]])),
        );
    }
    let husbands = gale_shapley(&choices, &ranks);
    Job::new(host, move |result| {
        let right = marked_edges(result, Mark::Blue)
            .filter(|edge| husbands[edge.target - couples] == Some(edge.source));
        right.count() == couples
    })
}

/// Each woman's husband, from each man's choices in order and each woman's rank for each man.
fn gale_shapley(choices: &[Vec<usize>], ranks: &[Vec<usize>]) -> Vec<Option<usize>> {
    let mut untried: Vec<_> = choices.iter().map(|women| women.iter()).collect();
    let mut husbands = vec![None; ranks.len()];
    let mut free: Vec<_> = (0..choices.len()).collect();
    while let Some(man) = free.pop() {
        let woman = *untried[man].next().expect("some woman is free");
        match husbands[woman] {
            Some(rival) if ranks[woman][rival] < ranks[woman][man] => free.push(man),
            _ => free.extend(husbands[woman].replace(man)),
        }
    }
    husbands
}

fn critical_path(n: usize) -> Job {
    let (tasks, mut rng) = (dag(n), Rng::with_seed(12));
    let durations: Vec<_> = (0..n).map(|_| rng.usize(1..100)).collect();
    let mut earliest = vec![0; n];
    for edge in &tasks.edges {
        let ready = earliest[edge.source] + durations[edge.source];
        earliest[edge.target] = earliest[edge.target].max(ready);
    }
    let total = (0..n).fold(0, |total, i| total.max(earliest[i] + durations[i]));
    let mut latest: Vec<_> = durations.iter().map(|duration| total - duration).collect();
    for edge in tasks.edges.iter().rev() {
        latest[edge.source] = latest[edge.source].min(latest[edge.target] - durations[edge.source]);
    }
    let host = relabelled(tasks.clone(), |i| atoms([durations[i], 0]));
    let planned = relabelled(tasks, |i| {
        let mark = if earliest[i] == latest[i] {
            " # red"
        } else {
            ""
        };
        atoms([durations[i], earliest[i], latest[i]]) + mark
    });
    Job::giving(with_root(host, 0), with_root(planned, total))
}
