//! The jobs of the linear workloads, whose hosts have no labels to read or to store.

mod graph;
mod jobs;
mod stack;

use std::io::{self, Write};
use std::process::ExitCode;

use crate::text;
use graph::Graph;
pub(crate) use jobs::{is_binary_dag, is_discrete, is_tree};

/// Prints `result` if the host is in the class.
pub(crate) fn recognise(
    host: &[u8],
    is_in_class: fn(&mut Graph) -> bool,
    result: &str,
) -> io::Result<ExitCode> {
    if !is_in_class(&mut Graph::read(host).ok_or_else(text::unreadable)?) {
        return fail();
    }
    writeln!(io::stdout(), "{result}").map(|()| ExitCode::SUCCESS)
}

pub(crate) fn colour(host: &[u8]) -> io::Result<ExitCode> {
    let mut graph = Graph::read(host).ok_or_else(text::unreadable)?;
    if !jobs::two_colour(&mut graph) {
        return fail();
    }
    graph.print().map(|()| ExitCode::SUCCESS)
}

fn fail() -> io::Result<ExitCode> {
    writeln!(io::stdout(), "No output graph").map(|()| ExitCode::FAILURE)
}
