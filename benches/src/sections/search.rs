//! Workloads on which the AOT compiler repeats its searches, so that complexity decides.

use anyhow::Result;

use super::contest::{self, Contest};
use super::earlier;
use crate::bench::Bench;
use crate::contestants::Contestant::{ByHand, EarlierJit, Jit};
use crate::race::Terms;
use crate::report::Goal::FactorAtLeast;
use crate::report::Report;
use crate::report::figures::{geometric_mean, least};
use crate::run::Run;
use crate::workload::Workload;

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
    earlier::add(report, "Search", &contests, earlier::TOLERANCE);
    contest::add_every_peer(report, bench, &contests);
    Ok(())
}

fn run(workload: Workload, bench: &mut Bench) -> Result<Contest> {
    let [jit, earlier, by_hand] = bench.compare([Jit, EarlierJit, ByHand], workload)?;
    Ok(Contest {
        workload,
        jit,
        plain: Run::Absent,
        earlier,
        by_hand,
        peers: bench.race(workload, Terms::SEARCH)?,
    })
}
