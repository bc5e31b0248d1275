//! The module `gp2_jit._native`, on which the Python package in `../python` stands.
//!
//! The package owns all that a user sees: names, defaults, docstrings and the checks of arguments.
//! This module holds the library's objects, and does whatever loops over a graph. Its interface is
//! declared in `_native.pyi`.

#![cfg(feature = "python")]
#![forbid(unsafe_code)]

mod arrays;
mod callback;
mod detach;
mod error;
mod explore;
mod frames;
mod graph;
mod growth;
mod keys;
mod label;
mod networkx;
mod options;
mod pickle;
mod program;
mod report;
mod room;
mod session;
mod testing;
mod text;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        arrays::{edge_arrays, from_arrays, node_arrays},
        error::visible,
        explore::{Exploration, difference},
        frames::{from_columns, to_columns},
        graph::Graph,
        growth::{generate, growth, plot},
        networkx::{from_networkx, to_networkx},
        options::Options,
        pickle::{pack, unpack},
        program::{Program, read_source},
        report::Graphs,
        session::Session,
        testing::test,
        text::{format_of, read_graph, replace_file, replacing, write_graph},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Carries out a command line of `gp2-jit`, and returns its exit status.
    #[pyfunction]
    fn command(py: Python<'_>, words: Vec<OsString>) -> u8 {
        py.detach(|| gp2_cli::main(&words))
    }
}
