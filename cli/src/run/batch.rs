//! Runs one program on many hosts, on all cores, and sums each up in a line.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};
use std::{fs, process, thread};

use gp2_formats::Format;
use gp2_jit::{Options, Outcome, Program, RuleProfile};

use super::stats::{Stats, timed};
use super::summary::{Figures, Summary, Verdict};
use super::{Args, names, profile};
use crate::output::form::Form;
use crate::output::graph::GraphOutput;
use crate::output::{self, Destination};
use crate::problem::{Problem, Result, Status, cause};
use crate::{STACK_SIZE, input, progress, terminal};

pub(super) fn main(args: &Args) -> Result<Status> {
    let first_host = args.hosts.first().map(PathBuf::as_path);
    let source = input::program_source(&args.program, first_host)?;
    let program = args.compile(&source, &Program::empty())?;
    let results = args
        .out_dir
        .as_deref()
        .map(|folder| result_paths(args, folder, args.to))
        .transpose()?;
    let node_tables = node_tables(args)?;
    if results.is_none() && !args.json {
        terminal::warn("the results are not kept; give --out-dir DIR to keep them");
    }
    let workers = gp2_rt::memory::threads_for_cores().min(args.hosts.len());
    let options = args.options().share_memory(workers);
    super::prepare_in_background(&program, options.clone());
    let batch = Batch {
        args,
        program,
        options,
        results,
        node_tables,
        started: AtomicUsize::new(0),
        finished: AtomicUsize::new(0),
        totals: Mutex::default(),
    };
    let describe = || {
        format!(
            "{} of {} hosts done",
            batch.finished.load(Relaxed),
            args.hosts.len()
        )
    };
    progress::showing(describe, || batch.work_on(workers));
    Ok(batch.conclude())
}

/// The file for each host in the folder of `--nodes-out`.
fn node_tables(args: &Args) -> Result<Option<Vec<PathBuf>>> {
    let Some(folder) = &args.nodes_out else {
        return Ok(None);
    };
    let format = (args.to).filter(|&it| it == Form::Stored(Format::Tsv));
    let paths = result_paths(args, folder, format.or(Some(Form::Stored(Format::Csv))))?;
    let real = |folder: &PathBuf| fs::canonicalize(folder).ok();
    if args
        .out_dir
        .as_ref()
        .is_none_or(|it| real(it) == real(folder))
    {
        let message = "for many hosts, --out-dir and --nodes-out must name two folders";
        return Err(Problem::usage(message));
    }
    Ok(Some(paths))
}

/// Makes the folder, and chooses a file in it for each host.
fn result_paths(args: &Args, folder: &Path, format: Option<Form>) -> Result<Vec<PathBuf>> {
    fs::create_dir_all(folder).map_err(|error| {
        Problem::usage(format!(
            "cannot make the folder {}: {}",
            folder.display(),
            cause(&error)
        ))
    })?;
    let names = names::of_results(&args.hosts, format, args.reading.keep_attributes);
    let paths: Vec<_> = names.iter().map(|name| folder.join(name)).collect();
    let identify = |path: &PathBuf| input::identity(path).ok();
    let inputs: HashSet<_> = args
        .hosts
        .iter()
        .chain([&args.program])
        .chain(&args.reading.nodes)
        .filter_map(identify)
        .collect();
    if let Some(path) = paths
        .iter()
        .find(|path| identify(path).is_some_and(|file| inputs.contains(&file)))
    {
        let message = format!(
            "a result would overwrite {}, which is an input",
            path.display()
        );
        return Err(Problem::usage(message).with_hint("give --out-dir another folder"));
    }
    // One trial shows whether the folder can be written to.
    Destination::new(Some(&folder.join(".gp2-jit")))?;
    Ok(paths)
}

struct Batch<'a> {
    args: &'a Args,
    program: Program,
    options: Options,
    results: Option<Vec<PathBuf>>,
    node_tables: Option<Vec<PathBuf>>,
    started: AtomicUsize,
    finished: AtomicUsize,
    totals: Mutex<Totals>,
}

/// What the workers have found so far.
#[derive(Default)]
struct Totals {
    /// Summaries that wait for those of earlier hosts, by the host's place on the command line.
    waiting: BTreeMap<usize, Summary>,
    told: usize,
    output_lost: bool,
    status: Status,
    stats: Stats,
    profile: Vec<RuleProfile>,
}

impl Batch<'_> {
    fn work_on(&self, workers: usize) {
        thread::scope(|scope| {
            for _ in 1..workers {
                // A worker that cannot be started leaves its share to the others.
                let worker = thread::Builder::new().stack_size(STACK_SIZE);
                let _ = worker.spawn_scoped(scope, || self.work());
            }
            self.work();
        });
    }

    fn work(&self) {
        loop {
            let index = self.started.fetch_add(1, Relaxed);
            let Some(host) = self.args.hosts.get(index) else {
                return;
            };
            let result = self.results.as_ref().map(|results| results[index].clone());
            let mut figures = Figures::default();
            let verdict = self.run(index, &mut figures);
            let verdict = verdict.unwrap_or_else(Verdict::Error);
            self.finished.fetch_add(1, Relaxed);
            self.record(
                index,
                Summary {
                    host: host.clone(),
                    result,
                    verdict,
                    figures,
                },
            );
        }
    }

    fn output(&self, index: usize, path: &Path) -> Result<GraphOutput> {
        let Args {
            hosts,
            reading,
            force,
            to,
            ..
        } = self.args;
        let main = Destination::new(Some(path))?.sparing_programs(*force)?;
        let nodes = self.node_tables.as_ref().map(|paths| &*paths[index]);
        GraphOutput::new(main, *to)?.with_nodes(nodes, &hosts[index], reading, *force)
    }

    fn run(&self, index: usize, figures: &mut Figures) -> Result<Verdict> {
        let (host, Figures { stats, profile }) = (&self.args.hosts[index], figures);
        let output = self
            .results
            .as_ref()
            .map(|paths| self.output(index, &paths[index]));
        let output = output.transpose()?;
        let graph = timed(&mut stats.load, || self.args.read_host(host))?;
        let (outcome, report) = timed(&mut stats.run, || {
            self.program.run_with_report(graph, &self.options)
        });
        (stats.steps, *profile) = (report.steps, report.profile);
        stats
            .seeds
            .extend(report.seed.map(|seed| (seed, Some(host.to_owned()))));
        let outcome = outcome?;
        if let Some(output) = output {
            timed(&mut stats.write, || match &outcome {
                Outcome::Graph(graph) => output.write(graph),
                Outcome::Failed(failure) => (output.destinations())
                    .try_for_each(|it| it.write_text(&format!("{failure}\n"))),
            })?;
        }
        Ok(Verdict::from(&outcome))
    }

    /// Tells the summaries in the order of the hosts, each as soon as it can be.
    fn record(&self, index: usize, summary: Summary) {
        let totals = &mut *self.totals.lock().unwrap_or_else(PoisonError::into_inner);
        totals.waiting.insert(index, summary);
        while let Some(summary) = totals.waiting.remove(&totals.told) {
            totals.told += 1;
            totals.status = totals.status.max(summary.status());
            progress::hidden(|| self.tell(&summary, totals));
            totals.stats.add(&summary.figures.stats);
            profile::add(&mut totals.profile, summary.figures.profile);
        }
    }

    fn tell(&self, summary: &Summary, totals: &mut Totals) {
        if let Verdict::Error(problem) = &summary.verdict {
            problem.report();
        }
        let print = || match self.args.json {
            true => output::print_data(&(summary.json() + "\n")),
            false => output::print_line(&summary.line()),
        };
        if !totals.output_lost
            && let Err(problem) = print()
        {
            totals.output_lost = true;
            totals.status = totals.status.max(problem.report());
            // Result files are still worth finishing. Without them nothing is left to do.
            if self.results.is_none() {
                process::exit(totals.status as i32);
            }
        }
    }

    fn conclude(self) -> Status {
        let totals = self
            .totals
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        if self.args.profile {
            terminal::write(&profile::table(&totals.profile));
        }
        if self.args.stats {
            terminal::write(&totals.stats.table(&self.program));
        }
        totals.status
    }
}
