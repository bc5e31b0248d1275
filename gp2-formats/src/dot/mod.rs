//! Graphviz's DOT language.
//!
//! The grammar is ours, over logos, because no crate reads all of DOT. `graphviz-rust` 0.9 and
//! `layout-rs` 0.1 refuse `a -> {b c}`, `"x" + "y"`, and the unquoted `é` that Graphviz itself
//! writes. `layout-rs` also overflows the stack on deep nesting. `dot-parser` 0.6 is under the GPL.

mod labels;
mod lexer;
mod read;
mod text;
mod write;

pub(crate) use lexer::opens_graph;
pub(crate) use read::read;
pub(crate) use write::write;
