//! How many hosts `gp2-jit test` gets through in a second.

use std::ffi::OsString;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::bench::Bench;
use crate::process;
use crate::report::{Report, Table, format};

const CUT_OFF: f64 = 300.0;
/// A number of nodes, and how many directed graphs have from one to so many.
const SIZES: [(usize, f64); 2] = [(5, 9846.0), (3, 20.0)];

const PROGRAMS: [(&str, &str); 4] = [
    (
        "is-acyclic",
        include_str!("../../../examples/is-acyclic.gp2"),
    ),
    ("is-tree", include_str!("../../../examples/is-tree.gp2")),
    (
        "transitive-closure",
        include_str!("../../../examples/transitive-closure.gp2"),
    ),
    (
        "two-colour",
        include_str!("../../../examples/two-colour.gp2"),
    ),
];

fn row(name: &str, (nodes, hosts): (usize, f64), jit: &Path, folder: &Path) -> Result<[String; 6]> {
    let line = format!("test prog.gp2 --against prog.gp2 --max-nodes {nodes} --random 0 --json");
    let mut command = vec![OsString::from(jit)];
    command.extend(line.split(' ').map(OsString::from));
    let usage = process::measure(&command, folder, CUT_OFF)?;
    ensure!(
        usage.status.success(),
        "{name} has not passed: {}",
        usage.stderr
    );
    let report: serde_json::Value =
        serde_json::from_slice(&fs::read(folder.join(process::STDOUT))?)?;
    let count = |key| {
        report[key]
            .as_f64()
            .with_context(|| format!("no {key} in {report}"))
    };
    let (proved, others) = (count("proved")?, count("sampled")? + count("undecided")?);
    ensure!(
        proved + others == hosts,
        "{name} was not tried on {hosts} hosts: {report}"
    );
    Ok([
        name.to_owned(),
        proved.to_string(),
        others.to_string(),
        format::time(usage.seconds),
        format!("{:.0}", hosts / usage.seconds),
        format::memory(usage.peak_bytes),
    ])
}

pub(super) fn measure(bench: &Bench, report: &mut Report) -> Result<()> {
    let folder = TempDir::new_in(std::path::absolute(bench.settings.cache_folder())?)?;
    let size @ (nodes, hosts) = SIZES[usize::from(bench.settings.shrink > 1)];
    report.section(
        "Testing",
        &format!(
            "`gp2-jit test` on all cores, with each program of `examples/` as its own model, on all \
             {hosts} directed graphs of up to {nodes} nodes. A host is proved if every choice is \
             followed, and the others get random runs."
        ),
    );
    let mut table = Table::new([
        "Program",
        "Proved",
        "Others",
        "Time",
        "Hosts a second",
        "Memory",
    ]);
    for (name, text) in PROGRAMS {
        fs::write(folder.path().join("prog.gp2"), text)?;
        let row = row(name, size, &bench.implementations.jit, folder.path())?;
        eprintln!("  {}", row.join(", "));
        table.row(row);
    }
    report.add(table);
    Ok(())
}
