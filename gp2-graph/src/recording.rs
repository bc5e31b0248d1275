//! Collects a [`Trace`], and cuts it at a number of steps or at its share of the memory.

use std::collections::HashMap;
use std::ops::Range;

use crate::budget::{Budget, Claim};
use crate::{Atom, Label, Trace, TraceEvent, TraceItem, TraceShape, TraceStep};

/// A trace may take one of so many shares of the memory, as its page will need more.
const SHARES: usize = 4;

/// The most nodes, and the most edges, of a graph that is drawn whole.
pub const MOST_DRAWN: [usize; 2] = [2000, 6000];

/// A trace that is being taken.
pub struct Recording<'b> {
    trace: Trace,
    most_steps: usize,
    claim: Claim<'b>,
}

impl<'b> Recording<'b> {
    /// One that is partial unless it is given its start.
    pub fn new(budget: &'b Budget, most_steps: usize) -> Self {
        let trace = Trace {
            partial: true,
            ..Trace::default()
        };
        Self {
            trace,
            most_steps,
            claim: budget.claim(),
        }
    }

    /// Says what the graph is before the first step.
    pub fn start_from(&mut self, items: Vec<TraceItem>) {
        self.claim.grow(items.iter().map(item_bytes).sum());
        (self.trace.start, self.trace.partial) = (items, false);
    }

    /// Whether it has not been cut.
    pub fn is_on(&self) -> bool {
        !self.trace.cut
    }

    /// Whether it lacks its start.
    pub fn is_partial(&self) -> bool {
        self.trace.partial
    }

    /// Takes no more steps.
    pub fn cut(&mut self) {
        self.trace.cut = true;
    }

    /// Whether this many more bytes are within its share.
    pub fn could_hold(&self, bytes: usize) -> bool {
        self.claim.could_grow(bytes, SHARES)
    }

    /// Cuts it unless it can take another step of this size, and returns whether it is still on.
    pub fn has_room_for(&mut self, bytes: usize) -> bool {
        self.trace.cut |= self.trace.steps.len() == self.most_steps || !self.could_hold(bytes);
        self.is_on()
    }

    /// Adds a step, if there is room.
    pub fn push(&mut self, step: TraceStep) {
        let values = match &step.event {
            TraceEvent::Applied { variables, .. } | TraceEvent::Stopped { variables, .. } => {
                variables.iter().map(|it| list_bytes(&it.1)).sum()
            }
            _ => 0,
        };
        let changed = step.changes.iter().flat_map(|it| [&it.0, &it.1]).flatten();
        let items: usize = changed.chain(&step.scene).map(item_bytes).sum();
        let bytes = size_of::<TraceStep>() + values + items;
        if self.has_room_for(bytes) {
            self.claim.grow(bytes);
            self.trace.steps.push(step);
        }
    }

    /// The trace of a run that has applied rules so many times.
    pub fn finish(mut self, applications: u64) -> Trace {
        self.trace.applications = applications;
        self.trace
    }
}

/// A step that says no more than this.
pub fn bare_step(event: TraceEvent, span: Range<usize>, applications: u64) -> TraceStep {
    TraceStep {
        event,
        span,
        diagnosis: None,
        changes: Vec::new(),
        applications,
        drawn: false,
        returns_to: None,
        nearest: Vec::new(),
        scene: Vec::new(),
        excerpt: None,
    }
}

/// Replaces some ids of nodes, wherever a trace mentions them.
pub fn rename_nodes(trace: &mut Trace, ids: &HashMap<String, String>) {
    let rename = |item: &mut TraceItem| {
        if let TraceShape::Node { id, .. } = &mut item.shape
            && let Some(new) = ids.get(id)
        {
            id.clone_from(new);
        }
    };
    trace.start.iter_mut().for_each(rename);
    for step in &mut trace.steps {
        let changed = step
            .changes
            .iter_mut()
            .flat_map(|it| [&mut it.0, &mut it.1]);
        changed.flatten().chain(&mut step.scene).for_each(rename);
        if let Some(diagnosis) = &mut step.diagnosis {
            diagnosis.rename(ids);
        }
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

/// A node. It has `id` in the host if it `is_old`.
pub fn node_item(
    key: usize,
    (label, root): (Label, bool),
    (id, is_old): (String, bool),
    position: Option<(f64, f64)>,
) -> TraceItem {
    let shape = TraceShape::Node {
        name: is_old.then(|| id.clone()),
        id,
        root,
        position,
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
