//! What each benchmark program gives on the generated hosts, by textbook algorithms.

use std::collections::{HashMap, VecDeque};

use anyhow::{Context, Result};

use super::graph::{Graph, List, Mark, Node};
use crate::workload::Program;

/// `None` is failure. The result of two-colour is left without its colours.
pub(super) fn result(program: Program, mut host: Graph) -> Result<Option<Graph>> {
    Ok(match program {
        Program::ChurnEdges | Program::ChurnNodes => Some(lone_root(List::Int(0))),
        Program::Components => Some(components(host)?),
        Program::Countdown => Some(countdown(number(&host)?)),
        Program::IsAcyclic => is_acyclic(&mut host).then(|| Graph {
            edges: Vec::new(),
            ..host
        }),
        Program::IsBinaryDag => is_binary_dag(host).then(Graph::default),
        Program::IsDiscrete => host.edges.is_empty().then(Graph::default),
        Program::IsTree => top_of_tree(host).map(lone_root),
        Program::PairUp => Some(pair_up(host)),
        Program::Rollback => Some(host),
        Program::ShortestPaths => bellman_ford(&mut host).map(|_| Some(host))?,
        Program::Sierpinski => Some(sierpinski(number(&host)?)),
        Program::TransitiveClosure => Some(transitive_closure(host)),
        Program::TwoColour => is_bipartite(&host).then_some(host),
    })
}

/// How many edges Bellman-Ford with a queue looks at: the yardstick for shortest-paths.
pub(crate) fn bellman_ford_steps(mut host: Graph) -> Result<usize> {
    bellman_ford(&mut host)
}

fn number(host: &Graph) -> Result<i64> {
    host.nodes
        .first()
        .and_then(|node| node.list.int())
        .context("the host is not a number")
}

fn lone_root(list: List) -> Graph {
    Graph {
        nodes: vec![Node {
            list,
            mark: Mark::Unmarked,
            root: true,
        }],
        edges: Vec::new(),
    }
}

fn countdown(from: i64) -> Graph {
    let sum: i64 = (1..=from).map(|n| n % 7).sum();
    lone_root(List::from_text(&format!("\"left\" : 0 : {sum}")))
}

fn is_acyclic(graph: &mut Graph) -> bool {
    let outgoing = graph.group_by_source();
    let mut indegrees = graph.indegrees();
    let mut sources: Vec<usize> = (0..indegrees.len())
        .filter(|&node| indegrees[node] == 0)
        .collect();
    while let Some(source) = sources.pop() {
        for edge in outgoing.of(source, &graph.edges) {
            let target = edge.target as usize;
            indegrees[target] -= 1;
            if indegrees[target] == 0 {
                sources.push(target);
            }
        }
    }
    indegrees.iter().all(|&degree| degree == 0)
}

fn is_binary_dag(mut graph: Graph) -> bool {
    let outgoing = graph.group_by_source();
    (0..graph.nodes.len()).all(|node| outgoing.of(node, &graph.edges).len() <= 2)
        && is_acyclic(&mut graph)
}

fn top_of_tree(mut graph: Graph) -> Option<List> {
    let indegrees = graph.indegrees();
    let is_tree = graph.edges.len() + 1 == graph.nodes.len()
        && indegrees.iter().all(|&degree| degree <= 1)
        && is_acyclic(&mut graph);
    let top = indegrees.iter().position(|&degree| degree == 0)?;
    is_tree.then(|| graph.nodes[top].list)
}

/// Each node has a copy in each colour. An odd cycle joins a node's two copies.
fn is_bipartite(graph: &Graph) -> bool {
    let mut copies = Sets::new(2 * graph.nodes.len());
    for edge in &graph.edges {
        copies.join(2 * edge.source, 2 * edge.target + 1);
        copies.join(2 * edge.source + 1, 2 * edge.target);
    }
    (0..graph.nodes.len() as u32).all(|node| copies.find(2 * node) != copies.find(2 * node + 1))
}

fn components(mut graph: Graph) -> Result<Graph> {
    let mut sets = Sets::new(graph.nodes.len());
    for edge in &graph.edges {
        sets.join(edge.source, edge.target);
    }
    let mut least = vec![i64::MAX; graph.nodes.len()];
    for (index, node) in (0..).zip(&graph.nodes) {
        let least = &mut least[sets.find(index) as usize];
        *least = node
            .list
            .int()
            .context("a node is not labelled with an integer")?
            .min(*least);
    }
    for (index, node) in (0..).zip(&mut graph.nodes) {
        node.list = List::Int(least[sets.find(index) as usize]);
    }
    Ok(graph)
}

fn pair_up(mut graph: Graph) -> Graph {
    let mut single = HashMap::new();
    for node in 0..graph.nodes.len() {
        let list = graph.nodes[node].list;
        if let Some(twin) = single.remove(&list) {
            for end in [twin, node] {
                graph.nodes[end].mark = Mark::Red;
            }
            graph.add_edge(twin as u32, node as u32, List::Empty);
        } else {
            single.insert(list, node);
        }
    }
    graph
}

/// Labels the nodes with their distances, and returns the number of steps.
fn bellman_ford(graph: &mut Graph) -> Result<usize> {
    let outgoing = graph.group_by_source();
    let mut is_queued: Vec<bool> = graph
        .nodes
        .iter()
        .map(|node| node.mark == Mark::Grey)
        .collect();
    let mut queue: VecDeque<usize> = (0..is_queued.len())
        .filter(|&node| is_queued[node])
        .collect();
    let mut steps = 0;
    while let Some(node) = queue.pop_front() {
        is_queued[node] = false;
        let distance = graph.nodes[node]
            .list
            .int()
            .context("a grey node has no distance")?;
        for edge in outgoing.of(node, &graph.edges) {
            steps += 1;
            let offer = distance + edge.list.int().context("an edge has no weight")?;
            let target = &mut graph.nodes[edge.target as usize];
            if target.list.int().is_none_or(|known| offer < known) {
                (target.list, target.mark) = (List::Int(offer), Mark::Grey);
                if !std::mem::replace(&mut is_queued[edge.target as usize], true) {
                    queue.push_back(edge.target as usize);
                }
            }
        }
    }
    Ok(steps)
}

fn sierpinski(generation: i64) -> Graph {
    let mut graph = Graph::default();
    let mut triangles = vec![[0; 3].map(|label| graph.add_node(List::Int(label)))];
    for _ in 0..generation {
        let split = |[apex, left, right]: [u32; 3]| {
            let [west, east, south] = [0; 3].map(|label| graph.add_node(List::Int(label)));
            [
                [apex, west, east],
                [west, left, south],
                [east, south, right],
            ]
        };
        triangles = triangles.into_iter().flat_map(split).collect();
    }
    for [apex, left, right] in triangles {
        graph.nodes[apex as usize].list = List::Int(generation + 1);
        graph.add_edge(apex, left, List::Int(0));
        graph.add_edge(apex, right, List::Int(1));
        graph.add_edge(left, right, List::Int(2));
    }
    graph
}

fn transitive_closure(mut graph: Graph) -> Graph {
    let outgoing = graph.group_by_source();
    let targets = |node, graph: &Graph| -> Vec<usize> {
        outgoing
            .of(node, &graph.edges)
            .iter()
            .map(|edge| edge.target as usize)
            .collect()
    };
    for start in 0..graph.nodes.len() {
        let mut needs_no_edge = vec![false; graph.nodes.len()];
        let mut frontier = targets(start, &graph);
        for &node in frontier.iter().chain([&start]) {
            needs_no_edge[node] = true;
        }
        while let Some(node) = frontier.pop() {
            for next in targets(node, &graph) {
                if !std::mem::replace(&mut needs_no_edge[next], true) {
                    graph.add_edge(start as u32, next as u32, List::Empty);
                    frontier.push(next);
                }
            }
        }
    }
    graph
}

/// Disjoint sets with path halving.
struct Sets {
    parents: Vec<u32>,
}

impl Sets {
    fn new(count: usize) -> Self {
        Self {
            parents: (0..count as u32).collect(),
        }
    }

    fn find(&mut self, mut member: u32) -> u32 {
        while self.parents[member as usize] != member {
            let grandparent = self.parents[self.parents[member as usize] as usize];
            self.parents[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.find(a), self.find(b));
        self.parents[a.max(b) as usize] = a.min(b);
    }
}
