//! A host graph as two vectors, with which the tests and the benchmark make hosts and judge
//! results. It therefore takes nothing from the product but the enums of marks.

#![forbid(unsafe_code)]

mod adjacency;
mod fingerprint;
mod graph;
mod isomorphism;
mod label;
mod links;
mod paths;
mod reader;
mod sets;
mod writer;

pub use adjacency::{Adjacency, Step};
pub use fingerprint::Fingerprint;
pub use gp2_syntax::Mark;
pub use graph::{Edge, Graph, Node};
pub use label::{Atom, HostLabel, List};
pub use sets::Sets;
pub use writer::label_text;
