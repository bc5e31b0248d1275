//! GraphML.

mod data;
mod entities;
mod read;
mod write;
mod xml;

pub(crate) use read::read;
pub(crate) use write::write;
pub(crate) use xml::declared_encoding;

/// `label_is_number` says of an item that its `label`, which is declared as text, is a number.
const IS_NUMBER: &str = "_is_number";
