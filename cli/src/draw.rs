//! `gp2-jit draw`: pictures of a program's rules, or of a host.

use std::path::{Path, PathBuf};

pub(crate) use crate::output::form::picture_of as graph;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use gp2_draw::Picture;
use gp2_jit::{Program, RulePicture};

use crate::input::{self, Reading};
use crate::output::Destination;
use crate::output::form::{self, Form};
use crate::problem::{Problem, Result, Status};

const EXAMPLES: &str = "\
Examples:
  gp2-jit draw prog.gp2 -o rules.svg          Every rule of a program
  gp2-jit draw prog.gp2 --rule up -o up.tikz  One rule, to \\input in LaTeX
  gp2-jit draw graph.host -o graph.svg        A host";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A program, a file of rules, or a host; - reads a program from standard input
    file: PathBuf,

    /// Draw only this rule (may be repeated)
    #[arg(long, value_name = "NAME")]
    rule: Vec<String>,

    /// Write here instead of to standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// The format of OUT, whatever its extension [default on standard output: svg]
    #[arg(long, value_name = "FORMAT", value_parser = picture_format())]
    to: Option<Form>,

    /// Overwrite OUT even if it holds a program
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    reading: Reading,
}

fn picture_format() -> impl TypedValueParser<Value = Form> {
    PossibleValuesParser::new(["svg", "tikz"])
        .try_map(|name| clap::ValueEnum::from_str(&name, false))
}

pub(crate) fn main(args: &Args) -> Result<Status> {
    let destination = Destination::new(args.output.as_deref())?;
    destination.spare(&args.file, "the file that is to be drawn")?;
    let destination = destination.sparing_programs(args.force)?;
    let format = match args.to {
        Some(format) => format,
        None if destination.is_stdout() => Form::Svg,
        None => format_of(destination.path())?,
    };
    if args.rule.is_empty() && (args.reading.from.is_some() || input::holds_host(&args.file)) {
        destination.write_graph(&args.reading.host(&args.file, None)?, format)?;
    } else {
        let picture = Picture::of_rules(&rules(args)?);
        destination.write_text(&form::picture_text(&picture, format))?;
    }
    Ok(Status::Success)
}

pub(crate) fn rule(rule: &RulePicture) -> Picture {
    Picture::of_rule(rule)
}

fn format_of(path: &Path) -> Result<Form> {
    let format = Form::of(path);
    if format.is_picture() {
        return Ok(format);
    }
    let message = format!(
        "{} is not the name of an SVG or a TikZ file",
        path.display()
    );
    Err(Problem::usage(message).with_hint(
        "end it with .svg or .tikz; `rsvg-convert` or Inkscape turns an SVG into PNG or PDF",
    ))
}

/// The rules that were asked for, or else all. The file needs no `Main`.
fn rules(args: &Args) -> Result<Vec<RulePicture>> {
    let source = input::program_source(&args.file, None)?;
    let program = Program::empty().define(&source)?;
    let mut names = args.rule.clone();
    if names.is_empty() {
        let rules = program.declarations().into_iter().filter(|it| it.is_rule);
        names = rules.map(|rule| rule.name).collect();
    }
    if names.is_empty() {
        return Err(Problem::usage(format!("{} holds no rule", source.name())));
    }
    names
        .iter()
        .map(|name| Ok(program.rule_picture(name)?))
        .collect()
}
