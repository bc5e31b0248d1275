//! Workloads on which the AOT compiler repeats its searches, so that complexity decides.

use anyhow::Result;

use crate::bench::Bench;
use crate::comparison::{Comparison, earlier, tables};
use crate::fastest::CutOffs;
use crate::implementations::Implementation::{ByHand, EarlierJit, Jit};
use crate::report::Report;
use crate::run::Run;
use crate::workload::Workload;

pub(super) fn measure(
    workloads: &[Workload],
    bench: &mut Bench,
    report: &mut Report,
) -> Result<()> {
    let comparisons = workloads.iter().map(|&workload| run(workload, bench));
    let comparisons: Vec<Comparison> = comparisons.collect::<Result<_>>()?;

    report.section(
        "Search-bound workloads",
        &format!(
            "On these workloads an AOT build starts the same search again and again, so it takes \
             quadratic time or worse. \
             It is given {} s.",
            CutOffs::SEARCH.cut_off * bench.patience()
        ),
    );
    tables::add_plot(report, "search.svg", &comparisons)?;
    tables::add_fastest_aot(report, &comparisons);
    tables::add_by_hand(report, &comparisons);
    earlier::add(report, &comparisons);
    tables::add_every_aot(report, bench.implementations.aot.names(), &comparisons);
    Ok(())
}

fn run(workload: Workload, bench: &mut Bench) -> Result<Comparison> {
    let [jit, earlier, by_hand] = bench.compare([Jit, EarlierJit, ByHand], workload)?;
    Ok(Comparison {
        workload,
        jit,
        plain: Run::Absent,
        earlier,
        by_hand,
        aot: bench.aot_runs(workload, CutOffs::SEARCH)?,
    })
}
