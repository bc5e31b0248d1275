//! Compares graphs up to the naming and order of their items.
//!
//! Each node is coloured with a hash of its surroundings. An isomorphism keeps colours, so it is
//! found by sorting the nodes by colour and trying each way to break a tie. Hashes only guide
//! that search: the last word is an exact comparison.

use crate::fingerprint::Colour;
use crate::{Graph, HostLabel, Node};

impl Graph {
    /// Whether the two are the same but for the order of their nodes and edges.
    pub fn is_isomorphic(&self, other: &Self) -> bool {
        Coloured::new(self).agrees_with(&Coloured::new(other))
    }
}

struct Coloured<'a> {
    graph: &'a Graph,
    colours: Vec<Colour>,
}

impl<'a> Coloured<'a> {
    fn new(graph: &'a Graph) -> Self {
        let colours = graph.colours();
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
            let (graph, colours) = (self.graph, self.graph.refine(colours));
            Self { graph, colours }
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
            .map(|edge| (rank[edge.source], rank[edge.target], &edge.label))
            .collect();
        edges.sort_unstable();
        (order.iter().map(|&node| &nodes[node]).collect(), edges)
    }
}

/// Source, target and label.
type SortedEdge<'a> = (usize, usize, &'a HostLabel);

#[cfg(test)]
mod tests {
    use super::*;

    /// Node `i` has one edge, to `successors[i]`.
    fn cycles(successors: &[usize]) -> Graph {
        Graph::unlabelled(successors.len(), successors.iter().copied().enumerate())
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
                assert_eq!(a.fingerprint() == b.fingerprint(), i == j, "{a} and {b}");
            }
        }
    }
}
