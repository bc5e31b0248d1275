//! Our times beside those recorded for GrGen.NET, which this benchmark does not run.

use anyhow::Result;

use crate::bench::{Bench, Contestant};
use crate::report::Goal::FactorAtLeast;
use crate::report::figures::{least, ratio};
use crate::report::{Report, Table, format};
use crate::run::Run;
use crate::workload::{Program::*, Workload};

pub(super) struct Quote {
    pub(super) workload: Workload,
    seconds: f64,
    is_cut_off: bool,
}

const fn took(workload: Workload, seconds: f64) -> Quote {
    Quote {
        workload,
        seconds,
        is_cut_off: false,
    }
}

/// A program's larger host comes last.
pub(super) const QUOTES: [Quote; 11] = [
    took(TransitiveClosure.on("list", 100), 0.04),
    took(TransitiveClosure.on("list", 300), 6.8),
    took(Sierpinski.on("number", 10), 0.16),
    took(Sierpinski.on("number", 13), 5.5),
    took(ShortestPaths.on("roads", 2_500), 0.06),
    took(ShortestPaths.on("roads", 40_000), 11.5),
    took(Components.on("random", 10_000), 0.03),
    took(Components.on("random", 100_000), 0.8),
    took(IsAcyclic.on("dag", 30_000), 0.9),
    Quote {
        is_cut_off: true,
        ..took(IsAcyclic.on("dag", 300_000), 50.0)
    },
    took(IsTree.on("tree", 131_071), 1.0),
];

const PROVENANCE: &str = "**GrGen.NET's times are quoted from another run, not measured in this \
    one.** They are for version 8.1 on Mono 6.8 and cover rewriting alone, where ours are whole \
    processes. That machine was busy, which may have doubled them. Its shortest-paths ran as \
    `reach!; shorten!`.";

pub(super) fn measure(bench: &mut Bench, report: &mut Report) -> Result<()> {
    if bench.options.shrink > 1 {
        report.section(
            "GrGen.NET",
            "Left out, as the quoted times are for hosts of full size.",
        );
        return Ok(());
    }
    let options = bench.options;
    let mut table = Table::new(["Workload", "gp2-jit", "GrGen.NET, quoted", "Speed-up"]);
    let mut on_larger_hosts = Vec::new();
    let programs = QUOTES.chunk_by(|a, b| a.workload.program == b.workload.program);
    for quotes in programs.filter(|quotes| options.selects(quotes[0].workload)) {
        let mut speed_up = None;
        for &Quote {
            workload,
            seconds,
            is_cut_off,
        } in quotes
        {
            let jit = bench.best_of(Contestant::Jit, workload)?;
            speed_up = ratio(Some(seconds), jit.seconds());
            let quoted = match is_cut_off {
                true => Run::CutOff { seconds }.to_string(),
                false => format::time(seconds),
            };
            table.row([
                workload.to_string(),
                jit.to_string(),
                quoted,
                format::factor(speed_up),
            ]);
        }
        on_larger_hosts.push(speed_up);
    }
    report.section("GrGen.NET", PROVENANCE);
    report.add(table);
    let claim = "GrGen.NET (quoted): least speed-up on its larger hosts";
    report.target(claim, least(on_larger_hosts), FactorAtLeast(10.0));
    Ok(())
}
