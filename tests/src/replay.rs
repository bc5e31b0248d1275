//! Plays a trace's changes from its start, as a viewer does.

use std::collections::BTreeMap;

use gp2_jit::{Trace, TraceEvent, TraceItem, TraceShape};

use crate::graph::Graph;

type Items<'a> = BTreeMap<usize, &'a TraceItem>;

/// The graph after the last step, if each step fits the graph before it.
pub(crate) fn replay(trace: &Trace) -> Result<Graph, String> {
    let mut items: Items = trace.start.iter().map(|item| (item.key, item)).collect();
    for (number, step) in trace.steps.iter().enumerate() {
        let mut fits = match &step.event {
            TraceEvent::Applied { nodes, edges, .. } => {
                (nodes.iter().chain(edges)).all(|(_, key)| items.contains_key(key))
            }
            TraceEvent::Undone => true,
            _ => step.changes.is_empty(),
        };
        for (before, after) in &step.changes {
            if let Some(before) = before {
                fits &= items.remove(&before.key) == Some(before);
            }
            if let Some(after) = after {
                fits &= items.insert(after.key, after).is_none();
            }
        }
        if !fits {
            return Err(format!("step {number} of the trace does not fit: {step:?}"));
        }
    }
    graph_of(&items).map_err(|why| format!("the trace ends in no graph: {why}"))
}

fn graph_of(items: &Items) -> Result<Graph, String> {
    let (mut nodes, mut edges) = (String::new(), String::new());
    for TraceItem {
        key, label, shape, ..
    } in items.values()
    {
        match *shape {
            TraceShape::Node { root: true, .. } => nodes += &format!("({key}(R), {label})"),
            TraceShape::Node { .. } => nodes += &format!("({key}, {label})"),
            TraceShape::Edge { source, target } => {
                edges += &format!("({key}, {source}, {target}, {label})");
            }
        }
    }
    format!("[ {nodes} | {edges} ]").parse()
}
