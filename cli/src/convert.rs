//! `gp2-jit convert`: reads a graph in one format and writes it in another.

use std::mem;
use std::path::PathBuf;

use crate::input::Reading;
use crate::output::Destination;
use crate::output::form::Form;
use crate::output::graph::GraphOutput;
use crate::problem::{Result, Status};
use crate::settings::writable_format;

const EXAMPLES: &str = "\
Examples:
  gp2-jit convert roads.csv -o roads.host     Import an edge list
  gp2-jit convert result.host -o result.svg   Draw a graph
  gp2-jit convert --from edges names.txt      Read what neither name nor first lines tell
  gp2-jit convert trips.csv --source from_stop --target to_stop --label 5 --nodes stops.csv
  gp2-jit convert city.graphml --label length,name --scale 1000 -o city.host
  gp2-jit convert city.graphml --keep-attributes -o edges.csv --nodes-out nodes.csv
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

    /// Also write a table of the nodes, as CSV or TSV
    #[arg(long, value_name = "FILE")]
    nodes_out: Option<PathBuf>,

    /// Overwrite OUT even if it holds a program
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    reading: Reading,

    /// The format of OUT, whatever its extension
    #[arg(long, value_name = "FORMAT", value_parser = writable_format())]
    to: Option<Form>,
}

pub(crate) fn main(args: &Args) -> Result<Status> {
    let destination = Destination::new(args.output.as_deref())?
        .sparing_programs(args.force)?
        .made_from(&args.input);
    if let Some(nodes) = &args.reading.nodes {
        destination.spare(nodes, "the table of nodes")?;
    }
    let nodes = args.nodes_out.as_deref();
    let output = GraphOutput::new(destination, args.to)?.with_nodes(
        nodes,
        &args.input,
        &args.reading,
        args.force,
    )?;
    let graph = output.reading(&args.reading).host(&args.input, None)?;
    output.write(&graph)?;
    // The system takes the memory back sooner than we could.
    mem::forget(graph);
    Ok(Status::Success)
}
