//! `gp2-jit check`: validates programs, rules and hosts without running anything.

use std::path::{Path, PathBuf};

use clap::{ArgAction, CommandFactory};
use gp2_jit::editor::{self, FileKind};
use gp2_jit::{Graph, Program, Source};

use crate::input::{Beginning, Reading};
use crate::problem::{Problem, Result, Status};
use crate::{Cli, human, input, output, terminal};

const EXAMPLES: &str = "\
Examples:
  gp2-jit check prog.gp2 grid.host  Tell from each file what it holds
  gp2-jit check -p prog.gp2         Insist on a whole program, with a Main
  gp2-jit check -h grid.host        Insist on a host";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, disable_help_flag = true, arg_required_else_help = true)]
pub(crate) struct Args {
    /// Programs, rules or hosts; - is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Check these as programs
    #[arg(short = 'p', value_name = "FILE", num_args = 1..)]
    programs: Vec<PathBuf>,

    /// Check these as rules, which need no Main
    #[arg(short = 'r', value_name = "FILE", num_args = 1..)]
    rules: Vec<PathBuf>,

    /// Check these as hosts; with no file, print help
    #[arg(short = 'h', value_name = "FILE", num_args = 0..)]
    hosts: Option<Vec<PathBuf>>,

    #[command(flatten)]
    reading: Reading,

    /// Print help
    #[arg(long, action = ArgAction::Help)]
    help: (),
}

impl Args {
    /// Each file, with the kind that it was said to be.
    fn files(&self) -> impl Iterator<Item = (&Path, Option<FileKind>)> {
        let groups = [
            (self.files.as_slice(), None),
            (&self.programs, Some(FileKind::Program)),
            (&self.rules, Some(FileKind::Rule)),
            (
                self.hosts.as_deref().unwrap_or_default(),
                Some(FileKind::Host),
            ),
        ];
        (groups.into_iter()).flat_map(|(paths, kind)| paths.iter().map(move |path| (&**path, kind)))
    }
}

pub(crate) fn main(args: &Args) -> Result<Status> {
    if args.hosts.as_ref().is_some_and(Vec::is_empty) {
        Cli::command().get_matches_from(["gp2-jit", "check", "--help"]);
    }
    input::one_dash_at_most(args.files().map(|(path, _)| path))?;
    let verdicts = args.files().map(|(path, kind)| {
        let printed = check(path, kind, &args.reading)
            .and_then(|verdict| output::print_line(&format!("{}: {verdict}", path.display())));
        printed.map_or_else(|problem| problem.report(), |()| Status::Success)
    });
    Ok(verdicts.max().unwrap_or_default())
}

fn check(path: &Path, kind: Option<FileKind>, reading: &Reading) -> Result<String> {
    match kind {
        Some(FileKind::Host) => Ok(valid_host(&reading.host(path, None)?)),
        Some(kind) => check_text(&input::program_source(path, None)?, kind),
        None if reading.from.is_some() || input::holds_host(path) => {
            check(path, Some(FileKind::Host), reading)
        }
        None => check_unknown(path, reading),
    }
}

/// A text too broken to show its kind is judged by its name, so that its errors still make sense.
fn check_unknown(path: &Path, reading: &Reading) -> Result<String> {
    let beginning = Beginning::read(path)?;
    if beginning.is_host() {
        return Ok(valid_host(&beginning.into_host(reading)?));
    }
    let source = beginning.into_source()?;
    match editor::guess_kind(source.text()) {
        Some(kind) => check_text(&source, kind),
        None if source.text().trim().is_empty() => {
            Err(Problem::usage(format!("{} is empty", source.name())))
        }
        None if input::is_file(path) && path.extension() == Some("host".as_ref()) => {
            check(path, Some(FileKind::Host), reading)
        }
        None => check_text(&source, FileKind::Program),
    }
}

fn check_text(source: &Source, kind: FileKind) -> Result<String> {
    let (verdict, warnings) = if kind == FileKind::Rule {
        let program = Program::empty().define(source)?;
        let rules = program.declarations().into_iter().filter(|one| one.is_rule);
        let verdict = match rules.count() {
            0 => return Err(Problem::usage(format!("{} holds no rule", source.name()))),
            1 => "a valid rule".to_owned(),
            count => human::count(count, "valid rule"),
        };
        (verdict, program.warnings().to_vec())
    } else {
        let program = Program::compile(source)?;
        let warnings = [program.warnings(), &program.lint()].concat();
        ("a valid program".to_owned(), warnings)
    };
    terminal::show_diagnostics(&warnings);
    Ok(match warnings.len() {
        0 => verdict,
        count => format!("{verdict} ({})", human::count(count, "warning")),
    })
}

fn valid_host(graph: &Graph) -> String {
    format!("a valid host of {}", human::size_of(graph))
}
