//! Turns GP 2 text into a checked [`Program`], or into diagnostics.
//!
//! This crate is a part of `gp2-jit` and has no stable interface of its own.

#![forbid(unsafe_code)]

mod program;
mod rule;
mod source;

pub use program::*;
pub use rule::*;
pub use source::{Source, Span};
