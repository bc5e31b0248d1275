//! The jobs of the wide programs. They add and delete items, and a label may begin with a string.

mod graph;
mod label;
mod matchings;
mod orders;
mod syntax;
mod walks;

use std::io;
use std::process::ExitCode;

use crate::text;
use graph::Graph;
pub(crate) use matchings::{movie_couples, stable_marriage};
pub(crate) use orders::{kruskal, merge_sort, pareto_front};
pub(crate) use walks::{euler_tour, liveness, mark_sweep};

pub(crate) fn rewrite(host: &[u8], job: fn(&mut Graph)) -> io::Result<ExitCode> {
    let mut graph = syntax::read(host).ok_or_else(text::unreadable)?;
    job(&mut graph);
    syntax::print(&graph).map(|()| ExitCode::SUCCESS)
}
