//! Calls a Python function from a job that has let go of the interpreter.

use std::sync::{Mutex, PoisonError};

use gp2_jit::Monitor;
use pyo3::prelude::*;

/// Keeps the first exception that a function raises, until the job has stopped.
#[derive(Default)]
pub(crate) struct Callbacks(Mutex<Option<PyErr>>);

impl Callbacks {
    /// After an exception it cancels the job, and calls nothing more.
    pub(crate) fn call<T>(
        &self,
        job: &Monitor,
        function: impl FnOnce(Python<'_>) -> PyResult<T>,
    ) -> Option<T> {
        if job.is_cancelled() {
            return None;
        }
        let keep = |exception| {
            let mut first = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            first.get_or_insert(exception);
            job.cancel();
        };
        Python::attach(function).map_err(keep).ok()
    }

    /// The outcome of the job, unless a function has raised an exception.
    pub(crate) fn unless_raised<T>(self, outcome: PyResult<T>) -> PyResult<T> {
        let raised = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        raised.map_or(outcome, Err)
    }
}
