//! The state of one function in one run, and the ways into native code.
//!
//! Generated code holds raw pointers to frames, the machine and the graph. That is sound because
//! it is the only one running: Rust holds references to them only inside a [`Context`] or between
//! calls, and lets go of them before native code goes on. It also holds the address of the graph's
//! slots, so no service may make those move: one that lacks room breaks off the call instead.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::NonNull;
use std::sync::Arc;

use gp2_plan::Task;
use gp2_rt::{Graph, Pool};
use gp2_syntax::{ProcedureId, RuleId};

use super::adapt::{Adaptation, Remedy};
use super::supervise::Tally;
use super::{Machine, Status, services};
use crate::Error;
use crate::abi::Header;
use crate::abi::frame::Environment;
use crate::native::{self, Function, panicked, with_room_for_frame, with_room_on_stack};

/// What a frame works for, which is what its errors name.
#[derive(Clone, Copy)]
pub(super) enum Owner {
    Rule(RuleId),
    Procedure(ProcedureId),
}

/// Why a rule has broken off a search.
pub(super) enum Interruption {
    /// It has been applied so often that its loop is worth compiling.
    Hot,
    /// The slots must move to make room for this many more.
    Full(usize),
    /// One of its indexes or tables has begun to follow the graph.
    Woken,
    /// It is to search in another way.
    Adapt(Remedy),
}

#[repr(C)]
pub(super) struct Frame<'a> {
    /// It comes first, so that generated code can take its address for the frame's.
    pub(super) header: Header,
    machine: *mut Machine<'a>,
    pub(super) owner: Owner,
    /// Absent until the frame is linked.
    pub(super) function: Option<Arc<Function>>,
    pub(super) job: Job,
    pub(super) adaptation: Adaptation<'a>,
    pub(super) accounts: Accounts,
    pub(super) interruption: Option<Interruption>,
    /// The count of calls at which a rule that repeats is to stop as [`Interruption::Hot`].
    pub(super) hot_at: u64,
    /// Looks for the matches that a search may have missed.
    pub(super) auditor: Option<FrameBox<'a>>,
}

/// What a rule's frame does, if that is not to apply the first match that it finds.
#[derive(Default)]
pub(super) struct Job {
    pub(super) task: Option<Task>,
    /// What that task collects.
    pub(super) pools: Vec<Pool>,
    /// The count of steps after which it is to give up.
    pub(super) last_step: Option<u64>,
    /// The same for a count of matches.
    pub(super) most_matches: Option<usize>,
}

/// What is counted outside generated code.
#[derive(Default)]
pub(super) struct Accounts {
    /// All the fuel that the frame has been given.
    granted: i64,
    /// The calls that the monitor has been told of.
    pub(super) reported_calls: u64,
    pub(super) tally: Tally,
}

/// The addresses that all frames of a run hold.
#[derive(Clone, Copy)]
pub(super) struct Shared<'a> {
    machine: *mut Machine<'a>,
    environment: Environment,
}

impl<'a> Frame<'a> {
    #[inline]
    pub(super) fn shared(&self) -> Shared<'a> {
        Shared {
            machine: self.machine,
            environment: self.header.environment,
        }
    }

    /// How many candidates it has tried.
    pub(super) fn steps(&self) -> u64 {
        (self.accounts.granted - self.header.fuel) as u64
    }

    /// Sets the steps until the next poll.
    pub(super) fn refuel(&mut self, fuel: i64) {
        self.accounts.granted += fuel - self.header.fuel;
        self.header.fuel = fuel;
    }

    pub(super) fn rule(&self) -> RuleId {
        match self.owner {
            Owner::Rule(rule) => rule,
            Owner::Procedure(_) => unreachable!("only a rule searches"),
        }
    }

    /// Calls the function that a frame is linked to.
    ///
    /// # Safety
    ///
    /// [The contract](crate::abi#the-contract) holds.
    #[inline]
    pub(super) unsafe fn call(frame: *mut Self, argument: usize) -> Status {
        // SAFETY: by the contract.
        let function = unsafe { (*frame).function.as_deref() };
        let &Function { entry, stack, .. } =
            function.expect("a frame is linked before it is called");
        // SAFETY: by the contract. A frame is never linked anew while its function runs.
        with_room_for_frame(stack, || unsafe { entry.call(frame.cast(), argument) })
    }
}

/// Owns a frame that generated code points to, which a `Box` may not.
pub(super) struct FrameBox<'a>(NonNull<Frame<'a>>);

impl<'a> FrameBox<'a> {
    pub(super) fn new(owner: Owner, shared: Shared<'a>) -> Self {
        let mut frame = Self(NonNull::from(Box::leak(Box::new(Frame {
            header: Header::new(shared.environment),
            machine: shared.machine,
            owner,
            function: None,
            job: Job::default(),
            adaptation: Adaptation::default(),
            accounts: Accounts::default(),
            interruption: None,
            hot_at: u64::MAX,
            auditor: None,
        }))));
        frame.header.itself = frame.address().cast();
        frame
    }

    pub(super) fn address(&self) -> *mut Frame<'a> {
        self.0.as_ptr()
    }
}

impl<'a> Deref for FrameBox<'a> {
    type Target = Frame<'a>;

    fn deref(&self) -> &Frame<'a> {
        // SAFETY: the frame is alive, and only running code uses the other pointers to it.
        unsafe { self.0.as_ref() }
    }
}

impl DerefMut for FrameBox<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        // SAFETY: as above.
        unsafe { self.0.as_mut() }
    }
}

impl Drop for FrameBox<'_> {
    fn drop(&mut self) {
        // SAFETY: the pointer came from a `Box`, and is given back once.
        drop(unsafe { Box::from_raw(self.0.as_ptr()) });
    }
}

/// The run is over, and the machine holds the error.
pub(super) struct Stopped;

/// What is done with a [`Context`].
pub(super) trait Work<'a, T>: FnOnce(&mut Context<'_, 'a>) -> Result<T, Error> {}

impl<'a, T, F: FnOnce(&mut Context<'_, 'a>) -> Result<T, Error>> Work<'a, T> for F {}

/// All that a service may use, for as long as the native code that called it waits.
pub(super) struct Context<'r, 'a> {
    pub(super) frame: &'r mut Frame<'a>,
    pub(super) machine: &'r mut Machine<'a>,
    pub(super) graph: &'r mut Graph,
}

impl<'a> Context<'_, 'a> {
    /// Does some work for a frame. An error stops the run. So does a panic, which could not pass
    /// through generated code.
    ///
    /// # Safety
    ///
    /// [The contract](crate::abi#the-contract) holds.
    #[inline(always)]
    pub(super) unsafe fn serve<T>(
        frame: *mut Frame<'a>,
        work: impl Work<'a, T>,
    ) -> Result<T, Stopped> {
        // SAFETY: by the contract, all three are alive and nothing else refers to them.
        let mut context = unsafe {
            Context {
                machine: &mut *(*frame).machine,
                graph: &mut *(*frame).header.environment.graph,
                frame: &mut *frame,
            }
        };
        let guarded = AssertUnwindSafe(|| {
            if context.machine.services_before_panic.is_some() {
                context.panic_if_due();
            }
            work(&mut context)
        });
        match catch_unwind(guarded) {
            Ok(outcome) => outcome.map_err(|error| context.stop(error)),
            Err(panic) => {
                context.graph.store.is_damaged = true;
                Err(context.stop(panicked(panic)))
            }
        }
    }

    #[cold]
    fn panic_if_due(&mut self) {
        let left = &mut self.machine.services_before_panic;
        *left = left.and_then(|services| services.checked_sub(1));
        if left.is_none() {
            // Unlike `panic!`, this prints nothing.
            std::panic::resume_unwind(Box::new("a test asked for this"));
        }
    }

    /// The same machine and graph, for another frame.
    pub(super) fn for_frame<'s>(&'s mut self, frame: &'s mut Frame<'a>) -> Context<'s, 'a> {
        Context {
            frame,
            machine: self.machine,
            graph: self.graph,
        }
    }
}

/// The sole use of a machine and a graph, between calls of native code.
pub(super) struct Run<'r, 'a> {
    shared: Shared<'a>,
    borrow: PhantomData<(&'r mut Machine<'a>, &'r mut Graph)>,
}

impl<'a> Run<'_, 'a> {
    pub(super) fn new_frame(&self, owner: Owner) -> FrameBox<'a> {
        FrameBox::new(owner, self.shared)
    }

    #[inline]
    pub(super) fn machine(&mut self) -> &mut Machine<'a> {
        // SAFETY: the run has borrowed it, and no native code runs while the run is borrowed.
        unsafe { &mut *self.shared.machine }
    }

    #[inline]
    pub(super) fn graph(&mut self) -> &mut Graph {
        // SAFETY: as above.
        unsafe { &mut *self.shared.environment.graph }
    }

    /// Does some work for a frame of this run.
    #[inline]
    pub(super) fn serve<T>(
        &mut self,
        frame: &mut FrameBox<'a>,
        work: impl Work<'a, T>,
    ) -> Result<T, Stopped> {
        // SAFETY: the frame and the run are both borrowed, and the frame holds the run's addresses.
        unsafe { Context::serve(frame.address(), work) }
    }

    /// Calls the function of a frame. That of a loop must not have outlived what it was made for.
    #[inline]
    pub(super) fn call(
        &mut self,
        frame: &mut FrameBox<'a>,
        argument: usize,
    ) -> Result<Status, Stopped> {
        // SAFETY: as above. The interpreter holds no reference to another frame across a call.
        match unsafe { Frame::call(frame.address(), argument) } {
            Status::STOPPED => Err(Stopped),
            status => Ok(status),
        }
    }

    /// Answers an [`Interruption::Full`].
    pub(super) fn make_room(
        &mut self,
        frame: &mut FrameBox<'a>,
        count: usize,
    ) -> Result<(), Stopped> {
        self.serve(frame, |it| Ok(it.graph.make_room(count)?))
    }

    /// Has a plain search confirm that a rule has no match.
    pub(super) fn confirm(&mut self, frame: &mut FrameBox<'a>) -> Result<(), Stopped> {
        // SAFETY: as above.
        unsafe { services::confirm(frame.address()) }
    }
}

impl<'a> Machine<'a> {
    /// Does a run that opens up to `depth` checkpoints. No frame may outlive `work`.
    pub(super) fn enter<T>(
        &mut self,
        graph: &mut Graph,
        depth: usize,
        work: impl FnOnce(Run<'_, 'a>) -> Result<T, Stopped>,
    ) -> Result<T, Error> {
        if graph.store.is_damaged {
            let why = "an earlier fault in gp2-jit may have damaged this graph; write it out and read it again";
            return Err(Error::Internal(why.to_owned()));
        }
        // A run may be too short to poll, and a graph may see any number of such runs.
        if graph.labels.collection_is_due() {
            graph.collect_labels(std::iter::empty())?;
        }
        let trampoline = native::trampoline()?;
        graph.begin_run(depth)?;
        self.options.audit.prepare(graph)?;
        self.flavour.thresholds = graph.labels.thresholds;
        let shared = Shared {
            machine: self,
            environment: Environment {
                graph,
                trampoline,
                services: services::ADDRESSES,
            },
        };
        let borrow = PhantomData;
        let guarded = AssertUnwindSafe(|| with_room_on_stack(|| work(Run { shared, borrow })));
        let outcome = catch_unwind(guarded).unwrap_or_else(|panic| {
            graph.store.is_damaged = true;
            self.error = Some(panicked(panic));
            Err(Stopped)
        });
        graph.end_run();
        self.options.audit.check(graph)?;
        outcome.map_err(|Stopped| self.take_error())
    }
}
