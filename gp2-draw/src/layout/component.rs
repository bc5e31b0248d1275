//! Splits a union graph into components, which are laid out apart.
//!
//! The shape comes from the moment with the most nodes. Edges of other moments count only where they
//! join what is apart then: the early long edges of a growing fractal would crumple its final form.

use std::collections::{HashSet, VecDeque};

use crate::geometry::Point;
use crate::union_graph::{EdgeSlot, UnionGraph};

/// A connected graph, or all that is connected to nodes with positions. Its nodes count from zero.
pub(super) struct Component {
    /// The slot of each node in the union graph, ascending.
    pub(super) slots: Vec<usize>,
    /// The position that an editor gave each node.
    pub(super) pins: Vec<Option<Point>>,
    /// The edges that give it its shape. None is a loop.
    pub(super) arrows: Vec<Arrow>,
    /// Of those, one for each pair of nodes.
    pub(super) edges: Vec<(usize, usize)>,
    pub(super) neighbours: Vec<Vec<usize>>,
}

pub(super) struct Arrow {
    pub(super) slot: usize,
    pub(super) source: usize,
    pub(super) target: usize,
}

pub(super) struct ComponentLayout {
    /// By node of the component.
    pub(super) centres: Vec<Point>,
    /// Each with the slot of its edge.
    pub(super) routes: Vec<(usize, Route)>,
}

impl From<Vec<Point>> for ComponentLayout {
    fn from(centres: Vec<Point>) -> Self {
        let routes = Vec::new();
        ComponentLayout { centres, routes }
    }
}

/// The way that a layout has kept free for an edge.
#[derive(Clone)]
pub(crate) struct Route {
    /// The points that it passes between its source and its target.
    pub(crate) corners: Vec<Point>,
    pub(crate) label: Option<Point>,
}

impl Route {
    pub(super) fn shifted(self, by: Point) -> Route {
        Route {
            corners: self.corners.iter().map(|&at| at + by).collect(),
            label: self.label.map(|at| at + by),
        }
    }
}

impl Component {
    fn new(slots: Vec<usize>, pins: &[Option<Point>], graph: &UnionGraph, edges: &[usize]) -> Self {
        let node = |slot| slots.binary_search(&slot).ok();
        let arrow = |&slot: &usize| {
            let edge = &graph.edges[slot];
            let (source, target) = (node(edge.source)?, node(edge.target)?);
            Some(Arrow {
                slot,
                source,
                target,
            })
        };
        let arrows: Vec<_> = edges.iter().filter_map(arrow).collect();
        let mut seen = HashSet::new();
        let edges = arrows.iter().map(|arrow| (arrow.source, arrow.target));
        let edges: Vec<_> = edges
            .filter(|&(a, b)| seen.insert((a.min(b), a.max(b))))
            .collect();
        let mut neighbours = vec![Vec::new(); slots.len()];
        for &(a, b) in &edges {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        Component {
            pins: slots.iter().map(|&slot| pins[slot]).collect(),
            slots,
            arrows,
            edges,
            neighbours,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.slots.len()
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
    let leaders = leaders(
        pins.len(),
        edges
            .iter()
            .map(|&slot| graph.edges[slot].ends())
            .chain(ties),
    );
    let mut members = vec![Vec::new(); pins.len()];
    for (slot, leader) in leaders.into_iter().enumerate() {
        members[leader].push(slot);
    }
    members.retain(|nodes| !nodes.is_empty());
    let components = members.into_iter();
    components
        .map(|slots| Component::new(slots, &pins, graph, &edges))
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

fn shaping_edges(graph: &UnionGraph) -> Vec<usize> {
    let moment = fullest_moment(graph);
    let is_shown = |edge: &EdgeSlot| edge.lifetime.meets(moment..moment + 1);
    let shown = graph.edges.iter().filter(|edge| is_shown(edge));
    let leaders = leaders(graph.nodes.len(), shown.map(EdgeSlot::ends));
    let shapes = |edge: &EdgeSlot| {
        let joins = leaders[edge.source] != leaders[edge.target];
        edge.source != edge.target && (is_shown(edge) || joins)
    };
    (0..graph.edges.len())
        .filter(|&slot| shapes(&graph.edges[slot]))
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
