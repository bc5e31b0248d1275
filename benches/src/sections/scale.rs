//! Whether the cost of an item stays the same at ten times the size.
//!
//! A host that is a number drives a loop that makes and drops that many labels, nodes or edges.
//! There the whole of the memory must stay the same, not the memory per item.

use anyhow::Result;

use crate::bench::Bench;
use crate::examples::*;
use crate::implementations::Implementation;
use crate::report::figures::ratio;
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
        let run = bench.best_of(Implementation::Jit, workload)?;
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
        "The linear workloads at ten times their size. Each arrow leads from the figure at the \
         usual size to that at the size shown, and the ratio is the second divided by the first. \
         The programs on a `number` are loops that make and delete that many labels, nodes or \
         edges, one at a time.",
    );
    let (loops, mut graphs): (Vec<_>, Vec<_>) =
        workloads.iter().partition(|it| it.host.is_number());
    // Only one huge host is on disk at a time.
    graphs.sort_by_key(|workload: &Workload| workload.host.shape);
    for (workloads, memory) in [(graphs, "Memory per item"), (loops, "Memory")] {
        if !workloads.is_empty() {
            compare_sizes(&workloads, memory, bench, report)?;
        }
    }
    Ok(())
}

fn compare_sizes(
    workloads: &[Workload],
    memory: &str,
    bench: &mut Bench,
    report: &mut Report,
) -> Result<()> {
    let mut table = Table::new([
        "Workload",
        "gp2-jit",
        "Time per item",
        "Ratio",
        memory,
        "Ratio",
    ]);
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
    }
    report.add(table);
    Ok(())
}
