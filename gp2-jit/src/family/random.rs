//! Random members of a family.
//!
//! A graph that is drawn evenly from all is nearly always dense, connected and cyclic, and few faults
//! show on it. So each graph first gets a character at random: it may grow from a tree or a path, be
//! acyclic or have each edge both ways, and it has anything from no further edges to many.

use fastrand::Rng;
use gp2_graph::isomorphism::coloured::{Coloured, Edge};
use hashbrown::HashMap;

use super::{Family, node_colour};

impl Family {
    pub(crate) fn random(&self, nodes: usize, random: &mut Rng) -> Coloured {
        let root = (self.rooted && nodes > 0).then(|| below(nodes, random));
        let colour = |node| node_colour(below(self.node_labels.len(), random), root == Some(node));
        let mut member = Coloured {
            nodes: (0..nodes).map(colour).collect(),
            edges: Vec::new(),
        };
        let mut places = Vec::from_iter(0..nodes as u32);
        shuffle(&mut places, random);
        let mut present = HashMap::<[u32; 2], usize>::new();
        for ends in self.random_pairs(nodes as u32, random) {
            let count = present.entry(ends).or_default();
            if self.has_room(ends, *count) {
                *count += 1;
                member.edges.push(Edge {
                    source: places[ends[0] as usize],
                    target: places[ends[1] as usize],
                    colour: below(self.edge_labels.len(), random) as u64,
                });
            }
        }
        shuffle(&mut member.edges, random);
        member
    }

    /// The ends of edges. In an acyclic graph, each edge leads to a node with a greater number.
    fn random_pairs(&self, nodes: u32, random: &mut Rng) -> Vec<[u32; 2]> {
        let mut pairs = Vec::new();
        if nodes == 0 {
            return pairs;
        }
        let is_acyclic = self.is_acyclic() || random.u8(..3) == 0;
        if self.is_connected() || random.bool() {
            // How far back a parent may be: one for a path, and none for a star.
            let reach = [0, 1, 1, 3, nodes, nodes][below(6, random)];
            pairs.extend((1..nodes).map(|node| match reach {
                0 => [0, node],
                _ => [random.u32(node.saturating_sub(reach)..node), node],
            }));
            if !is_acyclic && random.bool() {
                pairs.push([nodes - 1, 0]);
            }
        }
        if self.tree {
            return pairs;
        }
        let most = [0, 2, nodes, nodes, 2 * nodes, nodes * nodes.min(16)][below(6, random)];
        for _ in 0..random.u32(..=most) {
            let [one, other] = [(); 2].map(|()| random.u32(..nodes));
            pairs.push(match is_acyclic {
                true => [one.min(other), one.max(other)],
                false => [one, other],
            });
        }
        if self.parallel_edges {
            let twins = pairs.iter().copied().filter(|_| random.u8(..4) == 0);
            pairs.extend(Vec::from_iter(twins));
        }
        match (is_acyclic, random.u8(..4)) {
            (false, 0) => pairs.extend(Vec::from_iter(pairs.iter().map(|&[a, b]| [b, a]))),
            (false, 1) => (pairs.iter_mut().filter(|_| random.bool())).for_each(|it| it.reverse()),
            (true, 0) => pairs.iter_mut().for_each(|it| it.reverse()),
            _ => {}
        }
        pairs
    }
}

/// What [`Rng::usize`] gives depends on the width of a pointer, and a seed must mean the same anywhere.
fn below(bound: usize, random: &mut Rng) -> usize {
    random.u64(..bound as u64) as usize
}

/// [`Rng::shuffle`] has the same flaw.
fn shuffle<T>(items: &mut [T], random: &mut Rng) {
    (1..items.len()).for_each(|last| items.swap(last, below(last + 1, random)));
}
