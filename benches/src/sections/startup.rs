//! From source text to result on a tiny host, where compiling is all the work.

use anyhow::Result;

use super::earlier;
use crate::bench::Bench;
use crate::contestants::Contestant::{EarlierJit, Jit, Peer, PlainJit};
use crate::examples::*;
use crate::report::Goal::{FactorAtLeast, FactorAtMost};
use crate::report::figures::{geometric_mean, least, most, ratio};
use crate::report::{Report, Table, format};
use crate::workload::Workload;

pub(super) const WORKLOADS: [Workload; 3] = [
    IS_BINARY_DAG.on("tree", 7),
    TWO_COLOUR.on("grid", 9),
    SIERPINSKI.on("number", 2),
];

pub(super) fn measure(
    workloads: &[Workload],
    bench: &mut Bench,
    report: &mut Report,
) -> Result<()> {
    let mut table = Table::new([
        "Workload",
        "gp2-jit",
        "`--no-incremental`",
        "AOT",
        "Speed-up",
        "Earlier gp2-jit",
        "Time ratio",
    ]);
    let (mut speed_ups, mut over_plain, mut over_earlier) = (Vec::new(), Vec::new(), Vec::new());
    for &workload in workloads {
        let [jit, plain, earlier] = bench.compare([Jit, PlainJit, EarlierJit], workload)?;
        let aot = build_and_run(workload, bench)?;
        let speed_up = ratio(aot, jit.finished_seconds());
        speed_ups.push(speed_up);
        over_plain.push(jit.time_over(&plain));
        over_earlier.push(jit.time_over(&earlier));
        table.row([
            workload.to_string(),
            jit.to_string(),
            plain.to_string(),
            format::time(aot),
            format::factor(speed_up),
            earlier.to_string(),
            format::factor(jit.time_over(&earlier)),
        ]);
    }
    report.section(
        "Start-up",
        "From source text to result. The AOT time is the first peer's, to generate, build and run. \
         The time ratio is ours over that of the earlier gp2-jit.",
    );
    report.add(table);
    report.target(
        "Start-up: least speed-up over AOT",
        least(speed_ups),
        FactorAtLeast(100.0),
    );
    report.target(
        "Start-up: mean time over `--no-incremental`",
        geometric_mean(over_plain),
        FactorAtMost(1.05),
    );
    report.target(
        "Start-up: greatest time over the earlier gp2-jit",
        most(over_earlier),
        FactorAtMost(earlier::TOLERANCE),
    );
    Ok(())
}

fn build_and_run(workload: Workload, bench: &mut Bench) -> Result<Option<f64>> {
    let Some(build) = bench.contestants.peers.build_seconds(workload.program)? else {
        return Ok(None);
    };
    let run = bench.best_of(Peer(0), workload)?;
    Ok(run.seconds().map(|run| build + run))
}
