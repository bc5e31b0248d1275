//! Whether the cost of an item stays the same at ten times the size.
//!
//! A host that is a number drives a loop that makes and drops that many labels, nodes or edges.
//! There the whole of the memory must stay the same, not the memory per item.

use anyhow::Result;

use crate::bench::Bench;
use crate::contestants::Contestant;
use crate::examples::*;
use crate::report::Goal::FactorAtMost;
use crate::report::figures::{most, ratio};
use crate::report::{Report, Table, format};
use crate::run::Run;
use crate::workload::Workload;

/// COUNTDOWN, a linear workload, does the same for labels.
pub(super) const CHURN: [Workload; 2] = [
    CHURN_NODES.on("number", 10_000_000),
    CHURN_EDGES.on("number", 10_000_000),
];

const FACTOR: usize = 10;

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
            seconds_per_item: ratio(run.finished_seconds(), Some(items)),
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
        "Each arrow leads from a tenth of the size to the size shown. The ratio is the second \
         figure over the first. The second table has loops that make and drop that many labels, \
         nodes and edges.",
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
        "Ratio",
        &memory_heading,
        "Ratio",
    ]);
    let (mut time_rises, mut memory_rises) = (Vec::new(), Vec::new());
    for &workload in workloads {
        let huge = workload.with_size(workload.host.size * FACTOR);
        let (before, after) = (Cost::of(workload, bench)?, Cost::of(huge, bench)?);
        let time_rise = ratio(after.seconds_per_item, before.seconds_per_item);
        let memory_rise = ratio(after.bytes, before.bytes);
        table.row([
            huge.to_string(),
            after.run.to_string(),
            [&before, &after]
                .map(|cost| format::time(cost.seconds_per_item))
                .join(" → "),
            format::factor(time_rise),
            [&before, &after]
                .map(|cost| format::memory(cost.bytes))
                .join(" → "),
            format::factor(memory_rise),
        ]);
        time_rises.push(time_rise);
        memory_rises.push(memory_rise);
    }
    report.add(table);
    let claim = |figure| format!("Scale: greatest rise in {figure}, tenfold {kind}");
    report.target(&claim("time per item"), most(time_rises), FactorAtMost(1.5));
    report.target(&claim(memory), most(memory_rises), FactorAtMost(1.25));
    Ok(())
}
