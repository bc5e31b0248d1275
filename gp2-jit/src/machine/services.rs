//! What generated code calls for: growth, interning, indexes and other rare or bulky work.
//!
//! A service takes its caller's frame and some words, and answers with one word. That is
//! [`Status::STOPPED`] if it has stopped the run, and [`Status::AGAIN`] if it breaks off a search.

use gp2_rt::layout::Area;
use gp2_rt::{Pending, StoredLabel};

use super::frame::Interruption;
use super::indexes::Preparation;
use super::{Context, Frame, Status, Stopped, Verdict};
use crate::Error;
use crate::emit::Fault;

/// A function that takes a frame and `N` more words.
#[derive(Clone, Copy)]
pub(crate) struct Service<const N: usize>(pub(super) *const ());

impl<const N: usize> Service<N> {
    pub(crate) fn address(self) -> usize {
        self.0.expose_provenance()
    }
}

/// Makes a service of each method of [`Context`].
macro_rules! services {
    ($($name:ident = $method:ident($($argument:ident: $type:ty),*);)*) => {$(
        pub(crate) const $name: Service<{ <[&str]>::len(&[$(stringify!($argument)),*]) }> = {
            $(assert!(size_of::<$type>() == 8);)*
            unsafe extern "C" fn service(frame: *mut Frame<'_>, $($argument: $type),*) -> u64 {
                // SAFETY: generated code passes its own frame, and waits for the answer.
                let answer = unsafe { Context::serve(frame, |it| it.$method($($argument),*)) };
                answer.map_or(Status::STOPPED.0, Answer::word)
            }
            Service(service as *const ())
        };
    )*};
}
pub(super) use services;

services! {
    POLL = poll();
    RAISE = raise(fault: Fault);
    TOSS = toss();
    MATCHED = matched();
    COLLECT = collect(pool: usize);
    DRAW_INTEGER = draw_integer(low: i64, high: i64);
    HAS_PATH = has_path(source: u64, target: u64);

    PROVIDE_HOLES = provide_holes(count: usize);
    PROVIDE_RECORDS = provide_records(count: usize);
    UNDO = undo();
    TIDY = tidy(first: usize, last: usize);
    CATCH_UP = catch_up();
    ANNOUNCE_EDGE = announce_edge(edge: u64, old: u64);

    NEXT_ENTRY = next_entry(index: usize, is_kept: u64);
    IS_ASKED = is_asked(index: usize, hub: u64);
    FILE = file(index: usize, entry: u64, key: u64, rank: i64, second: i64);
    UNFILE = unfile(index: usize, entry: u64);
    FILE_ONCE = file_once(index: usize, entry: u64, key: u64, rank: i64, second: i64);
    GIVE_UP_ON = give_up_on(index: usize, entry: u64);
    TURN_TO_PASSES = turn_to_passes(index: usize);
    HAS_EDGE = has_edge(table: usize, source: u64, target: u64, label: StoredLabel);
}

/// Makes room on a pending list.
pub(crate) const MAKE_ROOM: Service<1> = {
    unsafe extern "C" fn service(frame: *mut Frame<'_>, list: *mut Pending) -> u64 {
        // SAFETY: generated code passes its frame and a live list, to which nothing else refers.
        let answer = unsafe { Context::serve(frame, |_| Ok((*list).make_room()?)) };
        answer.map_or(Status::STOPPED.0, Answer::word)
    }
    Service(service as *const ())
};

/// Brings an index up to date, and answers with its first entry for a key.
pub(crate) const LOOK_UP: Service<5> = {
    unsafe extern "C" fn service(
        frame: *mut Frame<'_>,
        index: usize,
        hub: u64,
        key: u64,
        limit: i64,
        second: i64,
    ) -> u64 {
        // SAFETY: generated code passes its frame and waits. The filer is linked, idle and of the
        // same run, and no context is alive while it runs.
        let answer = || unsafe {
            let status = match Context::serve(frame, |it| it.prepare_index(index, hub))? {
                Preparation::None => Status::SUCCESS,
                Preparation::Filing(filer) => Frame::call(filer, frame.expose_provenance()),
                Preparation::Restart => Status::AGAIN,
            };
            match status {
                Status::SUCCESS => {
                    Context::serve(frame, |it| it.first_entry(index, hub, key, [limit, second]))
                }
                _ => Ok(status.0),
            }
        };
        answer().unwrap_or(Status::STOPPED.0)
    }
    Service(service as *const ())
};

/// Stops the run unless some bytes lie in an area. `home` is the calling function's own frame.
pub(crate) const CHECK_ACCESS: Service<4> = {
    unsafe extern "C" fn service<'a>(
        frame: *mut Frame<'a>,
        area: Area,
        address: usize,
        bytes: usize,
        home: *const Frame<'a>,
    ) -> u64 {
        // SAFETY: generated code passes two live frames and waits. They may be the same, so they
        // are only read, and let go of before one is served.
        let answer = unsafe {
            let in_frames = [(*frame).extent(area), (*home).extent(area)];
            let access = address..address.saturating_add(bytes);
            Context::serve(frame, |it| it.check_access(area, access, in_frames))
        };
        answer.map_or(Status::STOPPED.0, Answer::word)
    }
    Service(service as *const ())
};

/// Has a plain search confirm that a rule has no match.
pub(crate) const CONFIRM: Service<0> = {
    unsafe extern "C" fn service(frame: *mut Frame<'_>) -> u64 {
        // SAFETY: generated code passes its frame, and waits for the answer.
        unsafe { confirm(frame) }.map_or(Status::STOPPED.0, Answer::word)
    }
    Service(service as *const ())
};

/// # Safety
///
/// As for [`Entry`](super::Entry).
pub(super) unsafe fn confirm(frame: *mut Frame<'_>) -> Result<(), Stopped> {
    // SAFETY: by the contract, which holds for the auditor too, as it is idle and of the same run.
    // No context is alive while it runs.
    unsafe {
        let Some(auditor) = Context::serve(frame, |it| it.before_audit())? else {
            return Ok(());
        };
        let verdict = Frame::call(auditor, 0);
        Context::serve(frame, |it| it.after_audit(verdict))
    }
}

pub(super) trait Answer {
    fn word(self) -> u64;
}

impl Answer for () {
    fn word(self) -> u64 {
        0
    }
}

impl Answer for bool {
    fn word(self) -> u64 {
        self.into()
    }
}

impl Answer for Verdict {
    fn word(self) -> u64 {
        self as u64
    }
}

impl Answer for StoredLabel {
    fn word(self) -> u64 {
        self.bits()
    }
}

impl Answer for u64 {
    fn word(self) -> u64 {
        self
    }
}

impl Answer for Status {
    fn word(self) -> u64 {
        self.0
    }
}

impl Context<'_, '_> {
    fn toss(&mut self) -> Result<bool, Error> {
        Ok(self.machine.chance.toss())
    }

    fn provide_holes(&mut self, count: usize) -> Result<Status, Error> {
        self.check_memory()?;
        let slots = self.graph.room_for_holes(count);
        if !self.graph.has_room(slots) {
            self.frame.interruption = Some(Interruption::Full(slots));
            return Ok(Status::AGAIN);
        }
        self.graph.provide_holes(count)?;
        Ok(Status::SUCCESS)
    }

    fn provide_records(&mut self, count: usize) -> Result<(), Error> {
        self.graph.provide_records(count)?;
        self.check_memory()
    }

    fn undo(&mut self) -> Result<(), Error> {
        self.graph.undo();
        Ok(())
    }

    #[inline]
    fn catch_up(&mut self) -> Result<(), Error> {
        Ok(self.graph.catch_up()?)
    }
}
