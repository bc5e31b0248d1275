//! `gp2-jit generate`: writes hosts for benchmarks and experiments.

mod all;
mod random;
mod recipe;
mod shapes;
mod text;

use std::path::PathBuf;

use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

pub use self::recipe::generated_host;
pub(crate) use self::recipe::{Recipe, Variation};
pub(crate) use self::shapes::Shape;
use crate::family::Structure;
use crate::output::form::{Form, WriteError};
use crate::output::{self, Destination};
use crate::problem::{Problem, Result, Status};
use crate::settings::writable_format;

const EXAMPLES: &str = "\
Examples:
  gp2-jit generate grid 1000000 -o grid.host
  gp2-jit generate tree 15 -o tree.svg
  gp2-jit generate list 100 | gp2-jit run prog.gp2 -
  gp2-jit generate random 50 --density 0.1 --edge-labels 1..9 --seed 7
  gp2-jit generate all 4 --connected --out-dir hosts";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// What kind of graph
    #[arg(value_name = "SHAPE", value_parser = wish())]
    wish: Wish,

    /// How many nodes, or the label of a `number`
    #[arg(value_name = "N", allow_negative_numbers = true)]
    size: i64,

    /// Write here instead of to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Write the graphs of `all` to this folder
    #[arg(long, value_name = "DIR", conflicts_with = "output")]
    out_dir: Option<PathBuf>,

    /// Overwrite a file even if it holds a program
    #[arg(long)]
    force: bool,

    /// The format to write, whatever the extension of FILE
    #[arg(long, value_name = "FORMAT", value_parser = writable_format())]
    to: Option<Form>,

    #[command(flatten)]
    variation: Variation,

    #[command(flatten)]
    structure: Structure,
}

#[derive(Clone, Copy)]
enum Wish {
    One(Shape),
    All,
}

fn wish() -> impl TypedValueParser<Value = Wish> {
    let shapes = Shape::value_variants().iter();
    let all = PossibleValue::new("all").help("Every graph once, up to isomorphism, each in a file");
    PossibleValuesParser::new(shapes.filter_map(Shape::to_possible_value).chain([all]))
        .map(|name| Shape::from_str(&name, false).map_or(Wish::All, Wish::One))
}

pub(crate) fn main(args: &Args) -> Result<Status> {
    let size = args.size;
    if !matches!(args.wish, Wish::One(Shape::Number)) && u32::try_from(size).is_err() {
        let most = u32::MAX;
        return Err(Problem::usage(format!(
            "N must be from 0 to {most}, but it is {size}"
        )));
    }
    match args.wish {
        Wish::One(shape) => write_one(args, shape)?,
        Wish::All => write_all(args)?,
    }
    Ok(Status::Success)
}

fn write_one(args: &Args, shape: Shape) -> Result<()> {
    if args.out_dir.is_some() || args.structure != Structure::default() {
        return Err(Problem::usage(
            "--out-dir, --acyclic, --connected, --tree, --loops and --parallel-edges are only for `generate all`",
        ));
    }
    let recipe = args.variation.recipe(shape)?;
    let destination = Destination::new(args.output.as_deref())?.sparing_programs(args.force)?;
    match destination.format(args.to)? {
        Form::GP2 => destination.write(|out| recipe.write(args.size, out).map_err(WriteError::Io)),
        format => destination.write_graph(&recipe.build(args.size)?, format),
    }
}

fn write_all(args: &Args) -> Result<()> {
    let Some(folder) = &args.out_dir else {
        let message = "`generate all` writes a file for each graph, and needs a folder for them";
        return Err(Problem::usage(message).with_hint("add --out-dir DIR"));
    };
    if args.variation.density().is_some() {
        return Err(Problem::usage(
            "`generate all` writes graphs of every density",
        ));
    }
    let family = args.structure.family(&args.variation.labelling);
    let format = output::writable(args.to.unwrap_or(Form::GP2))?;
    all::write(&family, args.size as usize, (folder, format), args.force)
}
