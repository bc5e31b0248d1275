//! The limits of an exploration, and why it has stopped.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use gp2_rt::memory;

use crate::{Error, Limit, Monitor, Options};

/// Every thread of an exploration asks this whether to go on.
pub(super) struct Limits {
    deadline: Option<(Instant, Duration)>,
    max_memory: Option<u64>,
    /// That, or else a share of what was free.
    pub(super) memory: usize,
    pub(super) max_states: u64,
    pub(super) monitor: Monitor,
    /// The only thread on which the monitor may run code of its own.
    caller: ThreadId,
    has_stopped: AtomicBool,
    reason: Mutex<Option<Error>>,
}

impl Limits {
    pub(super) fn new(options: &Options) -> Self {
        let deadline = |time| Some((Instant::now().checked_add(time)?, time));
        // The tables double as they grow, so they must be able to.
        let share = || memory::available() / 2 / options.sharers;
        let memory = options.max_memory.map(usize::try_from);
        Self {
            deadline: options.timeout.and_then(deadline),
            max_memory: options.max_memory,
            memory: memory.map_or_else(share, |bytes| bytes.unwrap_or(usize::MAX)),
            max_states: options.max_states.unwrap_or(u64::MAX),
            monitor: options.monitor.clone().unwrap_or_default(),
            caller: thread::current().id(),
            has_stopped: AtomicBool::new(false),
            reason: Mutex::new(None),
        }
    }

    /// Stops every thread. The first reason is the one that is reported.
    pub(super) fn stop(&self, reason: Error) {
        let reason = match reason {
            Error::Limit {
                limit: Limit::Memory(_) | Limit::FreeMemory,
                ..
            } => (self.max_memory.map_or(Limit::FreeMemory, Limit::Memory)).into_error(),
            other => other,
        };
        let mut first = self.reason.lock().unwrap_or_else(PoisonError::into_inner);
        first.get_or_insert(reason);
        self.has_stopped.store(true, Relaxed);
    }

    pub(super) fn has_stopped(&self) -> bool {
        self.has_stopped.load(Relaxed)
    }

    /// Looks at the clock and the monitor.
    pub(super) fn should_stop(&self) -> bool {
        if thread::current().id() == self.caller {
            self.monitor.ask();
        }
        match self.deadline {
            _ if self.monitor.is_cancelled() => self.stop(Error::Cancelled),
            Some((deadline, time)) if Instant::now() >= deadline => {
                self.stop(Limit::Time(time).into_error())
            }
            _ => {}
        }
        self.has_stopped()
    }

    /// The same. The error only ends the work in hand, as the reason is known.
    pub(super) fn check(&self) -> Result<(), Error> {
        match self.should_stop() {
            true => Err(Error::Cancelled),
            false => Ok(()),
        }
    }

    pub(super) fn check_memory(&self, bytes: usize) -> Result<(), Error> {
        match bytes > self.memory {
            true => Err(Limit::FreeMemory.into_error()),
            false => Ok(()),
        }
    }

    pub(super) fn take_reason(&self) -> Option<Error> {
        let mut reason = self.reason.lock().unwrap_or_else(PoisonError::into_inner);
        reason.take()
    }
}
