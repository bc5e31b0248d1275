//! The practical limit for the linear workloads: each job written for one class of input, on one
//! thread. `gp2-by-hand JOB HOST` prints what the GP 2 program of that name would.

mod graph;
mod jobs;
mod writer;

use std::fs::File;
use std::io::{self, Write};
use std::process::ExitCode;

use graph::{Arena, Graph};
use memmap2::MmapOptions;

const USAGE: &str = "usage: gp2-by-hand is-discrete|is-binary-dag|is-tree|two-colour HOST";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [job, host] = arguments.as_slice() else {
        eprintln!("{USAGE}");
        return ExitCode::from(2);
    };
    match run(job, host) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {job} on {host}: {error}");
            ExitCode::from(2)
        }
    }
}

/// Prints the job's result, and tells whether that is a graph.
fn run(job: &str, host: &str) -> io::Result<bool> {
    // SAFETY: the benchmark never changes a host once it is written.
    let text = unsafe { MmapOptions::new().populate().map(&File::open(host)?)? };
    let mut arena = Arena::for_text(text.len())?;
    let (mut graph, stack) = Graph::load(&text, &mut arena)
        .ok_or_else(|| io::Error::other("not an unlabelled host from `gp2-jit generate`"))?;

    let result = match job {
        "is-discrete" => jobs::is_discrete(&graph).then_some("[ | ]"),
        "is-binary-dag" => jobs::is_binary_dag(&mut graph, stack).then_some("[ | ]"),
        "is-tree" => jobs::is_tree(&mut graph, stack).then_some("[ (0(R), empty) | ]"),
        "two-colour" if jobs::two_colour(&mut graph, stack) => {
            return writer::write_coloured(&graph).map(|()| true);
        }
        "two-colour" => None,
        _ => return Err(io::Error::other(USAGE)),
    };
    writeln!(io::stdout(), "{}", result.unwrap_or("No output graph"))?;
    Ok(result.is_some())
}
