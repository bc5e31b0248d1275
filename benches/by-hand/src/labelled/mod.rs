//! The jobs of the suite. Each relabels its host, whose labels are at most two natural numbers.

mod graph;
mod paths;
mod sweeps;
mod syntax;

use std::io;
use std::process::ExitCode;

use crate::text;
use graph::Graph;
pub(crate) use paths::{bfs_levels, dijkstra, directed_dijkstra, layering, prim};
pub(crate) use sweeps::{greedy_colour, life, pagerank};

pub(crate) fn transform(host: &[u8], job: fn(&mut Graph)) -> io::Result<ExitCode> {
    let mut graph = syntax::read(host).ok_or_else(text::unreadable)?;
    job(&mut graph);
    syntax::print(&graph).map(|()| ExitCode::SUCCESS)
}
