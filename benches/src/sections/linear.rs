//! Workloads on which the AOT compiler has the right complexity, so that constant factors decide.

use anyhow::Result;

use super::contest::{self, Contest};
use crate::bench::Bench;
use crate::bench::Contestant::{ByHand, Jit, PlainJit};
use crate::race::Slack;
use crate::report::Goal::{FactorAtLeast, FactorAtMost};
use crate::report::figures::{geometric_mean, least, most, ratio};
use crate::report::{Report, Table, format};
use crate::run::Run;
use crate::workload::{Program::*, Workload};

pub(super) const WORKLOADS: [Workload; 8] = [
    IsDiscrete.on("discrete", 1_000_000),
    IsBinaryDag.on("tree", 1_048_575),
    IsTree.on("tree", 1_048_575),
    IsBinaryDag.on("grid", 1_000_000),
    IsTree.on("grid", 1_000_000),
    TwoColour.on("grid", 1_000_000),
    Rollback.on("discrete", 1_000_000),
    Countdown.on("number", 10_000_000),
];

const HEAT_FACTOR: u32 = 10;

pub(super) fn measure(
    workloads: &[Workload],
    bench: &mut Bench,
    report: &mut Report,
) -> Result<()> {
    let runs = workloads.iter().map(|&workload| run(workload, bench));
    let (contests, plain): (Vec<Contest>, Vec<Run>) = runs.collect::<Result<_>>()?;

    report.section(
        "Linear workloads",
        "Whole processes. Our times include compiling the program; the AOT times do not.",
    );
    contest::add_plot(report, "linear.svg", &contests)?;
    report.add(contest::against_best_peer(&contests));
    peer_targets(report, &contests);
    against_own_baselines(report, &contests, &plain);
    contest::add_every_peer(report, bench, &contests)
}

/// Also returns the run with `--no-incremental`.
fn run(workload: Workload, bench: &mut Bench) -> Result<(Contest, Run)> {
    let (jit, plain, by_hand) = if workload.program.has_baseline() {
        let [jit, plain, by_hand] = bench.compare([Jit, PlainJit, ByHand], workload)?;
        (jit, plain, Some(by_hand))
    } else {
        let [jit, plain] = bench.compare([Jit, PlainJit], workload)?;
        (jit, plain, None)
    };
    let peers = bench.race(workload, HEAT_FACTOR, Slack::FOR_MEMORY)?;
    Ok((
        Contest {
            workload,
            jit,
            by_hand,
            peers,
        },
        plain,
    ))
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

fn against_own_baselines(report: &mut Report, contests: &[Contest], plain: &[Run]) {
    let mut table = Table::new([
        "Workload",
        "gp2-jit",
        "`--no-incremental`",
        "Ratio",
        "By hand",
        "Ratio",
        "Memory by hand",
    ]);
    let (mut over_plain, mut over_hand) = (Vec::new(), Vec::new());
    for (
        Contest {
            workload,
            jit,
            by_hand,
            ..
        },
        plain,
    ) in contests.iter().zip(plain)
    {
        let cost = ratio(jit.seconds(), plain.seconds());
        over_plain.push(cost);
        let mut row = vec![
            workload.to_string(),
            jit.to_string(),
            plain.to_string(),
            format::factor(cost),
        ];
        if let Some(by_hand) = by_hand {
            let cost = ratio(jit.seconds(), by_hand.seconds());
            over_hand.push(cost);
            row.extend([
                by_hand.to_string(),
                format::factor(cost),
                format::memory(by_hand.peak_bytes()),
            ]);
        }
        table.row(row);
    }
    let means = [over_plain, over_hand].map(geometric_mean);
    let [plain_mean, hand_mean] = means.map(format::factor);
    table.row(["Geometric mean", "", "", &plain_mean, "", &hand_mean].map(String::from));

    report
        .add("Our time over that without incremental search, and over that of hand-written code:");
    report.add(table);
    report.target(
        "Linear: mean time over `--no-incremental`",
        means[0],
        FactorAtMost(1.05),
    );
    report.target(
        "Linear: mean time over hand-written code",
        means[1],
        FactorAtMost(4.0),
    );
}
