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

/// Runs that were cut off are only counted, since their rows would repeat the limit.
pub(crate) fn add_plain(report: &mut Report, comparisons: &[Comparison]) {
    let ended = || comparisons.iter().filter(|it| it.plain.has_ended());
    let mut table = Table::new(["Workload", "`--no-incremental`", "Time ratio"]);
    for it in ended() {
        table.row([
            it.workload.to_string(),
            it.plain.to_string(),
            format::factor(it.over_plain()),
        ]);
    }
    report.add(format_args!(
        "With `--no-incremental`, which starts every search afresh, gp2-jit ends in the time \
         that it is given on {} of the {} workloads.",
        ended().count(),
        comparisons.len()
    ));
    if ended().next().is_some() {
        report.add(table);
    }
}

/// `names` are those of the AOT compilers. A workload on which all were cut off gets no row.
pub(crate) fn add_every_aot(report: &mut Report, names: Vec<String>, comparisons: &[Comparison]) {
    let ended = || {
        comparisons
            .iter()
            .filter(|it| it.aot.0.iter().any(Run::has_ended))
    };
    if names.len() < 2 || ended().next().is_none() {
        return;
    }
    let mut table = Table::new(["Workload".to_owned()].into_iter().chain(names));
    for it in ended() {
        let runs = it.aot.0.iter().enumerate().map(|(compiler, run)| {
            if it.aot.fastest() == Some(compiler) && run.is_finished() {
                "fastest".to_owned()
            } else {
                run.to_string()
            }
        });
        table.row([it.workload.to_string()].into_iter().chain(runs));
    }
    report.add("The other AOT builds, where any build ends in time:");
    report.add(table);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fastest::AotRuns;
    use crate::shared_workloads::LINEAR;

    const CUT_OFF: Run = Run::CutOff { seconds: 1.5 };

    /// The tables for workloads on each of which every peer has the given run.
    fn tables(peers: &[Run]) -> String {
        let comparison = |(workload, peer): (_, &Run)| Comparison {
            workload,
            jit: Run::taking(1.0, 1.0),
            plain: peer.clone(),
            earlier: Run::Absent,
            by_hand: Run::Absent,
            aot: AotRuns(vec![peer.clone(), Run::Slower]),
        };
        let comparisons = Vec::from_iter(LINEAR.into_iter().zip(peers).map(comparison));
        let folder = tempfile::tempdir().unwrap();
        let mut report = Report::new(folder.path().to_owned(), "").unwrap();
        add_plain(&mut report, &comparisons);
        add_every_aot(&mut report, vec!["a".into(), "b".into()], &comparisons);
        std::fs::read_to_string(report.save().unwrap()).unwrap()
    }

    #[test]
    fn no_row_only_repeats_a_cut_off() {
        let text = tables(&[CUT_OFF, CUT_OFF]);
        assert!(text.contains("0 of the 2") && !text.contains('|'), "{text}");

        let text = tables(&[CUT_OFF, Run::taking(1.25, 1.0), Run::Crashed(String::new())]);
        let rows = [0, 1, 2].map(|it| text.matches(&LINEAR[it].to_string()).count());
        assert_eq!(rows, [0, 2, 2], "{text}");
    }
}
