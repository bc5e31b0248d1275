//! From source text to result on a tiny host, where compiling is all the work.

use anyhow::Result;

use crate::bench::Bench;
use crate::examples::*;
use crate::implementations::Implementation::{Aot, EarlierJit, Jit, PlainJit};
use crate::report::figures::ratio;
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
    ]);
    let mut against_earlier = Table::new(["Workload", "gp2-jit", "Earlier gp2-jit"]);
    for &workload in workloads {
        let [jit, plain, earlier] = bench.compare([Jit, PlainJit, EarlierJit], workload)?;
        let aot = build_and_run(workload, bench)?;
        let speed_up = ratio(aot, jit.finished_seconds());
        table.row([
            workload.to_string(),
            jit.to_string(),
            plain.to_string(),
            format::time(aot),
            format::factor(speed_up),
        ]);
        against_earlier.row([workload.to_string(), jit.to_string(), earlier.to_string()]);
    }
    report.section(
        "Start-up",
        "The time from source text to result on a tiny host. Here the AOT time includes building \
         the program, with the first of the AOT compilers.",
    );
    report.add(table);
    if bench.implementations.earlier_jit.is_some() {
        report.add_earlier(against_earlier);
    }
    Ok(())
}

fn build_and_run(workload: Workload, bench: &mut Bench) -> Result<Option<f64>> {
    let Some(build) = bench.implementations.aot.build_seconds(workload.program)? else {
        return Ok(None);
    };
    let run = bench.best_of(Aot(0), workload)?;
    Ok(run.seconds().map(|run| build + run))
}
