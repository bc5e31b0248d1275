//! Graphs that are hard for a test of isomorphism.

use fastrand::Rng;
use gp2_jit::{Graph, Label};

/// An unlabelled graph.
#[derive(Clone, Default)]
pub(crate) struct Shape {
    pub(crate) nodes: usize,
    pub(crate) edges: Vec<[usize; 2]>,
}

impl Shape {
    pub(crate) fn of(nodes: usize, is_edge: impl Fn(usize, usize) -> bool) -> Self {
        let pairs = (0..nodes).flat_map(|a| (0..nodes).map(move |b| [a, b]));
        let edges = pairs.filter(|&[a, b]| a != b && is_edge(a, b)).collect();
        Self { nodes, edges }
    }

    /// Each node but the first has an edge from its `parent`.
    pub(crate) fn tree(nodes: usize, parent: impl Fn(usize) -> usize) -> Self {
        let edges = (1..nodes).map(|node| [parent(node), node]).collect();
        Self { nodes, edges }
    }

    pub(crate) fn cycle(nodes: usize) -> Self {
        let edges = (0..nodes).map(|node| [node, (node + 1) % nodes]).collect();
        Self { nodes, edges }
    }

    /// A grid whose sides are joined, with an edge for each of these steps.
    pub(crate) fn torus(side: usize, steps: &[[usize; 2]]) -> Self {
        let nodes = side * side;
        let step = |node, [x, y]: [usize; 2]| (node / side + x) % side * side + (node + y) % side;
        let edges = (0..nodes).flat_map(|node| steps.iter().map(move |&it| [node, step(node, it)]));
        let edges = edges.collect();
        Self { nodes, edges }
    }

    /// The squares of a board, joined by the moves of a rook. It is strongly regular.
    pub(crate) fn rook(side: usize) -> Self {
        Self::of(side * side, |a, b| {
            a / side == b / side || a % side == b % side
        })
    }

    /// Strongly regular, with the same figures as `rook(4)`.
    pub(crate) fn shrikhande() -> Self {
        Self::torus(4, &[[0, 1], [1, 0], [1, 1]]).undirected()
    }

    /// The squares of a Latin square, joined by row, column and entry. It is strongly regular.
    pub(crate) fn latin(side: usize, entry: fn(usize, usize) -> usize) -> Self {
        let lines = |it| [it / side, it % side, entry(it / side, it % side) % side];
        Self::of(side * side, |a, b| {
            (0..3).any(|it| lines(a)[it] == lines(b)[it])
        })
    }

    /// Each node has `degree` edges in and out, and most likely no symmetry.
    pub(crate) fn regular(nodes: usize, degree: usize, random: &mut Rng) -> Self {
        let mut edges = Vec::new();
        for _ in 0..degree {
            let mut targets = Vec::from_iter(0..nodes);
            random.shuffle(&mut targets);
            edges.extend(targets.into_iter().enumerate().map(<[usize; 2]>::from));
        }
        Self { nodes, edges }
    }

    /// Cai, Fürer and Immerman's graph over a ring-shaped ladder. Only the parity of its twists
    /// matters, and nothing local shows that.
    pub(crate) fn twisted_ladder(rungs: usize, twists: usize) -> Self {
        // A gadget has a pair of nodes for each of three edges, and four nodes between those.
        let end = |gadget: usize, edge: usize, bit: usize| 10 * gadget + 2 * edge + bit;
        let mut edges = Vec::new();
        for gadget in 0..2 * rungs {
            for (middle, bits) in [0b000, 0b011, 0b101, 0b110].into_iter().enumerate() {
                let middle = 10 * gadget + 6 + middle;
                edges.extend((0..3).map(|edge| [middle, end(gadget, edge, bits >> edge & 1)]));
            }
            for bit in 0..2 {
                let (next, twist) = ((gadget + 2) % (2 * rungs), usize::from(gadget < twists));
                edges.push([end(gadget, 0, bit), end(next, 1, bit ^ twist)]);
                edges.extend(
                    (gadget % 2 == 0).then(|| [gadget, gadget + 1].map(|it| end(it, 2, bit))),
                );
            }
        }
        let nodes = 20 * rungs;
        Self { nodes, edges }.undirected()
    }

    pub(crate) fn undirected(mut self) -> Self {
        let back = Vec::from_iter(self.edges.iter().map(|&[a, b]| [b, a]));
        self.edges.extend(back);
        self
    }

    pub(crate) fn beside(mut self, other: &Self) -> Self {
        let shift = self.nodes;
        (self.edges).extend(other.edges.iter().map(|ends| ends.map(|end| end + shift)));
        self.nodes += other.nodes;
        self
    }

    pub(crate) fn times(&self, copies: usize) -> Self {
        (0..copies).fold(Self::default(), |all, _| all.beside(self))
    }

    /// A host of this shape, with its items in a random order.
    pub(crate) fn shuffled(&self, random: &mut Rng) -> Graph {
        let (mut graph, empty) = (Graph::new(), Label::default());
        let mut ids =
            Vec::from_iter((0..self.nodes).map(|_| graph.add_node(None, &empty).unwrap()));
        let mut edges = self.edges.clone();
        random.shuffle(&mut ids);
        random.shuffle(&mut edges);
        for [source, target] in edges {
            graph.add_edge(ids[source], ids[target], &empty).unwrap();
        }
        graph
    }
}
