//! Node-link JSON, as NetworkX and D3 use it.

mod fields;
mod items;
mod read;
mod scanner;
mod write;

pub(crate) use fields::elements;
pub(crate) use read::read;
pub(crate) use write::write;
