//! `gp2-jit explore`: lists every result of a program, and says how else its runs can end.

mod folder;
mod run;
mod summary;

use std::mem;
use std::num::NonZero;
use std::path::{Path, PathBuf};

use gp2_jit::{Error, Exploration, Goal, Graph, Options, Program, Source};

use self::folder::Folder;
use self::run::Run;
use crate::input::{self, Reading};
use crate::output::form::Form;
use crate::output::{self, Destination};
use crate::problem::{Problem, Result, Status};
use crate::settings::{LimitFlags, writable_format};
use crate::signals::Diversion;
use crate::{human, progress, terminal, trace};

const EXAMPLES: &str = "\
Examples:
  gp2-jit explore prog.gp2 host.txt                        A summary, and the first results
  gp2-jit explore prog.gp2 host.txt --out-dir results      Write every result
  gp2-jit explore prog.gp2 host.txt --trace-of failure     List the steps of a run that fails
  gp2-jit explore prog.gp2 host.txt --trace-of 2 --trace trace.html
  gp2-jit explore prog.gp2 host.txt --json --timeout 10    For a script

Exit status: 0 every choice was followed, whatever came of it; 2 bad usage, program or host; 3 a
limit was reached, so that the findings are incomplete.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The GP 2 program
    #[arg(value_name = "PROG")]
    program: PathBuf,

    /// The graph to run it on; - is standard input
    #[arg(value_name = "HOST")]
    host: PathBuf,

    /// Let a plain node of a rule match only nodes that are not roots
    #[arg(short = 'm', long)]
    root_reflecting: bool,

    /// Of a set {r, s}, follow only the first rule that has a match, as `run` does
    #[arg(long)]
    ordered_sets: bool,

    /// Show no warnings about the program
    #[arg(long)]
    no_warnings: bool,

    /// Print this many results [default: 5, if they are small]
    #[arg(
        long,
        value_name = "N",
        conflicts_with = "json",
        help_heading = "Output"
    )]
    show: Option<usize>,

    /// Print one JSON object, which holds every result
    #[arg(long, help_heading = "Output")]
    json: bool,

    /// Write every result to this folder, as result-1.host and so on
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    out_dir: Option<PathBuf>,

    /// The format of those files
    #[arg(long, value_name = "FORMAT", value_parser = writable_format())]
    #[arg(requires = "out_dir", help_heading = "Output")]
    to: Option<Form>,

    /// Write a web page that steps through one of the shortest runs
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    trace: Option<PathBuf>,

    /// Where that run leads: failure, error, divergence or the number of a result [default: the
    /// first of these that there is]. Without --trace, its steps are printed
    #[arg(long, value_name = "END", value_parser = goal, help_heading = "Output")]
    trace_of: Option<Goal>,

    /// Overwrite a file even if it holds a program
    #[arg(long, help_heading = "Output")]
    force: bool,

    /// Stop at this many states
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_states: Option<NonZero<u64>>,

    #[command(flatten)]
    limits: LimitFlags,

    /// Use this many threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    #[arg(help_heading = "Limits")]
    threads: Option<u16>,

    #[command(flatten)]
    reading: Reading,
}

fn goal(text: &str) -> Result<Goal, &'static str> {
    match (text, text.parse::<NonZero<usize>>()) {
        ("failure" | "fail", _) => Ok(Goal::Failure),
        ("error", _) => Ok(Goal::Error),
        ("divergence", _) => Ok(Goal::Divergence),
        (_, Ok(number)) => Ok(Goal::Result(number.get() - 1)),
        _ => Err("expected failure, error, divergence, or the number of a result from 1 on"),
    }
}

impl Args {
    fn options(&self) -> Options {
        let options = Options::default()
            .root_reflecting(self.root_reflecting)
            .ordered_sets(self.ordered_sets)
            .diagnose(true)
            .trace(trace::MOST_STEPS);
        let options = self.limits.apply_to(options);
        let options = (self.threads.map(usize::from).into_iter()).fold(options, Options::threads);
        (self.max_states.map(NonZero::get).into_iter()).fold(options, Options::max_states)
    }

    /// The files that nothing may overwrite, and what they are.
    fn inputs(&self) -> Vec<(&Path, &'static str)> {
        let nodes = self.reading.nodes.as_deref();
        let mut inputs = vec![(&*self.program, "the program"), (&*self.host, "the host")];
        inputs.extend(nodes.map(|path| (path, "the table of nodes")));
        inputs
    }

    fn page(&self) -> Result<Option<Destination>> {
        let Some(path) = &self.trace else {
            return Ok(None);
        };
        let page = Destination::new(Some(path))?;
        if page.is_stdout() && self.json {
            return Err(Problem::usage(
                "--json and --trace cannot both write to standard output",
            ));
        }
        (self.inputs().iter()).try_for_each(|(input, role)| page.spare(input, role))?;
        page.sparing_programs(self.force).map(Some)
    }
}

pub(crate) fn main(args: &Args) -> Result<Status> {
    explore_and_tell(args).inspect_err(|problem| {
        if args.json {
            // The problem itself is what matters, if this cannot be written.
            let _ = summary::print_refusal(problem);
        }
    })
}

/// An error comes before anything is printed.
fn explore_and_tell(args: &Args) -> Result<Status> {
    input::one_dash_at_most(args.inputs().iter().map(|it| it.0))?;
    let source = input::program_source(&args.program, Some(&args.host))?;
    let program = Program::compile(&source)?;
    if !args.no_warnings {
        terminal::show_diagnostics(&[program.warnings(), &program.lint()].concat());
    }
    let host = args.reading.host(&args.host, args.limits.max_memory)?;
    let folder = args
        .out_dir
        .as_deref()
        .map(|path| Folder::new(path, args))
        .transpose()?;
    let page = args.page()?;

    let found = explore(&program, &host, args.options())?;
    let mut status = match found.stopped_by() {
        None => Status::Success,
        Some(Error::Cancelled) => Status::Interrupted,
        Some(_) => Status::Stopped,
    };
    // What cannot be written in one place is still worth writing in the others.
    let mut note = |written: Result<()>| {
        status = status.max(written.map_or_else(|problem| problem.report(), |()| status));
    };
    let is_summed_up = !args.json && !page.as_ref().is_some_and(Destination::is_stdout);
    if let Some(reason) = summary::reason(&found).filter(|_| !is_summed_up) {
        terminal::warn(&format!("the findings are incomplete: {reason}"));
    }
    let is_traced = page.is_some() || args.trace_of.is_some();
    let run = is_traced.then(|| Run::to(args.trace_of, &found));
    if args.json {
        let run = run.as_ref().and_then(|it| it.as_ref().ok());
        note(summary::print_json(&found, run));
    } else if is_summed_up {
        note(summary::print(&found, args.show, folder.is_some()));
    }
    if let Some(folder) = folder {
        note(folder.fill(&found));
    }
    if let Some(run) = run {
        note(run.and_then(|run| show_run(args, &run, (&program, &source), page)));
    }
    // The system takes the memory back sooner than we could.
    mem::forget((found, host));
    Ok(status)
}

fn explore(program: &Program, host: &Graph, options: Options) -> Result<Exploration> {
    let diversion = Diversion::new();
    let monitor = diversion.monitor();
    let describe = || {
        let progress = monitor.progress();
        let states = human::count(progress.states as usize, "state");
        format!("{states}, {}", human::count(progress.results, "result"))
    };
    Ok(progress::showing(describe, || {
        program.explore(host, &options.monitor(monitor))
    })?)
}

fn show_run(
    args: &Args,
    run: &Run,
    (program, source): (&Program, &Source),
    page: Option<Destination>,
) -> Result<()> {
    if run.trace.cut {
        let steps = human::count(run.trace.steps.len(), "step");
        terminal::warn(&format!("the trace is cut after {steps}; the run went on"));
    }
    match page {
        Some(page) => {
            let flags = trace::Flags::default();
            trace::Tracer::new(page, &flags)?.write((program, source), &run.trace, &run.outcome)?;
            if args.trace_of.is_none() {
                let title = run.title();
                terminal::say(format!(
                    "The trace shows {title}; --trace-of chooses another."
                ));
            }
            Ok(())
        }
        None if args.json => Ok(()),
        None => output::print(&run.text()),
    }
}
