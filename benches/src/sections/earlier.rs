//! The comparison with an earlier gp2-jit, where one is named.

use super::contest::{self, Contest};
use crate::bench::EARLIER_CUT_OFF;
use crate::report::Goal::FactorAtMost;
use crate::report::figures::{geometric_mean, most, ratio};
use crate::report::{Report, Table, format};
use crate::run::Run;

/// The most that time or memory may grow by where no gain is asked for.
pub(super) const TOLERANCE: f64 = 1.1;

/// Adds the table, and the targets for time and memory. Returns the mean speed-up of rewriting.
/// All three count only the workloads that the earlier binary finishes.
pub(super) fn add(
    report: &mut Report,
    section: &str,
    contests: &[Contest],
    time_goal: f64,
) -> Option<f64> {
    if contests.iter().all(|it| it.earlier == Run::Absent) {
        return None;
    }
    let mut table = Table::new([
        "Workload",
        "Earlier time",
        "Time now",
        "Time ratio",
        "Earlier memory",
        "Memory ratio",
        "Earlier rewriting",
        "Rewriting now",
        "Rewriting speed-up",
    ]);
    for contest in contests {
        table.row([
            contest.workload.to_string(),
            contest.earlier.to_string(),
            contest.jit.to_string(),
            contest::bound("under", time_ratio(contest), contest.earlier.is_finished()),
            format::memory(contest.earlier.peak_bytes()),
            format::factor(memory_ratio(contest)),
            format::time(contest.earlier.rewriting_seconds()),
            format::time(contest.jit.rewriting_seconds()),
            format::factor(rewriting_speed_up(contest)),
        ]);
    }
    let finished = || contests.iter().filter(|it| it.earlier.is_finished());
    let speed_up = geometric_mean(finished().map(rewriting_speed_up));
    table.mean(8, format::factor(speed_up));
    report.add(format_args!(
        "Against the earlier gp2-jit, which is cut off at {EARLIER_CUT_OFF} s. A ratio is the figure \
         now over the earlier one. Rewriting is the `run` line of `--stats`, which leaves out \
         loading and writing, but not waiting for the compiler."
    ));
    report.add(table);

    let claim = |figure| format!("{section}: greatest {figure} over the earlier gp2-jit");
    report.target(
        &claim("time"),
        most(finished().map(time_ratio)),
        FactorAtMost(time_goal),
    );
    report.target(
        &claim("memory"),
        most(finished().map(memory_ratio)),
        FactorAtMost(TOLERANCE),
    );
    speed_up
}

fn time_ratio(contest: &Contest) -> Option<f64> {
    contest.jit.time_over(&contest.earlier)
}

fn memory_ratio(contest: &Contest) -> Option<f64> {
    ratio(contest.jit.peak_bytes(), contest.earlier.peak_bytes())
}

fn rewriting_speed_up(contest: &Contest) -> Option<f64> {
    ratio(
        contest.earlier.rewriting_seconds(),
        contest.jit.rewriting_seconds(),
    )
}
