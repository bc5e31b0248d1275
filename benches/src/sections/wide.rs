//! Programs from further fields: whether the speed holds beyond the ordinary programs.

use anyhow::Result;

use crate::bench::Bench;
use crate::comparison::{Comparison, earlier, tables};
use crate::fastest::AotRuns;
use crate::implementations::Implementation::{ByHand, EarlierJit, Jit};
use crate::report::{Report, Slowdown, Table, format};
use crate::run::Run;
use crate::workload::Workload;

pub(super) fn measure(
    workloads: &[Workload],
    bench: &mut Bench,
    report: &mut Report,
) -> Result<()> {
    let mut table = Table::new([
        "Workload",
        "A tenth of the size",
        "Full size",
        "Growth",
        "Memory",
    ]);
    let mut comparisons = Vec::new();
    for &workload in workloads {
        let tenth = bench.best_of(Jit, workload.tenth())?;
        let [jit, earlier, by_hand] = bench.compare([Jit, EarlierJit, ByHand], workload)?;
        table.row([
            workload.to_string(),
            tenth.to_string(),
            jit.to_string(),
            Slowdown::of(&jit, &tenth).to_string(),
            format::memory(jit.peak_bytes()),
        ]);
        comparisons.push(Comparison {
            workload,
            jit,
            plain: Run::Absent,
            earlier,
            by_hand,
            aot: AotRuns::default(),
        });
    }
    report.section(
        "Programs from further fields",
        "The programs in `benches/programs/wide/`. Many have large rules, and most of their hosts \
         have hubs and are in no helpful order. *Growth* is the time at full size divided by that \
         at a tenth of the size.",
    );
    report.add(table);
    tables::add_by_hand(report, &comparisons);
    earlier::add(report, &comparisons);
    Ok(())
}
