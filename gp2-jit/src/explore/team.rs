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

use super::calls::{Call, Calls};
use super::state::StateId;
use super::survey::{Batch, Entry, Survey};
use super::watch::Watch;
use super::workbench::{Move, Workbench};
use crate::Error;
use crate::isomorphism::palette::Palette;
use crate::machine::Stepper;

/// The most states in a job, and the bytes of code after which it takes no more.
const JOB_STATES: usize = 128;
const JOB_BYTES: usize = 16 << 10;
/// How many jobs for each thread may be taken and not yet entered.
const JOBS_AHEAD: usize = 8;
/// How often a thread that waits looks at the limits.
const PATIENCE: Duration = Duration::from_millis(10);

pub(super) struct Team<'e> {
    calls: &'e Calls,
    palette: &'e Palette,
    watch: &'e Watch,
    size: usize,
    desk: Mutex<Desk<'e>>,
    news: Condvar,
}

/// What the threads use one at a time.
struct Desk<'e> {
    survey: Survey<'e>,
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
    states: Vec<Option<(&'e Call, Range<usize>)>>,
    codes: Vec<u8>,
}

impl Desk<'_> {
    fn untaken(&self) -> usize {
        self.survey.findings.states.len() - self.states_taken
    }
}

impl<'e> Team<'e> {
    pub(super) fn new(
        survey: Survey<'e>,
        calls: &'e Calls,
        (palette, watch): (&'e Palette, &'e Watch),
        size: usize,
    ) -> Self {
        let desk = Desk {
            survey,
            states_taken: 0,
            jobs_taken: 0,
            jobs_entered: 0,
            early: BTreeMap::new(),
            waiting_threads: 0,
            is_closed: false,
        };
        Self {
            calls,
            palette,
            watch,
            size,
            desk: Mutex::new(desk),
            news: Condvar::new(),
        }
    }

    pub(super) fn into_survey(self) -> Survey<'e> {
        let desk = self.desk.into_inner();
        desk.unwrap_or_else(PoisonError::into_inner).survey
    }

    /// Does jobs until none is left.
    pub(super) fn work(
        &self,
        workbench: &mut Workbench<'_>,
        stepper: &mut Stepper<'_, '_>,
    ) -> Result<(), Error> {
        let (mut job, mut batch) = (Job::default(), Batch::default());
        let mut desk = self.desk();
        while self.take(desk, &mut job)? {
            let done = self.do_job(&job, &mut batch, workbench, stepper);
            desk = self.desk();
            if let Err(reason) = done {
                self.watch.stop(reason);
                // What the job had found is kept if it can be.
                return match desk.jobs_entered == job.number {
                    true => self.enter(&mut desk, &mut batch),
                    false => Ok(()),
                };
            }
            self.hand_in(&mut desk, job.number, &mut batch)?;
        }
        Ok(())
    }

    fn do_job(
        &self,
        job: &Job<'_>,
        batch: &mut Batch,
        workbench: &mut Workbench<'_>,
        stepper: &mut Stepper<'_, '_>,
    ) -> Result<(), Error> {
        for state in &job.states {
            if let Some((call, code)) = state {
                let note = |next, bench: &Workbench<'_>, _: &mut Stepper<'_, '_>| {
                    match next {
                        Move::Applied(_) => {
                            batch.push_graph(bench.code(), bench.nodes().map(|it| bench.origin(it)))
                        }
                        Move::Raised(_, error) => batch.push(Entry::Raised(error.into())),
                        Move::NoMatch => batch.push(Entry::NoMatch),
                    }
                    if batch.is_full() {
                        let mut desk =
                            self.wait(self.desk(), |it| it.jobs_entered == job.number)?;
                        self.enter(&mut desk, batch)?;
                        self.announce(&desk);
                    }
                    Ok(ControlFlow::Continue(()))
                };
                workbench.expand(stepper, &job.codes[code.clone()], call, note)?;
            }
            batch.push(Entry::End);
        }
        Ok(())
    }

    fn desk(&self) -> MutexGuard<'_, Desk<'e>> {
        self.desk.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait<'d>(
        &'d self,
        mut desk: MutexGuard<'d, Desk<'e>>,
        is_ready: impl Fn(&Desk<'_>) -> bool,
    ) -> Result<MutexGuard<'d, Desk<'e>>, Error> {
        while !is_ready(&desk) {
            self.watch.check()?;
            desk.waiting_threads += 1;
            let woken = self.news.wait_timeout(desk, PATIENCE);
            desk = woken.unwrap_or_else(PoisonError::into_inner).0;
            desk.waiting_threads -= 1;
        }
        Ok(desk)
    }

    /// Wakes the others, unless this thread is about to take the only state that there is.
    fn announce(&self, desk: &Desk<'_>) {
        let is_chain = desk.untaken() == 1 && desk.jobs_taken == desk.jobs_entered;
        if desk.waiting_threads > 0 && !is_chain {
            self.news.notify_all();
        }
    }

    /// Waits for a job, and returns whether there is one.
    fn take(&self, desk: MutexGuard<'_, Desk<'e>>, job: &mut Job<'e>) -> Result<bool, Error> {
        let mut desk = self.wait(desk, |desk| match desk.jobs_taken - desk.jobs_entered {
            0 => true,
            open => desk.untaken() > 0 && open < JOBS_AHEAD * self.size,
        })?;
        let count = desk.untaken().div_ceil(self.size).min(JOB_STATES);
        if count == 0 || self.watch.has_stopped() {
            return Ok(false);
        }
        job.states.clear();
        job.codes.clear();
        while job.states.len() < count && job.codes.len() < JOB_BYTES {
            let found = &desk.survey.findings;
            let state = found.states.get(StateId::new(desk.states_taken));
            job.states.push(self.calls[state.op].as_ref().map(|call| {
                let start = job.codes.len();
                job.codes.extend(found.graphs.code(state.graph));
                (call, start..job.codes.len())
            }));
            desk.states_taken += 1;
        }
        job.number = desk.jobs_taken;
        desk.jobs_taken += 1;
        Ok(true)
    }

    fn hand_in(&self, desk: &mut Desk<'_>, number: usize, batch: &mut Batch) -> Result<(), Error> {
        if number != desk.jobs_entered {
            desk.early.insert(number, std::mem::take(batch));
            return Ok(());
        }
        loop {
            self.enter(desk, batch)?;
            desk.jobs_entered += 1;
            match desk.early.remove(&desk.jobs_entered) {
                Some(next) => *batch = next,
                None => break,
            }
        }
        self.announce(desk);
        Ok(())
    }

    fn enter(&self, desk: &mut Desk<'_>, batch: &mut Batch) -> Result<(), Error> {
        if std::mem::replace(&mut desk.is_closed, true) {
            return Err(Error::Cancelled);
        }
        let survey = &mut desk.survey;
        let entered = (survey.absorb(batch)).and_then(|()| {
            self.watch
                .check_memory(survey.bytes() + self.palette.bytes())
        });
        let found = &survey.findings;
        (self.watch.monitor).publish_states(found.count, found.results.len());
        desk.is_closed = entered.is_err();
        // The reason must be known before another thread finds the desk closed.
        entered.map_err(|reason| {
            self.watch.stop(reason);
            Error::Cancelled
        })
    }
}
