//! Runs contestants on workloads, and checks what they write before their time counts.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;
use std::time::SystemTime;

use anyhow::{Context, Result};
use tempfile::TempDir;

use crate::check::{Expected, Graph};
use crate::hosts::Hosts;
use crate::options::Options;
use crate::peers::Peers;
use crate::race::{self, Round, Slack, Standings};
use crate::run::Run;
use crate::workload::Workload;
use crate::{machine, process, workspace};

/// The most seconds that gp2-jit and the baseline are given.
const OWN_CUT_OFF: f64 = 30.0;
/// Where `gp2run` writes its result.
const OUTPUT: &str = "gp2.output";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Contestant {
    Jit,
    /// gp2-jit with `--no-incremental`.
    PlainJit,
    ByHand,
    Peer(usize),
}

/// Whether a run's result is compared with the expected one. Repeats are only timed.
#[derive(Clone, Copy, PartialEq)]
enum Check {
    Result,
    Nothing,
}

pub(crate) struct Bench<'a> {
    pub(crate) options: &'a Options,
    pub(crate) hosts: Hosts,
    pub(crate) peers: Peers,
    pub(crate) jit: PathBuf,
    by_hand: PathBuf,
    scratch: TempDir,
    expected: HashMap<Workload, Expected>,
    standings: HashMap<Workload, Standings>,
    checked_results: usize,
    faults: Vec<String>,
}

impl<'a> Bench<'a> {
    pub(crate) fn new(options: &'a Options) -> Result<Self> {
        let folder = workspace::bench_folder();
        fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
        let scratch = TempDir::with_prefix_in("scratch", &folder)?;
        let peers = Peers::from_environment(scratch.path().join("builds"))?;
        let jit = match &options.binary {
            Some(path) => fs::canonicalize(path).with_context(|| path.display().to_string())?,
            None => workspace::build_release("gp2-cli", "gp2-jit")?,
        };
        Ok(Self {
            options,
            hosts: Hosts::new(&jit, folder.join("hosts"))?,
            peers,
            jit,
            by_hand: workspace::build_release("gp2-by-hand", "gp2-by-hand")?,
            scratch,
            expected: HashMap::new(),
            standings: HashMap::new(),
            checked_results: 0,
            faults: Vec::new(),
        })
    }

    /// When, where and against whom the figures are taken.
    pub(crate) fn setting(&self) -> String {
        let now = humantime::format_rfc3339_seconds(SystemTime::now());
        let mut text = format!("Measured at {now} on {}.", machine::describe());
        text += &match self.peers.names().as_slice() {
            [] => " GP2_AOT_BUILD names no peer: the hand-written baseline stands in.".to_owned(),
            names => format!(" AOT builds: {}.", names.join(", ")),
        };
        if self.options.shrink > 1 || self.options.is_filtered() {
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

    /// The best of several runs for each contestant. They take turns, so drift affects them alike.
    pub(crate) fn compare<const N: usize>(
        &mut self,
        contestants: [Contestant; N],
        workload: Workload,
    ) -> Result<[Run; N]> {
        let mut best = [const { Run::Outrun }; N];
        for (&contestant, best) in contestants.iter().zip(&mut best) {
            *best = self.run(contestant, workload, OWN_CUT_OFF, Check::Result)?;
        }
        let mut runs = 1;
        while best.iter().any(|best| best.is_worth_repeating(runs)) {
            let repeatable = contestants.iter().zip(&mut best);
            for (&contestant, best) in repeatable.filter(|(_, best)| best.is_worth_repeating(1)) {
                best.improve(self.run(contestant, workload, OWN_CUT_OFF, Check::Nothing)?);
            }
            runs += 1;
        }
        for (&contestant, best) in contestants.iter().zip(&best) {
            self.record(contestant, workload, best);
        }
        Ok(best)
    }

    pub(crate) fn best_of(&mut self, contestant: Contestant, workload: Workload) -> Result<Run> {
        self.compare([contestant], workload).map(|[run]| run)
    }

    /// One checked run of a peer.
    pub(crate) fn run_peer(&mut self, peer: usize, workload: Workload, limit: f64) -> Result<Run> {
        let run = self.run(Contestant::Peer(peer), workload, limit, Check::Result)?;
        self.record(Contestant::Peer(peer), workload, &run);
        Ok(run)
    }

    /// Races the peers, with a heat on a host `heat_factor` times smaller, and repeats the winner.
    pub(crate) fn race(
        &mut self,
        workload: Workload,
        heat_factor: u32,
        slack: Slack,
    ) -> Result<Standings> {
        if let Some(standings) = self.standings.get(&workload) {
            return Ok(standings.clone());
        }
        self.peers.build_with_all(workload.program)?;
        let peers = self.peers.count();
        let mut standings = if self.options.no_race {
            let runs = (0..peers).map(|peer| self.run_peer(peer, workload, race::CUT_OFF));
            Standings(runs.collect::<Result<_>>()?)
        } else {
            let heat = workload.shrunk(heat_factor);
            race::race(peers, slack, |round, peer, limit| match round {
                Round::Heat => self.run(Contestant::Peer(peer), heat, limit, Check::Nothing),
                Round::Final => self.run_peer(peer, workload, limit),
            })?
        };
        if let Some(peer) = standings.leader() {
            let best = &mut standings.0[peer];
            let mut runs = 1;
            while best.is_worth_repeating(runs) {
                best.improve(self.run(
                    Contestant::Peer(peer),
                    workload,
                    race::CUT_OFF,
                    Check::Nothing,
                )?);
                runs += 1;
            }
        }
        self.standings.insert(workload, standings.clone());
        Ok(standings)
    }

    fn run(
        &mut self,
        who: Contestant,
        workload: Workload,
        limit: f64,
        check: Check,
    ) -> Result<Run> {
        let Some(command) = self.command(who, workload)? else {
            return Ok(Run::NotBuilt);
        };
        // A fresh folder, so that no old result is taken for this one or has to be replaced.
        let folder = TempDir::new_in(&self.scratch)?;
        let usage = process::measure(&command, folder.path(), limit)?;
        let output = if who == Contestant::ByHand {
            process::STDOUT
        } else {
            OUTPUT
        };
        let output = folder.path().join(output);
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
        Ok(Run::Finished {
            seconds: usage.seconds,
            peak_bytes: usage.peak_bytes,
        })
    }

    fn command(&mut self, who: Contestant, workload: Workload) -> Result<Option<Vec<OsString>>> {
        let Workload { program, host } = workload;
        let host = self.hosts.file(host)?.into_os_string();
        Ok(match who {
            Contestant::Jit | Contestant::PlainJit => {
                let mut command = vec![self.jit.clone().into(), "run".into()];
                command.extend([program.path().into(), host, "-o".into(), OUTPUT.into()]);
                command.extend((who == Contestant::PlainJit).then(|| "--no-incremental".into()));
                Some(command)
            }
            Contestant::ByHand => Some(vec![
                self.by_hand.clone().into(),
                program.name().into(),
                host,
            ]),
            Contestant::Peer(peer) => self
                .peers
                .build(peer, program)?
                .map(|build| vec![build.executable.into(), host]),
        })
    }

    /// Shows progress, and remembers a fault of our own.
    fn record(&mut self, who: Contestant, workload: Workload, run: &Run) {
        let name = match who {
            Contestant::Jit => "gp2-jit".to_owned(),
            Contestant::PlainJit => "gp2-jit --no-incremental".to_owned(),
            Contestant::ByHand => "by hand".to_owned(),
            Contestant::Peer(peer) => self.peers.name(peer),
        };
        let detail = run
            .detail()
            .map(|detail| format!(" ({detail})"))
            .unwrap_or_default();
        let line = format!("{workload}, {name}: {run}{detail}");
        eprintln!("  {line}");
        if !run.is_finished() && !matches!(who, Contestant::Peer(_)) {
            self.faults.push(line);
        }
    }
}
