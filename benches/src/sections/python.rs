//! The Python package beside NetworkX. `benches/python/measure.py` takes the times.

use std::env::{self, consts::DLL_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::report::{Report, Table, format};
use crate::settings::Settings;
use crate::workspace;

const IS_FIT: &str = "import sys, networkx; sys.exit(sys.version_info < (3, 10))";

/// Builds the package as it is in the checkout, unless no Python could use it.
pub(super) fn prepare(settings: &Settings) -> Result<()> {
    if python_with_networkx().is_some() {
        build_package(&settings.cache_folder())?;
    }
    Ok(())
}

pub(super) fn measure(settings: &Settings, report: &mut Report) -> Result<()> {
    let Some(python) = python_with_networkx() else {
        let note = "This section was skipped: it needs Python 3.10 or later with NetworkX, as \
                    `python3` or at the path in GP2_PYTHON.";
        eprintln!("{note}");
        report.section("Python", note);
        return Ok(());
    };
    let output = Command::new(python)
        .arg(workspace::root().join("benches/python/measure.py"))
        .arg(settings.shrink.to_string())
        .env("PYTHONPATH", build_package(&settings.cache_folder())?)
        .stderr(Stdio::inherit())
        .output()?;
    ensure!(output.status.success(), "the Python section has failed");
    add_tables(&String::from_utf8(output.stdout)?, report)
}

fn add_tables(lines: &str, report: &mut Report) -> Result<()> {
    let mut small = Table::new(["Job", "`program.run`", "`G.copy()`", "Speed-up"]);
    let mut conversions = Table::new([
        "A million edges",
        "`G.copy()`",
        "`from_networkx`",
        "`to_networkx`",
        "`to_networkx`, same class",
    ]);
    let mut algorithms = Table::new([
        "A million edges",
        "NetworkX",
        "`program.run`",
        "With both conversions",
    ]);
    let mut frames = Table::new([
        "A million records",
        "`read_csv`",
        "`from_pandas`",
        "`to_pandas`",
    ]);
    let mut versions = "";
    for line in lines.lines() {
        let mut cells = line.split('\t');
        let (table, row) = cells
            .next()
            .zip(cells.next())
            .context("a row has no name")?;
        let seconds: Vec<f64> = cells.map(str::parse).collect::<Result<_, _>>()?;
        let times = seconds.iter().map(|&time| format::time(time));
        let cells = [row.to_owned()].into_iter().chain(times);
        match (table, &seconds[..]) {
            ("small", [ours, theirs]) => small.row(cells.chain([format::factor(theirs / ours)])),
            ("conversion", _) => conversions.row(cells),
            ("algorithm", _) => algorithms.row(cells),
            ("frame", _) => frames.row(cells),
            _ => versions = row,
        }
    }
    let introduction = format!(
        "The Python package, with {versions}. These are times of calls inside one process, and \
         each result is checked. A run includes the copy of its host."
    );
    report.section("Python", &introduction);
    report.add(small);
    report.add(
        "By default `to_networkx` makes a `MultiDiGraph`, which needs two dictionaries for each \
         edge. The time of a large job is the better of two, or that of one if it takes over 1 s.",
    );
    report.add(conversions);
    report.add(
        "`examples/dijkstra.gp2` and `examples/components.gp2` run on that random graph, beside \
         NetworkX's own functions. Our times include compiling. The last column adds the times \
         of `from_networkx` and `to_networkx`.",
    );
    report.add(algorithms);
    report.add("Frames are measured if pandas is installed. Both values go into the label.");
    report.add(frames);
    Ok(())
}

fn python_with_networkx() -> Option<PathBuf> {
    let python = env::var_os("GP2_PYTHON").unwrap_or_else(|| "python3".into());
    let trial = Command::new(&python).args(["-c", IS_FIT]).output().ok()?;
    trial.status.success().then(|| python.into())
}

/// Lays the package out as a wheel would, and returns the folder to import it from.
fn build_package(cache: &Path) -> Result<PathBuf> {
    let mut cargo = workspace::cargo_release("gp2-python");
    cargo.args(["--features", "python"]);
    cargo.envs([
        ("PYO3_BUILD_EXTENSION_MODULE", "1"),
        ("PYO3_NO_PYTHON", "1"),
    ]);
    ensure!(cargo.status()?.success(), "cannot build the Python package");

    let folder = cache.join("python");
    let package = folder.join("gp2_jit");
    fs::create_dir_all(&package)?;
    for entry in fs::read_dir(workspace::root().join("gp2-python/python/gp2_jit"))? {
        let entry = entry?;
        if entry.path().extension() == Some("py".as_ref()) {
            fs::copy(entry.path(), package.join(entry.file_name()))?;
        }
    }
    let library = workspace::release_folder().join(format!("libgp2_python{DLL_SUFFIX}"));
    fs::copy(library, package.join("_native.abi3.so"))?;
    Ok(folder)
}
