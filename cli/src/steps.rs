//! The steps of a trace, as lines of text or as JSON.

use std::collections::HashMap;

use gp2_jit::{Error, Outcome, Trace, TraceEvent, TraceShape};
use serde_json::{Map, Value, json};

/// A step, with the names of the nodes that it matched.
struct Step<'t> {
    event: &'static str,
    rule: Option<&'t str>,
    nodes: Vec<(&'t str, String)>,
}

/// The name of each node by its key. Those that rules make are called as they are on a page.
fn node_names(trace: &Trace) -> HashMap<usize, String> {
    let changes = trace.steps.iter().flat_map(|step| &step.changes);
    let mut names = HashMap::new();
    for item in trace.start.iter().chain(changes.flat_map(|it| &it.1)) {
        if let TraceShape::Node { id, .. } = &item.shape {
            names.insert(item.key, id.clone());
        }
    }
    names
}

fn steps(trace: &Trace) -> impl Iterator<Item = Step<'_>> {
    let names = node_names(trace);
    trace.steps.iter().map(move |step| {
        let (event, rule, nodes) = match &step.event {
            TraceEvent::Applied { rule, nodes, .. } => ("applied", Some(&**rule), &nodes[..]),
            TraceEvent::Stopped { rule, nodes, .. } => ("stopped", Some(&**rule), &nodes[..]),
            TraceEvent::NoMatch { rule } => ("no match", Some(&**rule), &[][..]),
            TraceEvent::Undone => ("undone", None, &[][..]),
            TraceEvent::Fail => ("fail", None, &[][..]),
            TraceEvent::Break => ("break", None, &[][..]),
            _ => ("other", None, &[][..]),
        };
        let nodes = nodes.iter().map(|(id, key)| (&**id, names[key].clone()));
        let nodes = nodes.collect();
        Step { event, rule, nodes }
    })
}

impl Step<'_> {
    fn words(&self) -> String {
        let pairs = Vec::from_iter(self.nodes.iter().map(|(id, name)| format!("{id} = {name}")));
        let at = match pairs.is_empty() {
            true => String::new(),
            false => format!(" at {}", pairs.join(", ")),
        };
        match (self.event, self.rule) {
            ("applied", Some(rule)) => format!("{rule} is applied{at}"),
            ("stopped", Some(rule)) => format!("{rule} stops the run{at}"),
            (_, Some(rule)) => format!("{rule} has no match"),
            ("undone", None) => "the changes of the condition or the round are undone".to_owned(),
            (command, None) => command.to_owned(),
        }
    }
}

/// A numbered line for each step.
pub(crate) fn lines(trace: &Trace) -> impl Iterator<Item = String> {
    (steps(trace).zip(1..)).map(|(step, number)| format!("{number:4}. {}\n", step.words()))
}

pub(crate) fn json(trace: &Trace) -> Value {
    let object = |step: Step<'_>| {
        let nodes = (step.nodes.iter()).map(|(id, name)| ((*id).to_owned(), json!(name)));
        json!({
            "event": step.event,
            "rule": step.rule,
            "nodes": Map::from_iter(nodes),
            "text": step.words(),
        })
    };
    steps(trace).map(object).collect()
}

/// What stands in the place of the graph, if a run gave none.
pub(crate) fn ending(outcome: &Result<Outcome, Error>) -> Option<String> {
    match outcome {
        Ok(Outcome::Graph(_)) => None,
        Ok(Outcome::Failed(failure)) => Some(failure.to_string()),
        Err(endless @ Error::Endless { .. }) => {
            Some(endless.to_string().replacen("error: the", "The", 1))
        }
        Err(error) => Some(error.to_string()),
    }
}
