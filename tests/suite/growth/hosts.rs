//! Hosts of a given size. Their items are out of order wherever order could make a search lucky.

use std::fmt::Display;
use std::ops::RangeInclusive;

use fastrand::Rng;
use gp2_tests::graph::{Atom, Edge, Graph, HostLabel, Mark};

pub(crate) fn label(text: impl Display) -> HostLabel {
    text.to_string().parse().unwrap()
}

/// The integer that a label starts with.
pub(crate) fn number(label: &HostLabel) -> i64 {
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

/// A long, thin acyclic graph. All edges into a node come before all edges out of it.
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

/// A path through the nodes in their order.
pub(crate) fn path(n: usize) -> Graph {
    with_edges(discrete(n), (1..n).map(|node| (node - 1, node)))
}

/// A random tree and about as many edges more, with no two between the same nodes.
pub(crate) fn connected(n: usize) -> Graph {
    let mut rng = Rng::with_seed(6);
    let mut edges: Vec<_> = (2..2 * n).map(|i| (rng.usize(..i / 2), i / 2)).collect();
    edges.dedup();
    rng.shuffle(&mut edges);
    with_edges(discrete(n), edges)
}

/// Adds the reverse of each edge, with the same label.
pub(crate) fn two_way(mut graph: Graph) -> Graph {
    for edge in graph.edges.clone() {
        graph.add_edge(edge.target, edge.source, edge.label);
    }
    graph
}

/// Gives edge `i` the label `text(i)`.
pub(crate) fn weighted<T: Display>(mut graph: Graph, mut text: impl FnMut(usize) -> T) -> Graph {
    for (place, edge) in graph.edges.iter_mut().enumerate() {
        edge.label = label(text(place));
    }
    graph
}

pub(crate) fn randomly_weighted(graph: Graph, weights: RangeInclusive<i64>) -> Graph {
    let mut rng = Rng::with_seed(5);
    weighted(graph, |_| rng.i64(weights.clone()))
}

/// Labels this node `0 # grey`, as the start of shortest paths.
pub(crate) fn with_source(mut graph: Graph, source: usize) -> Graph {
    graph.nodes[source].label = label("0 # grey");
    graph
}

/// The same graph with its nodes and its edges in the order that `order` gives for their number.
pub(crate) fn renumbered(graph: &Graph, order: fn(usize) -> Vec<usize>) -> Graph {
    let places = order(graph.nodes.len());
    let mut result = graph.clone();
    for (node, &place) in graph.nodes.iter().zip(&places) {
        result.nodes[place] = node.clone();
    }
    for (edge, place) in graph.edges.iter().zip(order(graph.edges.len())) {
        result.edges[place] = Edge {
            source: places[edge.source],
            target: places[edge.target],
            label: edge.label.clone(),
        };
    }
    result
}

pub(crate) fn marked_edges(graph: &Graph, mark: Mark) -> impl Iterator<Item = &Edge> {
    graph.edges.iter().filter(move |it| it.label.mark == mark)
}

/// So many random letters from the first `letters` of the alphabet.
pub(crate) fn word(rng: &mut Rng, length: usize, letters: u8) -> String {
    (0..length)
        .map(|_| char::from(b'a' + rng.u8(..letters)))
        .collect()
}

/// The text of the list of these atoms.
pub(crate) fn atoms(atoms: impl IntoIterator<Item = impl Display>) -> String {
    Vec::from_iter(atoms.into_iter().map(|atom| atom.to_string())).join(" : ")
}
