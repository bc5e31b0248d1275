//! A hash that isomorphic graphs share, by colour refinement.
//!
//! Each round mixes the edges and neighbours of a node into its colour. Graphs differ in their
//! fingerprints unless they look the same from every node to a distance of [`ROUNDS`] edges.

use std::fmt;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use crate::{Atom, Graph, HostLabel};

const ROUNDS: usize = 3;

/// A hash of a node and its surroundings.
pub(crate) type Colour = u64;

/// What isomorphic graphs have in common, and others almost never.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fingerprint {
    nodes: usize,
    edges: usize,
    hash: u64,
}

impl Graph {
    /// Takes linear time, so it suits large graphs.
    pub fn fingerprint(&self) -> Fingerprint {
        let hashes = self.colours().into_iter().map(|colour| mix(colour, 0));
        Fingerprint {
            nodes: self.nodes.len(),
            edges: self.edges.len(),
            hash: hashes.fold(0, u64::wrapping_add),
        }
    }

    pub(crate) fn colours(&self) -> Vec<Colour> {
        let nodes = self.nodes.iter();
        self.refine(
            nodes
                .map(|it| mix(hash(&it.label), it.root.into()))
                .collect(),
        )
    }

    /// Sums, unlike chains of hashes, do not depend on the order of the edges.
    pub(crate) fn refine(&self, mut colours: Vec<Colour>) -> Vec<Colour> {
        for _ in 0..ROUNDS {
            let mut next: Vec<_> = colours.iter().map(|&colour| mix(colour, 0)).collect();
            for edge in &self.edges {
                let (source, target) = (edge.source, edge.target);
                let own = mix(hash(&edge.label), (source == target).into());
                next[source] = next[source].wrapping_add(mix(own, colours[target]));
                next[target] = next[target].wrapping_add(mix(!own, colours[source]));
            }
            colours = next;
        }
        colours
    }
}

fn hash(label: &HostLabel) -> u64 {
    let strings = BuildHasherDefault::<DefaultHasher>::new();
    let atoms = label.list.iter().map(|atom| match atom {
        Atom::Int(value) => mix(1, *value as u64),
        Atom::String(text) => mix(2, strings.hash_one(text)),
    });
    atoms.fold(mix(0, label.mark as u64), mix)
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
