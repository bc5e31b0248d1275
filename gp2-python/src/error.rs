//! The library's errors as the exceptions of `gp2_jit._errors`.

use std::io;
use std::path::Path;

use gp2_jit::{Error, Failure, Limit};
use pyo3::exceptions::{PyKeyboardInterrupt, PyOSError};
use pyo3::import_exception;
use pyo3::prelude::*;
use pyo3::types::PyString;

import_exception!(gp2_jit._errors, Failed);
import_exception!(gp2_jit._errors, GraphError);
import_exception!(gp2_jit._errors, InternalError);
import_exception!(gp2_jit._errors, LimitError);
import_exception!(gp2_jit._errors, ProgramError);
import_exception!(gp2_jit._errors, RunError);

mod base {
    pyo3::import_exception!(gp2_jit._errors, Error);
}

/// The input that is to blame if the library finds one invalid.
#[derive(Clone, Copy)]
pub(crate) enum Input {
    Program,
    Graph,
}

impl Input {
    pub(crate) fn exception(self, error: &Error) -> PyErr {
        let message = error.to_string();
        let place = match error {
            Error::Invalid(diagnostics) => (diagnostics.iter().find(|one| one.is_error()))
                .map(|first| (first.file().to_owned(), first.line(), first.column())),
            Error::Usage(_) => None,
            Error::Io { path, source } => return os_error(path, source, &message),
            Error::Arithmetic { rule, .. } => return RunError::new_err((message, rule.clone())),
            Error::Limit { limit, .. } => return LimitError::new_err((message, name_of(*limit))),
            Error::Endless { .. } => return base::Error::new_err(message),
            Error::Cancelled => return PyKeyboardInterrupt::new_err(()),
            _ => return InternalError::new_err(message),
        };
        match self {
            Self::Program => ProgramError::new_err((message, place)),
            Self::Graph => GraphError::new_err((message, place)),
        }
    }
}

/// The exception that Python's own functions would raise, or else one with this message.
pub(crate) fn os_error(path: &Path, error: &io::Error, message: &str) -> PyErr {
    let Some(number) = error.raw_os_error() else {
        return PyOSError::new_err(gp2_syntax::visible(message).into_owned());
    };
    let text = error.to_string();
    let reason = text.split(" (os error").next().unwrap_or_default();
    PyOSError::new_err((number, reason.to_owned(), path.as_os_str().to_owned()))
}

/// A message with its control characters spelt out, but for the ends of its lines.
#[pyfunction]
pub(crate) fn visible(message: &Bound<'_, PyString>) -> String {
    gp2_syntax::visible_lines(&message.to_string_lossy()).into_owned()
}

/// Makes a result of the library one of Python.
pub(crate) trait Blame<T> {
    fn blame(self, input: Input) -> PyResult<T>;
}

impl<T> Blame<T> for Result<T, Error> {
    fn blame(self, input: Input) -> PyResult<T> {
        self.map_err(|error| input.exception(&error))
    }
}

fn name_of(limit: Limit) -> &'static str {
    match limit {
        Limit::Time(_) | Limit::Steps(_) => "time",
        Limit::Memory(_) | Limit::FreeMemory | Limit::SystemMemory => "memory",
        Limit::States(_) => "states",
        _ => "size",
    }
}

pub(crate) fn failed(failure: &Failure) -> PyErr {
    let reasons = Vec::from_iter(failure.diagnoses().iter().map(ToString::to_string));
    let rule = failure.rule().map(str::to_owned);
    Failed::new_err((failure.to_string(), rule, reasons))
}
