//! A graph that runs change in place, with undo.

use gp2_jit::{Changes, Match};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use pyo3::{PyTraverseError, PyVisit};

use crate::detach::{cancellable, detached};
use crate::error::{Blame, Input, failed};
use crate::graph::Graph;
use crate::keys::Keys;
use crate::label::list_to_python;
use crate::options::Options;
use crate::program::Program;

/// The nodes, the edges and the variables of a match, each by its name in the rule.
type MatchRow<'py> = [Bound<'py, PyDict>; 3];

#[pyclass(module = "gp2_jit._native")]
pub(crate) struct Session {
    session: gp2_jit::Session,
    keys: Keys,
}

impl Session {
    fn match_row<'py>(&self, py: Python<'py>, found: Match) -> PyResult<MatchRow<'py>> {
        let [nodes, edges, variables] = [(); 3].map(|()| PyDict::new(py));
        let key = |id: String| self.keys.key(py, &id);
        for (name, node) in found.nodes {
            nodes.set_item(name, key(node)?)?;
        }
        for (name, source, target) in found.edges {
            edges.set_item(name, (key(source)?, key(target)?))?;
        }
        for (name, list) in found.variables {
            variables.set_item(name, list_to_python(py, &list)?)?;
        }
        Ok([nodes, edges, variables])
    }
}

#[pymethods]
impl Session {
    #[new]
    fn new(graph: &Bound<'_, Graph>) -> PyResult<Self> {
        let (py, Graph { host, keys }) = (graph.py(), Graph::snapshot(graph)?);
        let copy = detached(py, || host.try_clone()).blame(Input::Graph)?;
        let session = gp2_jit::Session::new(copy);
        Ok(Self { session, keys })
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.keys.traverse(visit)
    }

    /// A copy of the graph as it is now.
    fn graph(&self, py: Python<'_>) -> PyResult<Graph> {
        let copy = detached(py, || self.session.graph().try_clone());
        Ok(Graph::of(copy.blame(Input::Graph)?, self.keys.share(py)))
    }

    fn run(
        &mut self,
        py: Python<'_>,
        program: &Program,
        options: &Options,
    ) -> PyResult<[usize; 6]> {
        let outcome = cancellable(py, &options.0, |options| {
            self.session.run(&program.0, &options)
        })?;
        outcome.map(counts).map_err(|failure| failed(&failure))
    }

    fn undo(&mut self, py: Python<'_>) -> PyResult<Option<[usize; 6]>> {
        detached(py, || Ok(self.session.undo().map(counts))).blame(Input::Graph)
    }

    fn matches<'py>(
        &mut self,
        py: Python<'py>,
        program: &Program,
        rule: &str,
        options: &Options,
        most: usize,
    ) -> PyResult<Vec<MatchRow<'py>>> {
        let find = |options| self.session.matches(&program.0, rule, &options, most);
        let found = cancellable(py, &options.0, find)?;
        (found.into_iter().map(|one| self.match_row(py, one))).collect()
    }
}

fn counts(changes: Changes) -> [usize; 6] {
    [
        changes.nodes_added,
        changes.nodes_removed,
        changes.nodes_changed,
        changes.edges_added,
        changes.edges_removed,
        changes.edges_changed,
    ]
}
