//! What each step of a run did, in words.

use std::collections::{BTreeMap, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};

use gp2_graph::{Atom, Trace, TraceEvent, TraceItem, TraceShape, TraceStep};
use serde_json::{Value, json};

use super::listing::Listing;
use crate::look::list_text;

/// An item as it was before a step and as it is after.
pub(super) type Change<'a> = (Option<&'a TraceItem>, Option<&'a TraceItem>);

/// The rule that a step calls.
pub(super) fn rule(step: &TraceStep) -> Option<&str> {
    match &step.event {
        TraceEvent::Applied { rule, .. }
        | TraceEvent::NoMatch { rule }
        | TraceEvent::Stopped { rule, .. } => Some(rule),
        _ => None,
    }
}

pub(super) fn is_node(item: &TraceItem) -> bool {
    matches!(item.shape, TraceShape::Node { .. })
}

/// A hash of all that can differ between two items.
pub(super) fn fingerprint(item: &TraceItem) -> u64 {
    let mut hasher = DefaultHasher::new();
    let root = matches!(item.shape, TraceShape::Node { root: true, .. });
    (item.key, &item.label, root).hash(&mut hasher);
    hasher.finish()
}

/// One change for each item that a step leaves different, oldest item first.
pub(super) fn net_changes(step: &TraceStep) -> Vec<Change<'_>> {
    let mut changes = BTreeMap::<usize, Change>::new();
    for (before, after) in &step.changes {
        if let Some(item) = before.as_ref().or(after.as_ref()) {
            changes.entry(item.key).or_insert((before.as_ref(), None)).1 = after.as_ref();
        }
    }
    let differs = |(before, after): &Change| before.map(fingerprint) != after.map(fingerprint);
    changes.into_values().filter(differs).collect()
}

/// Every item of a run, once for each state that it takes on.
pub(super) fn items(trace: &Trace) -> impl Iterator<Item = &TraceItem> {
    let changes = trace.steps.iter().flat_map(|step| &step.changes);
    trace
        .start
        .iter()
        .chain(changes.filter_map(|(_, after)| after.as_ref()))
}

/// The name of each node by its key. Those that rules make are numbered in order.
pub(super) fn node_names(trace: &Trace) -> HashMap<usize, String> {
    let mut names = HashMap::new();
    let mut made = 0;
    for item in items(trace) {
        if let TraceShape::Node { name, .. } = &item.shape {
            let new_name = || {
                made += 1;
                format!("new {made}")
            };
            names
                .entry(item.key)
                .or_insert_with(|| name.clone().unwrap_or_else(new_name));
        }
    }
    names
}

pub(super) fn steps(trace: &Trace, listing: &Listing) -> Vec<Value> {
    let names = node_names(trace);
    let mut history = History::default();
    let steps = trace.steps.iter().map(|step| {
        let changes = net_changes(step);
        let returns_to = history.record(&changes);
        let (kind, matched) = describe_event(&step.event, &names);
        json!({
            "kind": kind,
            "rule": rule(step),
            "match": matched,
            "why": step.diagnosis.as_ref().map(ToString::to_string),
            "effect": describe_changes(&changes),
            "returnsTo": returns_to.filter(|_| kind == "undo"),
            "cause": (kind == "undo").then(|| cause_of_undo(step, listing)),
            "call": listing.pieces_of(&step.span),
            "line": listing.line_of(step.span.start),
        })
    });
    steps.collect()
}

/// An undo's place is the body of a loop, or the condition of an `if` or a `try`.
fn cause_of_undo(step: &TraceStep, listing: &Listing) -> &'static str {
    match listing.around(&step.span) {
        [_, "!"] => "This round of the loop has failed, which ends the loop.",
        ["try", _] => "The condition of this try has failed.",
        _ => "An if only tests its condition, and keeps nothing of it.",
    }
}

fn describe_event(event: &TraceEvent, names: &HashMap<usize, String>) -> (&'static str, Value) {
    let matched = |nodes: &[(String, usize)],
                   edges: &[(String, usize)],
                   variables: &[(String, Vec<Atom>)]| {
        let nodes = nodes
            .iter()
            .map(|(id, key)| json!({"id": id, "key": key, "name": names.get(key)}));
        let variables = variables
            .iter()
            .map(|(name, list)| json!([name, list_text(list)]));
        json!({
            "nodes": Value::from_iter(nodes),
            "edges": Value::from_iter(edges.iter().map(|&(_, key)| key)),
            "variables": Value::from_iter(variables),
        })
    };
    match event {
        TraceEvent::Applied {
            nodes,
            edges,
            variables,
            ..
        } => ("apply", matched(nodes, edges, variables)),
        TraceEvent::Stopped {
            nodes,
            edges,
            variables,
            ..
        } => ("stop", matched(nodes, edges, variables)),
        TraceEvent::NoMatch { .. } => ("miss", Value::Null),
        TraceEvent::Undone => ("undo", Value::Null),
        TraceEvent::Fail => ("fail", Value::Null),
        TraceEvent::Break => ("break", Value::Null),
        _ => ("other", Value::Null),
    }
}

/// Such as `1 node changed, 2 edges added`.
fn describe_changes(changes: &[Change]) -> String {
    let mut counts = BTreeMap::<_, usize>::new();
    for change in changes {
        let (item, verb) = match *change {
            (Some(item), Some(_)) => (item, "changed"),
            (Some(item), None) => (item, "removed"),
            (None, Some(item)) => (item, "added"),
            (None, None) => continue,
        };
        *counts.entry((!is_node(item), verb)).or_default() += 1;
    }
    let parts = counts.into_iter().map(|((is_edge, verb), count)| {
        let noun = if is_edge { "edge" } else { "node" };
        format!("{} {verb}", counted(count, noun))
    });
    parts.collect::<Vec<_>>().join(", ")
}

/// `1 node`, `2 nodes`
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Recognises graphs that the run has had before, to tell which steps an undo takes back.
#[derive(Default)]
struct History {
    /// The exclusive or of the fingerprints of all that has come or gone.
    state: u64,
    steps: usize,
    /// For each earlier graph, the last step that left it.
    last_seen: HashMap<u64, usize>,
}

impl History {
    /// Takes in a step. Returns the last earlier step after which the graph was as it is now.
    fn record(&mut self, changes: &[Change]) -> Option<usize> {
        self.last_seen.insert(self.state, self.steps);
        self.steps += 1;
        for &(before, after) in changes {
            self.state ^= before.map_or(0, fingerprint) ^ after.map_or(0, fingerprint);
        }
        self.last_seen.get(&self.state).copied()
    }
}
