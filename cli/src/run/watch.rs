//! `run --watch`: runs again whenever the program or the host is saved.
//!
//! The files are polled by name. That costs next to nothing, and unlike the system's change
//! notices it sees through renames, symbolic links, replaced folders and network mounts.

use std::panic::resume_unwind;
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use gp2_jit::{Graph, Monitor, Program, Source};

use super::Args;
use super::job::{Ending, Job};
use super::stats::{Stats, timed};
use crate::problem::{Problem, Result, Status, cause};
use crate::{human, input, system, terminal};

const POLL_EVERY: Duration = Duration::from_millis(20);

pub(super) fn main(args: &Args, host: &Path) -> Result<Status> {
    let files = Files([
        Some(args.program.clone()),
        Some(host.to_owned()),
        args.reading.nodes.clone(),
    ]);
    let mut stamps = files.stamps();
    let mut watch = Watch::new(args, host)?;
    loop {
        let abandon = Monitor::default();
        let next_save = files.cancel_on_change(stamps, &abandon)?;
        let start = Instant::now();
        let ending = watch
            .run(&abandon)
            .unwrap_or_else(|problem| Ending::after(&problem));
        if ending.pipe_closed {
            return Ok(ending.status);
        }
        tell(ending, start.elapsed());
        let saved = next_save
            .join()
            .unwrap_or_else(|panic| resume_unwind(panic));
        for (position, path) in files.0.iter().enumerate() {
            if let Some(path) = path
                .as_ref()
                .filter(|_| saved[position] != stamps[position])
            {
                watch.forget(path);
            }
        }
        stamps = saved;
    }
}

fn tell(ending: Ending, time: Duration) {
    let time = human::duration(time);
    terminal::say(match (ending.status, ending.graph) {
        (Status::Interrupted, _) => format!("[watch] abandoned after {time}"),
        (Status::Success, Some(graph)) => {
            format!(
                "[watch] {} in {time}; waiting for a save",
                human::size_of(&graph)
            )
        }
        (Status::Failed, _) => format!("[watch] failed in {time}; waiting for a save"),
        _ => "[watch] waiting for a save".to_owned(),
    });
}

/// What is kept from one run to the next. `None` stands for a file that must be read again.
struct Watch<'a> {
    args: &'a Args,
    host: &'a Path,
    job: Job<'a>,
    source: Option<Source>,
    graph: Option<Result<Graph>>,
    /// The last program that compiled, whose native code the next one may share.
    program: Program,
}

impl<'a> Watch<'a> {
    /// Refuses a wrong command line, which no save would mend.
    fn new(args: &'a Args, host: &'a Path) -> Result<Self> {
        let source = input::program_source(&args.program, Some(host))?;
        if host.is_dir() || !input::is_dash(host) && !host.exists() {
            args.read_host(host)?;
        }
        Ok(Self {
            args,
            host,
            job: Job::new(args, host)?,
            source: Some(source),
            graph: None,
            program: Program::empty(),
        })
    }

    fn forget(&mut self, changed: &Path) {
        terminal::say(format!("[watch] {} changed", changed.display()));
        match changed == self.args.program {
            true => self.source = None,
            false => self.graph = None,
        }
    }

    fn run(&mut self, abandon: &Monitor) -> Result<Ending> {
        let source = match &mut self.source {
            Some(source) => source,
            unread => unread.insert(input::program_source(&self.args.program, Some(self.host))?),
        };
        self.program = self.args.compile(source, &self.program)?;
        super::prepare_in_background(&self.program, self.args.options());
        let mut stats = Stats::default();
        let read = || timed(&mut stats.load, || self.args.read_host(self.host));
        let graph = match self.graph.get_or_insert_with(read) {
            Ok(graph) => graph.try_clone()?,
            Err(problem) => return Ok(Ending::after(problem)),
        };
        Ok(self
            .job
            .run(&self.program, source, graph, Some(abandon), stats))
    }
}

/// The program, the host, and its table of nodes if it has one.
#[derive(Clone)]
struct Files([Option<PathBuf>; 3]);

/// What a save changes. A file that is missing, or is a pipe, has none.
type Stamps = [Option<system::Stamp>; 3];

impl Files {
    fn stamps(&self) -> Stamps {
        self.0.each_ref().map(|path| {
            let path = path.as_ref()?;
            let file = path
                .metadata()
                .ok()
                .filter(|file| file.is_file() && !input::is_dash(path))?;
            Some(system::stamp(&file))
        })
    }

    /// Starts a thread that cancels the run at the first sign of a save, and ends with the new
    /// stamps when the save is over.
    fn cancel_on_change(&self, old: Stamps, run: &Monitor) -> Result<JoinHandle<Stamps>> {
        let (files, run) = (self.clone(), run.clone());
        let watch = move || {
            let mut seen = old;
            loop {
                thread::sleep(POLL_EVERY);
                match files.stamps() {
                    now if now != seen => {
                        run.cancel();
                        seen = now;
                    }
                    _ if run.is_cancelled() => return seen,
                    _ => {}
                }
            }
        };
        let watcher = thread::Builder::new().spawn(watch);
        watcher.map_err(|error| Problem::limit(format!("cannot watch: {}", cause(&error))))
    }
}
