//! What a run gives back, as Python values.

use std::collections::HashMap;
use std::sync::Arc;

use gp2_draw::trace_page;
use gp2_graph::internal::match_of;
use gp2_jit::{
    Error, Options, Outcome, Program, RuleProfile, Source, Trace, TraceEvent, TraceItem,
    TraceShape, TraceStep,
};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit};

use crate::detach::{cancellable, detached};
use crate::error::{Blame, Input, failed};
use crate::graph::Graph;
use crate::keys::Keys;
use crate::label::{list_to_python, mark_to_python};

/// The fields of a `RuleProfile`.
pub(crate) type ProfileRow = (String, u64, u64, u64, u64, f64, String);
/// How a run ended, its steps, whether it went on after them, the page that shows them, and their graphs.
pub(crate) type TraceRow = (Py<PyAny>, Vec<StepRow>, bool, String, Graphs);
/// The event, the rule, the applications so far, the match and the changes.
type StepRow = (
    &'static str,
    Option<String>,
    u64,
    Option<[Py<PyDict>; 3]>,
    Vec<ChangeRow>,
);
/// Whether it is a node, and its fields before and after.
type ChangeRow = (bool, Option<Py<PyAny>>, Option<Py<PyAny>>);

/// What it takes to repeat a run.
pub(crate) struct Rerun {
    pub(crate) host: Arc<gp2_jit::Graph>,
    pub(crate) options: Options,
}

/// The graph after each step of a trace.
#[pyclass(frozen, module = "gp2_jit._native")]
pub(crate) struct Graphs {
    program: Program,
    trace: Trace,
    /// Present if the trace does not hold them.
    rerun: Option<Rerun>,
    keys: Keys,
}

#[pymethods]
impl Graphs {
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.keys.traverse(visit)
    }

    /// The graph after this many steps.
    fn after(&self, py: Python<'_>, steps: usize) -> PyResult<Graph> {
        let host = match &self.rerun {
            Some(Rerun { host, options }) => cancellable(py, options, |options| {
                self.program.graph_after(host, &options, &self.trace, steps)
            })?,
            None => detached(py, || self.trace.graph_after(steps)).blame(Input::Graph)?,
        };
        Ok(Graph::of(host, self.keys.share(py)))
    }
}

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
    (keys, rerun): (Keys, Option<Rerun>),
) -> PyResult<TraceRow> {
    let page = detached(py, || Ok(trace_page(program, source, &trace, &outcome)));
    let page = page.blame(Input::Program)?;
    let row = |step| {
        StepItems {
            py,
            keys: &keys,
            items: TraceStep::items(step),
        }
        .row(step)
    };
    let (steps, cut) = (
        trace.steps.iter().map(row).collect::<PyResult<_>>()?,
        trace.cut,
    );
    let ending = ending(py, outcome, keys.share(py))?;
    let graphs = Graphs {
        program: program.clone(),
        rerun: rerun.filter(|_| trace.partial),
        trace,
        keys,
    };
    Ok((ending, steps, cut, page, graphs))
}

struct StepItems<'a, 'py> {
    py: Python<'py>,
    keys: &'a Keys,
    items: HashMap<usize, &'a TraceItem>,
}

impl<'py> StepItems<'_, 'py> {
    fn row(&self, step: &TraceStep) -> PyResult<StepRow> {
        let change = |(before, after): &(Option<TraceItem>, Option<TraceItem>)| {
            let is_node = before
                .iter()
                .chain(after)
                .any(|it| matches!(it.shape, TraceShape::Node { .. }));
            let [before, after] =
                [before, after].map(|it| it.as_ref().map(|it| self.fields(it)).transpose());
            Ok((is_node, before?, after?))
        };
        let (event, changes) = (
            &step.event,
            step.changes.iter().map(change).collect::<PyResult<_>>()?,
        );
        Ok((
            event.name(),
            event.rule().map(str::to_owned),
            step.applications,
            self.found(event)?,
            changes,
        ))
    }

    fn found(&self, event: &TraceEvent) -> PyResult<Option<[Py<PyDict>; 3]>> {
        let Some((nodes, edges, variables)) = match_of(event) else {
            return Ok(None);
        };
        let parts = [(); 3].map(|()| PyDict::new(self.py));
        for (part, images) in parts.iter().zip([nodes, edges]) {
            for (name, key) in images {
                part.set_item(name, self.key(*key)?)?;
            }
        }
        for (name, list) in variables {
            parts[2].set_item(name, list_to_python(self.py, list)?)?;
        }
        Ok(Some(parts.map(Bound::unbind)))
    }

    /// Python's key for a node, or those for the ends of an edge.
    fn key(&self, item: usize) -> PyResult<Bound<'py, PyAny>> {
        match &self.items[&item].shape {
            TraceShape::Node { id, .. } => self.keys.key(self.py, id),
            TraceShape::Edge { source, target } => {
                (self.key(*source)?, self.key(*target)?).into_bound_py_any(self.py)
            }
        }
    }

    /// Those of a `Node` or an `Edge`.
    fn fields(&self, item: &TraceItem) -> PyResult<Py<PyAny>> {
        let py = self.py;
        let (list, mark) = (
            list_to_python(py, &item.label.list)?,
            mark_to_python(py, item.label.mark),
        );
        match item.shape {
            TraceShape::Node { root, .. } => {
                (self.key(item.key)?, list, mark, root).into_py_any(py)
            }
            TraceShape::Edge { source, target } => {
                (self.key(source)?, self.key(target)?, list, mark).into_py_any(py)
            }
        }
    }
}
