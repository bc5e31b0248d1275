//! The graphs of a run as one placement, in which nothing ever moves.
//!
//! A *state* is one node or edge as it looks at some time. Moment *n* is the graph after *n* steps.
//! The animation stops at the first graph that is too large to draw.

use std::collections::{BTreeSet, HashMap};

use gp2_graph::{Trace, TraceItem, TraceShape};
use serde_json::{Value, json};

use super::steps::{self, Change, fingerprint, is_node};
use crate::look::{EdgeLook, NodeLook};
use crate::placement::Placement;
use crate::size::check_counts;
use crate::svg::Pen;
use crate::union_graph::{EdgeSlotId, NodeSlotId, UnionGraph};

/// Edges that keep moving use up slots even if they are never many.
const MOST_EDGE_SLOTS: usize = 20_000;

enum State {
    Node(NodeSlotId, NodeLook),
    Edge(EdgeSlotId, EdgeLook),
}

#[derive(Default)]
pub(super) struct Animation {
    graph: UnionGraph,
    names: HashMap<usize, String>,
    /// With the key of its item.
    states: Vec<(usize, State)>,
    state_by_fingerprint: HashMap<u64, usize>,
    node_slots: HashMap<usize, NodeSlotId>,
    edge_slots: HashMap<usize, EdgeSlotId>,
    /// The slots of deleted nodes, if the run deletes so many that new nodes should have them.
    free_node_slots: Option<BTreeSet<NodeSlotId>>,
    /// For each moment, the states that go and those that come.
    diffs: Vec<[Vec<usize>; 2]>,
    too_large: Option<String>,
}

impl Animation {
    pub(super) fn new(trace: &Trace) -> Animation {
        let start = trace.start.iter().map(|item| (None, Some(item))).collect();
        let steps = trace.steps.iter().map(steps::net_changes);
        let moments: Vec<Vec<Change>> = std::iter::once(start).chain(steps).collect();
        let sizes = sizes(&moments);
        let names = steps::node_names(trace);
        let most_nodes = sizes.iter().map(|&(nodes, _)| nodes).max().unwrap_or(0);
        let is_wasteful =
            names.len() > 2 * most_nodes + 20 || check_counts(names.len(), 0).is_err();
        let mut animation = Animation {
            names,
            free_node_slots: is_wasteful.then(BTreeSet::new),
            ..Animation::default()
        };
        for (changes, (nodes, edges)) in moments.iter().zip(sizes) {
            animation.too_large = animation.excess(nodes, edges);
            if animation.too_large.is_some() {
                break;
            }
            animation.add_moment(changes);
        }
        animation.record_lifetimes();
        animation
    }

    /// Why a moment with so many nodes and edges cannot be added, if it cannot.
    fn excess(&self, nodes: usize, edges: usize) -> Option<String> {
        if let Err(excess) = check_counts(nodes, edges) {
            return Some(excess.to_string());
        }
        (self.graph.edge_slot_count() > MOST_EDGE_SLOTS)
            .then(|| format!("more than {MOST_EDGE_SLOTS} different edges are too many to draw"))
    }

    /// What goes is dealt with first and nodes come before edges, so that each finds what it needs.
    fn add_moment(&mut self, changes: &[Change]) {
        for change in changes {
            if let (Some(item), None) = change {
                self.set_free(item, true);
            }
        }
        let going = changes.iter().filter_map(|&(before, _)| before);
        let going = going.map(|item| self.state(item)).collect();
        let mut coming: Vec<_> = changes.iter().filter_map(|&(_, after)| after).collect();
        coming.sort_by_key(|item| !is_node(item));
        let coming = coming.into_iter().map(|item| {
            let state = self.state(item);
            self.set_free(item, false);
            state
        });
        let diff = [going, coming.collect()];
        self.diffs.push(diff);
    }

    /// An undo restores an earlier graph, so what it brings back finds its old spot free.
    fn set_free(&mut self, item: &TraceItem, is_free: bool) {
        if !is_node(item) {
            self.graph.set_free(self.edge_slots[&item.key], is_free);
        } else if let Some(free) = &mut self.free_node_slots {
            let slot = self.node_slots[&item.key];
            if is_free {
                free.insert(slot);
            } else {
                free.remove(&slot);
            }
        }
    }

    fn state(&mut self, item: &TraceItem) -> usize {
        if let Some(&known) = self.state_by_fingerprint.get(&fingerprint(item)) {
            return known;
        }
        let state = match item.shape {
            TraceShape::Node { root, position, .. } => {
                let slot = *self.node_slots.entry(item.key).or_insert_with(|| {
                    let free = self.free_node_slots.as_mut().and_then(BTreeSet::pop_first);
                    free.unwrap_or_else(|| self.graph.add_node_slot(position))
                });
                State::Node(
                    slot,
                    NodeLook::of_host(&self.names[&item.key], &item.label, root),
                )
            }
            TraceShape::Edge { source, target } => {
                let take = || {
                    self.graph
                        .take_edge_slot(self.node_slots[&source], self.node_slots[&target])
                };
                let edge = *self.edge_slots.entry(item.key).or_insert_with(take);
                State::Edge(edge, EdgeLook::of_host(&item.label))
            }
        };
        self.state_by_fingerprint
            .insert(fingerprint(item), self.states.len());
        self.states.push((item.key, state));
        self.states.len() - 1
    }

    /// Tells the union graph when each state is first and last shown.
    fn record_lifetimes(&mut self) {
        let mut lifetimes = vec![usize::MAX..usize::MAX; self.states.len()];
        for (moment, [going, coming]) in self.diffs.iter().enumerate() {
            going
                .iter()
                .for_each(|&state| lifetimes[state].end = moment);
            for &state in coming {
                lifetimes[state] = lifetimes[state].start.min(moment)..self.diffs.len();
            }
        }
        for ((_, state), moments) in self.states.iter().zip(lifetimes) {
            match state {
                State::Node(slot, look) => self.graph.show_node(*slot, look, moments),
                State::Edge(edge, look) => self.graph.show_edge(*edge, look, moments),
            }
        }
    }

    pub(super) fn into_json(self) -> Value {
        let placement = Placement::new(self.graph);
        let bounds = placement.bounds(0..usize::MAX);
        let pen = Pen::for_picture(bounds);
        let states = self.states.into_iter().map(|(key, state)| match state {
            State::Node(slot, look) => {
                let node = pen.node(&placement.node(slot, look));
                json!([key, node, placement.tag_spot(slot)])
            }
            State::Edge(slot, look) => json!([key, pen.edge(&placement.edge(slot, look))]),
        });
        json!({
            "extent": [bounds.min.x, bounds.min.y, bounds.size().x, bounds.size().y],
            "states": Value::from_iter(states),
            "diffs": self.diffs,
            "tooLarge": self.too_large,
        })
    }
}

/// The number of nodes and of edges at each moment.
fn sizes(moments: &[Vec<Change>]) -> Vec<(usize, usize)> {
    let (mut nodes, mut edges) = (0, 0);
    let size_after = |changes: &Vec<Change>| {
        for &(before, after) in changes {
            let count = if before.or(after).is_some_and(is_node) {
                &mut nodes
            } else {
                &mut edges
            };
            match (before, after) {
                (None, Some(_)) => *count += 1,
                (Some(_), None) => *count -= 1,
                _ => {}
            }
        }
        (nodes, edges)
    };
    moments.iter().map(size_after).collect()
}
