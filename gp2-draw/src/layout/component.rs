//! Splits a union graph into simple graphs that are laid out apart.
//!
//! The shape comes from the moment with the most nodes. Edges of other moments count only where they
//! join what is apart then: the early long edges of a growing fractal would crumple its final form.

use std::collections::{HashSet, VecDeque};

use crate::geometry::Point;
use crate::union_graph::{EdgeSlot, UnionGraph};

/// A graph without loops or parallel edges, whose nodes are numbered from zero.
pub(super) struct Component {
    /// The node of each node in the union graph.
    pub(super) nodes: Vec<usize>,
    pub(super) pins: Vec<Option<Point>>,
    pub(super) edges: Vec<(usize, usize)>,
    pub(super) neighbours: Vec<Vec<usize>>,
}

impl Component {
    fn new(nodes: Vec<usize>, pins: &[Option<Point>], edges: &[(usize, usize)]) -> Component {
        let node = |slot| nodes.binary_search(slot).ok();
        let edges: Vec<_> = edges
            .iter()
            .filter_map(|(a, b)| node(a).zip(node(b)))
            .collect();
        let mut neighbours = vec![Vec::new(); nodes.len()];
        for &(a, b) in &edges {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        let pins = nodes.iter().map(|&slot| pins[slot]).collect();
        Component {
            nodes,
            pins,
            edges,
            neighbours,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Holds for a connected component only.
    pub(super) fn is_tree(&self) -> bool {
        self.edges.len() + 1 == self.len()
    }

    /// The fewest edges from `start` to each node, if it can be reached.
    pub(super) fn distances_from(&self, start: usize) -> Vec<Option<u16>> {
        let mut distances = vec![None; self.len()];
        distances[start] = Some(0);
        let mut queue = VecDeque::from([(start, 0)]);
        while let Some((node, distance)) = queue.pop_front() {
            for &next in &self.neighbours[node] {
                if distances[next].is_none() {
                    distances[next] = Some(distance + 1);
                    queue.push_back((next, distance + 1));
                }
            }
        }
        distances
    }
}

pub(super) fn split(graph: &UnionGraph) -> Vec<Component> {
    let pins = pins(graph);
    let edges = shaping_edges(graph);
    let pinned: Vec<_> = (0..pins.len())
        .filter(|&slot| pins[slot].is_some())
        .collect();
    let ties = pinned.array_windows().map(|&[a, b]| (a, b));
    let leaders = leaders(pins.len(), edges.iter().copied().chain(ties));
    let mut members = vec![Vec::new(); pins.len()];
    for (slot, leader) in leaders.into_iter().enumerate() {
        members[leader].push(slot);
    }
    members.retain(|nodes| !nodes.is_empty());
    let components = members.into_iter();
    components
        .map(|nodes| Component::new(nodes, &pins, &edges))
        .collect()
}

/// Positions that are all the same say nothing.
fn pins(graph: &UnionGraph) -> Vec<Option<Point>> {
    let positions = || graph.nodes.iter().map(|slot| slot.position);
    let first = positions().flatten().next();
    let differ = positions()
        .flatten()
        .any(|position| Some(position) != first);
    positions()
        .map(|position| position.filter(|_| differ))
        .collect()
}

fn shaping_edges(graph: &UnionGraph) -> Vec<(usize, usize)> {
    let moment = fullest_moment(graph);
    let is_shown = |edge: &EdgeSlot| edge.lifetime.meets(moment..moment + 1);
    let shown = graph.edges.iter().filter(|edge| is_shown(edge));
    let leaders = leaders(graph.nodes.len(), shown.map(EdgeSlot::ends));
    let mut seen = HashSet::new();
    (graph.edges.iter())
        .filter(|edge| is_shown(edge) || leaders[edge.source] != leaders[edge.target])
        .filter(|edge| edge.source != edge.target && seen.insert(edge.ends()))
        .map(|edge| (edge.source, edge.target))
        .collect()
}

/// The first of the moments with the most nodes.
fn fullest_moment(graph: &UnionGraph) -> usize {
    let lifetimes = || graph.nodes.iter().map(|slot| &slot.lifetime);
    let nodes_at = |moment| {
        lifetimes()
            .filter(|life| life.meets(moment..moment + 1))
            .count()
    };
    let births = lifetimes().map(|life| life.moments().start);
    let fullest = births.max_by_key(|&moment| (nodes_at(moment), std::cmp::Reverse(moment)));
    fullest.unwrap_or(0)
}

/// The lowest node in each node's component.
fn leaders(nodes: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<usize> {
    let mut parents: Vec<_> = (0..nodes).collect();
    let leader = |parents: &[usize], mut node: usize| {
        while parents[node] != node {
            node = parents[node];
        }
        node
    };
    for (a, b) in edges {
        let (a, b) = (leader(&parents, a), leader(&parents, b));
        parents[a.max(b)] = a.min(b);
    }
    (0..nodes).map(|node| leader(&parents, node)).collect()
}
