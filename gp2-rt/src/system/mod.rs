//! All that the runtime asks of an operating system, and so all that differs between systems.
//!
//! WebAssembly counts as one that has a heap and nothing else.

#[cfg(unix)]
mod bus_error;
mod free;
mod mapping;
mod pages;

pub(crate) use self::free::{free_address_space, free_memory};
pub(crate) use self::mapping::Mapping;
pub(crate) use self::pages::{HUGE_PAGE, Pages, Untouched};
