//! The tables of a comparison. The first has our own figures, and the others do not repeat them.

use anyhow::Result;

use super::runs::Comparison;
use crate::plot::{self, Dot, Series};
use crate::report::figures::geometric_mean;
use crate::report::{Report, Table, format};
use crate::run::Run;

pub(crate) fn add_plot(report: &mut Report, file: &str, comparisons: &[Comparison]) -> Result<()> {
    let row = |it: &Comparison| {
        let runs = [
            (Series::Aot, it.aot.best()),
            (Series::ByHand, &it.by_hand),
            (Series::Jit, &it.jit),
        ];
        let dots = runs
            .into_iter()
            .filter_map(|(series, run)| Dot::of(series, run));
        (it.workload.to_string(), dots.collect())
    };
    let rows: Vec<_> = comparisons.iter().map(row).collect();
    report.plot(file, "Whole-process time of each workload", |path| {
        plot::times(path, &rows)
    })
}

pub(crate) fn add_fastest_aot(report: &mut Report, comparisons: &[Comparison]) {
    let mut table = Table::new([
        "Workload",
        "gp2-jit",
        "Fastest AOT build",
        "Speed-up",
        "Our memory",
        "Least AOT memory",
    ]);
    for it in comparisons {
        table.row([
            it.workload.to_string(),
            it.jit.to_string(),
            it.aot.best().to_string(),
            format::bound("over", it.speed_up(), it.aot.best().is_finished()),
            format::memory(it.jit.peak_bytes()),
            format::memory(it.aot.least_bytes()),
        ]);
    }
    let timed = || comparisons.iter().filter(|it| it.aot.fastest().is_some());
    let mean = geometric_mean(timed().map(Comparison::speed_up));
    let is_exact = timed().all(|it| it.aot.best().is_finished());
    table.mean(3, format::bound("over", mean, is_exact));
    report.add(table);
}

pub(crate) fn add_by_hand(report: &mut Report, comparisons: &[Comparison]) {
    let written = || comparisons.iter().filter(|it| it.by_hand != Run::Absent);
    if written().next().is_none() {
        return;
    }
    let mut table = Table::new(["Workload", "By hand", "Time ratio", "Memory by hand"]);
    for it in written() {
        table.row([
            it.workload.to_string(),
            it.by_hand.to_string(),
            it.over_hand().to_string(),
            format::memory(it.by_hand.peak_bytes()),
        ]);
    }
    let slowdowns: Vec<_> = written().map(Comparison::over_hand).collect();
    table.mean_and_worst(2, &slowdowns);
    report.add("Against hand-written code:");
    report.add(table);
}

pub(crate) fn add_plain(report: &mut Report, comparisons: &[Comparison]) {
    let mut table = Table::new(["Workload", "`--no-incremental`", "Time ratio"]);
    for it in comparisons {
        table.row([
            it.workload.to_string(),
            it.plain.to_string(),
            format::bound("under", it.over_plain(), it.plain.is_finished()),
        ]);
    }
    report.add("Against gp2-jit with `--no-incremental`, which starts every search afresh:");
    report.add(table);
}

/// `names` are those of the AOT compilers.
pub(crate) fn add_every_aot(report: &mut Report, names: Vec<String>, comparisons: &[Comparison]) {
    if names.len() < 2 {
        return;
    }
    let mut table = Table::new(["Workload".to_owned()].into_iter().chain(names));
    for it in comparisons {
        let runs = it.aot.0.iter().enumerate().map(|(compiler, run)| {
            if it.aot.fastest() == Some(compiler) && run.is_finished() {
                "fastest".to_owned()
            } else {
                run.to_string()
            }
        });
        table.row([it.workload.to_string()].into_iter().chain(runs));
    }
    report.add("The other AOT builds:");
    report.add(table);
}
