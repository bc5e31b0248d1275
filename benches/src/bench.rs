//! Runs contestants on workloads, and checks what they write before their time counts.

use std::collections::HashMap;
use std::time::SystemTime;
use std::{fs, path};

use anyhow::{Context, Result};
use tempfile::TempDir;

use crate::check::Expected;
use crate::contestants::Contestant::{self, ByHand, EarlierJit, Jit, Peer, PlainJit};
use crate::contestants::Contestants;
use crate::graph::Graph;
use crate::hosts::Hosts;
use crate::race::{self, Round, Standings, Terms};
use crate::run::{Figures, Run};
use crate::settings::Settings;
use crate::workload::Workload;
use crate::{machine, process};

/// The most seconds that gp2-jit and the baseline are given. To need more is a fault.
const OWN_CUT_OFF: f64 = 15.0;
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
    pub(crate) contestants: Contestants,
    scratch: TempDir,
    expected: HashMap<Workload, Expected>,
    standings: HashMap<Workload, Standings>,
    checked_results: usize,
    faults: Vec<String>,
}

impl<'a> Bench<'a> {
    pub(crate) fn new(settings: &'a Settings) -> Result<Self> {
        // Contestants run in folders of their own.
        let cache = path::absolute(settings.cache_folder())?;
        let contestants = Contestants::find(settings, &cache)?;
        Ok(Self {
            settings,
            hosts: Hosts::new(&contestants.jit, cache.join("hosts"))?,
            contestants,
            scratch: TempDir::with_prefix_in("scratch", &cache)?,
            expected: HashMap::new(),
            standings: HashMap::new(),
            checked_results: 0,
            faults: Vec::new(),
        })
    }

    /// Makes the hosts and the peers' builds that the cache lacks.
    pub(crate) fn prepare(&mut self, workloads: &[Workload]) -> Result<()> {
        for workload in workloads {
            self.hosts.file(workload.host)?;
        }
        let programs = workloads.iter().map(|workload| workload.program);
        self.contestants.peers.build_missing(programs)
    }

    /// When, where and against whom the figures are taken.
    pub(crate) fn setting(&self) -> String {
        let now = humantime::format_rfc3339_seconds(SystemTime::now());
        let mut text = format!("Measured at {now} on {}.", machine::describe());
        text += &match self.contestants.peers.names().as_slice() {
            [] => " GP2_AOT_BUILD names no peer.".to_owned(),
            names => format!(" AOT builds: {}.", names.join(", ")),
        };
        if self.settings.is_trial() {
            text += " **A trial on fewer or smaller hosts: the targets are set for the full run.**";
        }
        text
    }

    pub(crate) fn checked_results(&self) -> usize {
        self.checked_results
    }

    /// The runs of gp2-jit and the baseline that gave no legal result.
    pub(crate) fn faults(&self) -> &[String] {
        &self.faults
    }

    pub(crate) fn expected(&mut self, workload: Workload) -> Result<Expected> {
        if let Some(&expected) = self.expected.get(&workload) {
            return Ok(expected);
        }
        let path = self.hosts.file(workload.host)?;
        let expected = Graph::read(&path)
            .and_then(|host| Expected::of(workload.program, host))
            .with_context(|| format!("cannot use the host {}", path.display()))?;
        self.expected.insert(workload, expected);
        Ok(expected)
    }

    /// The best of several runs for each contestant. They take turns, so that a change in the
    /// machine's speed affects them alike.
    pub(crate) fn compare<const N: usize>(
        &mut self,
        contestants: [Contestant; N],
        workload: Workload,
    ) -> Result<[Run; N]> {
        let limit = |who| match who {
            EarlierJit => EARLIER_CUT_OFF,
            _ => OWN_CUT_OFF,
        };
        let mut best = [const { Run::Absent }; N];
        for (&who, best) in contestants.iter().zip(&mut best) {
            *best = self.run(who, workload, limit(who), Check::Result)?;
        }
        let mut runs = 1;
        while best.iter().any(|best| best.is_worth_repeating(runs)) {
            let all = contestants.iter().zip(&mut best);
            for (&who, best) in all.filter(|(_, best)| best.is_worth_repeating(runs)) {
                best.improve(self.run(who, workload, limit(who), Check::Nothing)?);
            }
            runs += 1;
        }
        for (&who, best) in contestants.iter().zip(&best) {
            self.record(who, workload, best);
        }
        Ok(best)
    }

    pub(crate) fn best_of(&mut self, who: Contestant, workload: Workload) -> Result<Run> {
        self.compare([who], workload).map(|[run]| run)
    }

    /// The best of several runs, for a contestant that may well need more than `limit` seconds.
    pub(crate) fn best_within(
        &mut self,
        limit: f64,
        who: Contestant,
        workload: Workload,
    ) -> Result<Run> {
        let mut best = self.run(who, workload, limit, Check::Result)?;
        self.repeat(&mut best, who, workload, limit)?;
        self.record(who, workload, &best);
        Ok(best)
    }

    /// Races the peers, and repeats the winner.
    pub(crate) fn race(&mut self, workload: Workload, mut terms: Terms) -> Result<Standings> {
        if let Some(standings) = self.standings.get(&workload) {
            return Ok(standings.clone());
        }
        terms.cut_off *= f64::from(self.settings.patience);
        let (peers, no_race) = (self.contestants.peers.count(), self.settings.no_race);
        let smaller = workload.shrunk(terms.trial_factor);
        let mut run = |round, peer, limit| match round {
            Round::Trial => self.run(Peer(peer), smaller, limit, Check::Nothing),
            Round::Final => self
                .run(Peer(peer), workload, limit, Check::Result)
                .inspect(|run| self.record(Peer(peer), workload, run)),
        };
        let mut standings = if no_race {
            let runs = (0..peers).map(|peer| run(Round::Final, peer, terms.cut_off));
            Standings(runs.collect::<Result<_>>()?)
        } else {
            race::race(peers, terms, run)?
        };
        if let Some(peer) = standings.leader() {
            self.repeat(&mut standings.0[peer], Peer(peer), workload, terms.cut_off)?;
        }
        self.standings.insert(workload, standings.clone());
        Ok(standings)
    }

    fn repeat(
        &mut self,
        best: &mut Run,
        who: Contestant,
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
        who: Contestant,
        workload: Workload,
        limit: f64,
        check: Check,
    ) -> Result<Run> {
        let Some(mut command) = self.contestants.command(who, workload.program)? else {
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
    fn record(&mut self, who: Contestant, workload: Workload, run: &Run) {
        let (detail, is_fault) = match run {
            Run::Absent => return,
            Run::Crashed(detail) | Run::Wrong(detail) => (format!(" ({detail})"), true),
            Run::CutOff { .. } => (String::new(), who != PlainJit),
            Run::Finished(_) | Run::Outrun => (String::new(), false),
        };
        let line = format!("{workload}, {}: {run}{detail}", self.contestants.name(who));
        eprintln!("  {line}");
        if is_fault && matches!(who, Jit | PlainJit | ByHand) {
            self.faults.push(line);
        }
    }
}
