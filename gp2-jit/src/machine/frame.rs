//! The state of one function in one run, and the ways into native code.
//!
//! Generated code holds raw pointers to frames, the machine and the graph. That is sound because
//! it is the only one running: Rust holds references to them only inside a [`Context`] or between
//! calls, and lets go of them before native code goes on. It also holds the address of the graph's
//! slots, so no service may make those move: one that lacks room breaks off the call instead.

use std::marker::PhantomData;
use std::mem::offset_of;
use std::ops::{Deref, DerefMut};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::NonNull;
use std::rc::Rc;
use std::sync::Arc;

use gp2_plan::{RulePlan, Task};
use gp2_rt::layout::{Area, Field};
use gp2_rt::{Graph, Handle, Pairs, Pending, Pool, StoredLabel, Window};
use gp2_syntax::{ProcedureId, RuleId};

use super::adapt::Change;
use super::fit::Aids;
use super::history::History;
use super::observe::{FoundMatch, MatchList};
use super::supervise::Tally;
use super::{Machine, Status};
use crate::Error;
use crate::native::{self, Function, panicked, with_room_for_frame, with_room_on_stack};

/// A generated function.
///
/// # Safety
///
/// The frame is linked to this function, in a run that is going on. Nothing else refers to it, to
/// another frame that the function knows of, to its machine or to its graph.
pub(crate) type Entry = unsafe extern "C" fn(*mut Frame<'_>, usize) -> Status;

macro_rules! fields {
    ($($name:ident = $($field:ident).+;)*) => {$(
        pub(crate) const $name: Field = Area::Frame.field::<u64>(offset_of!(Frame<'_>, $($field).+));
    )*};
}

fields! {
    ITSELF = itself;
    GRAPH = shared.graph;
    TRAMPOLINE = shared.trampoline;
    SERVICE = request.service;
    ARGUMENTS = request.arguments;
    ANSWER = request.answer;
    FUEL = fuel;
    CALLS = calls;
    APPLICATIONS = applications;
    EXIT = exit;
    DRAWN = drawn;
    IS_TIDYING_DUE = is_tidying_due;
    LISTS = lists;
    CONSTANTS = constants.start;
    LABELS = labels.start;
    HANDLES = handles.start;
    WINDOWS = windows.start;
    TABLES = pairs.start;
}

/// The first element of the table that each of those fields points to.
pub(crate) const CONSTANT: Field = Area::Constants.field::<StoredLabel>(0);
pub(crate) const LABEL: Field = Area::LabelArguments.field::<StoredLabel>(0);
pub(crate) const HANDLE: Field = Area::HandleArguments.field::<Handle>(0);
pub(crate) const TABLE: Field = Area::Tables.field::<*const Pairs>(0);

/// The most words that a service takes, beside the frame.
pub(crate) const MOST_ARGUMENTS: usize = 5;

/// A call of a service by way of the trampoline.
#[derive(Default)]
#[repr(C)]
struct Request {
    service: usize,
    arguments: [u64; MOST_ARGUMENTS],
    answer: u64,
}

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
    Adapt(Change),
}

#[repr(C)]
pub(crate) struct Frame<'a> {
    /// Its own address.
    itself: *mut Self,
    pub(super) shared: Shared<'a>,
    /// The steps that are left before the next poll.
    pub(super) fuel: i64,
    /// How many searches a rule has started.
    pub(super) calls: u64,
    /// How many have found a match, if the order of its matches matters.
    pub(super) applications: u64,
    /// The operation at which a loop has stopped, or the pool that a failed try blames.
    pub(super) exit: usize,
    /// The last result of `rand_int`.
    pub(super) drawn: i64,
    /// Whether the next sweep is to put its nodes in order first.
    pub(super) is_tidying_due: u64,
    pub(super) lists: *mut Pending,
    pub(super) constants: Table<StoredLabel>,
    /// The arguments of a service.
    pub(super) labels: Table<StoredLabel>,
    pub(super) handles: Table<Handle>,
    /// One for each index of a rule.
    pub(super) windows: Table<Window>,
    /// One for each edge table of a rule.
    pub(super) pairs: Table<*const Pairs>,
    request: Request,

    pub(super) owner: Owner,
    /// What a rule's frame does, unless it looks for one match.
    pub(super) task: Option<Task>,
    /// What that task collects.
    pub(super) pools: Vec<Pool>,
    /// The count of steps after which it is to give up.
    pub(super) last_step: u64,
    /// Absent until the frame is linked.
    pub(super) function: Option<Arc<Function>>,
    /// A rule's plan. A plain one is made only when something needs it.
    pub(super) plan: Option<Rc<RulePlan>>,
    /// Present while that plan is one that is fitted to the host.
    pub(super) aids: Option<Aids<'a>>,
    pub(super) history: History,
    pub(super) interruption: Option<Interruption>,
    /// The count of calls at which a rule that repeats is to stop as [`Interruption::Hot`].
    pub(super) hot_at: u64,
    /// The count of steps from which tidying is due.
    pub(super) tidy_at: u64,
    /// All the fuel that it has been given.
    granted: i64,
    /// The calls that the monitor has been told of.
    pub(super) reported_calls: u64,
    pub(super) tally: Tally,
    /// Present if the frame lists matches instead of applying one.
    pub(super) listing: Option<MatchList>,
    /// Looks for the matches that a search may have missed.
    pub(super) auditor: Option<FrameBox<'a>>,
}

/// The addresses that all frames of a run hold.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Shared<'a> {
    machine: *mut Machine<'a>,
    graph: *mut Graph,
    trampoline: *const (),
}

/// An array whose address generated code can read.
#[repr(C)]
pub(super) struct Table<T> {
    start: *mut T,
    items: Vec<T>,
}

impl<T> From<Vec<T>> for Table<T> {
    fn from(mut items: Vec<T>) -> Self {
        let start = items.as_mut_ptr();
        Self { start, items }
    }
}

impl<T> Deref for Table<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for Table<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl Frame<'_> {
    /// How many candidates it has tried.
    pub(super) fn steps(&self) -> u64 {
        (self.granted - self.fuel) as u64
    }

    /// Sets the steps until the next poll.
    pub(super) fn refuel(&mut self, fuel: i64) {
        self.granted += fuel - self.fuel;
        self.fuel = fuel;
    }

    pub(super) fn rule(&self) -> RuleId {
        match self.owner {
            Owner::Rule(rule) => rule,
            Owner::Procedure(_) => unreachable!("only a rule searches"),
        }
    }

    pub(super) fn take_matches(&mut self) -> Vec<FoundMatch> {
        self.listing
            .as_mut()
            .map(MatchList::take)
            .unwrap_or_default()
    }

    /// Calls the function that a frame is linked to.
    ///
    /// # Safety
    ///
    /// As for [`Entry`].
    #[inline]
    pub(super) unsafe fn call(frame: *mut Self, argument: usize) -> Status {
        // SAFETY: by the contract.
        let function = unsafe { (*frame).function.as_deref() };
        let &Function { entry, stack, .. } =
            function.expect("a frame is linked before it is called");
        // SAFETY: by the contract. A frame is never linked anew while its function runs.
        with_room_for_frame(stack, || unsafe { entry(frame, argument) })
    }
}

/// Owns a frame that generated code points to, which a `Box` may not.
pub(super) struct FrameBox<'a>(NonNull<Frame<'a>>);

impl<'a> FrameBox<'a> {
    pub(super) fn new(owner: Owner, shared: Shared<'a>) -> Self {
        let mut frame = Self(NonNull::from(Box::leak(Box::new(Frame {
            itself: std::ptr::null_mut(),
            shared,
            fuel: 0,
            calls: 0,
            applications: 0,
            exit: 0,
            drawn: 0,
            is_tidying_due: 0,
            lists: std::ptr::null_mut(),
            constants: Vec::new().into(),
            labels: Vec::new().into(),
            handles: Vec::new().into(),
            windows: Vec::new().into(),
            pairs: Vec::new().into(),
            request: Request::default(),
            owner,
            task: None,
            pools: Vec::new(),
            last_step: u64::MAX,
            function: None,
            plan: None,
            aids: None,
            history: History::default(),
            interruption: None,
            hot_at: u64::MAX,
            tidy_at: 0,
            granted: 0,
            reported_calls: 0,
            tally: Tally::default(),
            listing: None,
            auditor: None,
        }))));
        frame.itself = frame.address();
        frame
    }

    /// Makes a rule's frame list up to `most` matches.
    pub(super) fn for_listing(mut self, most: usize) -> Self {
        self.listing = Some(MatchList::new(most));
        self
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
    /// As for [`Entry`].
    #[inline(always)]
    pub(super) unsafe fn serve<T>(
        frame: *mut Frame<'a>,
        work: impl FnOnce(&mut Context<'_, 'a>) -> Result<T, Error>,
    ) -> Result<T, Stopped> {
        // SAFETY: by the contract, all three are alive and nothing else refers to them.
        let mut context = unsafe {
            let Shared { machine, graph, .. } = (*frame).shared;
            Context {
                frame: &mut *frame,
                machine: &mut *machine,
                graph: &mut *graph,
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
        unsafe { &mut *self.shared.graph }
    }

    /// Does some work for a frame of this run.
    #[inline]
    pub(super) fn serve<T>(
        &mut self,
        frame: &mut FrameBox<'a>,
        work: impl FnOnce(&mut Context<'_, 'a>) -> Result<T, Error>,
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

    /// Has a plain search confirm that a rule has no match.
    pub(super) fn confirm(&mut self, frame: &mut FrameBox<'a>) -> Result<(), Stopped> {
        // SAFETY: as above.
        unsafe { super::services::confirm(frame.address()) }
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
            graph,
            trampoline,
        };
        let outcome = with_room_on_stack(|| {
            work(Run {
                shared,
                borrow: PhantomData,
            })
        });
        graph.end_run();
        self.options.audit.check(graph)?;
        outcome.map_err(|Stopped| self.take_error())
    }
}
