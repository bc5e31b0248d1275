//! Whether the cost of an item stays level at ten times the size.
//!
//! A host that is a number drives a loop that makes and drops that many labels, nodes or edges.
//! There the whole of the memory must stay level, not the memory per item.

use anyhow::Result;

use crate::bench::{Bench, Contestant};
use crate::report::Goal::FactorAtMost;
use crate::report::figures::{most, ratio};
use crate::report::{Report, Table, format};
use crate::run::Run;
use crate::workload::{Program::*, Workload};

/// Countdown, a linear workload, does the same for labels.
pub(super) const CHURN: [Workload; 2] = [
    ChurnNodes.on("number", 10_000_000),
    ChurnEdges.on("number", 10_000_000),
];

const FACTOR: u64 = 10;

struct Cost {
    run: Run,
    seconds_per_item: Option<f64>,
    /// Per item for a graph, and in all for a loop.
    bytes: Option<f64>,
}

impl Cost {
    fn of(workload: Workload, bench: &mut Bench) -> Result<Self> {
        let run = bench.best_of(Contestant::Jit, workload)?;
        let (items, live_items) = match workload.host.is_number() {
            true => (workload.host.size as f64, 1.0),
            false => {
                let items = bench.expected(workload)?.items as f64;
                (items, items)
            }
        };
        Ok(Self {
            seconds_per_item: ratio(run.seconds(), Some(items)),
            bytes: ratio(run.peak_bytes(), Some(live_items)),
            run,
        })
    }
}

pub(super) fn measure(
    workloads: &[Workload],
    bench: &mut Bench,
    report: &mut Report,
) -> Result<()> {
    report.section(
        "Scale",
        "Each arrow leads from a tenth of the size to the size shown. Drift is their ratio. The \
         second table has loops that make and drop that many labels, nodes and edges.",
    );
    let (loops, mut graphs): (Vec<_>, Vec<_>) =
        workloads.iter().partition(|it| it.host.is_number());
    // Only one huge host is on disk at a time.
    graphs.sort_by_key(|workload: &Workload| workload.host.shape);
    for (workloads, kind, memory) in [
        (graphs, "hosts", "memory per item"),
        (loops, "loops", "memory"),
    ] {
        if !workloads.is_empty() {
            compare_sizes(&workloads, kind, memory, bench, report)?;
        }
    }
    Ok(())
}

fn compare_sizes(
    workloads: &[Workload],
    kind: &str,
    memory: &str,
    bench: &mut Bench,
    report: &mut Report,
) -> Result<()> {
    let memory_heading = format!("Peak {memory}");
    let mut table = Table::new([
        "Workload",
        "gp2-jit",
        "Time per item",
        "Drift",
        &memory_heading,
        "Drift",
    ]);
    let (mut time_drifts, mut memory_drifts) = (Vec::new(), Vec::new());
    for &workload in workloads {
        let huge = workload.with_size(workload.host.size * FACTOR);
        let (before, after) = (Cost::of(workload, bench)?, Cost::of(huge, bench)?);
        let time_drift = ratio(after.seconds_per_item, before.seconds_per_item);
        let memory_drift = ratio(after.bytes, before.bytes);
        table.row([
            huge.to_string(),
            after.run.to_string(),
            [&before, &after]
                .map(|cost| format::time(cost.seconds_per_item))
                .join(" → "),
            format::factor(time_drift),
            [&before, &after]
                .map(|cost| format::memory(cost.bytes))
                .join(" → "),
            format::factor(memory_drift),
        ]);
        time_drifts.push(time_drift);
        memory_drifts.push(memory_drift);
    }
    report.add(table);
    let claim = |figure| format!("Scale: greatest drift of {figure}, tenfold {kind}");
    report.target(
        &claim("time per item"),
        most(time_drifts),
        FactorAtMost(1.5),
    );
    report.target(&claim(memory), most(memory_drifts), FactorAtMost(1.25));
    Ok(())
}
