//! `gp2-jit run`: its arguments, and the choice between one run, a batch and watching.

mod batch;
mod job;
mod names;
mod profile;
mod stats;
mod summary;
mod watch;

use std::path::{Path, PathBuf};
use std::{mem, thread};

use gp2_jit::{Graph, Options, Program, Source};

use self::job::Job;
use self::stats::Stats;
use crate::input::Reading;
use crate::output::form::Form;
use crate::problem::{Problem, Result, Status};
use crate::settings::{Settings, writable_format};
use crate::{STACK_SIZE, input, terminal, trace};

const EXAMPLES: &str = "\
Examples:
  gp2-jit run prog.gp2 host.txt                     Print the result
  gp2-jit run prog.gp2 roads.csv -o result.svg      Read an edge list, draw the result
  gp2-jit run prog.gp2 host.txt --watch             Run again at every save
  gp2-jit run prog.gp2 host.txt --trace trace.html  Step through the run in a browser
  gp2-jit run prog.gp2 hosts/* --out-dir results    Run many hosts on all cores
  gp2-jit generate grid 1000000 | gp2-jit run prog.gp2 - --stats -o /dev/null

The flags -f, -g, -n, -q and -d of York's compiler are accepted and do nothing.

Exit status: 0 a graph, 1 the program failed, 2 bad usage, program or host, 3 a run-time error or
a limit. With several hosts, the greatest of theirs.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The GP 2 program
    #[arg(value_name = "PROG")]
    program: PathBuf,

    /// The graphs to run it on; - is standard input
    #[arg(value_name = "HOST", required = true)]
    hosts: Vec<PathBuf>,

    /// Write the result here instead of to standard output
    #[arg(short, long, value_name = "FILE", conflicts_with_all = ["out_dir", "json"])]
    output: Option<PathBuf>,

    /// Also write a table of the nodes, as CSV or TSV; with --out-dir, a folder for those
    #[arg(long, value_name = "FILE")]
    nodes_out: Option<PathBuf>,

    /// Overwrite a file even if it holds a program
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    reading: Reading,

    /// The format of the results, whatever their extension
    #[arg(long, value_name = "FORMAT", value_parser = writable_format())]
    to: Option<Form>,

    /// Run again whenever the program or the host is saved
    #[arg(long, conflicts_with_all = ["out_dir", "json"])]
    watch: bool,

    #[command(flatten)]
    settings: Settings,

    /// Write each result to this folder, under the name of its host
    #[arg(long, value_name = "DIR", help_heading = "Many hosts")]
    out_dir: Option<PathBuf>,

    /// Write each line of summary as a JSON object
    #[arg(long, help_heading = "Many hosts")]
    json: bool,

    /// Tell the time of each phase, the peak memory and the seed, on standard error
    #[arg(long, help_heading = "Looking inside")]
    stats: bool,

    /// Tell each rule's calls, applications, candidates, label work and time, on standard error
    #[arg(long, help_heading = "Looking inside")]
    profile: bool,

    /// Write the steps of the run: a web page (.html), JSON Lines (.jsonl) or a figure (.svg, .tikz)
    #[arg(long, value_name = "FILE", help_heading = "Tracing")]
    #[arg(conflicts_with_all = ["out_dir", "json"])]
    trace: Option<PathBuf>,

    #[command(flatten)]
    tracing: trace::Flags,

    /// Tuning flags of York's compiler, which have nothing to tune here
    #[arg(short = 'f', short_aliases = ['g', 'n', 'q', 'd'], hide = true)]
    _york: bool,
}

impl Args {
    fn options(&self) -> Options {
        self.settings.options().profile(self.profile)
    }

    /// Compiles a program, keeping what it can of the code of an `earlier` one, and warns of
    /// what is doubtful before a run can hang on it.
    fn compile(&self, source: &Source, earlier: &Program) -> Result<Program> {
        let program = earlier.recompile(source)?;
        terminal::show_diagnostics(&self.settings.warnings(&program));
        Ok(program)
    }

    fn read_host(&self, path: &Path) -> Result<Graph> {
        self.reading.host(path, self.settings.limits.max_memory)
    }

    /// The host, unless this is a batch.
    fn only_host(&self) -> Result<Option<&Path>> {
        let flag = match self.hosts.as_slice() {
            [host] if self.out_dir.is_none() && !self.json => return Ok(Some(host)),
            _ if self.output.is_some() => "-o",
            _ if self.trace.is_some() => "--trace",
            _ if self.watch => "--watch",
            _ => return Ok(None),
        };
        let message = format!("{flag} is for one host, but {} are given", self.hosts.len());
        Err(Problem::usage(message).with_hint("the results of several hosts go to --out-dir DIR"))
    }
}

pub(crate) fn main(args: &Args) -> Result<Status> {
    input::one_dash_at_most(
        args.hosts
            .iter()
            .chain([&args.program])
            .map(PathBuf::as_path),
    )?;
    match args.only_host()? {
        Some(host) if args.watch => watch::main(args, host),
        Some(host) => once(args, host),
        None => batch::main(args),
    }
}

fn once(args: &Args, host: &Path) -> Result<Status> {
    let source = input::program_source(&args.program, Some(host))?;
    let program = args.compile(&source, &Program::empty())?;
    // Any trace has the same code.
    let options = (args.trace.iter()).fold(args.options(), |options, _| options.trace(0));
    prepare_in_background(&program, options);
    let job = Job::new(args, host)?;
    let mut stats = Stats::default();
    let graph = stats::timed(&mut stats.load, || job.read_host(host))?;
    let ending = job.run(&program, &source, graph, None, stats);
    let status = ending.status;
    // The system takes the memory back sooner than we could.
    mem::forget((ending, program));
    Ok(status)
}

/// Compiles while the host loads. Nobody waits for this: a run compiles what it misses, and meets
/// the same errors.
fn prepare_in_background(program: &Program, options: Options) {
    let program = program.clone();
    let _ = thread::Builder::new()
        .stack_size(STACK_SIZE)
        .spawn(move || program.prepare(&options));
}
