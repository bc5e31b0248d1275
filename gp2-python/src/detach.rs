//! Ways to do some work while other threads have the interpreter.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use gp2_jit::{Error, Monitor, Options};
use pyo3::prelude::*;

use crate::error::{Blame, Input};

/// How long a signal may wait. Each look for one may itself wait for the interpreter's lock.
const SIGNAL_DELAY: Duration = Duration::from_millis(50);

/// For work that soon ends. A panic becomes an ordinary error.
pub(crate) fn detached<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    py.detach(|| catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(panicked())))
}

/// For a long job, which gets a monitor. If the handler of a signal raises an exception,
/// as that of Ctrl-C does, the job is cancelled and the exception goes on.
pub(crate) fn monitored<T: Send>(
    py: Python<'_>,
    input: Input,
    work: impl FnOnce(&Monitor) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let signals = Arc::new(Mutex::new(Signals::DueAt(Instant::now() + SIGNAL_DELAY)));
    let watched = signals.clone();
    let monitor = Monitor::asking(move || lock(&watched).handle());
    let outcome = detached(py, || work(&monitor));
    match std::mem::replace(&mut *lock(&signals), Signals::NotOurs) {
        Signals::Raised(exception) => Err(exception),
        _ => outcome.blame(input),
    }
}

/// The same for a run, which gets the options with that monitor.
pub(crate) fn cancellable<T: Send>(
    py: Python<'_>,
    options: &Options,
    work: impl FnOnce(Options) -> Result<T, Error> + Send,
) -> PyResult<T> {
    monitored(py, Input::Program, |it| work(options.clone().monitor(it)))
}

/// For work on graphs that may wait for a pipe, or is slow to look at its monitor. It gets a thread of
/// its own, which such an exception leaves behind.
pub(crate) fn abandonable<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Monitor) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    const STACK: usize = 8 << 20;
    let (sender, mut receiver) = mpsc::channel();
    let monitor = Monitor::default();
    let watched = monitor.clone();
    (thread::Builder::new().stack_size(STACK)).spawn(move || drop(sender.send(work(&watched))))?;
    loop {
        // Only a unique borrow of the receiver may leave the interpreter.
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(SIGNAL_DELAY)) {
            Ok(outcome) => return outcome.blame(Input::Graph),
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| monitor.cancel())?
            }
            Err(RecvTimeoutError::Disconnected) => return Err(panicked()).blame(Input::Graph),
        }
    }
}

fn panicked() -> Error {
    Error::Internal("gp2-jit has a fault of its own".to_owned())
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
