//! GP 2 text as the benchmark writes it: an item a line, numbered from 0, with fixed spacing.

mod scanner;
mod writer;

use std::io;

pub(crate) use scanner::Scanner;
pub(crate) use writer::Writer;

/// The marks that the jobs use.
#[derive(Clone, Copy, Default, PartialEq)]
#[repr(u8)]
pub(crate) enum Mark {
    #[default]
    Unmarked = 0,
    Red,
    Blue,
    Grey,
    Dashed,
}

pub(crate) fn unreadable() -> io::Error {
    io::Error::other("not a host that the benchmark makes for this job")
}
