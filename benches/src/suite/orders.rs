//! Programs that take things in the order of their labels.

use anyhow::{Context, Result, ensure};

use crate::graph::{Graph, List, Mark, Sets};
use crate::program::Program;
use crate::random;
use crate::workload::Workload;

pub(super) const EVENTS: Workload =
    Program::own("events", fire_all).on_built("agenda", agenda, 200_000);

/// A clock, and then the times of the events.
fn agenda(size: usize) -> Graph {
    let (mut graph, mut rng) = (Graph::default(), random::rng());
    graph.add_root(List::number(0), Mark::Blue);
    for _ in 0..size {
        graph.add_node(List::from(rng.usize(..size)));
    }
    graph
}

fn fire_all(mut graph: Graph) -> Result<Graph> {
    let mut latest = 0;
    for event in &mut graph.nodes[1..] {
        latest = event.label.list.int()?.max(latest);
        event.label.mark = Mark::Grey;
    }
    graph.nodes[0].label.list = List::number(latest);
    Ok(graph)
}

pub(super) const LIGHTEST_EDGE: Workload =
    Program::own("lightest-edge", rank_neighbours).on_built("spokes", spokes, 200_000);

fn spokes(size: usize) -> Graph {
    let mut graph = Graph::default();
    let centre = graph.add_root(List::number(0), Mark::Unmarked);
    for weight in random::permutation(size) {
        let leaf = graph.add_node(List::EMPTY);
        graph.add_edge(centre, leaf, List::from(weight));
    }
    graph
}

fn rank_neighbours(mut graph: Graph) -> Result<Graph> {
    graph.sort_edges_by_weight();
    for (rank, edge) in graph.edges.iter().enumerate() {
        graph.nodes[edge.target].label.list = rank.into();
    }
    graph.nodes[0].label.list = graph.edges.len().into();
    graph.mark_edges(Mark::Blue);
    Ok(graph)
}

pub(super) const PRIM: Workload = Program::own("prim", kruskal)
    .with_choices(replace_tree_by_weight)
    .with_baseline()
    .on_built("weighted", random::weighted, 50_000);

fn kruskal(mut graph: Graph) -> Result<Graph> {
    graph.sort_edges_by_weight();
    let mut trees = Sets::new(graph.nodes.len());
    for edge in &mut graph.edges {
        if trees.join(edge.source, edge.target) {
            edge.label.mark = Mark::Blue;
        }
    }
    graph.mark_nodes(Mark::Red);
    replace_tree_by_weight(&mut graph)?;
    Ok(graph)
}

/// Equal weights allow several least trees.
fn replace_tree_by_weight(graph: &mut Graph) -> Result<()> {
    let (mut trees, mut spanned, mut weight) = (Sets::new(graph.nodes.len()), 1, 0);
    for edge in graph
        .edges
        .iter_mut()
        .filter(|it| it.label.mark == Mark::Blue)
    {
        ensure!(trees.join(edge.source, edge.target), "the tree has a cycle");
        spanned += 1;
        weight += edge.label.list.int()?;
        edge.label.mark = Mark::Unmarked;
    }
    ensure!(spanned == graph.nodes.len(), "the tree misses a node");
    graph.add_node(List::number(weight));
    Ok(())
}

pub(super) const SEARCH_TREE: Workload = Program::own("search-tree", insert_all)
    .with_choices(remove_branches)
    .on_built("keys", keys, 100_000);

/// A tree of one key, and the other keys in grey.
fn keys(size: usize) -> Graph {
    let mut graph = Graph::of_nodes(random::permutation(size).into_iter().map(List::from));
    graph.mark_nodes(Mark::Grey);
    graph.nodes[0].label.mark = Mark::Unmarked;
    let top = graph.add_node(List::string("top"));
    graph.add_edge(top, 0, List::EMPTY);
    graph
}

fn insert_all(mut graph: Graph) -> Result<Graph> {
    graph.mark_nodes(Mark::Unmarked);
    Ok(graph)
}

/// The shape of the tree depends on the order of insertion.
fn remove_branches(graph: &mut Graph) -> Result<()> {
    let outgoing = graph.outgoing();
    let top = graph.first_tagged("top")?;
    let first = outgoing.nodes(top).next().context("the tree is empty")?;
    let (mut subtrees, mut keys) = (vec![(first, i64::MIN..i64::MAX)], 0);
    while let Some((node, range)) = subtrees.pop() {
        let key = graph.nodes[node].label.list.int()?;
        ensure!(range.contains(&key), "key {key} is out of order");
        keys += 1;
        for (side, range) in [("l", range.start..key), ("r", key + 1..range.end)] {
            let mut branches = outgoing.steps(node).iter();
            let branch =
                branches.find(|step| graph.edges[step.edge].label.list.tag() == Some(side));
            subtrees.extend(branch.map(|step| (step.node, range)));
        }
    }
    ensure!(keys == graph.edges.len(), "an edge is not part of the tree");
    ensure!(keys + 1 == graph.nodes.len(), "a key is not in the tree");
    graph.edges.retain(|edge| edge.source == top);
    Ok(())
}
