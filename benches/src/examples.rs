//! The programs that run on hosts from `gp2-jit generate`, and their results by textbook algorithms.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};

use crate::graph::{Graph, List, Mark, Sets, list};
use crate::program::Reference::{Computes, Recognises};
use crate::program::{Order, Program};

pub(crate) const CHURN_EDGES: Program = Program::own("churn-edges", churn);
pub(crate) const CHURN_NODES: Program = Program::own("churn-nodes", churn);
pub(crate) const COMPONENTS: Program = Program::example("components", Computes(components));
pub(crate) const COUNTDOWN: Program = Program::example("countdown", Computes(countdown));
pub(crate) const DIJKSTRA: Program =
    Program::example("dijkstra", Computes(|host| distances(host, Mark::Blue)))
        .with_baseline_named("directed-dijkstra");
pub(crate) const IS_ACYCLIC: Program = Program::example("is-acyclic", Recognises(is_acyclic));
pub(crate) const IS_BINARY_DAG: Program =
    Program::example("is-binary-dag", Recognises(is_binary_dag)).with_baseline();
pub(crate) const IS_DISCRETE: Program =
    Program::example("is-discrete", Recognises(is_discrete)).with_baseline();
pub(crate) const IS_TREE: Program =
    Program::example("is-tree", Recognises(is_tree)).with_baseline();
pub(crate) const PAIR_UP: Program = Program::example("pair-up", Computes(pair_up));
pub(crate) const ROLLBACK: Program = Program::example("rollback", Computes(Ok));
pub(crate) const SHORTEST_PATHS: Program = Program::example(
    "shortest-paths",
    Computes(|host| distances(host, Mark::Grey)),
);
pub(crate) const SIERPINSKI: Program =
    Program::example("sierpinski", Computes(sierpinski)).with_order(Order::PowerOfThree);
pub(crate) const TRANSITIVE_CLOSURE: Program =
    Program::example("transitive-closure", Computes(transitive_closure))
        .with_order(Order::Quadratic);
pub(crate) const TWO_COLOUR: Program = Program::example("two-colour", Recognises(is_bipartite))
    .with_choices(remove_two_colouring)
    .with_baseline();

fn number(host: &Graph) -> Result<i64> {
    host.nodes
        .first()
        .context("the host is empty")?
        .label
        .list
        .int()
}

fn lone_root(list: List) -> Graph {
    let mut graph = Graph::default();
    graph.add_root(list, Mark::Unmarked);
    graph
}

fn churn(_: Graph) -> Result<Graph> {
    Ok(lone_root(List::number(0)))
}

fn countdown(host: Graph) -> Result<Graph> {
    let sum: i64 = (1..=number(&host)?).map(|n| n % 7).sum();
    Ok(lone_root(list!(r#""left":0:{sum}"#)))
}

fn is_discrete(graph: Graph) -> Option<Graph> {
    graph.edges.is_empty().then(Graph::default)
}

fn is_acyclic(mut graph: Graph) -> Option<Graph> {
    graph.topological_order()?;
    graph.edges.clear();
    Some(graph)
}

fn is_binary_dag(graph: Graph) -> Option<Graph> {
    let (order, outgoing) = (graph.topological_order()?, graph.outgoing());
    let is_binary = order.iter().all(|&node| outgoing.degree(node) <= 2);
    is_binary.then(Graph::default)
}

fn is_tree(graph: Graph) -> Option<Graph> {
    let has_single_parents = graph.indegrees().iter().all(|&degree| degree <= 1);
    if !has_single_parents || graph.edges.len() + 1 != graph.nodes.len() {
        return None;
    }
    let top = graph.topological_order()?[0];
    Some(lone_root(graph.nodes[top].label.list.clone()))
}

/// Each node has a copy in each colour. An odd cycle joins a node's two copies.
fn is_bipartite(graph: Graph) -> Option<Graph> {
    let mut copies = Sets::new(2 * graph.nodes.len());
    for edge in &graph.edges {
        copies.join(2 * edge.source, 2 * edge.target + 1);
        copies.join(2 * edge.source + 1, 2 * edge.target);
    }
    let is_split = |node| copies.find(2 * node) != copies.find(2 * node + 1);
    (0..graph.nodes.len()).all(is_split).then_some(graph)
}

fn remove_two_colouring(graph: &mut Graph) -> Result<()> {
    let mark = |node: usize| graph.nodes[node].label.mark;
    for edge in &graph.edges {
        ensure!(
            mark(edge.source) != mark(edge.target),
            "an edge joins two nodes of one colour"
        );
    }
    let is_coloured = |node| matches!(mark(node), Mark::Red | Mark::Blue);
    ensure!(
        (0..graph.nodes.len()).all(is_coloured),
        "a node is neither red nor blue"
    );
    graph.mark_nodes(Mark::Unmarked);
    Ok(())
}

fn components(mut graph: Graph) -> Result<Graph> {
    let mut sets = Sets::new(graph.nodes.len());
    for edge in &graph.edges {
        sets.join(edge.source, edge.target);
    }
    let mut least = vec![i64::MAX; graph.nodes.len()];
    for (index, node) in graph.nodes.iter().enumerate() {
        let least = &mut least[sets.find(index)];
        *least = node.label.list.int()?.min(*least);
    }
    for (index, node) in graph.nodes.iter_mut().enumerate() {
        node.label.list = List::number(least[sets.find(index)]);
    }
    Ok(graph)
}

fn pair_up(mut graph: Graph) -> Result<Graph> {
    let mut single = HashMap::new();
    for node in 0..graph.nodes.len() {
        let list = graph.nodes[node].label.list.clone();
        if let Some(twin) = single.remove(&list) {
            for end in [twin, node] {
                graph.nodes[end].label.mark = Mark::Red;
            }
            graph.add_edge(twin, node, List::EMPTY);
        } else {
            single.insert(list, node);
        }
    }
    Ok(graph)
}

fn distances(mut graph: Graph, mark: Mark) -> Result<Graph> {
    graph.label_distances(graph.marked(Mark::Grey)?, &graph.outgoing(), mark)?;
    Ok(graph)
}

fn sierpinski(host: Graph) -> Result<Graph> {
    let generation = number(&host)?;
    let mut graph = Graph::default();
    let mut triangles = vec![[0; 3].map(|label| graph.add_node(List::number(label)))];
    for _ in 0..generation {
        let split = |[apex, left, right]: [usize; 3]| {
            let [west, east, south] = [0; 3].map(|label| graph.add_node(List::number(label)));
            [
                [apex, west, east],
                [west, left, south],
                [east, south, right],
            ]
        };
        triangles = triangles.into_iter().flat_map(split).collect();
    }
    for [apex, left, right] in triangles {
        graph.nodes[apex].label.list = List::number(generation + 1);
        graph.add_edge(apex, left, List::number(0));
        graph.add_edge(apex, right, List::number(1));
        graph.add_edge(left, right, List::number(2));
    }
    Ok(graph)
}

fn transitive_closure(mut graph: Graph) -> Result<Graph> {
    let outgoing = graph.outgoing();
    for start in 0..graph.nodes.len() {
        let mut needs_no_edge = vec![false; graph.nodes.len()];
        let mut frontier: Vec<usize> = outgoing.nodes(start).collect();
        for &node in frontier.iter().chain([&start]) {
            needs_no_edge[node] = true;
        }
        while let Some(node) = frontier.pop() {
            for next in outgoing.nodes(node) {
                if !std::mem::replace(&mut needs_no_edge[next], true) {
                    graph.add_edge(start, next, List::EMPTY);
                    frontier.push(next);
                }
            }
        }
    }
    Ok(graph)
}
