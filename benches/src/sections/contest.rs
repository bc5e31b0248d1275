//! Everyone's run on one workload, and the tables that several sections make of them.

use anyhow::Result;

use crate::bench::Bench;
use crate::plot::{self, Dot, Series};
use crate::race::Standings;
use crate::report::Goal::FactorAtMost;
use crate::report::figures::{geometric_mean, most, ratio};
use crate::report::{Report, Table, format};
use crate::run::Run;
use crate::workload::Workload;

pub(super) struct Contest {
    pub(super) workload: Workload,
    pub(super) jit: Run,
    pub(super) plain: Run,
    pub(super) earlier: Run,
    pub(super) by_hand: Run,
    pub(super) peers: Standings,
}

impl Contest {
    pub(super) fn speed_up(&self) -> Option<f64> {
        self.jit.time_over(self.peers.best()).map(f64::recip)
    }

    pub(super) fn memory_share(&self) -> Option<f64> {
        ratio(self.jit.peak_bytes(), self.peers.least_bytes())
    }

    pub(super) fn over_plain(&self) -> Option<f64> {
        self.jit.time_over(&self.plain)
    }

    pub(super) fn over_hand(&self) -> Option<f64> {
        self.jit.time_over(&self.by_hand)
    }

    fn dots(&self) -> Vec<Dot> {
        let runs = [
            (Series::Aot, self.peers.best()),
            (Series::ByHand, &self.by_hand),
            (Series::Jit, &self.jit),
        ];
        runs.into_iter()
            .filter_map(|(series, run)| Dot::of(series, run))
            .collect()
    }
}

/// Prints a factor. Where a rival was cut off it is not exact, and `word` says which bound it is.
pub(super) fn bound(word: &str, factor: Option<f64>, is_exact: bool) -> String {
    match factor {
        Some(_) if !is_exact => format!("{word} {}", format::factor(factor)),
        _ => format::factor(factor),
    }
}

pub(super) fn add_plot(report: &mut Report, file: &str, contests: &[Contest]) -> Result<()> {
    let rows: Vec<_> = contests
        .iter()
        .map(|it| (it.workload.to_string(), it.dots()))
        .collect();
    report.plot(file, "Whole-process time of each workload", |path| {
        plot::times(path, &rows)
    })
}

/// The contests in which some peer was neither wrong nor unable to run.
pub(super) fn with_a_peer(contests: &[Contest]) -> impl Iterator<Item = &Contest> {
    contests.iter().filter(|it| it.peers.leader().is_some())
}

fn with_a_baseline(contests: &[Contest]) -> impl Iterator<Item = &Contest> {
    contests
        .iter()
        .filter(|it| it.workload.program.baseline.is_some())
}

pub(super) fn against_best_peer(contests: &[Contest]) -> Table {
    let mut table = Table::new([
        "Workload",
        "gp2-jit",
        "Best AOT build",
        "Speed-up",
        "Our memory",
        "Least AOT memory",
        "Memory ratio",
    ]);
    for contest in contests {
        table.row([
            contest.workload.to_string(),
            contest.jit.to_string(),
            contest.peers.best().to_string(),
            bound(
                "over",
                contest.speed_up(),
                contest.peers.best().is_finished(),
            ),
            format::memory(contest.jit.peak_bytes()),
            format::memory(contest.peers.least_bytes()),
            format::factor(contest.memory_share()),
        ]);
    }
    let mean = geometric_mean(with_a_peer(contests).map(Contest::speed_up));
    let is_exact = with_a_peer(contests).all(|it| it.peers.best().is_finished());
    table.mean(3, bound("over", mean, is_exact));
    table
}

/// Adds the table, and the targets for the mean and the greatest of its ratios.
pub(super) fn add_baseline(
    report: &mut Report,
    section: &str,
    contests: &[Contest],
    [mean_goal, goal]: [f64; 2],
) {
    let mut table = Table::new([
        "Workload",
        "gp2-jit",
        "By hand",
        "Time ratio",
        "Our memory",
        "Memory by hand",
    ]);
    for contest in with_a_baseline(contests) {
        table.row([
            contest.workload.to_string(),
            contest.jit.to_string(),
            contest.by_hand.to_string(),
            format::factor(contest.over_hand()),
            format::memory(contest.jit.peak_bytes()),
            format::memory(contest.by_hand.peak_bytes()),
        ]);
    }
    let mean = geometric_mean(with_a_baseline(contests).map(Contest::over_hand));
    table.mean(3, format::factor(mean));
    report.add("Against hand-written code, which reads the same host and writes the same result:");
    report.add(table);
    let claim = |which| format!("{section}: {which} time over hand-written code");
    report.target(&claim("mean"), mean, FactorAtMost(mean_goal));
    let greatest = most(with_a_baseline(contests).map(Contest::over_hand));
    report.target(&claim("greatest"), greatest, FactorAtMost(goal));
}

pub(super) fn against_plain(contests: &[Contest]) -> Table {
    let mut table = Table::new(["Workload", "gp2-jit", "`--no-incremental`", "Time ratio"]);
    for contest in contests {
        table.row([
            contest.workload.to_string(),
            contest.jit.to_string(),
            contest.plain.to_string(),
            bound("under", contest.over_plain(), contest.plain.is_finished()),
        ]);
    }
    table
}

pub(super) fn add_every_peer(report: &mut Report, bench: &Bench, contests: &[Contest]) {
    let names = bench.contestants.peers.names();
    if names.is_empty() {
        return;
    }
    report.add(
        "Each AOT build. One shown as slower was not run to its end, because it had fallen behind \
         another, or had needed too long for a smaller host.",
    );
    let mut table = Table::new(["Workload".to_owned()].into_iter().chain(names));
    for contest in contests {
        let runs = contest.peers.0.iter().map(|run| match run.peak_bytes() {
            Some(bytes) => format!("{run}, {}", format::memory(bytes)),
            None => run.to_string(),
        });
        table.row([contest.workload.to_string()].into_iter().chain(runs));
    }
    report.add(table);
}
