//! The matching IR: how a rule searches, and what it keeps between searches.

mod index;
mod pending;
mod search;
mod task;

pub use self::index::*;
pub use self::pending::*;
pub use self::search::*;
pub use self::task::*;
