//! Draws the moments of a [`Film`].
//!
//! A *state* is one node or edge as it looks at some time, in the layout of one chapter.

use std::collections::{BTreeSet, HashMap, HashSet};

use gp2_graph::{TraceItem, TraceShape};
use serde_json::{Value, json};

use super::film::{Chapter, Film};
use super::steps::{Change, fingerprint, is_node};
use crate::look::{EdgeLook, NodeLook};
use crate::placement::Placement;
use crate::size::check_counts;
use crate::svg::Pen;
use crate::union_graph::{EdgeSlotId, NodeSlotId, UnionGraph};

/// The `GraphAnimation` of the page's script.
pub(super) fn animation(film: &Film<'_>) -> Value {
    let (mut states, mut diffs, mut chapters) = (Vec::new(), Vec::new(), Vec::new());
    let mut shown = BTreeSet::new();
    for chapter in &film.chapters {
        let (drawing, first_moment) = (Drawing::new(chapter), diffs.len());
        let mut earlier = Vec::from_iter(std::mem::take(&mut shown));
        for diff in &drawing.diffs {
            let [mut going, coming] = diff
                .each_ref()
                .map(|own| Vec::from_iter(own.iter().map(|it| it + states.len())));
            going.iter().for_each(|state| _ = shown.remove(state));
            shown.extend(coming.iter().copied());
            going.append(&mut earlier);
            diffs.push([going, coming]);
        }
        chapters.push(json!({
            "first": first_moment,
            "extent": drawing.draw(&mut states),
            "isOfScenes": chapter.is_of_scenes,
        }));
    }
    json!({"states": states, "diffs": diffs, "chapters": chapters})
}

enum State {
    Node(NodeSlotId, NodeLook),
    Edge(EdgeSlotId, EdgeLook),
}

/// One chapter.
#[derive(Default)]
struct Drawing {
    graph: UnionGraph,
    /// With the key of its item.
    states: Vec<(usize, State)>,
    state_by_fingerprint: HashMap<u64, usize>,
    node_slots: HashMap<usize, NodeSlotId>,
    edge_slots: HashMap<usize, EdgeSlotId>,
    /// The slots of deleted nodes, if the run deletes so many that new nodes should have them.
    free_node_slots: Option<BTreeSet<NodeSlotId>>,
    /// Whether an item that goes may come back at any time, as it has only left the scene.
    keeps_slots: bool,
    /// For each moment, the states that go and those that come.
    diffs: Vec<[Vec<usize>; 2]>,
}

impl Drawing {
    fn new(chapter: &Chapter<'_>) -> Self {
        let (mut all, mut present, mut most) = (HashSet::new(), 0, 0);
        for changes in &chapter.moments {
            for &(before, after) in changes
                .iter()
                .filter(|it| it.0.or(it.1).is_some_and(is_node))
            {
                all.extend(after.map(|node| node.key));
                present = present + usize::from(after.is_some()) - usize::from(before.is_some());
            }
            most = most.max(present);
        }
        let is_wasteful = all.len() > 2 * most + 20 || check_counts(all.len(), 0).is_err();
        let mut drawing = Self {
            free_node_slots: is_wasteful.then(BTreeSet::new),
            keeps_slots: chapter.is_of_scenes,
            ..Self::default()
        };
        (chapter.moments.iter()).for_each(|changes| drawing.add_moment(changes));
        drawing.record_lifetimes();
        drawing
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
        if self.keeps_slots {
            return;
        }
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
            TraceShape::Node {
                ref id,
                root,
                position,
                ..
            } => {
                let slot = *self.node_slots.entry(item.key).or_insert_with(|| {
                    let free = self.free_node_slots.as_mut().and_then(BTreeSet::pop_first);
                    free.unwrap_or_else(|| self.graph.add_node_slot(position))
                });
                State::Node(slot, NodeLook::of_host(id, &item.label, root))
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

    /// Adds its states to those of the page, and returns the box around them all.
    fn draw(self, states: &mut Vec<Value>) -> [f64; 4] {
        let (placement, pen) = (Placement::new(self.graph), Pen::THIN);
        states.extend(self.states.into_iter().map(|(key, state)| match state {
            State::Node(slot, look) => {
                let node = pen.node(&placement.node(slot, look));
                json!([key, node, placement.tag_spot(slot)])
            }
            State::Edge(slot, look) => json!([key, pen.edge(&placement.edge(slot, look))]),
        }));
        let bounds = placement.bounds(0..usize::MAX);
        [bounds.min.x, bounds.min.y, bounds.size().x, bounds.size().y].map(f64::round)
    }
}
