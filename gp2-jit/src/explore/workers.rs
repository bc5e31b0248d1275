//! Spreads the work on the states over several threads.
//!
//! A thread takes a *job*, the next few states, and works out a [`Batch`] of all that comes of them.
//! Batches are entered in the order in which their jobs were taken, so everything is found in the
//! order in which one thread would find it.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use cranelift_entity::EntityRef;
use gp2_graph::internal::Budget;
use gp2_graph::isomorphism::palette::Palette;
use gp2_plan::{Flow, RuleCall};

use super::expander::{Expander, Move};
use super::recorder::{Batch, Entry, Recorder};
use super::state::StateId;
use crate::Error;
use crate::machine::Stepper;

/// The most states in a job, and the bytes of code after which it takes no more.
const JOB_STATES: usize = 128;
const JOB_BYTES: usize = 16 << 10;
/// How many jobs for each thread may be taken and not yet entered.
const JOBS_AHEAD: usize = 8;
/// How often a thread that waits looks at the limits.
const PATIENCE: Duration = Duration::from_millis(10);

pub(super) struct Workers<'e> {
    flow: &'e Flow,
    palette: &'e Palette,
    budget: &'e Budget,
    size: usize,
    shared: Mutex<Shared<'e>>,
    news: Condvar,
}

/// What the threads use one at a time.
struct Shared<'e> {
    recorder: Recorder<'e>,
    /// How many states have been put in jobs.
    states_taken: usize,
    jobs_taken: usize,
    jobs_entered: usize,
    /// The batches that wait for those of earlier jobs.
    early: BTreeMap<usize, Batch>,
    waiting_threads: usize,
    /// Set when a batch was entered only in part, so that no other can follow it.
    is_closed: bool,
}

#[derive(Default)]
struct Job<'e> {
    number: usize,
    /// For each state that calls rules, the call and where the code of its graph is.
    states: Vec<Option<(&'e RuleCall, Range<usize>)>>,
    codes: Vec<u8>,
}

impl Shared<'_> {
    fn untaken(&self) -> usize {
        self.recorder.findings.states.len() - self.states_taken
    }
}

impl<'e> Workers<'e> {
    pub(super) fn new(
        recorder: Recorder<'e>,
        flow: &'e Flow,
        (palette, budget): (&'e Palette, &'e Budget),
        size: usize,
    ) -> Self {
        let shared = Shared {
            recorder,
            states_taken: 0,
            jobs_taken: 0,
            jobs_entered: 0,
            early: BTreeMap::new(),
            waiting_threads: 0,
            is_closed: false,
        };
        Self {
            flow,
            palette,
            budget,
            size,
            shared: Mutex::new(shared),
            news: Condvar::new(),
        }
    }

    pub(super) fn into_recorder(self) -> Recorder<'e> {
        let shared = self.shared.into_inner();
        shared.unwrap_or_else(PoisonError::into_inner).recorder
    }

    /// Does jobs until none is left.
    pub(super) fn work(
        &self,
        expander: &mut Expander<'_>,
        stepper: &mut Stepper<'_, '_>,
    ) -> Result<(), Error> {
        let (mut job, mut batch) = (Job::default(), Batch::default());
        let mut shared = self.shared();
        while self.take(shared, &mut job)? {
            let done = self.do_job(&job, &mut batch, expander, stepper);
            shared = self.shared();
            if let Err(reason) = done {
                self.budget.stop(reason);
                // What the job had found is kept if it can be.
                return match shared.jobs_entered == job.number {
                    true => self.enter(&mut shared, &mut batch),
                    false => Ok(()),
                };
            }
            self.hand_in(&mut shared, job.number, &mut batch)?;
        }
        Ok(())
    }

    fn do_job(
        &self,
        job: &Job<'_>,
        batch: &mut Batch,
        expander: &mut Expander<'_>,
        stepper: &mut Stepper<'_, '_>,
    ) -> Result<(), Error> {
        for state in &job.states {
            if let Some((call, code)) = state {
                let note = |next, expander: &Expander<'_>, _: &mut Stepper<'_, '_>| {
                    match next {
                        Move::Applied(_) => batch.push_graph(
                            expander.code(),
                            expander.nodes().map(|it| expander.origin(it)),
                        ),
                        Move::Raised(_, error) => batch.push(Entry::Raised(error.into())),
                        Move::NoMatch => batch.push(Entry::NoMatch),
                    }
                    if batch.is_full() {
                        let mut shared =
                            self.wait(self.shared(), |it| it.jobs_entered == job.number)?;
                        self.enter(&mut shared, batch)?;
                        self.announce(&shared);
                    }
                    Ok(ControlFlow::Continue(()))
                };
                expander.expand(stepper, &job.codes[code.clone()], call, note)?;
            }
            batch.push(Entry::End);
        }
        Ok(())
    }

    fn shared(&self) -> MutexGuard<'_, Shared<'e>> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait<'d>(
        &'d self,
        mut shared: MutexGuard<'d, Shared<'e>>,
        is_ready: impl Fn(&Shared<'_>) -> bool,
    ) -> Result<MutexGuard<'d, Shared<'e>>, Error> {
        while !is_ready(&shared) {
            self.budget.check()?;
            shared.waiting_threads += 1;
            let woken = self.news.wait_timeout(shared, PATIENCE);
            shared = woken.unwrap_or_else(PoisonError::into_inner).0;
            shared.waiting_threads -= 1;
        }
        Ok(shared)
    }

    /// Wakes the others, unless this thread is about to take the only state that there is.
    fn announce(&self, shared: &Shared<'_>) {
        let is_chain = shared.untaken() == 1 && shared.jobs_taken == shared.jobs_entered;
        if shared.waiting_threads > 0 && !is_chain {
            self.news.notify_all();
        }
    }

    /// Waits for a job, and returns whether there is one.
    fn take(&self, shared: MutexGuard<'_, Shared<'e>>, job: &mut Job<'e>) -> Result<bool, Error> {
        let mut shared = self.wait(shared, |shared| {
            match shared.jobs_taken - shared.jobs_entered {
                0 => true,
                open => shared.untaken() > 0 && open < JOBS_AHEAD * self.size,
            }
        })?;
        let count = shared.untaken().div_ceil(self.size).min(JOB_STATES);
        if count == 0 || self.budget.has_stopped() {
            return Ok(false);
        }
        job.states.clear();
        job.codes.clear();
        while job.states.len() < count && job.codes.len() < JOB_BYTES {
            let found = &shared.recorder.findings;
            let state = found.states.get(StateId::new(shared.states_taken));
            job.states.push(self.flow.call_at(state.op).map(|call| {
                let start = job.codes.len();
                job.codes.extend(found.graphs.code(state.graph));
                (call, start..job.codes.len())
            }));
            shared.states_taken += 1;
        }
        job.number = shared.jobs_taken;
        shared.jobs_taken += 1;
        Ok(true)
    }

    fn hand_in(
        &self,
        shared: &mut Shared<'_>,
        number: usize,
        batch: &mut Batch,
    ) -> Result<(), Error> {
        if number != shared.jobs_entered {
            shared.early.insert(number, std::mem::take(batch));
            return Ok(());
        }
        loop {
            self.enter(shared, batch)?;
            shared.jobs_entered += 1;
            match shared.early.remove(&shared.jobs_entered) {
                Some(next) => *batch = next,
                None => break,
            }
        }
        self.announce(shared);
        Ok(())
    }

    fn enter(&self, shared: &mut Shared<'_>, batch: &mut Batch) -> Result<(), Error> {
        if std::mem::replace(&mut shared.is_closed, true) {
            return Err(Error::Cancelled);
        }
        let recorder = &mut shared.recorder;
        let entered =
            (recorder.absorb(batch)).and_then(|()| recorder.claim_memory(self.palette.bytes()));
        let found = &recorder.findings;
        self.budget.publish_states(found.count, found.results.len());
        shared.is_closed = entered.is_err();
        // The reason must be known before another thread finds the recorder closed.
        entered.map_err(|reason| {
            self.budget.stop(reason);
            Error::Cancelled
        })
    }
}
