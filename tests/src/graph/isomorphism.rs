//! Compares graphs up to the naming and order of their items.
//!
//! Each node is coloured with a hash of its surroundings. An isomorphism keeps colours, so it is
//! found by sorting the nodes by colour and trying each way to break a tie. Hashes only guide
//! that search: the last word is an exact comparison.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use super::{Atom, Graph, Node};

type Colour = u64;

/// How many edges away from a node its colour looks.
const RADIUS: usize = 2;

impl Graph {
    /// Whether the two are the same but for the order of their nodes and edges.
    pub fn is_isomorphic(&self, other: &Self) -> bool {
        Coloured::new(self).agrees_with(&Coloured::new(other))
    }

    /// A hash that isomorphic graphs share. It takes linear time, so it suits large graphs.
    pub fn fingerprint(&self) -> u64 {
        hash(Coloured::new(self).sorted_colours())
    }
}

struct Coloured<'a> {
    graph: &'a Graph,
    colours: Vec<Colour>,
}

impl<'a> Coloured<'a> {
    fn new(graph: &'a Graph) -> Self {
        Self::refined(graph, graph.nodes.iter().map(hash).collect())
    }

    fn refined(graph: &'a Graph, mut colours: Vec<Colour>) -> Self {
        for _ in 0..RADIUS {
            let mut next: Vec<_> = colours.iter().map(hash).collect();
            for edge in &graph.edges {
                let seen = hash((colours[edge.source], colours[edge.target], &edge.label));
                next[edge.source] = next[edge.source].wrapping_add(seen);
                next[edge.target] = next[edge.target].wrapping_add(hash(seen));
            }
            colours = next;
        }
        Self { graph, colours }
    }

    fn agrees_with(&self, other: &Self) -> bool {
        let colours = self.sorted_colours();
        if colours != other.sorted_colours() {
            return false;
        }
        if self.sorted_items() == other.sorted_items() {
            return true;
        }
        let Some(tie) = colours.windows(2).find(|pair| pair[0] == pair[1]) else {
            return false;
        };
        let ours = self
            .tie_breaks(tie[0])
            .next()
            .expect("two nodes have the colour");
        other
            .tie_breaks(tie[0])
            .any(|theirs| ours.agrees_with(&theirs))
    }

    /// For each node of this colour, the colouring in which it stands out.
    fn tie_breaks(&self, colour: Colour) -> impl Iterator<Item = Self> {
        let tied = (0..self.colours.len()).filter(move |&node| self.colours[node] == colour);
        tied.map(move |node| {
            let mut colours = self.colours.clone();
            colours[node] = !colour;
            Self::refined(self.graph, colours)
        })
    }

    fn sorted_colours(&self) -> Vec<Colour> {
        let mut colours = self.colours.clone();
        colours.sort_unstable();
        colours
    }

    /// The graph with its nodes renumbered in the order of their colours.
    fn sorted_items(&self) -> (Vec<&'a Node>, Vec<SortedEdge<'a>>) {
        let Graph { nodes, edges } = self.graph;
        let mut order: Vec<_> = (0..nodes.len()).collect();
        order.sort_by_key(|&node| self.colours[node]);
        let mut rank = vec![0; nodes.len()];
        for (place, &node) in order.iter().enumerate() {
            rank[node] = place;
        }
        let mut edges: Vec<_> = (edges.iter())
            .map(|e| {
                (
                    rank[e.source],
                    rank[e.target],
                    e.label.mark as u8,
                    &e.label.list[..],
                )
            })
            .collect();
        edges.sort_unstable();
        (order.iter().map(|&node| &nodes[node]).collect(), edges)
    }
}

/// Source, target, mark and list.
type SortedEdge<'a> = (usize, usize, u8, &'a [Atom]);

fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Node `i` has one edge, to `successors[i]`.
    fn cycles(successors: &[usize]) -> Graph {
        let mut graph = Graph::default();
        for &successor in successors {
            let node = graph.add_node("empty".parse().unwrap());
            graph.add_edge(node, successor, "empty".parse().unwrap());
        }
        graph
    }

    #[test]
    fn graphs_that_look_alike_everywhere_are_told_apart() {
        let (hexagon, triangles) = (cycles(&[1, 2, 3, 4, 5, 0]), cycles(&[1, 2, 0, 4, 5, 3]));
        assert_eq!(hexagon.fingerprint(), triangles.fingerprint());
        assert!(!hexagon.is_isomorphic(&triangles));
        assert!(hexagon.is_isomorphic(&cycles(&[3, 5, 4, 1, 0, 2])));
        assert!(triangles.is_isomorphic(&cycles(&[2, 3, 4, 5, 0, 1])));
    }

    #[test]
    fn every_detail_counts() {
        let graphs = [
            "[ (0, 1) (1, 2) | (0, 0, 1, 3) ]",
            "[ (0(R), 1) (1, 2) | (0, 0, 1, 3) ]",
            "[ (0, \"1\") (1, 2) | (0, 0, 1, 3) ]",
            "[ (0, 1 # red) (1, 2) | (0, 0, 1, 3) ]",
            "[ (0, 1) (1, 2) | (0, 1, 0, 3) ]",
            "[ (0, 1) (1, 2) | (0, 0, 1, 3 # dashed) ]",
            "[ (0, 1) (1, 2) | (0, 0, 1, 3) (1, 0, 1, 3) ]",
        ]
        .map(|text| text.parse::<Graph>().unwrap());
        for (i, a) in graphs.iter().enumerate() {
            for (j, b) in graphs.iter().enumerate() {
                assert_eq!(a.is_isomorphic(b), i == j, "{a} and {b}");
            }
        }
    }
}
