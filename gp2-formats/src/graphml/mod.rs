//! GraphML.

mod data;
mod read;
mod write;
mod xml;

pub(crate) use read::read;
pub(crate) use write::write;
pub(crate) use xml::declared_encoding;
