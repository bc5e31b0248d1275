//! `gp2-jit generate`: writes hosts for benchmarks and experiments.

mod random;
mod shapes;
mod text;

use std::path::PathBuf;
use std::{io, thread};

use gp2_jit::Graph;

use self::shapes::Shape;
use crate::output::Destination;
use crate::output::form::{Form, WriteError};
use crate::problem::{Problem, Result, Status, cause};
use crate::settings::writable_format;

const EXAMPLES: &str = "\
Examples:
  gp2-jit generate grid 1000000 -o grid.host
  gp2-jit generate tree 15 -o tree.svg
  gp2-jit generate list 100 | gp2-jit run prog.gp2 -";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// What kind of graph. The random ones are the same every time
    shape: Shape,

    /// How many nodes, or the label of a `number`
    #[arg(value_name = "N", allow_negative_numbers = true)]
    size: i64,

    /// Write here instead of to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Overwrite FILE even if it holds a program
    #[arg(long)]
    force: bool,

    /// The format to write, whatever the extension of FILE
    #[arg(long, value_name = "FORMAT", value_parser = writable_format())]
    to: Option<Form>,
}

pub(crate) fn main(args: &Args) -> Result<Status> {
    let Args { shape, size, .. } = *args;
    if !shape.has_size(size) {
        let most = u32::MAX;
        return Err(Problem::usage(format!(
            "N must be from 0 to {most}, but it is {size}"
        )));
    }
    let destination = Destination::new(args.output.as_deref())?.sparing_programs(args.force)?;
    match destination.format(args.to)? {
        Form::GP2 => destination.write(|out| shape.write(size, out).map_err(WriteError::Io))?,
        format => destination.write_graph(&build(shape, size)?, format)?,
    }
    Ok(Status::Success)
}

/// Reads the text back as it is written, so that it is never in memory as a whole.
fn build(shape: Shape, size: i64) -> Result<Graph> {
    let refused = |error| Problem::limit(format!("cannot make the graph: {}", cause(&error)));
    let (reader, mut writer) = io::pipe().map_err(refused)?;
    let write = move || shape.write(size, &mut writer);
    let writing = thread::Builder::new().spawn(write).map_err(refused)?;
    let graph = Graph::read_from("the generated host", reader);
    match writing.join() {
        Ok(Err(error)) if error.kind() != io::ErrorKind::BrokenPipe => Err(refused(error)),
        _ => Ok(graph?),
    }
}
