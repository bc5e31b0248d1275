//! A hash that isomorphic graphs share, by colour refinement.
//!
//! Each round mixes the edges and neighbours of a node into its colour. Graphs differ in their
//! fingerprints unless they look the same from every node to a distance of [`ROUNDS`] edges.

use std::fmt;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use crate::graph::{Graph, List, Mark};

const ROUNDS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fingerprint {
    nodes: usize,
    edges: usize,
    hash: u64,
}

impl Fingerprint {
    pub(super) fn of(graph: &Graph) -> Self {
        let nodes = graph.nodes.iter();
        let mut colours: Vec<u64> = nodes
            .map(|node| mix(label(&node.list, node.mark), node.root.into()))
            .collect();
        for _ in 0..ROUNDS {
            colours = refine(graph, &colours);
        }
        let hash = colours
            .iter()
            .fold(0u64, |sum, &colour| sum.wrapping_add(mix(colour, 0)));
        Self {
            nodes: graph.nodes.len(),
            edges: graph.edges.len(),
            hash,
        }
    }
}

/// Sums, unlike chains of hashes, do not depend on the order of the edges.
fn refine(graph: &Graph, colours: &[u64]) -> Vec<u64> {
    let mut refined: Vec<u64> = colours.iter().map(|&colour| mix(colour, 0)).collect();
    for edge in &graph.edges {
        let (source, target) = (edge.source, edge.target);
        let own = mix(label(&edge.list, edge.mark), (source == target).into());
        refined[source] = refined[source].wrapping_add(mix(own, colours[target]));
        refined[target] = refined[target].wrapping_add(mix(!own, colours[source]));
    }
    refined
}

fn label(list: &List, mark: Mark) -> u64 {
    let list = match list {
        List::Empty => mix(0, 0),
        List::Int(value) => mix(1, *value as u64),
        List::Text(text) => mix(2, BuildHasherDefault::<DefaultHasher>::new().hash_one(text)),
    };
    mix(list, mark as u64)
}

/// Combines two words, then scrambles them with the finaliser of SplitMix64.
fn mix(first: u64, second: u64) -> u64 {
    let mut word = first.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ second;
    word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "{} nodes and {} edges with hash {:016x}",
            self.nodes, self.edges, self.hash
        )
    }
}
