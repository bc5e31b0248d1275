//! What was measured, for a reader or for a script.

use std::time::Duration;

use gp2_jit::{Error, Exponents, Growth, Measurement};
use serde_json::{Value, json};

use crate::{human, table};

/// How many rules a reader is told of.
const MOST_RULES: usize = 3;

pub(super) fn text(shape: &str, growth: &Growth) -> String {
    let by_nodes = growth.is_by_nodes();
    let (heading, noun) = if by_nodes {
        ("Nodes", "nodes")
    } else {
        ("Size", "in size")
    };
    let size = |it: &Measurement| human::grouped(if by_nodes { it.nodes } else { it.size } as u64);
    let headings = [heading, "Edges", "Applications", "Candidates", "Time", ""];
    let mut rows = vec![table::headings(&headings)];
    rows.extend(growth.measurements.iter().map(|it| {
        let [edges, applications, candidates] =
            [it.edges as u64, it.applications, it.candidates].map(human::grouped);
        let (time, note) = (duration(it.time), if it.failed { "failed" } else { "" });
        vec![
            size(it),
            edges,
            applications,
            candidates,
            time,
            note.to_owned(),
        ]
    }));
    let [applications, candidates, time] = cells(growth.exponents());
    let (name, none) = ("Exponent".to_owned(), String::new);
    rows.push(vec![name, none(), applications, candidates, time, none()]);
    let mut text = format!("Shape: {shape}\n{}", table::text(&rows, |_| true));

    if let [first, .., last] = growth.fitted() {
        let (first, last) = (size(first), size(last));
        text +=
            &format!("\nThe exponents are fitted to the hosts from {first} to {last} {noun}.\n");
    }
    if let Some(reason) = reason(growth) {
        text += &format!("The next host is not measured: {reason}.\n");
    }
    let rules = growth.rules();
    if growth.fitted().len() >= 2 && !rules.is_empty() {
        let headings = ["Rule", "Applications", "Candidates", "Time"];
        let mut rows = vec![table::headings(&headings)];
        let row = |&(rule, it): &(&str, _)| [&[rule.to_owned()][..], &cells(it)].concat();
        rows.extend(rules.iter().take(MOST_RULES).map(row));
        text += "\nThe exponents of the rules that grow fastest:\n";
        text += &table::text(&rows, |column| column > 0);
    }
    text
}

/// A small host takes only microseconds.
fn duration(time: Duration) -> String {
    match time.as_secs_f64() * 1000.0 {
        milliseconds @ ..0.1 => format!("{milliseconds:.3} ms"),
        _ => human::duration(time),
    }
}

fn cells(exponents: Exponents) -> [String; 3] {
    // Adding zero turns -0.00 into 0.00.
    let cell = |exponent: f64| format!("{:.2}", (exponent * 100.0).round() / 100.0 + 0.0);
    [
        exponents.applications,
        exponents.candidates,
        exponents.seconds,
    ]
    .map(|exponent| exponent.map_or_else(|| "-".to_owned(), cell))
}

fn reason(growth: &Growth) -> Option<String> {
    Some(match growth.stopped_by.as_ref()? {
        Error::Limit { limit, .. } => limit.to_string(),
        Error::Arithmetic { diagnostic, .. } => diagnostic.message().to_owned(),
        _ => "the run was interrupted".to_owned(),
    })
}

pub(super) fn json(shape: &str, growth: &Growth) -> Value {
    let exponents = |it: Exponents| json!({"applications": it.applications, "candidates": it.candidates, "seconds": it.seconds});
    let size = |it: &Measurement| {
        json!({
            "size": it.size,
            "nodes": it.nodes,
            "edges": it.edges,
            "applications": it.applications,
            "candidates": it.candidates,
            "seconds": it.time.as_secs_f64(),
            "failed": it.failed,
        })
    };
    let rule = |(rule, it)| json!({"rule": rule, "exponents": exponents(it)});
    json!({
        "shape": shape,
        "sizes": Value::from_iter(growth.measurements.iter().map(size)),
        "exponents": exponents(growth.exponents()),
        "fitted": growth.fitted().len(),
        "rules": Value::from_iter(growth.rules().into_iter().map(rule)),
        "stopped_by": reason(growth),
    })
}
