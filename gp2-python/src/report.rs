//! What a run gives back, as Python values.

use gp2_draw::trace_page;
use gp2_jit::{Error, Outcome, Program, RuleProfile, Source, Trace, TraceEvent, TraceStep};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::detach::detached;
use crate::error::{Blame, Input, failed};
use crate::graph::Graph;
use crate::keys::Keys;

/// The fields of a `RuleProfile`.
pub(crate) type ProfileRow = (String, u64, u64, u64, u64, f64, String);
/// How a run ended, its steps, whether it went on after them, and the page that shows them.
pub(crate) type TraceRow = (Py<PyAny>, Vec<StepRow>, bool, String);
type StepRow = (&'static str, Option<String>);

pub(crate) fn result(outcome: Result<Outcome, Error>, keys: Keys) -> PyResult<Graph> {
    match outcome.blame(Input::Program)? {
        Outcome::Graph(host) => Ok(Graph::of(host, keys)),
        Outcome::Failed(failure) => Err(failed(&failure)),
    }
}

/// The graph, or the exception as a value.
pub(crate) fn ending(
    py: Python<'_>,
    outcome: Result<Outcome, Error>,
    keys: Keys,
) -> PyResult<Py<PyAny>> {
    match result(outcome, keys) {
        Ok(graph) => graph.into_py_any(py),
        Err(exception) => exception.into_py_any(py),
    }
}

pub(crate) fn profile_row(it: RuleProfile) -> ProfileRow {
    let (tried, seconds) = (it.candidates, it.time.as_secs_f64());
    (
        it.rule,
        it.calls,
        it.applications,
        tried,
        it.label_work,
        seconds,
        it.cost,
    )
}

pub(crate) fn trace_row(
    py: Python<'_>,
    (program, source): (&Program, &Source),
    (trace, outcome): (Trace, Result<Outcome, Error>),
    keys: Keys,
) -> PyResult<TraceRow> {
    let page = detached(py, || Ok(trace_page(program, source, &trace, &outcome)));
    let page = page.blame(Input::Program)?;
    let steps = trace.steps.into_iter().map(step_row).collect();
    Ok((ending(py, outcome, keys)?, steps, trace.cut, page))
}

fn step_row(step: TraceStep) -> StepRow {
    match step.event {
        TraceEvent::Applied { rule, .. } => ("applied", Some(rule)),
        TraceEvent::NoMatch { rule } => ("no match", Some(rule)),
        TraceEvent::Stopped { rule, .. } => ("stopped", Some(rule)),
        TraceEvent::Undone => ("undone", None),
        TraceEvent::Fail => ("fail", None),
        TraceEvent::Break => ("break", None),
        _ => ("other", None),
    }
}
