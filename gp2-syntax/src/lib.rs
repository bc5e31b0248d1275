//! Turns GP 2 text into a checked [`Program`], or into diagnostics.
//!
//! [`SyntaxTree::parse`] reads any text, and keeps its comments and its faulty declarations.
//! [`SyntaxTree::check`] resolves the names and types in the tree, and [`lint`] looks for what is
//! valid but hardly meant. [`compile`] does the first two at once. The same tree gives the
//! text in the one style, by [`SyntaxTree::format`], and what an editor needs, by [`Names`].
//!
//! ```
//! use gp2_syntax::{Source, compile};
//!
//! let text = "Main = drop!  drop(x: list) [ (n, x) | ] => [ | ] interface = {}";
//! let program = compile(&Source::new("drop.gp2", text)).unwrap().program;
//! assert_eq!(program.rules.len(), 1);
//! ```
//!
//! This crate is a part of `gp2-jit` and has no stable interface of its own.

#![forbid(unsafe_code)]

mod ast;
mod check;
mod diagnostic;
pub mod editor;
mod fast;
mod format;
mod hint;
mod lexer;
pub mod limits;
mod lint;
mod mark;
mod names;
mod parse;
pub mod portable;
mod print;
mod program;
mod random_matches;
mod report;
mod rule;
mod source;
mod tree;
mod visible;
mod walk;

pub use print::Notation;

pub use ast::Declarations;
pub use check::{Checked, Entry, check, compile};
pub use diagnostic::Diagnostic;
pub use hint::Hint;
pub use lint::lint;
pub use mark::{MARKS, Mark, RuleMark, mark_named};
pub use names::{Completions, Names, Occurrence, Symbol, SymbolId, SymbolKind};
pub use parse::parse;
pub use program::*;
pub use rule::*;
pub use source::{Source, Span, line_end};
pub use tree::SyntaxTree;
pub use visible::{visible, visible_lines};
