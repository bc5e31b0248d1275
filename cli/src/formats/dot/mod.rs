//! Graphviz's DOT language.

mod lexer;
mod read;
mod text;
mod write;

pub(super) use read::read;
pub(super) use write::write;
