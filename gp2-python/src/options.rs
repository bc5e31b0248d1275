//! The options of a run, which Python has checked.

use std::time::Duration;

use gp2_jit::Focus;
use pyo3::exceptions::{PyKeyError, PyValueError};
use pyo3::prelude::*;

use crate::graph::Graph;

#[pyclass(frozen, module = "gp2_jit._native")]
pub(crate) struct Options(pub(crate) gp2_jit::Options);

#[pymethods]
impl Options {
    #[new]
    fn new(
        seed: u64,
        timeout: Option<f64>,
        max_memory: Option<u64>,
        root_reflecting: bool,
        incremental: bool,
        diagnose: bool,
        random_matches: bool,
    ) -> PyResult<Self> {
        let mut options = gp2_jit::Options::default()
            .seed(seed)
            .root_reflecting(root_reflecting)
            .incremental(incremental)
            .random_matches(random_matches)
            .diagnose(diagnose);
        if let Some(seconds) = timeout {
            let limit = Duration::try_from_secs_f64(seconds);
            options = options.timeout(limit.map_err(|it| PyValueError::new_err(it.to_string()))?);
        }
        if let Some(bytes) = max_memory {
            options = options.max_memory(bytes);
        }
        Ok(Self(options))
    }

    /// These, for a trace that starts at an application and keeps some rules, or some nodes of a graph.
    fn focused(
        &self,
        start: u64,
        rules: Vec<String>,
        graph: &Bound<'_, Graph>,
        nodes: Vec<Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let Graph { host, keys } = Graph::snapshot(graph)?;
        let mut focus =
            (rules.iter()).fold(Focus::default().from(start), |focus, it| focus.rule(it));
        for key in nodes {
            let node = keys.find(&host, &key)?.and_then(|node| host.node(node));
            focus = focus.node(
                &node
                    .ok_or_else(|| PyKeyError::new_err((key.unbind(),)))?
                    .name,
            );
        }
        Ok(Self(self.0.clone().focus(focus)))
    }
}
