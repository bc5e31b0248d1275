//! Collects a [`Trace`], and cuts it at a number of steps or at its share of the memory.

use std::ops::Range;

use crate::budget::{Budget, Claim};
use crate::{Atom, Diagnosis, Label, Trace, TraceEvent, TraceItem, TraceShape, TraceStep};

/// A trace may take one of so many shares of the memory, as its page will need more.
const SHARES: usize = 4;

/// A trace that is being taken.
pub struct Recording<'b> {
    trace: Trace,
    most_steps: usize,
    claim: Claim<'b>,
}

impl<'b> Recording<'b> {
    /// Starts from the items of the host.
    pub fn new(budget: &'b Budget, most_steps: usize, start: Vec<TraceItem>) -> Self {
        let mut claim = budget.claim();
        claim.grow(start.iter().map(item_bytes).sum());
        let (steps, cut) = (Vec::new(), false);
        Self {
            trace: Trace { start, steps, cut },
            most_steps,
            claim,
        }
    }

    /// Whether it has not been cut.
    pub fn is_on(&self) -> bool {
        !self.trace.cut
    }

    /// Cuts it unless it can take another step of this size, and returns whether it is still on.
    pub fn has_room_for(&mut self, bytes: usize) -> bool {
        self.trace.cut |=
            self.trace.steps.len() == self.most_steps || !self.claim.could_grow(bytes, SHARES);
        self.is_on()
    }

    /// Adds a step, if there is room.
    pub fn push(
        &mut self,
        event: TraceEvent,
        span: Range<usize>,
        diagnosis: Option<Diagnosis>,
        changes: Vec<(Option<TraceItem>, Option<TraceItem>)>,
    ) {
        let values = match &event {
            TraceEvent::Applied { variables, .. } | TraceEvent::Stopped { variables, .. } => {
                variables.iter().map(|it| list_bytes(&it.1)).sum()
            }
            _ => 0,
        };
        let items = changes.iter().flat_map(|it| [&it.0, &it.1]).flatten();
        let bytes = size_of::<TraceStep>() + values + items.map(item_bytes).sum::<usize>();
        if self.has_room_for(bytes) {
            self.claim.grow(bytes);
            self.trace.steps.push(TraceStep {
                event,
                span,
                diagnosis,
                changes,
            });
        }
    }

    /// The trace.
    pub fn finish(self) -> Trace {
        self.trace
    }
}

fn item_bytes(item: &TraceItem) -> usize {
    size_of::<TraceItem>() + list_bytes(&item.label.list)
}

/// About how much memory a list takes outside a graph.
pub(crate) fn list_bytes(list: &[Atom]) -> usize {
    let text = list.iter().map(|atom| match atom {
        Atom::Int(_) => 0,
        Atom::String(text) => text.capacity() + size_of::<String>(),
    });
    size_of_val(list) + text.sum::<usize>()
}

/// A node, which has the id and the position of `origin` if that is a node of the host.
pub fn node_item(
    key: usize,
    label: Label,
    root: bool,
    origin: Option<(&gp2_rt::Graph, gp2_rt::Handle)>,
) -> TraceItem {
    let shape = TraceShape::Node {
        name: origin.and_then(|(host, node)| Some(host.name(node)?.to_string())),
        root,
        position: origin.and_then(|(host, node)| host.position(node)),
    };
    TraceItem { key, label, shape }
}

/// An edge between the nodes that have these keys.
pub fn edge_item(key: usize, label: Label, [source, target]: [usize; 2]) -> TraceItem {
    let shape = TraceShape::Edge { source, target };
    TraceItem { key, label, shape }
}

/// A match, as in [`TraceEvent::Applied`].
#[expect(missing_docs, reason = "the fields are those of that event")]
pub struct Images {
    pub rule: String,
    pub nodes: Vec<(String, usize)>,
    pub edges: Vec<(String, usize)>,
    pub variables: Vec<(String, Vec<Atom>)>,
}

impl Images {
    /// The step in which the rule `is_applied` there, or else stops the run.
    pub fn into_event(self, is_applied: bool) -> TraceEvent {
        let Self {
            rule,
            nodes,
            edges,
            variables,
        } = self;
        match is_applied {
            true => TraceEvent::Applied {
                rule,
                nodes,
                edges,
                variables,
            },
            false => TraceEvent::Stopped {
                rule,
                nodes,
                edges,
                variables,
            },
        }
    }
}
