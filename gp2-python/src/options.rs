//! The options of a run, which Python has checked.

use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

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
}
