//! Reads and writes the host graphs of `gp2_jit` in the formats of other tools.
//!
//! ```
//! use gp2_formats::{Format, Reader};
//!
//! let loaded = Reader::new().format(Format::Csv).parse("from,to,km\nyork,leeds,39.5\n")?;
//! assert_eq!(loaded.graph.edge_count(), 1);
//! assert!(loaded.warnings[0].contains("`39.5`"));
//!
//! let mut dot = Vec::new();
//! gp2_formats::write(&loaded.graph, Format::Dot, &mut dot)?;
//! assert!(String::from_utf8(dot)?.contains(r#""york" -> "leeds""#));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Nothing is printed. What a [`Reader`] had to guess or leave out comes back with the graph, and a
//! broken file is a `gp2_jit::Error` that names the place.

#![deny(unsafe_code)]

mod attributes;
mod builder;
mod choice;
mod decoder;
mod detect;
mod dimacs;
mod dot;
mod export;
mod fault;
mod fill;
mod format;
mod graph6;
mod graphml;
mod ids;
mod input;
#[doc(hidden)]
pub mod internal;
mod json;
mod lines;
mod matrix_market;
mod metis;
mod notes;
mod number;
mod reader;
mod records;
mod repeat;
mod scale;
mod system;
mod table;
mod tally;
mod value;
mod writer;

pub use self::detect::is_graph;
pub use self::format::Format;
#[doc(hidden)]
pub use self::ids::{is_gp2_id, nearest_gp2_id};
pub use self::reader::{Loaded, Reader};
pub use self::writer::{Table, Writer, write};
