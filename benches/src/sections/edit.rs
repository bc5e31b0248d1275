//! Editing a rule and running commands in the REPL, on a small host and on a large one.

use anyhow::Result;

use crate::bench::Bench;
use crate::examples::IS_BINARY_DAG;
use crate::implementations::Implementation::Jit;
use crate::repl::Repl;
use crate::report::figures::{least, median, ratio};
use crate::report::{Report, Table, format};
use crate::workload::Workload;

pub(super) const WORKLOADS: [Workload; 2] = [
    IS_BINARY_DAG.on("tree", 7),
    IS_BINARY_DAG.on("tree", 1_048_575),
];

/// Memory is compared after the timed edits and after all.
const TIMED_EDITS: usize = 400;
const EDITS: usize = 4000;
const RUNS: usize = 5;

/// Times are in seconds, and memory is in bytes.
struct Editing {
    workload: Workload,
    edit: Option<f64>,
    earlier_edit: Option<f64>,
    aot_build: Option<f64>,
    early_memory: Option<f64>,
    late_memory: Option<f64>,
    main_in_repl: Option<f64>,
    main_in_run: Option<f64>,
}

impl Editing {
    fn measure(workload: Workload, bench: &mut Bench) -> Result<Self> {
        let (program, host) = (workload.program.path(), bench.hosts.file(workload.host)?);
        let start = |binary| Repl::start(binary, &program, &host);
        let mut repl = start(&bench.implementations.jit)?;
        let mut earlier = bench
            .implementations
            .earlier_jit
            .as_deref()
            .map(start)
            .transpose()?;
        let (mut times, mut earlier_times) = (Vec::new(), Vec::new());
        for version in 1..=TIMED_EDITS {
            times.push(edit(&mut repl, version)?);
            if let Some(earlier) = &mut earlier {
                earlier_times.push(edit(earlier, version)?);
            }
        }
        let early_memory = repl.resident_bytes();
        for version in TIMED_EDITS + 1..=EDITS {
            edit(&mut repl, version)?;
        }
        Ok(Self {
            workload,
            edit: median(times),
            earlier_edit: median(earlier_times),
            aot_build: bench.implementations.aot.build_seconds(workload.program)?,
            early_memory,
            late_memory: repl.resident_bytes(),
            main_in_repl: best_main(&mut repl)?,
            main_in_run: bench.best_of(Jit, workload)?.rewriting_seconds(),
        })
    }

    fn speed_up(&self) -> Option<f64> {
        ratio(self.aot_build, self.edit)
    }
}

/// Sends a version of the largest rule of is-binary-dag that differs from every other.
fn edit(repl: &mut Repl, version: usize) -> Result<f64> {
    let rule = format!(
        "del22(a, b, x, y, z: list) \
         [ (n1, x) (n2, y) (n3(R), z) | (e1, n3, n1, a) (e2, n3, n2, b) ] \
         => [ (n1(R), x) (n2, y) | ] interface = {{n1, n2}} where z != -{version}"
    );
    repl.enter(&rule, "replaced rule del22 (1 function compiled")
}

fn best_main(repl: &mut Repl) -> Result<Option<f64>> {
    let mut times = Vec::new();
    for _ in 0..RUNS {
        times.push(Some(repl.enter("Main", "succeeded")?));
        repl.enter(":reset", "back to the host")?;
    }
    Ok(least(times))
}

pub(super) fn measure(
    workloads: &[Workload],
    bench: &mut Bench,
    report: &mut Report,
) -> Result<()> {
    let all = workloads.iter().map(|&it| Editing::measure(it, bench));
    let all: Vec<Editing> = all.collect::<Result<_>>()?;

    let mut edits = Table::new(["Workload", "One edit", "Building with AOT", "Speed-up"]);
    let mut against_earlier = Table::new(["Workload", "One edit", "Earlier gp2-jit"]);
    let mut sessions = Table::new([
        "Workload",
        &format!("Memory after {TIMED_EDITS} edits"),
        &format!("After {EDITS}"),
        "`Main` in the REPL",
        "In `run`",
    ]);
    for editing in &all {
        edits.row([
            editing.workload.to_string(),
            format::time(editing.edit),
            format::time(editing.aot_build),
            format::factor(editing.speed_up()),
        ]);
        against_earlier.row([
            editing.workload.to_string(),
            format::time(editing.edit),
            format::time(editing.earlier_edit),
        ]);
        sessions.row([
            editing.workload.to_string(),
            format::memory(editing.early_memory),
            format::memory(editing.late_memory),
            format::time(editing.main_in_repl),
            format::time(editing.main_in_run),
        ]);
    }
    report.section(
        "Editing",
        "The median time from sending a changed rule to the REPL until it replies that the rule is \
         compiled. An AOT compiler has to build the whole program again.",
    );
    report.add(edits);
    report.add(
        "The next table has the memory of the REPL as edits add up, and the time for rewriting \
         in the REPL and in `run`. The REPL also records each change for `:undo`.",
    );
    report.add(sessions);
    if bench.implementations.earlier_jit.is_some() {
        report.add_earlier(against_earlier);
    }
    Ok(())
}
