//! Editing a rule and running commands in the REPL, on a small host and on a large one.

use std::process::{Command, Stdio};

use anyhow::{Context, Result};

use crate::bench::Bench;
use crate::repl::{self, Repl};
use crate::report::Goal::{FactorAtLeast, FactorAtMost};
use crate::report::figures::{least, most, ratio};
use crate::report::{Report, Table, format};
use crate::workload::{Program::*, Workload};

pub(super) const WORKLOADS: [Workload; 2] =
    [IsBinaryDag.on("tree", 7), IsBinaryDag.on("tree", 1_048_575)];

/// Memory is compared after the first tenth of these and after all.
const EDITS: usize = 4000;
const RUNS: usize = 5;

/// A version of the largest rule of is-binary-dag that differs from every other.
fn edited_rule(version: usize) -> String {
    format!(
        "del22(a, b, x, y, z: list) \
         [ (n1, x) (n2, y) (n3(R), z) | (e1, n3, n1, a) (e2, n3, n2, b) ] \
         => [ (n1(R), x) (n2, y) | ] interface = {{n1, n2}} where z != -{version}"
    )
}

pub(super) fn measure(
    workloads: &[Workload],
    bench: &mut Bench,
    report: &mut Report,
) -> Result<()> {
    let mut table = Table::new([
        "Workload",
        "One edit",
        "AOT build",
        "Speed-up",
        &format!("Memory after {}", EDITS / 10),
        &format!("After {EDITS}"),
        "`Main` in the REPL",
        "In `run`",
    ]);
    let (mut speed_ups, mut growths) = (Vec::new(), Vec::new());
    for &workload in workloads {
        let host = bench.hosts.file(workload.host)?;
        let mut repl = Repl::start(&bench.jit, &workload.program.path(), &host)?;
        let mut times = edit(&mut repl, 1..=EDITS / 10)?;
        let early = repl.resident_bytes();
        times.extend(edit(&mut repl, EDITS / 10 + 1..=EDITS)?);
        let late = repl.resident_bytes();
        times.sort_by(f64::total_cmp);
        let (median, build) = (
            times[EDITS / 2],
            bench.peers.warm_build_seconds(workload.program)?,
        );
        let (in_repl, in_run) = main_times(&mut repl, bench, workload)?;
        speed_ups.push(ratio(build, Some(median)));
        growths.push(ratio(late, early));
        table.row([
            workload.to_string(),
            format::time(median),
            format::time(build),
            format::factor(ratio(build, Some(median))),
            format::memory(early),
            format::memory(late),
            format::time(in_repl),
            format::time(in_run),
        ]);
    }
    report.section(
        "Editing",
        "The median time from sending a changed rule to the REPL until it replies that the rule is \
         compiled. The last two columns are rewriting alone; the REPL also records for `:undo`.",
    );
    report.add(table);
    report.target(
        "Editing: least speed-up over an AOT build",
        least(speed_ups),
        FactorAtLeast(500.0),
    );
    report.target(
        "Editing: greatest growth of memory",
        most(growths),
        FactorAtMost(1.05),
    );
    Ok(())
}

fn edit(repl: &mut Repl, versions: impl Iterator<Item = usize>) -> Result<Vec<f64>> {
    let compiled = "replaced rule del22 (1 function compiled";
    (versions.map(|version| repl.enter(&edited_rule(version), compiled))).collect()
}

/// The best times of `Main` in the REPL, and of the same in `run`.
fn main_times(repl: &mut Repl, bench: &mut Bench, workload: Workload) -> Result<(f64, f64)> {
    let (mut in_repl, mut in_run) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..RUNS {
        in_repl = in_repl.min(repl.enter("Main", "succeeded")?);
        repl.enter(":reset", "back to the host")?;
        let output = Command::new(&bench.jit)
            .args(["run", "--stats"])
            .args([workload.program.path(), bench.hosts.file(workload.host)?])
            .stdout(Stdio::null())
            .output()?;
        let milliseconds = repl::figure(&String::from_utf8_lossy(&output.stderr), "run");
        in_run = in_run.min(milliseconds.context("`--stats` gave no time")? / 1e3);
    }
    Ok((in_repl, in_run))
}
