//! Runs implementations on workloads, and checks what they write before their time counts.

use std::collections::HashMap;
use std::time::SystemTime;
use std::{fs, path};

use anyhow::{Context, Result};
use tempfile::TempDir;

use crate::check::Expected;
use crate::fastest::{self, AotRuns, CutOffs, Size};
use crate::hosts::{self, Hosts};
use crate::implementations::Implementation::{
    self, Aot, ByHand, EarlierJit, Jit, PlainJit, Reworded,
};
use crate::implementations::Implementations;
use crate::run::{Figures, Run};
use crate::settings::Settings;
use crate::workload::Workload;
use crate::{machine, process};

/// The most seconds that gp2-jit and hand-written code are given. To need more is a fault.
pub(crate) const OWN_CUT_OFF: f64 = 15.0;
pub(crate) const EARLIER_CUT_OFF: f64 = 5.0;

/// Whether a run's result is compared with the expected one. Repeats are only timed.
#[derive(Clone, Copy, PartialEq)]
enum Check {
    Result,
    Nothing,
}

pub(crate) struct Bench<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) hosts: Hosts,
    pub(crate) implementations: Implementations,
    scratch: TempDir,
    expected: HashMap<Workload, Expected>,
    aot_runs: HashMap<Workload, AotRuns>,
    /// Nothing is timed twice, so that no two sections can disagree.
    timed: HashMap<(Implementation, Workload), Run>,
    checked_results: usize,
    faults: Vec<String>,
}

impl<'a> Bench<'a> {
    pub(crate) fn new(settings: &'a Settings) -> Result<Self> {
        // Implementations run in folders of their own.
        let cache = path::absolute(settings.cache_folder())?;
        let implementations = Implementations::find(settings, &cache)?;
        Ok(Self {
            settings,
            hosts: Hosts::new(&implementations.jit, cache.join("hosts"))?,
            implementations,
            scratch: TempDir::with_prefix_in("scratch", &cache)?,
            expected: HashMap::new(),
            aot_runs: HashMap::new(),
            timed: HashMap::new(),
            checked_results: 0,
            faults: Vec::new(),
        })
    }

    /// Makes those that the cache lacks.
    pub(crate) fn make_hosts(&mut self, workloads: &[Workload]) -> Result<()> {
        for workload in workloads {
            self.hosts.file(workload.host)?;
        }
        Ok(())
    }

    /// Makes those that the cache lacks.
    pub(crate) fn make_aot_builds(&mut self, workloads: &[Workload]) -> Result<()> {
        let programs = |is_probabilistic| {
            let all = workloads.iter().map(|workload| workload.program);
            all.filter(move |program| program.is_probabilistic == is_probabilistic)
        };
        self.implementations.aot.build_missing(programs(false))?;
        self.implementations.fork.build_missing(programs(true))
    }

    /// When, where and against whom the figures are taken.
    pub(crate) fn setting(&self) -> String {
        let now = humantime::format_rfc3339_seconds(SystemTime::now());
        let mut text = format!("Measured at {now} on {}.", machine::describe());
        text += &match self.implementations.aot.names().as_slice() {
            [] => " GP2_AOT_BUILD names no AOT compiler.".to_owned(),
            names => format!(" AOT builds: {}.", names.join(", ")),
        };
        if self.settings.is_trial() {
            text += " **This is a quick run, on fewer or smaller hosts.**";
        }
        text
    }

    /// The factor by which the time limits of AOT builds are stretched.
    pub(crate) fn patience(&self) -> f64 {
        f64::from(self.settings.patience)
    }

    pub(crate) fn checked_results(&self) -> usize {
        self.checked_results
    }

    /// The runs of gp2-jit and hand-written code that gave no legal result.
    pub(crate) fn faults(&self) -> &[String] {
        &self.faults
    }

    pub(crate) fn expected(&mut self, workload: Workload) -> Result<Expected> {
        if let Some(&expected) = self.expected.get(&workload) {
            return Ok(expected);
        }
        let path = self.hosts.file(workload.host)?;
        let expected = hosts::read(&path)
            .and_then(|host| Expected::of(workload.program, host))
            .with_context(|| format!("cannot use the host {}", path.display()))?;
        self.expected.insert(workload, expected);
        Ok(expected)
    }

    /// The best of several runs for each implementation. They take turns, so that a change in the
    /// machine's speed affects them alike.
    pub(crate) fn compare<const N: usize>(
        &mut self,
        implementations: [Implementation; N],
        workload: Workload,
    ) -> Result<[Run; N]> {
        let limit = |who| match who {
            EarlierJit => EARLIER_CUT_OFF,
            _ => OWN_CUT_OFF,
        };
        let entries = implementations.map(|who| (who, workload)).into_iter();
        let new: Vec<_> = entries.filter(|it| !self.timed.contains_key(it)).collect();
        let runs = self.take_turns(&new, limit)?;
        self.timed.extend(new.into_iter().zip(runs));
        Ok(implementations.map(|who| self.timed[&(who, workload)].clone()))
    }

    pub(crate) fn best_of(&mut self, who: Implementation, workload: Workload) -> Result<Run> {
        self.compare([who], workload).map(|[run]| run)
    }

    /// The best of several runs, for a implementation that may well need more than `limit` seconds.
    pub(crate) fn best_within(
        &mut self,
        limit: f64,
        who: Implementation,
        workload: Workload,
    ) -> Result<Run> {
        Ok(self.best_of_each(limit, &[(who, workload)])?.remove(0))
    }

    /// The same for several entries, which take turns even if some have been timed before.
    pub(crate) fn best_of_each(
        &mut self,
        limit: f64,
        entries: &[(Implementation, Workload)],
    ) -> Result<Vec<Run>> {
        self.take_turns(entries, |_| limit)
    }

    fn take_turns(
        &mut self,
        entries: &[(Implementation, Workload)],
        limit: impl Fn(Implementation) -> f64,
    ) -> Result<Vec<Run>> {
        let first_run = |&(who, workload)| self.run(who, workload, limit(who), Check::Result);
        let mut bests: Vec<Run> = entries.iter().map(first_run).collect::<Result<_>>()?;
        let mut runs = 1;
        while bests.iter().any(|best| best.is_worth_repeating(runs)) {
            for (&(who, workload), best) in entries.iter().zip(&mut bests) {
                if best.is_worth_repeating(runs) {
                    best.improve(self.run(who, workload, limit(who), Check::Nothing)?);
                }
            }
            runs += 1;
        }
        for (&(who, workload), best) in entries.iter().zip(&bests) {
            self.record(who, workload, best);
        }
        Ok(bests)
    }

    /// Runs the AOT builds to find the fastest, and repeats that one.
    pub(crate) fn aot_runs(&mut self, workload: Workload, mut limits: CutOffs) -> Result<AotRuns> {
        if let Some(aot_runs) = self.aot_runs.get(&workload) {
            return Ok(aot_runs.clone());
        }
        limits.cut_off *= self.patience();
        let (compilers, no_race) = (self.implementations.aot.count(), self.settings.no_race);
        let smaller = workload.shrunk(limits.trial_factor);
        let mut run = |size, compiler, limit| match size {
            Size::Reduced => self.run(Aot(compiler), smaller, limit, Check::Nothing),
            Size::Full => self
                .run(Aot(compiler), workload, limit, Check::Result)
                .inspect(|run| self.record(Aot(compiler), workload, run)),
        };
        let mut aot_runs = if no_race {
            let runs = (0..compilers).map(|compiler| run(Size::Full, compiler, limits.cut_off));
            AotRuns(runs.collect::<Result<_>>()?)
        } else {
            fastest::find(compilers, limits, run)?
        };
        if let Some(compiler) = aot_runs.fastest() {
            self.repeat(
                &mut aot_runs.0[compiler],
                Aot(compiler),
                workload,
                limits.cut_off,
            )?;
        }
        self.aot_runs.insert(workload, aot_runs.clone());
        Ok(aot_runs)
    }

    fn repeat(
        &mut self,
        best: &mut Run,
        who: Implementation,
        workload: Workload,
        limit: f64,
    ) -> Result<()> {
        let mut runs = 1;
        while best.is_worth_repeating(runs) {
            best.improve(self.run(who, workload, limit, Check::Nothing)?);
            runs += 1;
        }
        Ok(())
    }

    fn run(
        &mut self,
        who: Implementation,
        workload: Workload,
        limit: f64,
        check: Check,
    ) -> Result<Run> {
        let Some(mut command) = self.implementations.command(who, workload.program)? else {
            return Ok(Run::Absent);
        };
        command.push(self.hosts.file(workload.host)?.into());
        // A fresh folder, so that no old result is taken for this one or has to be replaced.
        let folder = TempDir::new_in(&self.scratch)?;
        let usage = process::measure(&command, folder.path(), limit)?;
        let output = folder.path().join(who.output());
        match usage.status.code() {
            _ if usage.was_cut_off() => return Ok(Run::CutOff { seconds: limit }),
            Some(0 | 1) if output.exists() => {}
            _ => {
                let message = usage.stderr.lines().next().unwrap_or("no result");
                return Ok(Run::Crashed(format!("{}, {message}", usage.status)));
            }
        }
        if check == Check::Result {
            self.checked_results += 1;
            if let Err(fault) = self.expected(workload)?.judge(&fs::read(output)?) {
                return Ok(Run::Wrong(fault.to_string()));
            }
        }
        Ok(Run::Finished(Figures {
            seconds: usage.seconds,
            peak_bytes: usage.peak_bytes,
            rewriting_seconds: process::figure(&usage.stderr, "run ").map(|millis| millis / 1e3),
        }))
    }

    /// Shows progress, and remembers a fault of our own.
    fn record(&mut self, who: Implementation, workload: Workload, run: &Run) {
        let (detail, is_fault) = match run {
            Run::Absent => return,
            Run::Crashed(detail) | Run::Wrong(detail) => (format!(" ({detail})"), true),
            &Run::CutOff { seconds } => (String::new(), who != PlainJit && seconds >= OWN_CUT_OFF),
            Run::Finished(_) | Run::Slower => (String::new(), false),
        };
        let line = format!(
            "{workload}, {}: {run}{detail}",
            self.implementations.name(who)
        );
        eprintln!("  {line}");
        if is_fault && matches!(who, Jit | PlainJit | Reworded(_) | ByHand) {
            self.faults.push(line);
        }
    }
}
