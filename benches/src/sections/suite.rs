//! Ordinary programs: whether each keeps the complexity of its textbook algorithm, and what a step
//! of it costs.

use anyhow::Result;

use crate::bench::Bench;
use crate::comparison::{Comparison, earlier, tables};
use crate::fastest::{AotRuns, CutOffs};
use crate::implementations::Implementation::{ByHand, EarlierJit, Jit, PlainJit};
use crate::report::figures::ratio;
use crate::report::{Report, Table, format};
use crate::run::Run;
use crate::shared_workloads::DIJKSTRA_ON_ROADS;
use crate::suite::WORKLOADS;
use crate::workload::Workload;

/// Other implementations would often need hours, so they get these multiples of our time.
const PLAIN_ALLOWANCE: f64 = 1.5;
const AOT_ALLOWANCE: f64 = 4.0;
/// An AOT build gets at least this many seconds, so that a large lead on a quick job shows.
const AOT_LEAST_CUT_OFF: f64 = 1.5;

pub(super) fn workloads() -> Vec<Workload> {
    [&WORKLOADS[..], &[DIJKSTRA_ON_ROADS]].concat()
}

pub(super) fn measure(bench: &mut Bench, report: &mut Report) -> Result<()> {
    let mut growth = Table::new(["Workload", "A tenth of the size", "Growth"]);
    let mut comparisons = Vec::new();
    for workload in bench.settings.select(&WORKLOADS) {
        let comparison = run(workload, bench)?;
        let [tenth, factor] = growth_to(&comparison.jit, workload, bench)?;
        growth.row([workload.to_string(), tenth, factor]);
        comparisons.push(comparison);
    }
    report.section(
        "Ordinary programs",
        &format!(
            "The programs in `benches/programs/`, written as a student would write them. An AOT \
             build is given {} times our time, and at least {} s. `--no-incremental` is given \
             {PLAIN_ALLOWANCE} times our time.",
            AOT_ALLOWANCE * bench.patience(),
            AOT_LEAST_CUT_OFF * bench.patience(),
        ),
    );
    if !comparisons.is_empty() {
        tables::add_plot(report, "suite.svg", &comparisons)?;
        tables::add_fastest_aot(report, &comparisons);
        tables::add_by_hand(report, &comparisons);
        report.add(
            "*Growth* is our time at full size divided by our time on a host of a tenth of the \
             size. The work of points-to and rooted-bellman-ford is quadratic in that size.",
        );
        report.add(growth);
        tables::add_plain(report, &comparisons);
        earlier::add(report, &comparisons);
        tables::add_every_aot(report, bench.implementations.aot.names(), &comparisons);
    }
    for workload in bench.settings.select(&[DIJKSTRA_ON_ROADS]) {
        add_roads(report, bench, workload)?;
    }
    Ok(())
}

/// The cells for our run at a tenth of the size, and for how many times longer `full` took.
fn growth_to(full: &Run, workload: Workload, bench: &mut Bench) -> Result<[String; 2]> {
    let tenth = bench.best_of(Jit, workload.tenth())?;
    let factor = ratio(full.finished_seconds(), tenth.finished_seconds());
    Ok([tenth.to_string(), format::factor(factor)])
}

fn run(workload: Workload, bench: &mut Bench) -> Result<Comparison> {
    let [jit, earlier, by_hand] = bench.compare([Jit, EarlierJit, ByHand], workload)?;
    let (plain, aot) = match jit.finished_seconds() {
        Some(seconds) => (
            bench.best_within(PLAIN_ALLOWANCE * seconds, PlainJit, workload)?,
            bench.aot_runs(
                workload,
                CutOffs::within(AOT_LEAST_CUT_OFF.max(AOT_ALLOWANCE * seconds)),
            )?,
        ),
        None => (Run::Absent, AotRuns::default()),
    };
    Ok(Comparison {
        workload,
        jit,
        plain,
        earlier,
        by_hand,
        aot,
    })
}

fn add_roads(report: &mut Report, bench: &mut Bench, workload: Workload) -> Result<()> {
    let [jit, by_hand] = bench.compare([Jit, ByHand], workload)?;
    let [tenth, growth] = growth_to(&jit, workload, bench)?;
    let mut table = Table::new([
        "Workload",
        "gp2-jit",
        "Our memory",
        "A tenth of the size",
        "Growth",
        "By hand",
        "Time ratio",
    ]);
    table.row([
        workload.to_string(),
        jit.to_string(),
        format::memory(jit.peak_bytes()),
        tenth,
        growth,
        by_hand.to_string(),
        format::factor(jit.time_over(&by_hand)),
    ]);
    report.add("`examples/dijkstra.gp2` on a host from `gp2-jit generate roads`:");
    report.add(table);
    Ok(())
}
