//! Workloads on which the AOT compiler repeats its searches, so that complexity decides.

use anyhow::Result;

use super::contest::{self, Contest};
use crate::bench::{Bench, Contestant};
use crate::race::{Slack, Standings};
use crate::report::Goal::FactorAtLeast;
use crate::report::Report;
use crate::report::figures::{geometric_mean, least};
use crate::workload::{Program::*, Workload};

pub(super) const WORKLOADS: [Workload; 8] = [
    TransitiveClosure.on("list", 100),
    TransitiveClosure.on("grid", 121),
    TwoColour.on("star", 50_000),
    Sierpinski.on("number", 10),
    ShortestPaths.on("roads", 2_500),
    Components.on("random", 10_000),
    IsAcyclic.on("dag", 30_000),
    PairUp.on("twins", 30_000),
];

/// The peers are quadratic or worse here, so this makes a heat about ten times cheaper.
const HEAT_FACTOR: u32 = 4;

pub(super) fn measure(
    workloads: &[Workload],
    bench: &mut Bench,
    report: &mut Report,
) -> Result<()> {
    let contests = workloads.iter().map(|&workload| run(workload, bench));
    let contests: Vec<Contest> = contests.collect::<Result<_>>()?;

    report.section(
        "Search-bound workloads",
        "Whole processes. A peer that is cut off counts with the time that it was given.",
    );
    contest::add_plot(report, "search.svg", &contests)?;
    report.add(contest::against_best_peer(&contests));
    let speed_ups = || contests.iter().map(Contest::speed_up);
    report.target(
        "Search: mean speed-up over AOT",
        geometric_mean(speed_ups()),
        FactorAtLeast(100.0),
    );
    report.target(
        "Search: least speed-up over AOT",
        least(speed_ups()),
        FactorAtLeast(20.0),
    );
    contest::add_every_peer(report, bench, &contests)
}

pub(super) fn race(workload: Workload, bench: &mut Bench) -> Result<Standings> {
    bench.race(workload, HEAT_FACTOR, Slack::FOR_TIME)
}

fn run(workload: Workload, bench: &mut Bench) -> Result<Contest> {
    let jit = bench.best_of(Contestant::Jit, workload)?;
    let by_hand = workload
        .program
        .has_baseline()
        .then(|| bench.best_of(Contestant::ByHand, workload));
    Ok(Contest {
        workload,
        jit,
        by_hand: by_hand.transpose()?,
        peers: race(workload, bench)?,
    })
}
