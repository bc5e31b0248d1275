//! What the whole-product tests stand on: an interpreter that lists every legal outcome of a
//! program, random cases for it to judge, and the comparison with the product.
//!
//! The interpreter shares only the parser and checker with the product.

#![forbid(unsafe_code)]

pub mod case;
pub mod exploring;
pub mod generate;
pub mod interpreter;
pub mod product;
mod replay;
pub mod routes;
pub mod shrink;
pub mod watching;

pub use gp2_plain_graph as graph;
