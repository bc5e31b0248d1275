//! Shortest and longest paths, and walks.

use anyhow::{Context, Result, ensure};

use crate::graph::{Graph, List, Mark};
use crate::program::{Order, Program};
use crate::random;
use crate::workload::Workload;

pub(super) const DIJKSTRA: Workload = Program::own("dijkstra", |host| distances(host, Mark::Blue))
    .with_baseline()
    .on_built("network", network, 100_000);
pub(super) const BELLMAN_FORD: Workload =
    Program::own("bellman-ford", |host| distances(host, Mark::Grey))
        .on_built("network", network, 100_000);

fn network(size: usize) -> Graph {
    let mut graph = random::weighted(size);
    start_at(&mut graph, 0);
    graph
}

fn start_at(graph: &mut Graph, source: usize) {
    graph.nodes[source].label.list = List::number(0);
    graph.nodes[source].label.mark = Mark::Grey;
}

fn distances(mut graph: Graph, mark: Mark) -> Result<Graph> {
    graph.label_distances(graph.marked(Mark::Grey)?, &graph.undirected(), mark)?;
    Ok(graph)
}

pub(super) const BFS_LEVELS: Workload = Program::own("bfs-levels", levels)
    .with_baseline()
    .on_built("lattice", lattice, 500_000);

/// A counter, and then a square grid.
fn lattice(size: usize) -> Graph {
    let side = size.isqrt();
    let cells = side * side;
    let across = (1..=cells).filter(|cell| cell % side != 0);
    let across = across.map(|cell| (cell, cell + 1));
    let down = (1..=cells - side).map(|cell| (cell, cell + side));
    let mut graph = Graph::unlabelled(1 + cells, across.chain(down));
    graph.nodes[0].label.list = List::number(0);
    graph.nodes[0].label.mark = Mark::Blue;
    start_at(&mut graph, 1);
    graph
}

fn levels(host: Graph) -> Result<Graph> {
    let mut graph = distances(host, Mark::Grey)?;
    let depths = graph
        .nodes
        .iter()
        .filter_map(|node| node.label.list.int().ok());
    let (deepest, counter) = (depths.fold(0, i64::max), graph.marked(Mark::Blue)?);
    graph.nodes[counter].label.list = List::number(deepest);
    Ok(graph)
}

pub(super) const ROOTED_BELLMAN_FORD: Workload =
    Program::own("rooted-bellman-ford", distances_with_counter)
        .with_order(Order::Quadratic)
        .on_built("fan", fan, 1_000);

fn fan(size: usize) -> Graph {
    let mut graph = Graph::default();
    let source = graph.add_root(List::EMPTY, Mark::Grey);
    for weight in 1..=size {
        let leaf = graph.add_node(List::EMPTY.marked(Mark::Grey));
        graph.add_edge(source, leaf, List::from(weight));
    }
    graph
}

fn distances_with_counter(mut graph: Graph) -> Result<Graph> {
    graph.label_distances(0, &graph.outgoing(), Mark::Blue)?;
    graph.nodes[0].root = false;
    let counter = graph.add_root(List::number(0), Mark::Green);
    for node in 0..counter {
        graph.add_edge(counter, node, List::EMPTY.marked(Mark::Dashed));
    }
    Ok(graph)
}

pub(super) const LAYERING: Workload = Program::own("layering", layers)
    .with_baseline()
    .on_built("chain", chain, 100_000);

fn chain(size: usize) -> Graph {
    Graph::path(vec![List::number(0); size])
}

fn layers(mut graph: Graph) -> Result<Graph> {
    let order = graph.topological_order().context("the host has a cycle")?;
    let (outgoing, mut layers) = (graph.outgoing(), vec![0; order.len()]);
    for &node in order.iter().rev() {
        let above = outgoing.nodes(node).map(|next| layers[next] + 1);
        layers[node] = above.max().unwrap_or(0);
        graph.nodes[node].label.list = List::number(layers[node]);
    }
    Ok(graph)
}

pub(super) const DENSE_WALK: Workload = Program::own("dense-walk", walk_everything)
    .with_choices(remove_start)
    .on_built("complete", complete, 1_000_000);

/// With about `size` edges.
fn complete(size: usize) -> Graph {
    let nodes = (2 * size).isqrt();
    let edges = (0..nodes).flat_map(|a| (a + 1..nodes).map(move |b| (a, b)));
    let mut graph = Graph::unlabelled(nodes, edges);
    graph.mark_nodes(Mark::Grey);
    graph
}

fn walk_everything(mut graph: Graph) -> Result<Graph> {
    graph.mark_nodes(Mark::Blue);
    graph.mark_edges(Mark::Blue);
    Ok(graph)
}

fn remove_start(graph: &mut Graph) -> Result<()> {
    let roots = graph.nodes.iter().filter(|node| node.root).count();
    ensure!(roots == 1, "the walk ends with {roots} roots");
    graph.nodes.iter_mut().for_each(|node| node.root = false);
    Ok(())
}
