//! `gp2-jit check`: validates programs, rules and hosts without running anything.

mod portable;

use std::path::{Path, PathBuf};

use clap::{ArgAction, CommandFactory};
use gp2_jit::editor::{self, FileKind};
use gp2_jit::{Diagnostic, Graph, Program, Source};
use serde_json::{Value, json};

use crate::input::{Beginning, Reading};
use crate::problem::{Problem, Result, Status};
use crate::{Cli, human, input, json, output, terminal};

const EXAMPLES: &str = "\
Examples:
  gp2-jit check prog.gp2 grid.host   Tell from each file what it holds
  gp2-jit check -p prog.gp2          Insist on a whole program, with a Main
  gp2-jit check -h grid.host         Insist on a host
  gp2-jit check --portable prog.gp2  Also warn of what York's compiler would take otherwise";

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

    /// Also warn of what York's compiler would refuse, or compute otherwise
    #[arg(long)]
    portable: bool,

    /// Print a JSON object for each file, which holds its errors and warnings
    #[arg(long)]
    json: bool,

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

/// A file without errors.
struct Valid {
    kind: FileKind,
    verdict: String,
    warnings: Vec<Diagnostic>,
    /// Warnings that point at no place in a text.
    remarks: Vec<String>,
    /// Those that the reader of a host has shown already.
    shown: Vec<Diagnostic>,
}

pub(crate) fn main(args: &Args) -> Result<Status> {
    if args.hosts.as_ref().is_some_and(Vec::is_empty) {
        Cli::command().get_matches_from(["gp2-jit", "check", "--help"]);
    }
    input::one_dash_at_most(args.files().map(|(path, _)| path))?;
    let tell = if args.json { tell_script } else { tell_reader };
    let verdicts = args.files().map(|(path, kind)| {
        tell(path, check(path, kind, args)).unwrap_or_else(|problem| problem.report())
    });
    Ok(verdicts.max().unwrap_or_default())
}

fn tell_reader(path: &Path, checked: Result<Valid>) -> Result<Status> {
    let (valid, name) = (checked?, path.display());
    terminal::show_diagnostics(&valid.warnings);
    (valid.remarks.iter()).for_each(|remark| terminal::warn(&format!("{name}: {remark}")));
    let warnings = match valid.warnings.len() + valid.remarks.len() {
        0 => String::new(),
        count => format!(" ({})", human::count(count, "warning")),
    };
    output::print_line(&format!("{name}: {}{warnings}", valid.verdict))?;
    Ok(Status::Success)
}

fn tell_script(path: &Path, checked: Result<Valid>) -> Result<Status> {
    let (errors, warnings): (_, Vec<Value>) = match &checked {
        Ok(valid) => {
            let placed = valid.shown.iter().chain(&valid.warnings);
            let remarks = valid.remarks.iter().map(|it| json::remark(it));
            let warnings = placed.map(json::diagnostic).chain(remarks);
            (Vec::new(), warnings.collect())
        }
        Err(problem) => (json::errors(problem), json::warnings(problem)),
    };
    let kind = checked.as_ref().ok().map(|valid| match valid.kind {
        FileKind::Host => "host",
        FileKind::Rule => "rules",
        _ => "program",
    });
    json::print(&json!({
        "file": path.to_string_lossy(),
        "passed": checked.is_ok(),
        "kind": kind,
        "errors": errors,
        "warnings": warnings,
    }))?;
    Ok(checked.map_or_else(|problem| problem.status(), |_| Status::Success))
}

fn check(path: &Path, kind: Option<FileKind>, args: &Args) -> Result<Valid> {
    match kind {
        Some(FileKind::Host) => Ok(valid_host(&args.reading.host(path, None)?, args)),
        Some(kind) => check_text(&input::program_source(path, None)?, kind, args),
        None if args.reading.from.is_some() || input::holds_host(path) => {
            check(path, Some(FileKind::Host), args)
        }
        None => check_unknown(path, args),
    }
}

/// A text too broken to show its kind is judged by its name, so that its errors still make sense.
fn check_unknown(path: &Path, args: &Args) -> Result<Valid> {
    let beginning = Beginning::read(path)?;
    if beginning.is_host() {
        return Ok(valid_host(&beginning.into_host(&args.reading)?, args));
    }
    let source = beginning.into_source()?;
    match editor::guess_kind(source.text()) {
        Some(kind) => check_text(&source, kind, args),
        None if source.text().trim().is_empty() => {
            Err(Problem::usage(format!("{} is empty", source.name())))
        }
        None if input::is_file(path) && path.extension() == Some("host".as_ref()) => {
            check(path, Some(FileKind::Host), args)
        }
        None => check_text(&source, FileKind::Program, args),
    }
}

fn check_text(source: &Source, kind: FileKind, args: &Args) -> Result<Valid> {
    let (program, verdict, lints) = if kind == FileKind::Rule {
        let program = Program::empty().define(source)?;
        let rules = program.declarations().into_iter().filter(|one| one.is_rule);
        let verdict = match rules.count() {
            0 => return Err(Problem::usage(format!("{} holds no rule", source.name()))),
            1 => "a valid rule".to_owned(),
            count => human::count(count, "valid rule"),
        };
        (program, verdict, Vec::new())
    } else {
        let program = Program::compile(source)?;
        let lints = program.lint();
        (program, "a valid program".to_owned(), lints)
    };
    let mut warnings = [program.warnings(), &lints].concat();
    if args.portable {
        warnings.extend(program.lint_portability());
    }
    Ok(Valid {
        kind,
        verdict,
        warnings,
        remarks: Vec::new(),
        shown: Vec::new(),
    })
}

fn valid_host(graph: &Graph, args: &Args) -> Valid {
    Valid {
        kind: FileKind::Host,
        verdict: format!("a valid host of {}", human::size_of(graph)),
        warnings: Vec::new(),
        remarks: match args.portable {
            true => portable::warnings(graph),
            false => Vec::new(),
        },
        shown: graph.warnings().to_vec(),
    }
}
