//! The union of all the graphs that one picture shows: both sides of a rule, or every graph of a run.
//!
//! Each of those graphs is a *moment*. Nodes and edges take *slots*, and a slot is as large as the
//! largest thing it ever holds, so nothing needs to move when a label changes or an edge comes or goes.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use crate::geometry::{Point, point};
use crate::look::{EdgeLook, NodeLook};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct NodeSlotId(pub(crate) usize);

/// The slot of an edge, and which way the edge runs on it.
#[derive(Clone, Copy)]
pub(crate) struct EdgeSlotId {
    pub(crate) index: usize,
    pub(crate) reversed: bool,
}

/// The moments from the first at which something is shown to the last.
#[derive(Clone, Default)]
pub(crate) struct Lifetime(Range<usize>);

impl Lifetime {
    fn extend(&mut self, moments: Range<usize>) {
        self.0 = if self.0.is_empty() {
            moments
        } else {
            self.0.start.min(moments.start)..self.0.end.max(moments.end)
        };
    }

    pub(crate) fn moments(&self) -> Range<usize> {
        self.0.clone()
    }

    pub(crate) fn meets(&self, moments: Range<usize>) -> bool {
        self.0.start < moments.end && moments.start < self.0.end
    }
}

#[derive(Default)]
pub(crate) struct NodeSlot {
    pub(crate) position: Option<Point>,
    pub(crate) half: Point,
    pub(crate) name_half: Point,
    pub(crate) lifetime: Lifetime,
}

#[derive(Default)]
pub(crate) struct EdgeSlot {
    pub(crate) source: usize,
    pub(crate) target: usize,
    pub(crate) label_half: Point,
    pub(crate) lifetime: Lifetime,
}

#[derive(Default)]
pub(crate) struct UnionGraph {
    pub(crate) nodes: Vec<NodeSlot>,
    pub(crate) edges: Vec<EdgeSlot>,
    /// By [`EdgeSlot::ends`].
    free_edge_slots: HashMap<(usize, usize), BTreeSet<usize>>,
}

impl EdgeSlot {
    /// The two nodes, in an order that does not depend on the direction.
    pub(crate) fn ends(&self) -> (usize, usize) {
        (self.source.min(self.target), self.source.max(self.target))
    }
}

impl UnionGraph {
    pub(crate) fn add_node_slot(&mut self, position: Option<(f64, f64)>) -> NodeSlotId {
        let position = position.filter(|(x, y)| x.is_finite() && y.is_finite());
        self.nodes.push(NodeSlot {
            position: position.map(|(x, y)| point(x, y)),
            ..NodeSlot::default()
        });
        NodeSlotId(self.nodes.len() - 1)
    }

    /// A slot between two nodes that no other edge is using.
    pub(crate) fn take_edge_slot(
        &mut self,
        NodeSlotId(source): NodeSlotId,
        NodeSlotId(target): NodeSlotId,
    ) -> EdgeSlotId {
        let new = EdgeSlot {
            source,
            target,
            ..EdgeSlot::default()
        };
        let free = self.free_edge_slots.get_mut(&new.ends());
        let index = free.and_then(BTreeSet::pop_first).unwrap_or_else(|| {
            self.edges.push(new);
            self.edges.len() - 1
        });
        let reversed = self.edges[index].source != source;
        EdgeSlotId { index, reversed }
    }

    /// Gives a slot up, or takes that same slot again.
    pub(crate) fn set_free(&mut self, edge: EdgeSlotId, is_free: bool) {
        let free = (self.free_edge_slots.entry(self.edges[edge.index].ends())).or_default();
        if is_free {
            free.insert(edge.index);
        } else {
            free.remove(&edge.index);
        }
    }

    pub(crate) fn show_node(&mut self, slot: NodeSlotId, look: &NodeLook, moments: Range<usize>) {
        let slot = &mut self.nodes[slot.0];
        slot.half = slot.half.max(look.half_size());
        slot.name_half = slot.name_half.max(look.name_text().half_size());
        slot.lifetime.extend(moments);
    }

    pub(crate) fn show_edge(&mut self, edge: EdgeSlotId, look: &EdgeLook, moments: Range<usize>) {
        let slot = &mut self.edges[edge.index];
        slot.label_half = slot.label_half.max(look.label_text().half_size());
        slot.lifetime.extend(moments);
    }
}

/// How far a loop sticks out that surrounds `inner` others, whose labels are this large.
pub(crate) fn loop_reach(inner: usize, label_half: Point) -> f64 {
    30.0 + (14.0 + 2.0 * label_half.x.max(label_half.y)) * inner as f64
}
