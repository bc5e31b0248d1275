//! Choosing among offers and among applicants.

use std::collections::HashMap;

use anyhow::Result;

use super::program;
use crate::graph::{Graph, List, Mark, list};
use crate::random::{self, several};
use crate::workload::Workload;

pub(super) const PARETO_FRONT: Workload = program("pareto-front", keep_unbeaten)
    .with_baseline()
    .on_built("offers", offers, 500_000);

/// Prices and delays. Cheap offers tend to be slow.
fn offers(size: usize) -> Graph {
    const RANGE: usize = 10_000_000;
    let mut rng = random::rng();
    Graph::of_nodes((0..size).map(|_| {
        let price = rng.usize(..RANGE);
        list!("{price}:{}", RANGE - price + rng.usize(..RANGE / 10))
    }))
}

fn keep_unbeaten(host: Graph) -> Result<Graph> {
    let offers = host
        .nodes
        .iter()
        .map(|it| Ok((it.label.list.int_at(0)?, it.label.list.int_at(1)?)));
    let mut offers: Vec<_> = offers.collect::<Result<_>>()?;
    offers.sort_unstable();
    offers.dedup_by(|(_, delay), (_, least_delay)| delay >= least_delay);
    Ok(Graph::of_nodes(
        offers.iter().map(|(price, delay)| list!("{price}:{delay}")),
    ))
}

pub(super) const STABLE_MARRIAGE: Workload = program("stable-marriage", gale_shapley)
    .with_baseline()
    .on_built("wishes", wishes, 150_000);

/// `size` applicants, each of whom ranks up to six of as many places. No two scores are equal.
fn wishes(size: usize) -> Graph {
    const WISHES: usize = 6;
    let mut graph = Graph::of_nodes(
        [
            vec![List::number(0); size],
            vec![List::string("free"); size],
        ]
        .concat(),
    );
    let (scores, mut rng) = (random::permutation(WISHES * size), random::rng().fork());
    for (applicant, scores) in scores.chunks(WISHES).enumerate() {
        for (rank, place) in several(&mut rng, WISHES, size, 3).into_iter().enumerate() {
            graph.add_edge(applicant, size + place, list!("{rank}:{}", scores[rank]));
        }
    }
    random::shuffled(graph)
}

/// The result does not depend on the order of the proposals.
fn gale_shapley(mut graph: Graph) -> Result<Graph> {
    let mut wishes = HashMap::new();
    for (index, edge) in graph.edges.iter().enumerate() {
        wishes.insert(
            (edge.source, edge.label.list.int_at(0)?),
            (edge.label.list.int_at(1)?, index),
        );
    }
    let mut proposals: Vec<_> = wishes
        .keys()
        .copied()
        .filter(|&(_, rank)| rank == 0)
        .collect();
    let mut held = HashMap::new();
    while let Some(proposal @ (applicant, rank)) = proposals.pop() {
        graph.nodes[applicant].label.list = List::number(rank);
        let Some(&wish @ (_, edge)) = wishes.get(&proposal) else {
            continue;
        };
        let holder = held.entry(graph.edges[edge].target).or_insert(proposal);
        if *holder != proposal {
            let wins = wish > wishes[holder];
            let (loser, rank) = if wins {
                std::mem::replace(holder, proposal)
            } else {
                proposal
            };
            proposals.push((loser, rank + 1));
        }
    }
    for (place, proposal @ (applicant, _)) in held {
        graph.nodes[place].label.list = List::string("taken");
        graph.nodes[applicant].label.mark = Mark::Blue;
        graph.edges[wishes[&proposal].1].label.mark = Mark::Blue;
    }
    Ok(graph)
}
