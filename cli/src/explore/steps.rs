//! The steps of a trace, as lines of text.

use std::collections::HashMap;

use gp2_jit::{Error, Goal, Outcome, Trace, TraceEvent, TraceShape};

pub(super) fn title(goal: Goal) -> String {
    match goal {
        Goal::Result(position) => format!("a shortest run that gives result {}", position + 1),
        Goal::Failure => "a shortest run that fails".to_owned(),
        Goal::Error => "a shortest run that raises an error".to_owned(),
        _ => "a run that can go on for ever".to_owned(),
    }
}

/// The name of each node by its key. Those that rules make are numbered, as they are on a page.
fn node_names(trace: &Trace) -> HashMap<usize, String> {
    let changes = trace.steps.iter().flat_map(|step| &step.changes);
    let (mut names, mut made) = (HashMap::new(), 0);
    for item in trace.start.iter().chain(changes.flat_map(|it| &it.1)) {
        if let TraceShape::Node { name, .. } = &item.shape {
            names.entry(item.key).or_insert_with(|| {
                made += usize::from(name.is_none());
                name.clone().unwrap_or_else(|| format!("new {made}"))
            });
        }
    }
    names
}

pub(super) fn text(goal: Goal, trace: &Trace, outcome: &Result<Outcome, Error>) -> String {
    let names = node_names(trace);
    let at = |nodes: &[(String, usize)]| {
        let pairs = Vec::from_iter(
            nodes
                .iter()
                .map(|(id, key)| format!("{id} = {}", names[key])),
        );
        match pairs.is_empty() {
            true => String::new(),
            false => format!(" at {}", pairs.join(", ")),
        }
    };
    let steps = trace.steps.iter().zip(1..).map(|(step, number)| {
        let event = match &step.event {
            TraceEvent::Applied { rule, nodes, .. } => format!("{rule} is applied{}", at(nodes)),
            TraceEvent::Stopped { rule, nodes, .. } => format!("{rule} stops the run{}", at(nodes)),
            TraceEvent::NoMatch { rule } => format!("{rule} has no match"),
            TraceEvent::Undone => "the changes of the condition or the round are undone".to_owned(),
            TraceEvent::Fail => "fail".to_owned(),
            TraceEvent::Break => "break".to_owned(),
            _ => String::new(),
        };
        format!("{number:4}. {event}\n")
    });
    let ending = match outcome {
        Ok(Outcome::Graph(_)) => String::new(),
        Ok(Outcome::Failed(failure)) => format!("{failure}\n"),
        Err(endless @ Error::Endless { .. }) => {
            format!("{}\n", endless.to_string().replacen("error: the", "The", 1))
        }
        Err(error) => format!("{error}\n"),
    };
    format!(
        "\nThe steps of {}:\n{}{ending}",
        title(goal),
        String::from_iter(steps)
    )
}
