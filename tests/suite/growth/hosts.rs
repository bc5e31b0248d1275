//! Hosts of a given size. Their items are out of order wherever order could make a search lucky.

use std::fmt::Display;

use fastrand::Rng;
use gp2_tests::graph::{Atom, Graph, Label};

pub(crate) fn label(text: impl Display) -> Label {
    text.to_string().parse().unwrap()
}

/// The integer that a label starts with.
pub(crate) fn number(label: &Label) -> i64 {
    match label.list[..] {
        [Atom::Int(value), ..] => value,
        _ => panic!("expected a number, found {label}"),
    }
}

/// The numbers below `n`, in the same random order at every call.
pub(crate) fn permutation(n: usize) -> Vec<usize> {
    let mut numbers: Vec<_> = (0..n).collect();
    Rng::with_seed(1).shuffle(&mut numbers);
    numbers
}

pub(crate) fn nodes(labels: impl IntoIterator<Item = impl Display>) -> Graph {
    let mut graph = Graph::default();
    for text in labels {
        graph.add_node(label(text));
    }
    graph
}

pub(crate) fn with_root(mut graph: Graph, text: impl Display) -> Graph {
    let root = graph.add_node(label(text));
    graph.nodes[root].root = true;
    graph
}

pub(crate) fn with_edges(
    mut graph: Graph,
    edges: impl IntoIterator<Item = (usize, usize)>,
) -> Graph {
    for (source, target) in edges {
        graph.add_edge(source, target, label("empty"));
    }
    graph
}

/// Gives node `i` the label `text(i)`.
pub(crate) fn relabelled<T: Display>(mut graph: Graph, text: impl Fn(usize) -> T) -> Graph {
    for (place, node) in graph.nodes.iter_mut().enumerate() {
        node.label = label(text(place));
    }
    graph
}

pub(crate) fn discrete(n: usize) -> Graph {
    nodes(vec!["empty"; n])
}

/// A path whose `i`th node is `permutation(n)[i]`, labelled `text(i)`.
pub(crate) fn list<T: Display>(n: usize, text: impl Fn(usize) -> T) -> Graph {
    let order = permutation(n);
    let mut graph = with_edges(discrete(n), order.windows(2).map(|pair| (pair[0], pair[1])));
    for (position, &node) in order.iter().enumerate() {
        graph.nodes[node].label = label(text(position));
    }
    Rng::with_seed(2).shuffle(&mut graph.edges);
    graph
}

/// A root labelled `centre` with an edge to each of `n` nodes.
pub(crate) fn star(n: usize, centre: impl Display) -> Graph {
    with_edges(
        with_root(discrete(n), centre),
        permutation(n).into_iter().map(|leaf| (n, leaf)),
    )
}

/// A square of about `n` nodes, numbered row by row, with edges to the right and down.
pub(crate) fn grid(n: usize) -> Graph {
    let side = n.isqrt();
    let across = (0..side * side)
        .filter(|node| node % side + 1 < side)
        .map(|node| (node, node + 1));
    let down = (0..side * (side - 1)).map(|node| (node, node + side));
    with_edges(discrete(side * side), across.chain(down))
}

/// A long, thin acyclic graph.
pub(crate) fn dag(n: usize) -> Graph {
    let (order, mut rng) = (permutation(n), Rng::with_seed(3));
    let edges = (2..2 * n).map(|i| {
        (
            order[rng.usize((i / 2).saturating_sub(50)..i / 2)],
            order[i / 2],
        )
    });
    with_edges(discrete(n), edges)
}

/// Nodes labelled with their numbers, and twice as many edges.
pub(crate) fn random(n: usize) -> Graph {
    let mut rng = Rng::with_seed(4);
    with_edges(
        nodes(0..n),
        (0..2 * n).map(|_| (rng.usize(..n), rng.usize(..n))),
    )
}
