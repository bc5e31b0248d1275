//! Tests of the `gp2-jit` binary as a user meets it, one module a job.

// They need a shell and a terminal. `../anywhere.rs` does not.
#![cfg(unix)]

mod batch;
mod check;
mod compare;
mod controls;
mod explain;
mod explore;
mod fmt;
mod formats;
mod generate;
mod growth;
mod limits;
mod lsp;
mod output;
mod pictures;
mod random_matches;
mod repl;
mod run;
mod support;
mod terminal;
mod test;
mod trace;
mod tutorial;
mod usage;
mod watch;
