//! `gp2-jit convert`: reads a graph in one format and writes it in another.

use std::mem;
use std::path::PathBuf;

use crate::formats::Format;
use crate::input;
use crate::output::Destination;
use crate::problem::{Result, Status};
use crate::settings::{readable_format, writable_format};

const EXAMPLES: &str = "\
Examples:
  gp2-jit convert roads.csv -o roads.host     Import an edge list
  gp2-jit convert result.host -o result.svg   Draw a graph
  gp2-jit convert --from edges web.txt        Read what the extension does not tell
  gp2-jit convert result.host --to dot | dot -Tpdf > result.pdf";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The graph to read; - is standard input
    #[arg(value_name = "IN")]
    input: PathBuf,

    /// Write here instead of to standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Overwrite OUT even if it holds a program
    #[arg(long)]
    force: bool,

    /// The format of IN, whatever its extension
    #[arg(long, value_name = "FORMAT", value_parser = readable_format())]
    from: Option<Format>,

    /// The format of OUT, whatever its extension
    #[arg(long, value_name = "FORMAT", value_parser = writable_format())]
    to: Option<Format>,
}

pub(crate) fn main(args: &Args) -> Result<Status> {
    let destination = Destination::new(args.output.as_deref())?
        .sparing_programs(args.force)?
        .made_from(&args.input);
    let format = destination.format(args.to)?;
    let graph = input::host(&args.input, args.from)?;
    destination.write_graph(&graph, format)?;
    // The system takes the memory back sooner than we could.
    mem::forget(graph);
    Ok(Status::Success)
}
