//! Workloads on which the AOT compiler has the right complexity, so that constant factors decide.

use anyhow::Result;

use super::contest::{self, Contest};
use super::earlier;
use crate::bench::Bench;
use crate::contestants::Contestant::{ByHand, EarlierJit, Jit, PlainJit};
use crate::race::Terms;
use crate::report::Goal::{FactorAtLeast, FactorAtMost};
use crate::report::Report;
use crate::report::figures::{geometric_mean, least, most};
use crate::workload::Workload;

pub(super) fn measure(
    workloads: &[Workload],
    bench: &mut Bench,
    report: &mut Report,
) -> Result<()> {
    let contests = workloads.iter().map(|&workload| run(workload, bench));
    let contests: Vec<Contest> = contests.collect::<Result<_>>()?;

    report.section(
        "Linear workloads",
        "Whole processes. Our times include compiling the program; the AOT times do not.",
    );
    contest::add_plot(report, "linear.svg", &contests)?;
    report.add(contest::against_best_peer(&contests));
    peer_targets(report, &contests);
    contest::add_baseline(report, "Linear", &contests, [1.6, 3.0]);
    report.add("Against our own search from scratch:");
    report.add(contest::against_plain(&contests));
    report.target(
        "Linear: mean time over `--no-incremental`",
        geometric_mean(contests.iter().map(Contest::over_plain)),
        FactorAtMost(1.05),
    );
    earlier::add(report, "Linear", &contests, earlier::TOLERANCE);
    contest::add_every_peer(report, bench, &contests);
    Ok(())
}

fn run(workload: Workload, bench: &mut Bench) -> Result<Contest> {
    let [jit, plain, earlier, by_hand] =
        bench.compare([Jit, PlainJit, EarlierJit, ByHand], workload)?;
    Ok(Contest {
        workload,
        jit,
        plain,
        earlier,
        by_hand,
        peers: bench.race(workload, Terms::LINEAR)?,
    })
}

fn peer_targets(report: &mut Report, contests: &[Contest]) {
    let speed_ups = || contests.iter().map(Contest::speed_up);
    report.target(
        "Linear: mean speed-up over AOT",
        geometric_mean(speed_ups()),
        FactorAtLeast(10.0),
    );
    report.target(
        "Linear: least speed-up over AOT",
        least(speed_ups()),
        FactorAtLeast(3.0),
    );
    let large = contests
        .iter()
        .filter(|contest| !contest.workload.host.is_number());
    report.target(
        "Linear: greatest share of the AOT's memory, large hosts",
        most(large.map(Contest::memory_share)),
        FactorAtMost(0.5),
    );
}
