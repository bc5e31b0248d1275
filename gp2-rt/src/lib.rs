//! The host graph of GP 2: its storage, labels, undo trail and search aids, and its text form.
//!
//! The runtime knows nothing of programs. Generated code reads and changes a [`Graph`] in place,
//! through the offsets in [`layout`], and calls the methods here for whatever is rare.
//!
//! This crate is a part of `gp2-jit` and has no stable interface of its own.

mod array;
mod audit;
mod bitset;
mod bulk;
mod graph;
mod groups;
mod history;
mod label;
pub mod layout;
mod load;
pub mod memory;
#[cfg(test)]
mod model_test;
mod names;
mod pipeline;
mod placement;
mod search;
mod slot;
mod store;
mod system;
mod table;
pub mod text;
mod trail;
mod write;

pub use gp2_syntax::{MARKS, Mark};
pub use graph::Graph;
pub use history::Changes;
pub use label::{Atom, Labels, StoredLabel, Tag};
pub use load::{
    Allowance, Excerpt, Held, LoadError, Loaded, load_mapped, load_stream, load_text, parse_label,
};
pub use names::{Name, NameError};
pub use search::{
    AtomWatch, Constants, EdgePattern, EdgeWatch, Filter, Follower, FollowerId, Index, IndexSpec,
    Listeners, Pairs, PathFinder, Pending, Pool, Ranks, Readiness, Wake, Watch, Window,
};
pub use slot::{Direction, Handle, NodeList, Word};
pub use store::{CACHED_ITEMS, Store};
pub use table::Numbers;
pub use write::label_too_large;

/// There is no room for what was asked. The graph is still consistent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Exhausted {
    /// The system refused.
    #[error("out of memory")]
    Memory,
    /// [`Graph::limit_memory`] refused.
    #[error("the memory limit is reached")]
    Limit,
    /// The graph or a label is larger than a handle can reach.
    #[error("the graph or one of its labels is too large")]
    Size,
}

impl From<hashbrown::TryReserveError> for Exhausted {
    fn from(_: hashbrown::TryReserveError) -> Self {
        Self::Memory
    }
}

impl From<std::collections::TryReserveError> for Exhausted {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self::Memory
    }
}
