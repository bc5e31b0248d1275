//! `gp2-jit growth`: runs a program on ever larger hosts, and fits a power to its work.

mod doubts;
mod summary;

use std::path::PathBuf;
use std::time::Duration;

use gp2_draw::Plot;
use gp2_jit::{Error, Growth, Limit, Measurement, Options, Program};

use crate::generate::{Recipe, Shape, Variation};
use crate::output::form::Form;
use crate::output::{self, Destination};
use crate::problem::{Problem, Result, Status};
use crate::settings::{LimitFlags, Matching};
use crate::signals::Diversion;
use crate::{input, json, progress, terminal};

const TIME: Duration = Duration::from_secs(10);
const SMALLEST: u32 = 4;
/// A size is left out if its host would have more edges, unless the user has asked for it.
const MOST_EDGES: f64 = 5e6;

const EXAMPLES: &str = "\
Examples:
  gp2-jit growth prog.gp2 --shape grid
  gp2-jit growth prog.gp2 --shape list,tree,star --plot times.svg
  gp2-jit growth prog.gp2 --shape dag --sizes 10000,20000,30000,40000 --plot times.tex
  gp2-jit growth prog.gp2 --shape random --degree 3 --timeout 60 --json

Each shape gets the time of --timeout, which is 10 seconds by default. The figures are those of
gp2-jit, and prove nothing about another compiler.

Exit status: 0 two or more hosts of each shape were measured; 2 bad usage or program; 3 a run-time
error, or too little time.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The GP 2 program
    #[arg(value_name = "PROG")]
    program: PathBuf,

    /// The shape of the hosts, as for `generate`, or several with commas between
    #[arg(long, value_name = "SHAPE", required = true, value_delimiter = ',')]
    shape: Vec<Shape>,

    /// The sizes to try [default: 4, 8, 16 and so on]
    #[arg(long, value_name = "N", value_delimiter = ',')]
    sizes: Vec<u32>,

    /// Stop doubling the size beyond this
    #[arg(long, value_name = "N", default_value_t = 1 << 20, conflicts_with = "sizes")]
    max_nodes: u32,

    #[command(flatten)]
    variation: Variation,

    #[command(flatten)]
    matching: Matching,

    /// Take each match, and each rule of a set, at random
    #[arg(long)]
    random_matches: bool,

    /// Show no warnings about the program
    #[arg(long)]
    no_warnings: bool,

    /// Print one JSON object for each shape
    #[arg(long, help_heading = "Output")]
    json: bool,

    /// Write a plot: SVG to a .svg file, or pgfplots to a .tex or .tikz file
    #[arg(
        long,
        short = 'o',
        alias = "output",
        value_name = "FILE",
        help_heading = "Output"
    )]
    plot: Option<PathBuf>,

    /// What it shows
    #[arg(long, value_name = "FIGURE", default_value = "seconds")]
    #[arg(requires = "plot", help_heading = "Output")]
    plot_of: Figure,

    /// Give it logarithmic axes
    #[arg(long, requires = "plot", help_heading = "Output")]
    log: bool,

    /// Overwrite a file even if it holds a program
    #[arg(long, help_heading = "Output")]
    force: bool,

    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Figure {
    Seconds,
    Applications,
    Candidates,
}

impl Args {
    fn options(&self) -> Options {
        let options = (self.matching.options().timeout(TIME))
            .random_matches(self.random_matches)
            .seed(self.variation.seed);
        self.limits.apply_to(options)
    }

    fn sizes(&self, recipe: &Recipe) -> Vec<usize> {
        let mut sizes = Vec::from_iter(self.sizes.iter().map(|&size| size as usize));
        if sizes.is_empty() {
            let doubling = std::iter::successors(Some(SMALLEST), |size| size.checked_mul(2));
            let allowed = doubling.take_while(|&size| size <= self.max_nodes);
            sizes.extend(allowed.map(|size| size as usize));
            sizes.retain(|&size| recipe.edges(size) <= MOST_EDGES.max(4.0 * size as f64));
        }
        sizes.sort_unstable();
        sizes.dedup();
        sizes
    }

    fn plot_file(&self) -> Result<Option<Destination>> {
        let Some(path) = &self.plot else {
            return Ok(None);
        };
        if !Form::of(path).is_picture() {
            let message = format!("the name {} shows no kind of plot", path.display());
            return Err(Problem::usage(message)
                .with_hint("end it in .svg, or in .tex or .tikz for pgfplots"));
        }
        let file = Destination::new(Some(path))?;
        file.spare(&self.program, "the program")?;
        file.sparing_programs(self.force).map(Some)
    }
}

pub(crate) fn main(args: &Args) -> Result<Status> {
    let program = Program::compile(&input::program_source(&args.program, None)?)?;
    if !args.no_warnings {
        terminal::show_diagnostics(&[program.warnings(), &program.lint()].concat());
    }
    let recipes = args.shape.iter().map(|&it| args.variation.recipe(it));
    let recipes = recipes.collect::<Result<Vec<_>, _>>()?;
    if recipes.iter().any(|recipe| args.sizes(recipe).len() < 2) {
        return Err(Problem::usage(
            "it takes at least two sizes to measure growth",
        ));
    }
    let file = args.plot_file()?;

    let (mut status, mut all) = (Status::Success, Vec::new());
    for (shape, recipe) in args.shape.iter().map(|it| it.name()).zip(&recipes) {
        let growth = measure(&program, args, recipe)?;
        match args.json {
            true => json::print(&summary::json(&shape, &growth))?,
            false if all.is_empty() => output::print(&summary::text(&shape, &growth))?,
            false => output::print(&format!("\n{}", summary::text(&shape, &growth)))?,
        }
        doubts::about(&shape, &args.sizes(recipe), &growth).for_each(|it| terminal::warn(&it));
        status = status.max(conclude(&shape, &growth));
        all.push((shape, growth));
        if status == Status::Interrupted {
            break;
        }
    }
    if let Some(file) = file {
        let plot = plot(&all, args.plot_of).logarithmic(args.log);
        file.write_text(&match Form::of(file.path()) {
            Form::Tikz => plot.to_pgfplots(),
            _ => plot.to_svg(),
        })?;
    }
    Ok(status)
}

fn measure(program: &Program, args: &Args, recipe: &Recipe) -> Result<Growth> {
    let diversion = Diversion::new();
    let options = args.options().monitor(diversion.monitor());
    let host = |size| recipe.build(size as i64);
    let work = || program.growth(args.sizes(recipe), host, &options);
    Ok(progress::of_run(diversion.monitor(), work)?)
}

/// Tells what has cut the measurements short.
fn conclude(shape: &str, growth: &Growth) -> Status {
    let is_enough = growth.measurements.len() >= 2;
    match &growth.stopped_by {
        Some(Error::Cancelled) => return Status::Interrupted,
        Some(Error::Arithmetic { diagnostic, .. }) => {
            terminal::show_error(std::slice::from_ref(diagnostic))
        }
        Some(Error::Limit { limit, .. }) if !is_enough => {
            terminal::error(&format!("{limit} before two {shape} hosts are measured"));
            if let Limit::Time(_) = limit {
                terminal::hint("give more time with --timeout, or smaller hosts with --sizes");
                terminal::hint("`gp2-jit test` tells whether the program can run for ever");
            }
        }
        _ => return Status::Success,
    }
    Status::Stopped
}

fn plot(all: &[(String, Growth)], figure: Figure) -> Plot {
    let (title, value): (_, fn(&Measurement) -> f64) = match figure {
        Figure::Seconds => ("Execution time (ms)", |it| it.time.as_nanos() as f64 / 1e6),
        Figure::Applications => ("Rule applications", |it| it.applications as f64),
        Figure::Candidates => ("Candidates tried", |it| it.candidates as f64),
    };
    let is_by_nodes = all.iter().all(|(_, growth)| growth.is_by_nodes());
    let (across, size): (_, fn(&Measurement) -> usize) = match is_by_nodes {
        true => ("Number of nodes", |it| it.nodes),
        false => ("Size", |it| it.size),
    };
    (all.iter()).fold(Plot::new(across, title), |plot, (shape, growth)| {
        let points = growth.measurements.iter();
        plot.line(shape, points.map(|it| (size(it) as f64, value(it))))
    })
}
