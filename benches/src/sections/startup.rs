//! From source text to result on a tiny host, where compiling is all the work.

use anyhow::Result;

use crate::bench::Bench;
use crate::bench::Contestant::{Jit, Peer, PlainJit};
use crate::report::Goal::{FactorAtLeast, FactorAtMost};
use crate::report::figures::{geometric_mean, least, ratio};
use crate::report::{Report, Table, format};
use crate::workload::{Program::*, Workload};

pub(super) const WORKLOADS: [Workload; 3] = [
    IsBinaryDag.on("tree", 7),
    TwoColour.on("grid", 9),
    Sierpinski.on("number", 2),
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
    ]);
    let (mut speed_ups, mut over_plain) = (Vec::new(), Vec::new());
    for &workload in workloads {
        let [jit, plain] = bench.compare([Jit, PlainJit], workload)?;
        let aot = build_and_run(workload, bench)?;
        let speed_up = ratio(aot, jit.seconds());
        speed_ups.push(speed_up);
        over_plain.push(ratio(jit.seconds(), plain.seconds()));
        table.row([
            workload.to_string(),
            jit.to_string(),
            plain.to_string(),
            format::time(aot),
            format::factor(speed_up),
        ]);
    }
    report.section(
        "Start-up",
        "From source text to result. The AOT time is the first peer's, to generate, build and run.",
    );
    report.add(table);
    report.target(
        "Start-up: least speed-up over AOT",
        least(speed_ups),
        FactorAtLeast(100.0),
    );
    let cost = geometric_mean(over_plain);
    report.target(
        "Start-up: mean time over `--no-incremental`",
        cost,
        FactorAtMost(1.05),
    );
    Ok(())
}

fn build_and_run(workload: Workload, bench: &mut Bench) -> Result<Option<f64>> {
    let Some(build) = bench.peers.warm_build_seconds(workload.program)? else {
        return Ok(None);
    };
    Ok(bench
        .best_of(Peer(0), workload)?
        .seconds()
        .map(|run| build + run))
}
