//! `gp2-jit fmt`: rewrites programs in the one style.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use gp2_jit::Source;

use crate::output::form::WriteError;
use crate::output::{self, Destination};
use crate::problem::{Problem, Result, Status};
use crate::{input, terminal};

const EXAMPLES: &str = "\
Examples:
  gp2-jit fmt prog.gp2          Rewrite the file
  gp2-jit fmt --check *.gp2     List the files that would change
  gp2-jit fmt - < prog.gp2      Print the program in the style

A file with errors is left alone. Exit status: 0 done, 1 --check found a file that would change,
2 a file has errors.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, arg_required_else_help = true)]
pub(crate) struct Args {
    /// Programs or rules; what comes from -, a pipe or /dev/stdin is printed
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// Change nothing, and list the files that would change
    #[arg(long)]
    check: bool,
}

pub(crate) fn main(args: &Args) -> Result<Status> {
    input::one_dash_at_most(args.files.iter().map(PathBuf::as_path))?;
    let statuses = (args.files.iter())
        .map(|path| format(path, args.check).unwrap_or_else(|problem| problem.report()));
    Ok(statuses.max().unwrap_or_default())
}

fn format(path: &Path, check: bool) -> Result<Status> {
    let source =
        input::program_source(path, None).map_err(|problem| match input::holds_host(path) {
            true => problem.with_hint("fmt is for programs; `gp2-jit convert` rewrites a graph"),
            false => problem,
        })?;
    terminal::show_diagnostics(source.warnings());
    let formatted = source.formatted().map_err(|error| {
        Problem::from(error).with_hint(format!("{} has errors, so it is left alone", source.name()))
    })?;
    let changes = formatted != source.text();
    if check && changes {
        output::print_line(&format!("{} is not formatted", source.name()))?;
        return Ok(Status::Failed);
    }
    if !check && !input::is_file(path) {
        output::print_data(&formatted)?;
    } else if changes {
        let bytes = encoded_as_before(&formatted, path, &source)?;
        let destination = Destination::new(Some(path))?.made_from(path);
        destination.write(|out| out.write_all(&bytes).map_err(WriteError::Io))?;
    }
    Ok(Status::Success)
}

/// A text in the encoding of the file at `path`, which must be certain and still hold `source`.
fn encoded_as_before(text: &str, path: &Path, source: &Source) -> Result<Vec<u8>> {
    type Encode = fn(&str) -> Vec<u8>;
    let encodings: [Encode; 3] = [
        |text| text.into(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let old = fs::read(path).map_err(|error| Problem::unreadable(path, error))?;
    for byte_order_mark in ["", "\u{feff}"] {
        for encode in encodings {
            if old == encode(&[byte_order_mark, source.text()].concat()) {
                return Ok(encode(&[byte_order_mark, text].concat()));
            }
        }
    }
    let message = format!(
        "{} is left alone, as its encoding is unclear",
        source.name()
    );
    Err(Problem::usage(message).with_hint("save it as UTF-8"))
}
