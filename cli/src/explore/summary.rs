//! What an exploration found, for a reader or for a script.

use std::io::{self, BufWriter, Write};

use gp2_jit::{Error, Exploration, Limit};
use gp2_syntax::visible;
use serde_json::{Value, json};

use super::run::Run;
use crate::output::form::WriteError;
use crate::output::{self, Destination};
use crate::problem::{Problem, Result};
use crate::{human, json, steps};

/// Unless the user says otherwise, this many results are printed, if they have so few items.
const MOST_SHOWN: usize = 5;
const MOST_ITEMS: usize = 200;

/// Why the findings are incomplete, if they are.
pub(super) fn reason(found: &Exploration) -> Option<String> {
    Some(match found.stopped_by()? {
        Error::Limit {
            limit: Limit::FreeMemory,
            ..
        } => "the states have taken their share of the free memory".to_owned(),
        Error::Limit { limit, .. } => limit.to_string(),
        _ => "the search was interrupted".to_owned(),
    })
}

/// The error that a run can raise, in one line with its place.
fn error(found: &Exploration) -> Option<String> {
    Some(match found.error()? {
        Error::Arithmetic { diagnostic: it, .. } => {
            format!(
                "{}:{}:{}: {}",
                it.file(),
                it.line(),
                it.column(),
                it.message()
            )
        }
        other => other.to_string(),
    })
}

/// The answers, each on a line.
fn figures(found: &Exploration) -> String {
    let answer = |is_so| match (is_so, found.is_complete()) {
        (true, _) => "yes",
        (false, true) => "no",
        (false, false) => "not found so far",
    };
    let so_far = if found.is_complete() { "" } else { " so far" };
    let cause = error(found)
        .map(|it| format!(" ({})", visible(&it)))
        .unwrap_or_default();
    let warning = reason(found).map(|it| format!("INCOMPLETE: {it}, so there may be more."));
    let lines = [
        format!(
            "Results:            {}{so_far}",
            human::grouped(found.results().len() as u64)
        ),
        format!("Can fail:           {}", answer(found.can_fail())),
        format!("Can raise an error: {}{cause}", answer(found.can_error())),
        format!("Can run for ever:   {}", answer(found.can_diverge())),
        format!(
            "States:             {}{so_far}",
            human::grouped(found.states())
        ),
    ];
    String::from_iter(warning.iter().chain(&lines).map(|line| format!("{line}\n")))
}

/// Prints the figures, and `show` results. All of them `are_kept` in a folder, or else none.
pub(super) fn print(found: &Exploration, show: Option<usize>, are_kept: bool) -> Result<()> {
    output::print(&figures(found))?;
    let shown = show.unwrap_or(MOST_SHOWN);
    for (graph, number) in found.results().take(shown).zip(1..) {
        let graph = graph?;
        let size = human::size_of(&graph);
        output::print_data(&match show.is_none()
            && graph.node_count() + graph.edge_count() > MOST_ITEMS
        {
            true => format!("\nResult {number} has {size}; --show {number} prints it.\n"),
            false => format!("\nResult {number}:\n{graph}"),
        })?;
    }
    let rest = found.results().len().saturating_sub(shown);
    if rest > 0 && show.is_none() && !are_kept {
        let rest = human::count(rest, "result");
        output::print(&format!(
            "\nNot shown: {rest}. --show N prints more, and --out-dir DIR writes all.\n"
        ))?;
    }
    Ok(())
}

/// Prints one object. The results are made one at a time, as there may be millions.
pub(super) fn print_json(found: &Exploration, run: Option<&Run>) -> Result<()> {
    let mut fields = vec![
        ("complete", json!(found.is_complete())),
        ("stopped_by", json!(reason(found))),
        ("states", json!(found.states())),
        ("can_fail", json!(found.can_fail())),
        ("can_error", json!(found.can_error())),
        ("error", json!(error(found))),
        ("can_diverge", json!(found.can_diverge())),
    ];
    if let Some(run) = run {
        fields.extend([
            ("steps", steps::json(&run.trace)),
            ("steps_cut", json!(run.trace.cut)),
            ("ending", json!(steps::ending(&run.outcome))),
        ]);
    }
    let write = |out: &mut dyn Write| -> io::Result<Result<(), Error>> {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        out.write_all(b"{")?;
        (fields.iter()).try_for_each(|(name, value)| write!(out, "\"{name}\":{value},"))?;
        out.write_all(b"\"graphs\":[")?;
        for (position, graph) in found.results().enumerate() {
            let comma = if position == 0 { "" } else { "," };
            match graph {
                Ok(graph) => write!(out, "{comma}{}", Value::String(graph.to_string()))?,
                Err(error) => return Ok(Err(error)),
            }
        }
        out.write_all(b"]}\n")?;
        out.flush().map(Ok)
    };
    let written = Destination::stdout().write(|out| write(out).map_err(WriteError::Io))?;
    written.map_err(Problem::from)
}

/// Prints the object of a search that could not start. What is not known is `null`.
pub(super) fn print_refusal(problem: &Problem) -> Result<()> {
    json::print(&json!({
        "complete": false,
        "stopped_by": problem.headline(),
        "states": 0,
        "can_fail": null,
        "can_error": null,
        "can_diverge": null,
        "error": problem.headline(),
        "errors": json::errors(problem),
        "graphs": [],
    }))
}
