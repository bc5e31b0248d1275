//! Builds a [`Trace`], from the journal of the items that each step has touched.
//!
//! The tracer keeps its own copy of the graph, so it can tell what an item was before a step.

use std::collections::HashMap;

use gp2_rt::{Direction, Graph, Handle};
use gp2_syntax::{Rule, Span};

use super::Status;
use super::observe::FoundMatch;
use crate::{Diagnosis, Error, Label, Trace, TraceEvent, TraceItem, TraceShape, TraceStep};

#[derive(Default)]
pub(super) struct Tracer {
    trace: Trace,
    most_steps: usize,
    /// The live items, as of the last step.
    items: HashMap<Handle, TraceItem>,
    /// The key of the last item that each slot has held, which an undo may bring back.
    keys: HashMap<Handle, usize>,
    next_key: usize,
    /// The match of the rule that is running.
    pub(super) last_match: Option<FoundMatch>,
    /// Why it has none.
    pub(super) diagnosis: Option<Diagnosis>,
}

impl Tracer {
    pub(super) fn new(graph: &mut Graph, most_steps: usize) -> Result<Self, Error> {
        graph.catch_up()?;
        graph.listeners.take_journal();
        graph.retune();
        let mut tracer = Self {
            most_steps,
            ..Self::default()
        };
        let all: Vec<_> = graph.store.items().map(|(item, _)| (item, true)).collect();
        let made = tracer.changes(graph, &all).into_iter();
        tracer.trace.start = made.filter_map(|(_, item)| item).collect();
        Ok(tracer)
    }

    pub(super) fn is_on(&self) -> bool {
        !self.trace.cut
    }

    pub(super) fn finish(self) -> Trace {
        self.trace
    }

    /// Adds a step, with all that has changed since the one before.
    pub(super) fn step(
        &mut self,
        graph: &mut Graph,
        span: Span,
        event: impl FnOnce(&mut Self) -> TraceEvent,
    ) -> Result<(), Error> {
        if self.trace.steps.len() == self.most_steps {
            self.trace.cut = true;
            graph.listeners.close_journal();
            return Ok(());
        }
        let event = event(self);
        graph.catch_up()?;
        let journal = graph.listeners.take_journal();
        let changes = self.changes(graph, &journal);
        self.trace.steps.push(TraceStep {
            event,
            span: span.into(),
            diagnosis: self.diagnosis.take(),
            changes,
        });
        Ok(())
    }

    pub(super) fn call_event(&mut self, rule: &Rule, status: Status) -> TraceEvent {
        let found = self.last_match.take().unwrap_or_default();
        found.into_event(rule, status, |item| self.keys[&item])
    }

    /// Brings the copy up to date with some items, each with whether it is new.
    fn changes(
        &mut self,
        graph: &Graph,
        touched: &[(Handle, bool)],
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
        let word = graph.store.word(item);
        let shape = if word.is_node() {
            TraceShape::Node {
                name: graph.name(item).map(|name| name.to_string()),
                root: word.is_root(),
                position: graph.position(item),
            }
        } else if word.is_edge() {
            let [source, target] =
                Direction::BOTH.map(|end| self.keys[&graph.store.end(item, end)]);
            TraceShape::Edge { source, target }
        } else {
            return None;
        };
        Some(TraceItem {
            key: self.keys[&item],
            label: Label::of(word, graph),
            shape,
        })
    }
}

impl FoundMatch {
    /// The step in which a call of a rule ended with this status.
    pub(super) fn into_event(
        self,
        rule: &Rule,
        status: Status,
        key: impl Fn(Handle) -> usize,
    ) -> TraceEvent {
        let keyed = |(name, item): (&String, Handle)| (name.clone(), key(item));
        let node_names = rule.left_nodes.values().map(|node| &node.name);
        let edge_names = rule.left_edges.values().map(|edge| &edge.name);
        let nodes = node_names.zip(self.nodes).map(keyed).collect();
        let edges = edge_names.zip(self.edges).map(keyed).collect();
        let (rule, variables) = (rule.origin.path.clone(), self.variables);
        match status {
            Status::SUCCESS => TraceEvent::Applied {
                rule,
                nodes,
                edges,
                variables,
            },
            Status::STOPPED => TraceEvent::Stopped {
                rule,
                nodes,
                edges,
                variables,
            },
            _ => TraceEvent::NoMatch { rule },
        }
    }
}
