//! `gp2-jit compare`: says whether two graphs are the same up to isomorphism.

use std::mem;
use std::path::{Path, PathBuf};

use gp2_graph::internal::{self, Budget, with_reversed_edges};
use gp2_jit::{Graph, Options};

use crate::input::{self, Reading};
use crate::output;
use crate::problem::{Problem, Result, Status};
use crate::settings::LimitFlags;

const EXAMPLES: &str = "\
Examples:
  gp2-jit compare result.host expected.host
  gp2-jit compare result.host expected.graphml
  gp2-jit compare --undirected tree.host expected.g6
  gp2-jit run prog.gp2 host.txt | gp2-jit compare - expected.host

Ids, positions and the order of nodes and edges do not count. Lists, marks, roots, directions and
the number of parallel edges do. The flags for reading hosts apply to both graphs.

Either file may hold the line that a failed run prints. Two failures are the same, whichever rule
failed.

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

    /// Ignore the directions of edges
    #[arg(long)]
    undirected: bool,

    #[command(flatten)]
    limits: LimitFlags,

    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn main(args: &Args) -> Result<Status> {
    let paths = [args.first.as_path(), &args.second];
    // The table of nodes is read once for each graph.
    let nodes = [args.reading.nodes.as_deref(); 2];
    input::one_dash_at_most(nodes.into_iter().flatten().chain(paths))?;
    let first = args.reading.result(paths[0], args.limits.max_memory)?;
    let second = args.reading.result(paths[1], args.limits.max_memory)?;
    let [a, b] = paths.map(name);
    let found = match (&first, &second) {
        (Some(first), Some(second)) => compare([first, second], [&a, &b], args)?,
        (None, None) => Ok(format!("{a} and {b} are both failures")),
        (None, _) => Err(format!("{a} is a failure, but {b} is a graph")),
        (_, None) => Err(format!("{a} is a graph, but {b} is a failure")),
    };
    let (status, verdict) = match found {
        Ok(likeness) => (Status::Success, format!("same: {likeness}")),
        Err(difference) => (Status::Failed, format!("different: {difference}")),
    };
    // The system takes the memory back sooner than we could.
    mem::forget((first, second));
    match output::print_line(&verdict) {
        // A script may want only the status.
        Ok(()) | Err(Problem::ClosedPipe) => Ok(status),
        Err(problem) => Err(problem),
    }
}

/// That the graphs are the same, or else how they differ.
fn compare(
    [first, second]: [&Graph; 2],
    [a, b]: [&str; 2],
    args: &Args,
) -> Result<Result<String, String>> {
    let options = args.limits.apply_to(Options::default());
    if !args.undirected {
        let difference = gp2_jit::compare(first, second, &options)?;
        return Ok(difference.map_or_else(
            || Ok(format!("{a} and {b} are isomorphic")),
            |it| Err(it.describe(a, b)),
        ));
    }
    let budget = Budget::start(internal::Limits {
        max_memory: args.limits.max_memory,
        ..Default::default()
    });
    let both_ways = |graph| with_reversed_edges(graph, &budget);
    Ok(
        match gp2_jit::compare(&both_ways(first)?, &both_ways(second)?, &options)? {
            None => Ok(format!("{a} and {b} are isomorphic as undirected graphs")),
            Some(it) => Err(format!(
                "with each edge taken in both directions, {}",
                it.describe(a, b)
            )),
        },
    )
}

fn name(path: &Path) -> String {
    match input::is_dash(path) {
        true => "<stdin>".to_owned(),
        false => path.display().to_string(),
    }
}
