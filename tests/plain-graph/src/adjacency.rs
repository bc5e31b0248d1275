//! The edges at each node of a graph, as it was when they were listed.

use crate::{Edge, Graph};

/// An edge, and the node at its far end.
#[derive(Clone, Copy, Default)]
pub struct Step {
    /// The place of the edge.
    pub edge: usize,
    /// The place of the node.
    pub node: usize,
}

/// The steps that can be taken from each node.
pub struct Adjacency {
    starts: Vec<usize>,
    steps: Vec<Step>,
}

impl Adjacency {
    /// In the order of the graph's edges.
    pub fn steps(&self, node: usize) -> &[Step] {
        &self.steps[self.starts[node]..self.starts[node + 1]]
    }

    /// The nodes that the steps from `node` lead to.
    pub fn nodes(&self, node: usize) -> impl Iterator<Item = usize> {
        self.steps(node).iter().map(|step| step.node)
    }

    /// The number of steps from `node`.
    pub fn degree(&self, node: usize) -> usize {
        self.steps(node).len()
    }
}

impl Graph {
    /// The steps along the edges.
    pub fn outgoing(&self) -> Adjacency {
        self.adjacency(|edge| [(edge.source, edge.target)])
    }

    /// The steps against the edges.
    pub fn incoming(&self) -> Adjacency {
        self.adjacency(|edge| [(edge.target, edge.source)])
    }

    /// Of the edges whose list begins with this string. A step numbers its edge among those.
    pub fn tagged_outgoing(&self, tag: &str) -> Adjacency {
        Self::unlabelled(self.nodes.len(), self.tagged_arcs(tag)).outgoing()
    }

    /// The steps along and against the edges.
    pub fn undirected(&self) -> Adjacency {
        self.adjacency(|edge| [(edge.source, edge.target), (edge.target, edge.source)])
    }

    /// The targets of the edges of `node` whose lists begin with the given numbers.
    pub fn ports<const N: usize>(
        &self,
        outgoing: &Adjacency,
        node: usize,
        numbers: [i64; N],
    ) -> Option<[usize; N]> {
        let target = |number| {
            let is_port = |step: &&Step| {
                self.edges[step.edge]
                    .label
                    .list
                    .int_at(0)
                    .is_ok_and(|it| it == number)
            };
            outgoing
                .steps(node)
                .iter()
                .find(is_port)
                .map(|step| step.node)
        };
        let mut targets = [0; N];
        for (place, number) in targets.iter_mut().zip(numbers) {
            *place = target(number)?;
        }
        Some(targets)
    }

    /// A counting sort of the `ways` in which each edge can be walked.
    fn adjacency<const N: usize>(&self, ways: impl Fn(&Edge) -> [(usize, usize); N]) -> Adjacency {
        let mut starts = vec![0; self.nodes.len() + 1];
        for (from, _) in self.edges.iter().flat_map(&ways) {
            starts[from] += 1;
        }
        for node in 0..self.nodes.len() {
            starts[node + 1] += starts[node];
        }
        let mut steps = vec![Step::default(); N * self.edges.len()];
        for edge in (0..self.edges.len()).rev() {
            for (from, node) in ways(&self.edges[edge]) {
                starts[from] -= 1;
                steps[starts[from]] = Step { edge, node };
            }
        }
        Adjacency { starts, steps }
    }
}
