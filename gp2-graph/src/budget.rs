//! The one way in which a long job is limited and cancelled, be it a run, an exploration, a comparison
//! or the reading of a file.
//!
//! A job starts a [`Budget`], which all its threads share. Its loops call [`Budget::check`] now and
//! then, and each part that holds much memory keeps a [`Claim`] up to date.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Duration;

use gp2_rt::{Store, memory};

use crate::system::Instant;
use crate::{Error, Limit, Monitor};

/// Below this many bytes a job is not worth asking the system how much memory is free.
const SMALL: usize = memory::NEGLIGIBLE / 16;

/// How many more bytes graphs may take if no limit is set: three quarters of what the machine, the
/// container and the process's own limits leave free. Each call asks the system.
pub fn available_memory() -> u64 {
    memory::available() as u64
}

/// What a job may use.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    /// How long it may take.
    pub timeout: Option<Duration>,
    /// How many bytes it may hold. By default, its share of what is free.
    pub max_memory: Option<u64>,
    /// How many other jobs get such a share.
    pub rivals: usize,
    /// What watches it, and may cancel it.
    pub monitor: Option<Monitor>,
}

/// The limits of a job that has started.
pub struct Budget {
    limits: Limits,
    deadline: Option<Instant>,
    /// The only thread on which the monitor may run code of its own.
    owner: ThreadId,
    claimed: AtomicUsize,
    /// The most bytes that may be claimed, once that is known.
    most: OnceLock<usize>,
    has_stopped: AtomicBool,
    reason: Mutex<Option<Error>>,
}

impl Budget {
    /// Starts the clock.
    pub fn start(limits: Limits) -> Self {
        let most = (limits.max_memory).map(|bytes| bytes.try_into().unwrap_or(usize::MAX));
        Self {
            deadline: (limits.timeout).and_then(|time| Instant::now().checked_add(time)),
            owner: thread::current().id(),
            claimed: AtomicUsize::new(0),
            most: most.map_or_else(OnceLock::new, OnceLock::from),
            has_stopped: AtomicBool::new(false),
            reason: Mutex::new(None),
            limits,
        }
    }

    /// One that never runs out.
    pub fn unlimited() -> Self {
        Self::start(Limits {
            max_memory: Some(u64::MAX),
            ..Limits::default()
        })
    }

    /// Fails if the job is cancelled or out of time, or if another of its threads has stopped it.
    pub fn check(&self) -> Result<(), Error> {
        let is_cancelled = |monitor: &Monitor| {
            if thread::current().id() == self.owner {
                monitor.ask();
            }
            monitor.is_cancelled()
        };
        if self.limits.monitor.as_ref().is_some_and(is_cancelled) || self.has_stopped() {
            return Err(Error::Cancelled);
        }
        match self.deadline.zip(self.limits.timeout) {
            Some((deadline, time)) if Instant::now() >= deadline => Err(Limit::Time(time).into()),
            _ => Ok(()),
        }
    }

    /// Tells the monitor how far a run has got.
    pub fn publish(&self, calls: u64, store: &Store) {
        (self.limits.monitor.iter()).for_each(|it| it.publish(calls, store));
    }

    /// Tells it how far an exploration has got.
    pub fn publish_states(&self, states: u64, results: usize) {
        (self.limits.monitor.iter()).for_each(|it| it.publish_states(states, results));
    }

    /// Tells it how far a test has got.
    pub fn publish_hosts(&self, hosts: usize) {
        (self.limits.monitor.iter()).for_each(|it| it.publish_hosts(hosts));
    }

    /// Stops every thread of the job. The first reason is the one that is kept.
    pub fn stop(&self, reason: Error) {
        let reason = match reason {
            Error::Limit { limit, .. } => self.own_name_for(limit).into(),
            other => other,
        };
        let mut first = self.reason.lock().unwrap_or_else(PoisonError::into_inner);
        first.get_or_insert(reason);
        self.has_stopped.store(true, Relaxed);
    }

    /// Whether [`Self::stop`] has been called.
    pub fn has_stopped(&self) -> bool {
        self.has_stopped.load(Relaxed)
    }

    /// Why it was.
    pub fn take_reason(&self) -> Option<Error> {
        let mut reason = self.reason.lock().unwrap_or_else(PoisonError::into_inner);
        reason.take()
    }

    /// The limit that the user has set, if that is what has been reached.
    pub fn own_name_for(&self, limit: Limit) -> Limit {
        match (limit, self.limits.max_memory) {
            (Limit::FreeMemory, Some(bytes)) => Limit::Memory(bytes),
            _ => limit,
        }
    }

    /// A claim to no memory yet.
    pub fn claim(&self) -> Claim<'_> {
        let (budget, bytes) = (self, 0);
        Claim { budget, bytes }
    }

    /// Fails unless this many more bytes would fit beside those that are claimed.
    pub fn check_room(&self, bytes: usize) -> Result<(), Error> {
        let wanted = self.claimed.load(Relaxed).saturating_add(bytes);
        match wanted > self.most_for(wanted) {
            true => Err(self.own_name_for(Limit::FreeMemory).into()),
            false => Ok(()),
        }
    }

    /// The most bytes that may be claimed, or any greater number if that cannot matter yet.
    fn most_for(&self, wanted: usize) -> usize {
        let share = || memory::available() / (1 + self.limits.rivals);
        match self.most.get() {
            None if wanted < SMALL => usize::MAX,
            _ => *(self.most).get_or_init(|| self.claimed.load(Relaxed).saturating_add(share())),
        }
    }
}

/// The memory that one part of a job holds, until this is dropped.
pub struct Claim<'b> {
    budget: &'b Budget,
    bytes: usize,
}

impl Claim<'_> {
    /// Says how much the part holds now. Returns how much it may hold, and fails if that is less.
    pub fn hold(&mut self, bytes: usize) -> Result<usize, Error> {
        let all = self.set(bytes);
        self.budget.check_room(0)?;
        Ok(self.budget.most_for(all).saturating_sub(all - bytes))
    }

    /// Raises it to what the part is about to hold, if that fits.
    #[inline]
    pub fn reserve(&mut self, bytes: usize) -> Result<(), Error> {
        if bytes > self.bytes {
            self.budget.check_room(bytes - self.bytes)?;
            self.set(bytes);
        }
        Ok(())
    }

    /// Whether the part could hold this many more bytes, within one of so many `shares` of the whole.
    pub(crate) fn could_grow(&self, more: usize, shares: usize) -> bool {
        let bytes = self.bytes.saturating_add(more);
        bytes <= self.budget.most_for(bytes) / shares
    }

    pub(crate) fn grow(&mut self, more: usize) {
        self.set(self.bytes + more);
    }

    /// Returns the sum of all claims.
    fn set(&mut self, bytes: usize) -> usize {
        let change = bytes.wrapping_sub(std::mem::replace(&mut self.bytes, bytes));
        (self.budget.claimed.fetch_add(change, Relaxed)).wrapping_add(change)
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.set(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn claims_share_the_limit_until_they_are_dropped() {
        let budget = Budget::start(Limits {
            max_memory: Some(100),
            ..Limits::default()
        });
        let (mut first, mut second) = (budget.claim(), budget.claim());
        first.reserve(60).unwrap();
        assert_eq!(second.hold(30).unwrap(), 40);
        let refused = first.reserve(71).unwrap_err();
        assert!(matches!(refused, Error::Limit { limit, .. } if limit == Limit::Memory(100)));
        drop(second);
        first.reserve(100).unwrap();
    }
}
