//! The options of a run, and doing one so that other threads go on and Ctrl-C stops it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use gp2_jit::{Error, Monitor};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::error::{Blame, Input, detached};

/// How long a signal may wait. Each look for one may itself wait for the interpreter's lock.
pub(crate) const SIGNAL_DELAY: Duration = Duration::from_millis(50);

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
    ) -> PyResult<Self> {
        let mut options = gp2_jit::Options::default()
            .seed(seed)
            .root_reflecting(root_reflecting)
            .incremental(incremental)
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

impl Options {
    /// Does a run without the interpreter's lock. If the handler of a signal raises an exception,
    /// as that of Ctrl-C does, the run is cancelled and the exception goes on.
    pub(crate) fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(gp2_jit::Options) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let signals = Arc::new(Mutex::new(Signals::DueAt(Instant::now() + SIGNAL_DELAY)));
        let watched = signals.clone();
        let monitor = Monitor::asking(move || lock(&watched).handle());
        let outcome = detached(py, || work(self.0.clone().monitor(&monitor)));
        match std::mem::replace(&mut *lock(&signals), Signals::NotOurs) {
            Signals::Raised(exception) => Err(exception),
            _ => outcome.blame(Input::Program),
        }
    }
}

/// Where a run stands with Python's handlers of signals, which run only when they are given a turn.
enum Signals {
    DueAt(Instant),
    /// Only the main thread handles signals, so another need not take the lock again.
    NotOurs,
    Raised(PyErr),
}

impl Signals {
    /// Gives the handlers a turn if one is due, and returns whether the run must stop.
    fn handle(&mut self) -> bool {
        if matches!(*self, Self::DueAt(time) if time <= Instant::now()) {
            let turn = |py: Python<'_>| py.check_signals().and_then(|()| is_main_thread(py));
            *self = match Python::try_attach(turn) {
                Some(Ok(true)) => Self::DueAt(Instant::now() + SIGNAL_DELAY),
                Some(Ok(false)) | None => Self::NotOurs,
                Some(Err(exception)) => Self::Raised(exception),
            };
        }
        matches!(self, Self::Raised(_))
    }
}

fn is_main_thread(py: Python<'_>) -> PyResult<bool> {
    let threading = py.import("threading")?;
    let main = threading.call_method0("main_thread")?.getattr("ident")?;
    main.eq(threading.call_method0("get_ident")?)
}

fn lock(signals: &Mutex<Signals>) -> MutexGuard<'_, Signals> {
    signals.lock().unwrap_or_else(PoisonError::into_inner)
}
