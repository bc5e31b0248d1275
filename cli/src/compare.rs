//! `gp2-jit compare`: says whether two graphs are the same up to isomorphism.

use std::mem;
use std::path::{Path, PathBuf};

use gp2_jit::Options;

use crate::input::{self, Reading};
use crate::output;
use crate::problem::{Problem, Result, Status};
use crate::settings::Limits;

const EXAMPLES: &str = "\
Examples:
  gp2-jit compare result.host expected.host
  gp2-jit compare result.host expected.graphml
  gp2-jit run prog.gp2 host.txt | gp2-jit compare - expected.host

Ids, positions and the order of nodes and edges do not count. Lists, marks, roots, directions and
the number of parallel edges do. The flags for reading hosts apply to both graphs.

Exit status: 0 the same, 1 different, 2 bad usage or graph, 3 a limit.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A graph, in any format; - is standard input
    #[arg(value_name = "A")]
    first: PathBuf,

    /// The graph to compare it with
    #[arg(value_name = "B")]
    second: PathBuf,

    #[command(flatten)]
    limits: Limits,

    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn main(args: &Args) -> Result<Status> {
    let paths = [args.first.as_path(), &args.second];
    // The table of nodes is read once for each graph.
    let nodes = [args.reading.nodes.as_deref(); 2];
    input::one_dash_at_most(nodes.into_iter().flatten().chain(paths))?;
    let first = args.reading.host(paths[0], args.limits.max_memory)?;
    let second = args.reading.host(paths[1], args.limits.max_memory)?;
    let [a, b] = paths.map(name);
    let options = args.limits.apply_to(Options::default());
    let (status, verdict) = match gp2_jit::compare(&first, &second, &options)? {
        None => (Status::Success, format!("same: {a} and {b} are isomorphic")),
        Some(it) => (
            Status::Failed,
            format!("different: {}", it.describe(&a, &b)),
        ),
    };
    // The system takes the memory back sooner than we could.
    mem::forget((first, second));
    match output::print_line(&verdict) {
        // A script may want only the status.
        Ok(()) | Err(Problem::ClosedPipe) => Ok(status),
        Err(problem) => Err(problem),
    }
}

fn name(path: &Path) -> String {
    match input::is_dash(path) {
        true => "<stdin>".to_owned(),
        false => path.display().to_string(),
    }
}
