//! Node-link JSON, as NetworkX and D3 use it.

mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;
