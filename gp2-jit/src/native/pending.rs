//! A function that is wanted later, and that another thread may compile meanwhile.

use std::sync::{Arc, LazyLock};
use std::thread;

use super::Function;
use crate::Error;

type Outcome = Result<Arc<Function>, String>;

/// Whoever needs it first does the work, and anyone else waits.
pub(crate) struct PendingFunction(Arc<LazyLock<Outcome, Box<dyn FnOnce() -> Outcome + Send>>>);

impl PendingFunction {
    pub(super) fn new(compile: impl FnOnce() -> Result<Function, Error> + Send + 'static) -> Self {
        let outcome = || compile().map(Arc::new).map_err(|error| error.to_string());
        Self(Arc::new(LazyLock::new(Box::new(outcome))))
    }

    /// Has another thread start on it. Nothing waits for that thread, which only uses its own data.
    pub(crate) fn start(&self) {
        let work = self.0.clone();
        // Without a thread, the work is done when the function is needed.
        let _ = thread::Builder::new().spawn(move || _ = LazyLock::force(&work));
    }

    pub(crate) fn collect(self) -> Result<Arc<Function>, Error> {
        LazyLock::force(&self.0).clone().map_err(Error::Internal)
    }
}
