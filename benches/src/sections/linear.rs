//! Workloads on which the AOT compiler has the right complexity, so that constant factors decide.

use anyhow::Result;

use crate::bench::Bench;
use crate::comparison::{Comparison, earlier, tables};
use crate::fastest::CutOffs;
use crate::implementations::Implementation::{ByHand, EarlierJit, Jit, PlainJit};
use crate::report::Report;
use crate::workload::Workload;

pub(super) fn measure(
    workloads: &[Workload],
    bench: &mut Bench,
    report: &mut Report,
) -> Result<()> {
    let comparisons = workloads.iter().map(|&workload| run(workload, bench));
    let comparisons: Vec<Comparison> = comparisons.collect::<Result<_>>()?;

    report.section(
        "Linear workloads",
        &format!(
            "On these workloads an AOT build takes linear time too, so constant factors decide. \
             It is given {} s.",
            CutOffs::LINEAR.cut_off * bench.patience()
        ),
    );
    tables::add_plot(report, "linear.svg", &comparisons)?;
    tables::add_fastest_aot(report, &comparisons);
    tables::add_by_hand(report, &comparisons);
    tables::add_plain(report, &comparisons);
    earlier::add(report, &comparisons);
    tables::add_every_aot(report, bench.implementations.aot.names(), &comparisons);
    Ok(())
}

fn run(workload: Workload, bench: &mut Bench) -> Result<Comparison> {
    let [jit, plain, earlier, by_hand] =
        bench.compare([Jit, PlainJit, EarlierJit, ByHand], workload)?;
    Ok(Comparison {
        workload,
        jit,
        plain,
        earlier,
        by_hand,
        aot: bench.aot_runs(workload, CutOffs::LINEAR)?,
    })
}
