//! What generated code calls for: growth, interning, indexes and other rare or bulky work.
//!
//! A service takes its caller's frame and some words, and answers with one word. That is
//! [`Status::STOPPED`] if it has stopped the run.

use gp2_rt::{Handle, Label};

use super::{Context, Frame, Status, Verdict};
use crate::Error;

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
    RAISE = raise(fault: usize);
    TOSS = toss();

    PROVIDE_HOLES = provide_holes(count: usize);
    PROVIDE_RECORDS = provide_records(count: usize);
    UNDO = undo();

    CATCH_UP = catch_up();
    LOOK_UP = look_up(window: usize, index: usize, near: u64, far: u64);
    NARROW = narrow(window: usize, index: usize, hub: u64);
    ARE_ADJACENT = are_adjacent(source: u64, target: u64);

    MATCHED = matched();
    CALLING = calling(site: usize);
    UNDONE = undone(site: usize);
    FAILING = failing(site: usize);
    BREAKING = breaking(site: usize);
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

impl Answer for Label {
    fn word(self) -> u64 {
        self.bits()
    }
}

fn handles(words: [u64; 2]) -> [Handle; 2] {
    words.map(|word| Handle::from_bits(word as u32))
}

impl Context<'_, '_> {
    fn toss(&mut self) -> Result<bool, Error> {
        Ok(self.machine.random.bool())
    }

    fn provide_holes(&mut self, count: usize) -> Result<(), Error> {
        self.check_memory()?;
        Ok(self.graph.store.provide(count)?)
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

    #[inline]
    fn look_up(&mut self, window: usize, index: usize, near: u64, far: u64) -> Result<(), Error> {
        let index = self.frame.first_index + index;
        let key = &self.frame.labels[..self.graph.listeners.key_len(index)];
        self.frame.windows[window] = self.graph.lookup(index, handles([near, far]), key)?;
        Ok(())
    }

    fn narrow(&mut self, window: usize, index: usize, hub: u64) -> Result<(), Error> {
        let (index, hub) = (
            self.frame.first_index + index,
            Handle::from_bits(hub as u32),
        );
        let key = &self.frame.labels[..self.graph.listeners.key_len(index)];
        let (room, window) = (
            &mut self.frame.shortlists[window],
            &mut self.frame.windows[window],
        );
        Ok(self.graph.narrow(window, hub, index, key, room)?)
    }

    #[inline]
    fn are_adjacent(&mut self, source: u64, target: u64) -> Result<bool, Error> {
        Ok(self.graph.are_adjacent(handles([source, target]))?)
    }
}
