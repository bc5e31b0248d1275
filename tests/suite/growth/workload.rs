//! A program, its hosts, and by how much its work may grow with them.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;
use std::{fs, io};

use gp2_jit::{Audit, Options, Outcome, Program, Report, Source};
use gp2_reword::{Way, reword};
use gp2_tests::graph::Graph;
use libtest_mimic::Failed;

/// Every workload ends in a moment. This only keeps one that has lost its bound from hanging.
const PATIENCE: Duration = Duration::from_secs(30);

/// Ample for every host, but not for a copy of a long label in each of its nodes.
const MEMORY: u64 = 128 << 20;

/// The larger size is this many times the smaller.
const SCALE: usize = 10;

/// A rule may waste the price of compiling it again. At its usual value that would be most of the
/// work at the smaller size, and hide how the rest grows.
const PRICE_OF_COMPILING: u64 = 500;

pub(crate) fn frugal(options: Options) -> Options {
    options.timeout(PATIENCE).max_memory(MEMORY).audit(Audit {
        price_of_compiling: Some(PRICE_OF_COMPILING),
        ..Audit::default()
    })
}

/// The measure that every bound is about.
fn work(report: &Report) -> u64 {
    report.steps + report.upkeep + report.label_work
}

/// A host, and what the result must be.
pub(crate) struct Job {
    pub(crate) host: Graph,
    pub(crate) is_right: Box<dyn Fn(&Graph) -> bool>,
}

impl Job {
    pub(crate) fn new(host: Graph, is_right: impl Fn(&Graph) -> bool + 'static) -> Self {
        Self {
            host,
            is_right: Box::new(is_right),
        }
    }

    pub(crate) fn giving(host: Graph, expected: Graph) -> Self {
        Self::new(host, move |result| {
            result.fingerprint() == expected.fingerprint()
        })
    }

    /// The work that the program does on the host, if its result is right.
    pub(crate) fn run(&self, program: &Program, options: &Options) -> Result<u64, Box<dyn Error>> {
        let (outcome, report) = program.run_with_report(self.host.to_string().parse()?, options);
        match outcome? {
            Outcome::Graph(result) if (self.is_right)(&result.to_string().parse()?) => {
                Ok(work(&report))
            }
            Outcome::Graph(_) => Err("the result is wrong".into()),
            Outcome::Failed(failure) => Err(failure.to_string().into()),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Workload {
    pub(crate) name: String,
    pub(crate) program: String,
    /// The job of a given size.
    pub(crate) job: Arc<dyn Fn(usize) -> Job + Send + Sync>,
    /// The smaller size.
    pub(crate) size: usize,
    /// By how much the work may grow when the size grows tenfold.
    pub(crate) bound: u64,
}

/// The program at `path` from `growth/`, on the hosts of this name.
pub(crate) fn linear(path: &str, host: &str, job: fn(usize) -> Job) -> Workload {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("growth/{path}.gp2"));
    Workload {
        name: format!("{} on {host}", path.rsplit('/').next().unwrap_or(path)),
        program: fs::read_to_string(file).expect(path),
        job: Arc::new(job),
        size: 2000,
        bound: 15,
    }
}

/// The same for a program that may take n log n.
pub(crate) fn linearithmic(path: &str, host: &str, job: fn(usize) -> Job) -> Workload {
    linear(path, host, job).at_size(1000).within(20)
}

impl Workload {
    pub(crate) fn at_size(self, size: usize) -> Self {
        Self { size, ..self }
    }

    /// The same program with other hosts or results.
    pub(crate) fn on(self, job: fn(usize) -> Job) -> Self {
        let job = Arc::new(job);
        Self { job, ..self }
    }

    pub(crate) fn within(self, bound: u64) -> Self {
        Self { bound, ..self }
    }

    /// A workload that fails is saved, so that it can be profiled from the command line.
    pub(crate) fn check(&self) -> Result<(), Failed> {
        let fault = match self.measure(Options::default()) {
            Ok([small, large]) if large <= self.bound * small => return Ok(()),
            Ok([small, large]) => format!(
                "the work grows from {small} at size {} to {large}, more than {} times",
                self.size, self.bound
            ),
            Err(fault) => fault,
        };
        Err(format!("{fault}\nsaved as {}.{{gp2,host}}", self.save()?.display()).into())
    }

    /// The work at both sizes, if the results are right.
    pub(crate) fn measure(&self, options: Options) -> Result<[u64; 2], String> {
        let program = Program::compile(&Source::new(&self.name, &self.program))
            .map_err(|error| error.to_string())?;
        let options = frugal(options);
        let work_at = |size| {
            let outcome = (self.job)(size).run(&program, &options);
            outcome.map_err(|fault| format!("at size {size}, {fault}"))
        };
        Ok([work_at(self.size)?, work_at(SCALE * self.size)?])
    }

    /// Checks that some rewordings of its program, which split no rule, cost about the same.
    pub(crate) fn check_rewordings(&self) -> Result<(), Failed> {
        let job = (self.job)(2 * self.size);
        let work = |text: &str| {
            let program = Program::compile(&Source::new(&self.name, text))?;
            job.run(&program, &frugal(Options::default()))
        };
        let original = work(&self.program)?;
        let ways = Vec::from_iter(Way::ALL.into_iter().filter(|it| !it.splits_rules()));
        for (seed, ways) in [(1, &ways[..]), (2, &ways[..ways.len() / 2])] {
            let text = reword(&self.program, seed, ways)?;
            let reworded = work(&text)?;
            if 2 * original.max(reworded) > 3 * original.min(reworded) {
                return Err(format!("the work is {original}, but {reworded} for\n{text}").into());
            }
        }
        Ok(())
    }

    /// Writes the program and its larger host, and returns their path without the extension.
    fn save(&self) -> io::Result<PathBuf> {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("growth");
        fs::create_dir_all(&folder)?;
        let stem = folder.join(self.name.replace(',', "").replace(' ', "-"));
        let host = (self.job)(SCALE * self.size).host;
        fs::write(stem.with_extension("gp2"), &self.program)?;
        fs::write(stem.with_extension("host"), host.to_string())?;
        Ok(stem)
    }
}
