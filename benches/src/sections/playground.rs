//! The playground in a browser, beside native code. `playground/scripts/measure.ts` takes the times.

use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::bench::Bench;
use crate::report::{Report, Table, format};
use crate::workspace;

const TITLE: &str = "The playground";

pub(super) fn measure(bench: &Bench, report: &mut Report) -> Result<()> {
    let folder = workspace::root().join("playground");
    if !folder.join("dist").exists() {
        let note =
            "This section was skipped: it needs Chromium, and `npm run build` in `playground/`.";
        eprintln!("{note}");
        report.section(TITLE, note);
        return Ok(());
    }
    let output = Command::new("npm")
        .args(["run", "--silent", "measure", "--"])
        .arg(&bench.implementations.jit)
        .arg(bench.settings.shrink.to_string())
        .current_dir(folder)
        .stderr(Stdio::inherit())
        .output()?;
    ensure!(
        output.status.success(),
        "the playground's section has failed"
    );
    add_rows(&String::from_utf8(output.stdout)?, report)
}

fn add_rows(lines: &str, report: &mut Report) -> Result<()> {
    let mut runs = Table::new(["Workload", "Playground", "Native", "Time ratio"]);
    let (mut browser, mut bytes, mut clicks) = ("", 0.0, Vec::new());
    for line in lines.lines() {
        let mut cells = line.split('\t');
        let (kind, name) = cells
            .next()
            .zip(cells.next())
            .context("a row has no name")?;
        let figures: Vec<f64> = cells.map(str::parse).collect::<Result<_, _>>()?;
        match (kind, &figures[..]) {
            ("download", &[size]) => bytes = size,
            ("click", &[seconds]) => clicks.push((seconds, name)),
            ("run", &[ours, native]) => runs.row([
                name.to_owned(),
                format::time(ours),
                format::time(native),
                format::factor(ours / native),
            ]),
            _ => browser = name,
        }
    }
    clicks.sort_by(|a, b| a.0.total_cmp(&b.0));
    let &(slowest, example) = clicks.last().context("no example was run")?;
    let introduction = format!(
        "The playground is a download of {:.2} MB. In a new page of {browser}, the first click on Run \
         shows the result of an example after {} as a median, and after {} at most ({example}). The \
         table has the time of its worker from text to text, and that of the whole native process. \
         The two gave the same results.",
        bytes / 1e6,
        format::time(clicks[clicks.len() / 2].0),
        format::time(slowest),
    );
    report.section(TITLE, &introduction);
    report.add(runs);
    Ok(())
}
