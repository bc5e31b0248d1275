//! Builds a [`Trace`], from the journal of the items that each step has touched.
//!
//! The tracer keeps its own copy of the graph, so it can tell what an item was before a step.

use std::collections::HashMap;

use gp2_graph::internal::{Budget, Recording, edge_item, label_of, node_item};
use gp2_rt::{Graph, Handle};
use gp2_syntax::Span;

use crate::{Diagnosis, Error, Trace, TraceEvent, TraceItem};

pub(super) struct Tracer<'a> {
    recording: Recording<'a>,
    copy: Copied,
    /// Why the rule that is running has no match.
    pub(super) diagnosis: Option<Diagnosis>,
}

#[derive(Default)]
struct Copied {
    /// The live items, as of the last step.
    items: HashMap<Handle, TraceItem>,
    /// The key of the last item that each slot has held, which an undo may bring back.
    keys: HashMap<Handle, usize>,
    next_key: usize,
}

/// Some items, each with whether it is new.
type Journal = [(Handle, bool)];

impl<'a> Tracer<'a> {
    pub(super) fn new(
        graph: &mut Graph,
        budget: &'a Budget,
        most_steps: usize,
    ) -> Result<Self, Error> {
        let all: Vec<_> = graph.store.items().map(|(item, _)| (item, true)).collect();
        budget.check_room(bytes_of(graph, &all))?;
        graph.catch_up()?;
        graph.listeners.take_journal();
        graph.retune();
        let mut copy = Copied::default();
        let made = copy.update(graph, &all).into_iter();
        let start = made.filter_map(|(_, item)| item).collect();
        Ok(Self {
            recording: Recording::new(budget, most_steps, start),
            copy,
            diagnosis: None,
        })
    }

    pub(super) fn is_on(&self) -> bool {
        self.recording.is_on()
    }

    /// Cuts the trace unless it can take a step of this size.
    pub(super) fn has_room_for(&mut self, bytes: usize) -> bool {
        self.recording.has_room_for(bytes)
    }

    pub(super) fn finish(self) -> Trace {
        self.recording.finish()
    }

    pub(super) fn key_of(&self, item: Handle) -> usize {
        self.copy.keys[&item]
    }

    /// Adds a step, with all that has changed since the one before.
    pub(super) fn step(
        &mut self,
        graph: &mut Graph,
        span: Span,
        event: impl FnOnce(&Self) -> TraceEvent,
    ) -> Result<(), Error> {
        graph.catch_up()?;
        let journal = graph.listeners.take_journal();
        if self.has_room_for(bytes_of(graph, &journal)) {
            let (event, changes) = (event(self), self.copy.update(graph, &journal));
            (self.recording).push(event, span.into(), self.diagnosis.take(), changes);
        }
        Ok(())
    }
}

/// At least what some items take, once in the copy and once in the trace.
fn bytes_of(graph: &Graph, journal: &Journal) -> usize {
    let label = |item| graph.labels.copy_bytes(graph.store.word(item).label());
    (journal
        .iter()
        .map(|it| 2 * (size_of::<TraceItem>() + label(it.0))))
    .sum()
}

impl Copied {
    /// Returns each item that has changed, before and after.
    fn update(
        &mut self,
        graph: &Graph,
        touched: &Journal,
    ) -> Vec<(Option<TraceItem>, Option<TraceItem>)> {
        for &(item, _) in touched.iter().filter(|(_, is_new)| *is_new) {
            self.keys.insert(item, self.next_key);
            self.next_key += 1;
        }
        let change = |&(item, _): &(Handle, bool)| {
            let after = self.item(graph, item);
            let before = match after.clone() {
                Some(after) => self.items.insert(item, after),
                None => self.items.remove(&item),
            };
            (before != after).then_some((before, after))
        };
        touched.iter().filter_map(change).collect()
    }

    fn item(&self, graph: &Graph, item: Handle) -> Option<TraceItem> {
        let word = Some(graph.store.word(item)).filter(|it| it.is_node() || it.is_edge())?;
        let (key, label) = (self.keys[&item], label_of(word, graph));
        Some(match word.is_node() {
            true => node_item(key, label, word.is_root(), Some((graph, item))),
            false => edge_item(key, label, graph.store.ends(item).map(|it| self.keys[&it])),
        })
    }
}
