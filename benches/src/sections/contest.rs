//! gp2-jit against the peers on one workload: what the linear and search sections share.

use anyhow::Result;

use crate::bench::Bench;
use crate::plot::{self, Dot, Series};
use crate::race::Standings;
use crate::report::figures::{geometric_mean, ratio};
use crate::report::{Report, Table, format};
use crate::run::Run;
use crate::workload::Workload;

pub(super) struct Contest {
    pub(super) workload: Workload,
    pub(super) jit: Run,
    pub(super) by_hand: Option<Run>,
    pub(super) peers: Standings,
}

impl Contest {
    pub(super) fn speed_up(&self) -> Option<f64> {
        ratio(self.peers.best_seconds(), self.jit.seconds())
    }

    pub(super) fn memory_share(&self) -> Option<f64> {
        ratio(self.jit.peak_bytes(), self.peers.least_bytes())
    }

    fn dots(&self) -> Vec<Dot> {
        let runs = [
            (Series::Aot, self.peers.best()),
            (Series::ByHand, self.by_hand.as_ref()),
            (Series::Jit, Some(&self.jit)),
        ];
        runs.into_iter()
            .filter_map(|(series, run)| Dot::of(series, run?))
            .collect()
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

pub(super) fn against_best_peer(contests: &[Contest]) -> Table {
    let mut table = Table::new([
        "Workload",
        "gp2-jit",
        "Best AOT",
        "Speed-up",
        "Memory",
        "Least AOT",
        "Share",
    ]);
    for contest in contests {
        table.row([
            contest.workload.to_string(),
            contest.jit.to_string(),
            contest
                .peers
                .best()
                .map_or(format::MISSING.to_owned(), Run::to_string),
            format::factor(contest.speed_up()),
            format::memory(contest.jit.peak_bytes()),
            format::memory(contest.peers.least_bytes()),
            format::factor(contest.memory_share()),
        ]);
    }
    let mean = format::factor(geometric_mean(contests.iter().map(Contest::speed_up)));
    table.row(["Geometric mean", "", "", &mean].map(String::from));
    table
}

pub(super) fn add_every_peer(
    report: &mut Report,
    bench: &Bench,
    contests: &[Contest],
) -> Result<()> {
    let names = bench.peers.names();
    let Some(first) = names.first() else {
        return Ok(());
    };
    report.add(format_args!(
        "Each AOT build. One shown as slower lost the race and was not run to its end. The last \
         column, counted nowhere else, is what {first} takes to generate and build the program."
    ));
    let mut table = Table::new([&["Workload".into()], &names[..], &["Build".into()]].concat());
    for Contest {
        workload, peers, ..
    } in contests
    {
        let runs = peers.0.iter().map(|run| match run.peak_bytes() {
            Some(bytes) => format!("{run}, {}", format::memory(bytes)),
            None => run.to_string(),
        });
        let build = format::time(bench.peers.build_seconds(workload.program)?);
        table.row(
            [workload.to_string()]
                .into_iter()
                .chain(runs)
                .chain([build]),
        );
    }
    report.add(table);
    Ok(())
}
