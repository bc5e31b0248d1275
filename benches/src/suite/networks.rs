//! Measures of large sparse networks.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, HashMap};

use anyhow::{Result, ensure};

use crate::graph::{Graph, List, Mark, list};
use crate::program::Program;
use crate::random;
use crate::workload::Workload;

pub(super) const CORENESS: Workload =
    Program::own("coreness", peel).on_built("connected", random::connected, 100_000);

/// Removes a node of least degree at a time.
fn peel(mut graph: Graph) -> Result<Graph> {
    let (neighbours, nodes) = (graph.undirected(), 0..graph.nodes.len());
    let mut degrees: Vec<usize> = nodes.clone().map(|node| neighbours.degree(node)).collect();
    let mut queue: BinaryHeap<_> = nodes.map(|node| Reverse((degrees[node], node))).collect();
    let mut core = 0;
    while let Some(Reverse((degree, node))) = queue.pop() {
        if std::mem::replace(&mut graph.nodes[node].label.mark, Mark::Grey) == Mark::Grey {
            continue;
        }
        core = core.max(degree);
        graph.nodes[node].label.list = core.into();
        for next in neighbours.nodes(node) {
            degrees[next] -= 1;
            queue.push(Reverse((degrees[next], next)));
        }
    }
    graph.edges.clear();
    graph.add_root(core.into(), Mark::Red);
    Ok(graph)
}

pub(super) const COUNT_TRIANGLES: Workload = Program::own("count-triangles", count_triangles)
    .with_choices(add_up_counts)
    .on_built("preferential", random::preferential, 100_000);

/// The host is acyclic, so each triangle has one node with edges to both others.
fn count_triangles(mut graph: Graph) -> Result<Graph> {
    let outgoing = graph.outgoing();
    let mut triangles = 0;
    for edge in &graph.edges {
        let is_shared = |&third: &usize| outgoing.nodes(edge.source).any(|node| node == third);
        triangles += outgoing.nodes(edge.target).filter(is_shared).count();
    }
    graph.mark_nodes(Mark::Grey);
    graph.add_node(List::from(triangles));
    Ok(graph)
}

/// Which of its nodes counts a triangle depends on the order of the visits.
fn add_up_counts(graph: &mut Graph) -> Result<()> {
    let total = take_numbers(graph)?.iter().sum();
    graph.add_node(List::number(total));
    Ok(())
}

fn take_numbers(graph: &mut Graph) -> Result<Vec<i64>> {
    let lists = graph.nodes.iter_mut().map(|node| &mut node.label.list);
    lists.map(|list| std::mem::take(list).int()).collect()
}

pub(super) const GREEDY_COLOUR: Workload = Program::own("greedy-colour", visit_all)
    .with_choices(remove_greedy_colouring)
    .with_baseline()
    .on_built("preferential", random::preferential, 200_000);

fn visit_all(mut graph: Graph) -> Result<Graph> {
    graph.mark_nodes(Mark::Grey);
    Ok(graph)
}

/// In whatever order the nodes are taken, each ends with the least colour that no neighbour has.
fn remove_greedy_colouring(graph: &mut Graph) -> Result<()> {
    let (colours, neighbours) = (take_numbers(graph)?, graph.undirected());
    for (node, &colour) in colours.iter().enumerate() {
        let taken: BTreeSet<i64> = neighbours.nodes(node).map(|next| colours[next]).collect();
        let least_free = (1..).find(|colour| !taken.contains(colour));
        ensure!(
            least_free == Some(colour),
            "colour {colour} is not the least free one"
        );
    }
    Ok(())
}

pub(super) const PAGERANK: Workload = Program::own("pagerank", pagerank).with_baseline().on_built(
    "preferential",
    random::preferential,
    100_000,
);

fn pagerank(mut graph: Graph) -> Result<Graph> {
    let outgoing = graph.outgoing();
    let mut ranks = vec![1_000_000; graph.nodes.len()];
    for _ in 0..10 {
        let mut sums = vec![0; ranks.len()];
        for edge in &graph.edges {
            sums[edge.target] += ranks[edge.source] / outgoing.degree(edge.source);
        }
        ranks = sums.iter().map(|sum| 150_000 + sum * 85 / 100).collect();
    }
    for (node, rank) in graph.nodes.iter_mut().zip(ranks) {
        node.label.list = list!("{rank}:0");
    }
    graph.add_node(List::number(0).marked(Mark::Blue));
    Ok(graph)
}

pub(super) const WINDMILL: Workload =
    Program::own("windmill", mark_triangles).on_built("blades", blades, 100_000);

/// Each blade has an edge from node 0 and one back to it. Every other blade is closed.
fn blades(size: usize) -> Graph {
    let edges = (0..size).flat_map(|blade| {
        let (out, back) = (2 * blade + 1, 2 * blade + 2);
        let rim = (blade % 2 == 0).then_some((out, back));
        [(0, out), (back, 0)].into_iter().chain(rim)
    });
    Graph::unlabelled(2 * size + 1, edges)
}

fn mark_triangles(mut graph: Graph) -> Result<Graph> {
    let ends = graph.edges.iter().map(|edge| (edge.source, edge.target));
    let edges: HashMap<_, usize> = ends.zip(0..).collect();
    for (&(out, back), rim) in &edges {
        if let (Some(first), Some(last)) = (edges.get(&(0, out)), edges.get(&(back, 0))) {
            for &edge in [first, rim, last] {
                graph.edges[edge].label.mark = Mark::Red;
            }
        }
    }
    Ok(graph)
}
