//! What each step of a run did, in words.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use gp2_graph::{Trace, TraceEvent, TraceItem, TraceShape, TraceStep};
use serde_json::{Value, json};

use super::film::Film;
use super::listing::Listing;
use crate::look::list_text;

/// An item as it was before a step and as it is after.
pub(super) type Change<'a> = (Option<&'a TraceItem>, Option<&'a TraceItem>);

/// A graph, or a part of one, by the keys of its items.
pub(super) type Items<'a> = BTreeMap<usize, &'a TraceItem>;

pub(super) fn apply<'a>(step: &'a TraceStep, items: &mut Items<'a>) {
    for (before, after) in &step.changes {
        before.iter().for_each(|item| _ = items.remove(&item.key));
        items.extend(after.iter().map(|item| (item.key, item)));
    }
}

/// The keys of the nodes and edges of a match.
pub(super) fn match_keys(event: &TraceEvent) -> impl Iterator<Item = usize> {
    images(event).map(|it| it.1)
}

fn images(event: &TraceEvent) -> impl Iterator<Item = &(String, usize)> {
    let parts: [&[_]; 2] = match event {
        TraceEvent::Applied { nodes, edges, .. } | TraceEvent::Stopped { nodes, edges, .. } => {
            [nodes, edges]
        }
        _ => [&[], &[]],
    };
    parts.into_iter().flatten()
}

/// For each step that applies a rule, the position of the one that undoes that, if any does.
pub(super) fn undone_by(trace: &Trace) -> Vec<Option<usize>> {
    let (mut undos, mut standing) = (vec![None; trace.steps.len()], Vec::new());
    for (position, step) in trace.steps.iter().enumerate() {
        match step.event {
            TraceEvent::Applied { .. } => standing.push(position),
            TraceEvent::Undone => {
                let is_undone =
                    |it: &mut usize| Some(trace.steps[*it].applications) > step.returns_to;
                while let Some(applied) = standing.pop_if(is_undone) {
                    undos[applied] = Some(position);
                }
            }
            _ => {}
        }
    }
    undos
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

/// The `Step`s of the page's script.
pub(super) fn steps(trace: &Trace, film: &Film<'_>, listing: &Listing) -> Vec<Value> {
    let steps = trace.steps.iter().zip(&film.steps).zip(undone_by(trace));
    let steps = steps
        .enumerate()
        .map(|(position, ((step, moments), undo))| {
            let (kind, changes) = (kind(&step.event), net_changes(step));
            let excerpt = (step.excerpt.as_ref()).map(
                |it| json!({"nodes": it.nodes, "edges": it.edges, "further": it.further_edges}),
            );
            let is_kept = match trace.steps.get(position + 1) {
                Some(_) => undo != Some(position + 1),
                None => !trace.cut,
            };
            let is_merged = kind == "apply"
                && !changes.is_empty()
                && is_kept
                && listing.is_tested_by_if(&step.span);
            json!({
                "kind": kind,
                "isMerged": is_merged,
                "rule": step.event.rule(),
                "application": step.applications,
                "drawn": step.drawn,
                "place": place(step),
                "why": step.diagnosis.as_ref().map(ToString::to_string),
                "effect": describe_changes(&changes),
                "undoneBy": undo.map(|position| position + 1),
                "leavesTrace": kind == "undo" && step.returns_to.is_none(),
                "cause": (kind == "undo").then(|| cause_of_undo(step, listing)),
                "moments": moments,
                "excerpt": excerpt,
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

fn kind(event: &TraceEvent) -> &'static str {
    match event {
        TraceEvent::Applied { .. } => "apply",
        TraceEvent::Stopped { .. } => "stop",
        TraceEvent::NoMatch { .. } => "miss",
        TraceEvent::Undone => "undo",
        TraceEvent::Fail => "fail",
        TraceEvent::Break => "break",
        _ => "other",
    }
}

/// The match of a step, or its nearest miss.
fn place(step: &TraceStep) -> Value {
    let (items, mut nodes, mut edges) = (step.items(), Vec::new(), Vec::new());
    for (name, key) in images(&step.event).chain(&step.nearest) {
        match items.get(key).map(|item| &item.shape) {
            Some(TraceShape::Node { id, .. }) => {
                nodes.push(json!({"id": name, "key": key, "name": id}))
            }
            _ => edges.push(key),
        }
    }
    let variables = match &step.event {
        TraceEvent::Applied { variables, .. } | TraceEvent::Stopped { variables, .. } => {
            &variables[..]
        }
        _ => &[],
    };
    let variables = variables
        .iter()
        .map(|(name, list)| json!([name, list_text(list)]));
    json!({"nodes": nodes, "edges": edges, "variables": Value::from_iter(variables)})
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
