//! The benchmark: runs workloads as whole processes, checks every result, and writes a report with
//! the method, tables and plots. `docs/benchmarks.md` says how to run it.

mod aot;
mod bench;
mod check;
mod comparison;
mod examples;
mod fastest;
mod hosts;
mod implementations;
#[cfg(unix)]
mod launcher;
mod machine;
mod method;
mod options;
mod pairs;
mod plot;
mod process;
mod program;
mod random;
mod repl;
mod report;
mod rewording;
mod run;
mod sections;
mod settings;
mod shared_workloads;
mod suite;
mod wide;
mod workload;
mod workspace;

use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Result, ensure};
use clap::Parser;
use gp2_plain_graph as graph;

use bench::Bench;
use options::Options;
use report::Report;

fn main() -> ExitCode {
    #[cfg(unix)]
    let result = match launcher::Launch::requested() {
        Some(launch) => launch.serve().map(|()| true),
        None => benchmark(&Options::parse()),
    };
    #[cfg(not(unix))]
    let result = benchmark(&Options::parse());
    match result {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

/// Tells whether all of gp2-jit's runs ended in a legal result.
fn benchmark(options: &Options) -> Result<bool> {
    ensure!(cfg!(unix), "the benchmark needs Linux or macOS");
    options.check_filter()?;
    let mut bench = Bench::new(&options.settings)?;
    bench.make_hosts(&options.settings.select(&options.workloads()))?;
    bench.make_aot_builds(&options.settings.select(&options.workloads_for_peers()))?;
    (options.sections()).try_for_each(|section| section.prepare(&options.settings))?;
    if options.prepare {
        return Ok(true);
    }
    let mut report = Report::new(options.output_folder(), &bench.setting())?;
    method::add(&mut report);
    let started = Instant::now();
    for section in options.sections() {
        eprintln!("{section:?} section, {} s in", started.elapsed().as_secs());
        section.measure(&mut bench, &mut report)?;
        report.save()?;
    }
    report.correctness(bench.checked_results(), bench.faults());
    let path = report.save()?;
    eprintln!(
        "Wrote {} after {} s",
        path.display(),
        started.elapsed().as_secs()
    );
    Ok(bench.faults().is_empty())
}
