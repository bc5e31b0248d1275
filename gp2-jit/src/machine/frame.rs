//! The state of one function in one run, and the way into native code.
//!
//! Generated code holds raw pointers to its frame, the machine and the graph. That is sound
//! because it is the only one running: Rust holds references to them only inside a [`Context`],
//! and lets go of it before native code goes on. GP 2 has no recursion, so no frame is in use twice.

use std::mem::offset_of;
use std::ptr::NonNull;
use std::sync::Arc;
use std::time::Duration;

use gp2_plan::Callee;
use gp2_rt::layout::Field;
use gp2_rt::{Graph, Handle, Label, Window, memory};
use gp2_syntax::RuleId;

use super::observe::{Sighting, Survey};
use super::{Machine, Status};
use crate::Error;
use crate::emit::Needs;
use crate::native::{Function, with_room_on_stack};

/// A generated function, or a stand-in for one. A rule is applied as long as it matches if its
/// second argument is not zero.
///
/// # Safety
///
/// The frame is the one that holds this entry, in a run that is going on. Nothing else refers to
/// it, its machine or its graph.
pub(crate) type Entry = unsafe extern "C" fn(*mut Frame<'_>, u64) -> Status;

macro_rules! fields {
    ($($name:ident = $($field:ident).+;)*) => {$(
        pub(crate) const $name: Field = Field::of::<u64>(offset_of!(Frame<'_>, $($field).+));
    )*};
}

fields! {
    ENTRY = entry;
    NATIVE = native;
    MACHINE = shared.machine;
    GRAPH = shared.graph;
    SLOTS = shared.slots;
    FUEL = fuel;
    CALLS = calls;
    FAILURE = failure;
    FIRST_LIST = first_list;
    CALLEES = callees.start;
    CONSTANTS = constants.start;
    LABELS = labels.start;
    HANDLES = handles.start;
    WINDOWS = windows.start;
}

#[repr(C)]
pub(crate) struct Frame<'a> {
    /// What callers call: `native`, or a stand-in that links or supervises it.
    entry: Entry,
    native: Entry,
    pub(super) shared: Shared<'a>,
    /// The steps that are left before the next poll.
    pub(super) fuel: i64,
    /// How many searches a rule has started.
    pub(super) calls: u64,
    /// What a rule returns if it has no match.
    failure: Status,
    pub(super) callees: Table<*mut Frame<'a>>,
    pub(super) constants: Table<Label>,
    /// The arguments of a service.
    pub(super) labels: Table<Label>,
    pub(super) handles: Table<Handle>,
    pub(super) windows: Table<Window>,
    /// The numbers that the listeners have given to the search's first list and first index.
    pub(super) first_list: usize,
    pub(super) first_index: usize,

    /// For each window, what it shows while it is narrowed.
    pub(super) shortlists: Vec<Vec<u32>>,
    pub(super) callee: Callee,
    /// The code that `native` points to, last, and any before it, which may still be on the stack.
    pub(super) functions: Vec<Arc<Function>>,
    pub(super) is_incremental: bool,
    /// All the fuel that it has been given.
    pub(super) granted: i64,
    /// The calls that the monitor has been told of.
    pub(super) reported_calls: u64,
    /// The calls that failed, and the time of all. Only a supervised rule keeps these.
    pub(super) misses: u64,
    pub(super) time: Duration,
    /// Present if the frame lists matches instead of applying one.
    pub(super) survey: Option<Survey>,
    /// Looks for the matches that an incremental search may have missed.
    pub(super) auditor: Option<FrameBox<'a>>,
}

/// The addresses that all frames of a run hold.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Shared<'a> {
    machine: *mut Machine<'a>,
    graph: *mut Graph,
    slots: *mut u8,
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

impl<T> std::ops::Deref for Table<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> std::ops::DerefMut for Table<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl Frame<'_> {
    /// How many candidates it has tried.
    pub(super) fn steps(&self) -> u64 {
        (self.granted - self.fuel) as u64
    }

    /// What the function that is running has asked for.
    pub(super) fn needs(&self) -> &Needs {
        &self.functions.last().expect("only code asks").needs
    }

    /// Sets the steps until the next poll.
    pub(super) fn refuel(&mut self, fuel: i64) {
        self.granted += fuel - self.fuel;
        self.fuel = fuel;
    }

    /// Makes the frame run `function`, once its tables are what that needs.
    pub(super) fn switch_to(&mut self, function: Arc<Function>, is_supervised: bool) {
        self.native = function.entry;
        self.entry = if is_supervised {
            supervise
        } else {
            self.native
        };
        self.functions.push(function);
    }

    pub(super) fn take_sightings(&mut self) -> Vec<Sighting> {
        self.survey.as_mut().map(Survey::take).unwrap_or_default()
    }
}

/// Owns a frame that others point to, which a `Box` may not.
pub(super) struct FrameBox<'a>(NonNull<Frame<'a>>);

impl<'a> FrameBox<'a> {
    /// A frame that is linked when it is first called.
    pub(super) fn new(callee: Callee, shared: Shared<'a>) -> Self {
        Self(NonNull::from(Box::leak(Box::new(Frame {
            entry: link_and_enter,
            native: link_and_enter,
            shared,
            fuel: 0,
            calls: 0,
            failure: match callee {
                Callee::Rule(rule) => Status::no_match(rule),
                Callee::Procedure(_) => Status::FAIL,
            },
            callees: Vec::new().into(),
            constants: Vec::new().into(),
            labels: Vec::new().into(),
            handles: Vec::new().into(),
            windows: Vec::new().into(),
            first_list: 0,
            first_index: 0,
            shortlists: Vec::new(),
            callee,
            functions: Vec::new(),
            is_incremental: false,
            granted: 0,
            reported_calls: 0,
            misses: 0,
            time: Duration::ZERO,
            survey: None,
            auditor: None,
        }))))
    }

    /// A frame that lists up to `most` matches of a rule.
    pub(super) fn survey(rule: RuleId, most: usize, shared: Shared<'a>) -> Self {
        let mut frame = Self::new(Callee::Rule(rule), shared);
        frame.get_mut().survey = Some(Survey::new(most));
        frame
    }

    pub(super) fn address(&self) -> *mut Frame<'a> {
        self.0.as_ptr()
    }

    /// The frame, which must not be running.
    pub(super) fn get_mut(&mut self) -> &mut Frame<'a> {
        // SAFETY: the frame is alive, and only running code uses the other pointers to it.
        unsafe { self.0.as_mut() }
    }
}

impl Drop for FrameBox<'_> {
    fn drop(&mut self) {
        // SAFETY: the pointer came from a `Box`, and is given back once.
        drop(unsafe { Box::from_raw(self.0.as_ptr()) });
    }
}

/// All that a service may use, for as long as the native code that called it waits.
pub(super) struct Context<'r, 'a> {
    pub(super) frame: &'r mut Frame<'a>,
    pub(super) machine: &'r mut Machine<'a>,
    pub(super) graph: &'r mut Graph,
}

impl<'a> Context<'_, 'a> {
    /// Does some work for a frame. An error stops the run, and gives `None`.
    ///
    /// # Safety
    ///
    /// As for [`Entry`].
    #[inline(always)]
    pub(super) unsafe fn serve<T>(
        frame: *mut Frame<'a>,
        work: impl FnOnce(&mut Context<'_, 'a>) -> Result<T, Error>,
    ) -> Option<T> {
        // SAFETY: by the contract, all three are alive and nothing else refers to them.
        let mut context = unsafe {
            let Shared { machine, graph, .. } = (*frame).shared;
            Context {
                frame: &mut *frame,
                machine: &mut *machine,
                graph: &mut *graph,
            }
        };
        work(&mut context).map_err(|error| context.stop(error)).ok()
    }
}

impl<'a> Machine<'a> {
    /// Runs native code that opens up to `depth` checkpoints, from a frame that `outermost` makes.
    pub(super) fn enter(
        &mut self,
        graph: &mut Graph,
        depth: usize,
        outermost: impl FnOnce(Shared<'a>) -> FrameBox<'a>,
    ) -> Result<(Status, FrameBox<'a>), Error> {
        assert!(self.frames.is_empty(), "a machine runs once");
        self.options.audit.prepare(graph);
        // A run may be too short to poll, and a graph may see any number of such runs.
        if graph.labels.collection_is_due() {
            graph.collect_labels(std::iter::empty())?;
        }
        let slots = graph.begin_run(depth, memory::reservable(self.options.sharers))?;
        let frame = outermost(Shared {
            machine: self,
            graph,
            slots,
        });
        let address = frame.address();
        // SAFETY: every frame of the run gets these addresses. The machine and the graph are not
        // touched until the call returns, and the slots stay in place until `end_run`.
        let status = with_room_on_stack(|| unsafe { ((*address).entry)(address, 0) });
        graph.end_run();
        self.options.audit.check(graph)?;
        self.error.take().map_or(Ok((status, frame)), Err)
    }
}

/// Stands in for a function that has not been called yet.
unsafe extern "C" fn link_and_enter(frame: *mut Frame<'_>, repeat: u64) -> Status {
    // SAFETY: by the contract of `Entry`. The context is gone before the new entry is called.
    unsafe {
        match Context::serve(frame, |context| context.link()) {
            Some(()) => ((*frame).entry)(frame, repeat),
            None => Status::STOPPED,
        }
    }
}

/// Stands in for a rule that is profiled, traced or audited.
unsafe extern "C" fn supervise(frame: *mut Frame<'_>, repeat: u64) -> Status {
    // SAFETY: by the contract of `Entry`, which holds for the auditor too, as it is idle and of
    // the same run. Each context is gone before native code is called.
    let once = || unsafe {
        let call = Context::serve(frame, |context| Ok(context.before_call(repeat != 0)))?;
        let status = ((*frame).native)(frame, call.repeats.into());
        let auditor = Context::serve(frame, |context| context.after_call(&call, status))?;
        if let Some(auditor) = auditor {
            let verdict = ((*auditor).entry)(auditor, 0);
            Context::serve(frame, |context| context.after_audit(verdict))?;
        }
        Some(status)
    };
    loop {
        match once() {
            Some(Status::SUCCESS) if repeat != 0 => {}
            status => return status.unwrap_or(Status::STOPPED),
        }
    }
}
