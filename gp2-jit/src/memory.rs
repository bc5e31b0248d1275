//! The memory limit, for code that builds graphs outside this crate.

use crate::{Error, Limit};

/// How many more bytes graphs may take if no limit is set: three quarters of what the machine, the
/// container and the process's own limits leave free. Each call asks the system.
pub fn available_memory() -> u64 {
    gp2_rt::memory::available() as u64
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Self {
        limit.into_error()
    }
}
