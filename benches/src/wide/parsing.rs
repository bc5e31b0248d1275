//! Parsing sentences by an ambiguous grammar.

use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result};
use fastrand::Rng;

use super::program;
use crate::graph::{Graph, List, list};
use crate::random::{self, chance, skewed};
use crate::workload::Workload;

pub(super) const CHART_PARSING: Workload =
    program("chart-parsing", fill_chart).on_built("sentences", sentences, 470_000);

/// A phrase and its two parts.
const GRAMMAR: [[&str; 3]; 7] = [
    ["S", "NP", "VP"],
    ["NP", "Det", "N"],
    ["NP", "NP", "PP"],
    ["N", "Adj", "N"],
    ["PP", "P", "NP"],
    ["VP", "V", "NP"],
    ["VP", "VP", "PP"],
];

/// About `size` words, a few of them very common, and a lexicon in which some have two categories.
fn sentences(size: usize) -> Graph {
    let vocabulary = |category| match category {
        "Det" | "P" => 10,
        _ => size / 100 + 3,
    };
    let (mut graph, mut rng) = (Graph::default(), random::rng());
    for (category, other) in [
        ("Det", "N"),
        ("P", "Adj"),
        ("Adj", "N"),
        ("N", "V"),
        ("V", "N"),
    ] {
        for rank in 0..vocabulary(category) {
            let word = word(category, rank);
            graph.add_node(list!(r#""entry":{word}:"{category}""#));
            if chance(&mut rng, 0.2) {
                graph.add_node(list!(r#""entry":{word}:"{other}""#));
            }
        }
    }
    let mut words = 0;
    while words < size {
        let mut gap = graph.add_node(List::EMPTY);
        for category in sentence(&mut rng) {
            let word = word(category, skewed(&mut rng, vocabulary(category), 3));
            let next = graph.add_node(List::EMPTY);
            graph.add_edge(gap, next, list!(r#""word":{word}"#));
            (gap, words) = (next, words + 1);
        }
    }
    random::shuffled(graph)
}

fn word(category: &str, rank: usize) -> List {
    list!(r#""{}{rank}""#, category.to_lowercase())
}

/// The categories of its words: noun phrases, with a verb after the first and prepositions after that.
fn sentence(rng: &mut Rng) -> Vec<&'static str> {
    let mut categories = Vec::new();
    for phrase in 0..2 + skewed(rng, 5, 2) {
        match phrase {
            0 => {}
            1 => categories.push("V"),
            _ => categories.push("P"),
        }
        categories.push("Det");
        categories.extend(vec!["Adj"; skewed(rng, 3, 3)]);
        categories.push("N");
    }
    categories
}

/// From the last word to the first, so that the phrases to the right of a gap are all known.
fn fill_chart(host: Graph) -> Result<Graph> {
    let mut lexicon = HashMap::<_, Vec<_>>::new();
    for entry in host.tagged("entry") {
        let list = &host.nodes[entry].label.list;
        (lexicon.entry(list.atom(1)?).or_default()).push(list.atom(2)?);
    }
    let order = host.topological_order().context("the host has a cycle")?;
    let (words, mut graph) = (host.outgoing(), host.clone());
    let mut chart = vec![Vec::new(); order.len()];
    for start in order.into_iter().rev() {
        let (mut pending, mut known) = (Vec::new(), HashSet::new());
        for step in words.steps(start) {
            let categories = &lexicon[&host.edges[step.edge].label.list.atom(1)?];
            pending.extend((categories.iter()).filter_map(|it| Some((it.tag()?, step.node))));
        }
        while let Some(phrase @ (left, middle)) = pending.pop() {
            if known.insert(phrase) {
                graph.add_edge(start, middle, List::string(left));
                for &(right, end) in &chart[middle] {
                    let wholes = GRAMMAR.iter().filter(|it| it[1..] == [left, right]);
                    pending.extend(wholes.map(|it| (it[0], end)));
                }
            }
        }
        chart[start].extend(known);
    }
    Ok(graph)
}
