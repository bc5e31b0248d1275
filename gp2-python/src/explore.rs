//! Every result of a program, and whether two graphs are the same.

use gp2_jit::{Error, Goal, Source};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use crate::detach::{cancellable, detached, monitored};
use crate::error::{Blame, Input};
use crate::graph::Graph;
use crate::keys::Keys;
use crate::options::Options;
use crate::program::Program;
use crate::report::{TraceRow, trace_row};

#[pyclass(frozen, module = "gp2_jit._native")]
pub(crate) struct Exploration {
    found: gp2_jit::Exploration,
    program: gp2_jit::Program,
    keys: Keys,
}

#[pymethods]
impl Exploration {
    #[new]
    fn new(
        program: &Program,
        graph: &Bound<'_, Graph>,
        options: &Options,
        ordered_sets: bool,
        max_states: Option<u64>,
        threads: Option<usize>,
        most_steps: usize,
    ) -> PyResult<Self> {
        let (py, Graph { host, keys }) = (graph.py(), Graph::snapshot(graph)?);
        let mut options = (options.0.clone().ordered_sets(ordered_sets)).trace(most_steps);
        options = (max_states.into_iter()).fold(options, gp2_jit::Options::max_states);
        options = threads.into_iter().fold(options, gp2_jit::Options::threads);
        let program = program.0.clone();
        let found = cancellable(py, &options, |options| program.explore(&host, &options))?;
        Ok(Self {
            found,
            program,
            keys,
        })
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.keys.traverse(visit)
    }

    /// The numbers of results and of states, and whether a run can fail and can diverge.
    fn figures(&self) -> (usize, u64, bool, bool) {
        let found = &self.found;
        let (results, states) = (found.results().len(), found.states());
        (results, states, found.can_fail(), found.can_diverge())
    }

    /// The error that a run can raise, and the limit that ended the search.
    fn exceptions(&self) -> (Option<PyErr>, Option<PyErr>) {
        let convert = |error: &Error| Input::Program.exception(error);
        let (error, limit) = (self.found.error(), self.found.stopped_by());
        (error.map(convert), limit.map(convert))
    }

    fn result(&self, py: Python<'_>, position: usize) -> PyResult<Graph> {
        let host = detached(py, || self.found.result(position)).blame(Input::Program)?;
        Ok(Graph::of(host, self.keys.share(py)))
    }

    /// All of the program stands in `text`.
    fn trace(&self, goal: &Bound<'_, PyAny>, name: &str, text: &str) -> PyResult<TraceRow> {
        let py = goal.py();
        let goal = match goal.extract() {
            Ok("failure") => Goal::Failure,
            Ok("error") => Goal::Error,
            Ok("divergence") => Goal::Divergence,
            Ok(other) => {
                return Err(PyValueError::new_err(format!(
                    "a trace leads to failure, error, divergence or a result, and not to {other}"
                )));
            }
            Err(_) => Goal::Result(goal.extract()?),
        };
        let traced = detached(py, || self.found.trace(goal)).blame(Input::Program)?;
        let source = Source::new(name, text);
        trace_row(
            py,
            (&self.program, &source),
            traced,
            (self.keys.share(py), None),
        )
    }
}

/// One way in which two graphs differ, unless they are isomorphic.
#[pyfunction]
pub(crate) fn difference(
    first: &Bound<'_, Graph>,
    second: &Bound<'_, Graph>,
) -> PyResult<Option<String>> {
    let (py, first, second) = (first.py(), Graph::host_of(first)?, Graph::host_of(second)?);
    let found = monitored(py, Input::Graph, |monitor| {
        gp2_jit::compare(
            &first,
            &second,
            &gp2_jit::Options::default().monitor(monitor),
        )
    });
    Ok(found?.map(|it| it.to_string()))
}
