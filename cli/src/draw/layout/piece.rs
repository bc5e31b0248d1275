//! Splits a sketch into simple graphs that are laid out apart.
//!
//! The shape comes from the moment with the most nodes. Edges of other moments count only where they
//! join what is apart then: the early long edges of a growing fractal would crumple its final form.

use std::collections::{HashSet, VecDeque};

use crate::draw::geometry::Point;
use crate::draw::sketch::{Sketch, TrackNeeds};

/// A graph without loops or parallel edges, whose nodes are numbered from zero.
pub(super) struct Piece {
    /// The place of each node in the sketch.
    pub(super) places: Vec<usize>,
    pub(super) pins: Vec<Option<Point>>,
    pub(super) edges: Vec<(usize, usize)>,
    pub(super) neighbours: Vec<Vec<usize>>,
}

impl Piece {
    fn new(places: Vec<usize>, pins: &[Option<Point>], edges: &[(usize, usize)]) -> Piece {
        let node = |place| places.binary_search(place).ok();
        let edges: Vec<_> = edges
            .iter()
            .filter_map(|(a, b)| node(a).zip(node(b)))
            .collect();
        let mut neighbours = vec![Vec::new(); places.len()];
        for &(a, b) in &edges {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        let pins = places.iter().map(|&place| pins[place]).collect();
        Piece {
            places,
            pins,
            edges,
            neighbours,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.places.len()
    }

    /// Holds for a connected piece only.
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

pub(super) fn split(sketch: &Sketch) -> Vec<Piece> {
    let pins = pins(sketch);
    let edges = shaping_edges(sketch);
    let pinned: Vec<_> = (0..pins.len())
        .filter(|&place| pins[place].is_some())
        .collect();
    let ties = pinned.array_windows().map(|&[a, b]| (a, b));
    let leaders = leaders(pins.len(), edges.iter().copied().chain(ties));
    let mut members = vec![Vec::new(); pins.len()];
    for (place, leader) in leaders.into_iter().enumerate() {
        members[leader].push(place);
    }
    members.retain(|places| !places.is_empty());
    let pieces = members.into_iter();
    pieces
        .map(|places| Piece::new(places, &pins, &edges))
        .collect()
}

/// Positions that are all the same say nothing.
fn pins(sketch: &Sketch) -> Vec<Option<Point>> {
    let positions = || sketch.places.iter().map(|place| place.position);
    let first = positions().flatten().next();
    let differ = positions()
        .flatten()
        .any(|position| Some(position) != first);
    positions()
        .map(|position| position.filter(|_| differ))
        .collect()
}

fn shaping_edges(sketch: &Sketch) -> Vec<(usize, usize)> {
    let moment = fullest_moment(sketch);
    let is_shown = |track: &TrackNeeds| track.lifetime.meets(moment..moment + 1);
    let shown = sketch.tracks.iter().filter(|track| is_shown(track));
    let leaders = leaders(sketch.places.len(), shown.map(TrackNeeds::ends));
    let mut seen = HashSet::new();
    (sketch.tracks.iter())
        .filter(|track| is_shown(track) || leaders[track.source] != leaders[track.target])
        .filter(|track| track.source != track.target && seen.insert(track.ends()))
        .map(|track| (track.source, track.target))
        .collect()
}

/// The first of the moments with the most nodes.
fn fullest_moment(sketch: &Sketch) -> usize {
    let lifetimes = || sketch.places.iter().map(|place| &place.lifetime);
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
