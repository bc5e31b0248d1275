//! Graphs that are reduced to a normal form. Three of the hosts are grown from their normal form by
//! the inverse of the rules, which is how it is known.

use std::collections::HashMap;

use anyhow::Result;

use crate::graph::{Graph, List, list};
use crate::program::Program;
use crate::random;
use crate::workload::Workload;

pub(super) const COMBINATORS: Workload =
    Program::own("combinators", |_| Ok(identities(0))).on_built("identities", identities, 100_000);

/// The term S K K (S K K (… x)).
fn identities(size: usize) -> Graph {
    let mut graph = Graph::default();
    let mut term = |symbol: &str, operands: &[usize]| {
        let node = graph.add_node(List::string(symbol));
        for (position, &operand) in operands.iter().enumerate() {
            graph.add_edge(node, operand, List::from(position));
        }
        node
    };
    let mut argument = term("x", &[]);
    for _ in 0..size {
        let mut function = term("S", &[]);
        for _ in 0..2 {
            let constant = term("K", &[]);
            function = term("@", &[function, constant]);
        }
        argument = term("@", &[function, argument]);
    }
    term("top", &[argument]);
    graph
}

pub(super) const FLOW_GRAPH: Workload = Program::own("flow-graph", |_| {
    Ok(Graph::of_nodes([List::string("entry")]))
})
.on_built("structured", structured, 200_000);

/// Replaces edges by statements, branches and loops.
fn structured(size: usize) -> Graph {
    let mut rng = random::rng();
    let (mut edges, mut nodes) = (vec![(0, 1)], 2);
    while nodes < size {
        let (chosen, head) = (rng.usize(..edges.len()), nodes);
        let exit = std::mem::replace(&mut edges[chosen].1, head);
        match rng.u8(..3) {
            0 => {
                edges.push((head, exit));
                nodes += 1;
            }
            1 => {
                let (yes, no, join) = (head + 1, head + 2, head + 3);
                edges.extend([
                    (head, yes),
                    (head, no),
                    (yes, join),
                    (no, join),
                    (join, exit),
                ]);
                nodes += 4;
            }
            _ => {
                let body = head + 1;
                edges.extend([(head, body), (body, head), (head, exit)]);
                nodes += 2;
            }
        }
    }
    let mut graph = Graph::unlabelled(nodes, edges);
    graph.nodes[0].label.list = List::string("entry");
    graph
}

pub(super) const SERIES_PARALLEL: Workload =
    Program::own("series-parallel", |_| Ok(Graph::default())).on_built("circuit", circuit, 300_000);

/// Doubles or splits edges until there are `size`.
fn circuit(size: usize) -> Graph {
    let mut rng = random::rng();
    let (mut edges, mut nodes) = (vec![(0, 1)], 2);
    while edges.len() < size {
        let chosen = rng.usize(..edges.len());
        if rng.bool() {
            edges.push(edges[chosen]);
        } else {
            let target = std::mem::replace(&mut edges[chosen].1, nodes);
            edges.push((nodes, target));
            nodes += 1;
        }
    }
    rng.shuffle(&mut edges);
    Graph::unlabelled(nodes, edges)
}

pub(super) const REDUCE_BDD: Workload =
    Program::own("reduce-bdd", reduce_bdd).on_built("decisions", decisions, 262_144);

const TERMINALS: [List; 2] = [List::number(0), List::number(1)];

/// The terminals, and then a full tree from the top down. `size` is rounded down to a power of two.
fn decisions(size: usize) -> Graph {
    let (mut graph, mut rng) = (Graph::of_nodes(TERMINALS), random::rng());
    let outcomes = 1 << size.ilog2();
    for position in 1usize..outcomes {
        let node = graph.add_node(list!(r#""x":{}"#, position.ilog2() + 1));
        for branch in 0..2 {
            let child = match 2 * position + branch {
                below if below < outcomes => node + below - position,
                _ => rng.usize(..TERMINALS.len()),
            };
            graph.add_edge(node, child, List::from(branch));
        }
    }
    graph
}

/// Bryant's reduction, from the bottom up.
fn reduce_bdd(tree: Graph) -> Result<Graph> {
    let (mut reduced, mut unique) = (Graph::of_nodes(TERMINALS), HashMap::new());
    let outgoing = tree.outgoing();
    let mut images: Vec<usize> = (0..tree.nodes.len()).collect();
    for node in (TERMINALS.len()..tree.nodes.len()).rev() {
        let [low, high] = [0, 1].map(|branch| images[outgoing.steps(node)[branch].node]);
        let variable = &tree.nodes[node].label.list;
        let add_test = || {
            let test = reduced.add_node(variable.clone());
            reduced.add_edge(test, low, List::number(0));
            reduced.add_edge(test, high, List::number(1));
            test
        };
        images[node] = match low == high {
            true => low,
            false => *unique.entry((variable, low, high)).or_insert_with(add_test),
        };
    }
    Ok(reduced)
}
