//! Ordinary programs: whether each keeps the complexity of its textbook algorithm, and what a step
//! of it costs.

use anyhow::Result;

use super::contest::{self, Contest};
use super::earlier;
use crate::bench::Bench;
use crate::contestants::Contestant::{ByHand, EarlierJit, Jit, PlainJit};
use crate::examples::DIJKSTRA;
use crate::program::Order;
use crate::race::{Standings, Terms};
use crate::report::Goal::{FactorAtLeast, FactorAtMost, SecondsAtMost};
use crate::report::figures::{least, most, ratio};
use crate::report::{Report, Table, format};
use crate::run::Run;
use crate::suite::WORKLOADS;
use crate::workload::Workload;

/// Many rivals would need hours. They get these multiples of our time, which settle the targets.
const PLAIN_ALLOWANCE: f64 = 1.5;
const PEER_ALLOWANCE: f64 = 4.0;
/// A peer gets at least this many seconds, so that a large lead on a quick job shows.
const PEER_LEAST_CUT_OFF: f64 = 1.5;

const DIJKSTRA_ON_ROADS: Workload = DIJKSTRA.on("roads", 1_000_000);

pub(super) fn workloads() -> Vec<Workload> {
    [&WORKLOADS[..], &[DIJKSTRA_ON_ROADS]].concat()
}

/// Our runs at a tenth of a workload's size and at its full size.
struct Growth {
    workload: Workload,
    tenth: Run,
    full: Run,
}

impl Growth {
    fn of(workload: Workload, full: &Run, bench: &mut Bench) -> Result<Self> {
        Ok(Self {
            workload,
            tenth: bench.best_of(Jit, workload.tenth())?,
            full: full.clone(),
        })
    }

    fn factor(&self) -> Option<f64> {
        ratio(self.full.finished_seconds(), self.tenth.finished_seconds())
    }

    fn cells(&self) -> [String; 5] {
        [
            self.workload.to_string(),
            self.tenth.to_string(),
            self.full.to_string(),
            format::factor(self.factor()),
            format::memory(self.full.peak_bytes()),
        ]
    }
}

const GROWTH_HEADINGS: [&str; 5] = [
    "Workload",
    "A tenth of the size",
    "Full size",
    "Growth",
    "Peak memory",
];

pub(super) fn measure(bench: &mut Bench, report: &mut Report) -> Result<()> {
    let (mut contests, mut growths) = (Vec::new(), Vec::new());
    for workload in bench.settings.select(&WORKLOADS) {
        let contest = run(workload, bench)?;
        growths.push(Growth::of(workload, &contest.jit, bench)?);
        contests.push(contest);
    }
    report.section(
        "Ordinary programs",
        "Whole processes. Growth is the time at full size over that at a tenth. points-to and \
         rooted-bellman-ford are quadratic in their size.",
    );
    if !contests.is_empty() {
        add_growth(report, &growths);
        add_rivals(report, bench, &contests)?;
    }
    for workload in bench.settings.select(&[DIJKSTRA_ON_ROADS]) {
        add_roads(report, bench, workload)?;
    }
    Ok(())
}

fn run(workload: Workload, bench: &mut Bench) -> Result<Contest> {
    let [jit, earlier, by_hand] = bench.compare([Jit, EarlierJit, ByHand], workload)?;
    let (plain, peers) = match jit.finished_seconds() {
        Some(seconds) => (
            bench.best_within(PLAIN_ALLOWANCE * seconds, PlainJit, workload)?,
            bench.race(
                workload,
                Terms::within(PEER_LEAST_CUT_OFF.max(PEER_ALLOWANCE * seconds)),
            )?,
        ),
        None => (Run::Absent, Standings::default()),
    };
    Ok(Contest {
        workload,
        jit,
        plain,
        earlier,
        by_hand,
        peers,
    })
}

fn add_growth(report: &mut Report, growths: &[Growth]) {
    let mut table = Table::new(GROWTH_HEADINGS);
    for growth in growths {
        table.row(growth.cells());
    }
    report.add(table);
    let slowest = most(growths.iter().map(|growth| growth.full.seconds()));
    report.target(
        "Suite: slowest program at full size",
        slowest,
        SecondsAtMost(5.0),
    );
    for (order, programs, goal) in [
        (Order::Linear, "near-linear", 30.0),
        (Order::Quadratic, "quadratic", 300.0),
    ] {
        let growths = growths
            .iter()
            .filter(|it| it.workload.program.order == order);
        report.target(
            &format!("Suite: greatest growth for ten times the size, {programs} programs"),
            most(growths.map(Growth::factor)),
            FactorAtMost(goal),
        );
    }
}

fn add_rivals(report: &mut Report, bench: &Bench, contests: &[Contest]) -> Result<()> {
    contest::add_baseline(report, "Suite", contests, [3.0, 10.0]);

    report.add(
        "Against the best AOT build that is not wrong. One that is cut off counts with the time \
         that it was given.",
    );
    contest::add_plot(report, "suite.svg", contests)?;
    report.add(contest::against_best_peer(contests));
    report.target(
        "Suite: least speed-up over AOT",
        least(contest::with_a_peer(contests).map(Contest::speed_up)),
        FactorAtLeast(2.5),
    );

    report.add(format_args!(
        "Against our own search from scratch, which is cut off at {PLAIN_ALLOWANCE} times our time:"
    ));
    report.add(contest::against_plain(contests));
    report.target(
        "Suite: greatest time over `--no-incremental`",
        most(contests.iter().map(Contest::over_plain)),
        FactorAtMost(1.4),
    );

    let speed_up = earlier::add(report, "Suite", contests, 1.0);
    report.target(
        "Suite: mean speed-up of rewriting over the earlier gp2-jit",
        speed_up,
        FactorAtLeast(2.5),
    );
    contest::add_every_peer(report, bench, contests);
    Ok(())
}

fn add_roads(report: &mut Report, bench: &mut Bench, workload: Workload) -> Result<()> {
    let [jit, by_hand] = bench.compare([Jit, ByHand], workload)?;
    let mut table = Table::new(GROWTH_HEADINGS.into_iter().chain(["By hand", "Time ratio"]));
    let baseline = [by_hand.to_string(), format::factor(jit.time_over(&by_hand))];
    table.row(
        Growth::of(workload, &jit, bench)?
            .cells()
            .into_iter()
            .chain(baseline),
    );
    report.add("`examples/dijkstra.gp2` on a host from `gp2-jit generate roads`:");
    report.add(table);
    Ok(())
}
