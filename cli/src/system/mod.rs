//! What differs between operating systems: files, the terminal, signals and figures of the process.
//! Both forms have the same functions.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod this;

pub(crate) use self::this::*;
