//! The comparison with an earlier gp2-jit, where one is named.

use super::runs::Comparison;
use crate::report::figures::{geometric_mean, ratio};
use crate::report::{Report, Table, format};
use crate::run::Run;

pub(crate) fn add(report: &mut Report, comparisons: &[Comparison]) {
    if comparisons.iter().all(|it| it.earlier == Run::Absent) {
        return;
    }
    let mut table = Table::new([
        "Workload",
        "Earlier time",
        "Time ratio",
        "Earlier memory",
        "Earlier rewriting",
        "Rewriting now",
        "Rewriting speed-up",
    ]);
    for it in comparisons {
        let time_ratio = it.jit.time_over(&it.earlier);
        table.row([
            it.workload.to_string(),
            it.earlier.to_string(),
            format::bound("under", time_ratio, it.earlier.is_finished()),
            format::memory(it.earlier.peak_bytes()),
            format::time(it.earlier.rewriting_seconds()),
            format::time(it.jit.rewriting_seconds()),
            format::factor(rewriting_speed_up(it)),
        ]);
    }
    let finished = comparisons.iter().filter(|it| it.earlier.is_finished());
    let mean = geometric_mean(finished.map(rewriting_speed_up));
    table.mean(6, format::factor(mean));
    report.add_earlier(table);
}

fn rewriting_speed_up(it: &Comparison) -> Option<f64> {
    ratio(it.earlier.rewriting_seconds(), it.jit.rewriting_seconds())
}
