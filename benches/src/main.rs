//! The benchmark: runs workloads as whole processes, checks every result, and writes a report with
//! tables, plots and the verdict on each target. `docs/benchmarks.md` describes the method.

mod bench;
mod check;
mod contestants;
mod examples;
mod graph;
mod hosts;
mod machine;
mod options;
mod peers;
mod plot;
mod process;
mod program;
mod race;
mod repl;
mod report;
mod run;
mod sections;
mod settings;
mod suite;
mod workload;
mod workspace;

use std::process::ExitCode;
use std::time::Instant;

use anyhow::Result;
use clap::Parser;

use bench::Bench;
use options::Options;
use report::Report;

fn main() -> ExitCode {
    let result = match process::Launch::requested() {
        Some(launch) => launch.serve().map(|()| true),
        None => benchmark(&Options::parse()),
    };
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
    options.check_filter()?;
    let mut bench = Bench::new(&options.settings)?;
    bench.prepare(&options.settings.select(&options.workloads()))?;
    if options.prepare {
        return Ok(true);
    }
    let mut report = Report::new(options.output_folder(), &bench.setting())?;
    let started = Instant::now();
    for section in options.sections() {
        eprintln!("{section:?} section, {} s in", started.elapsed().as_secs());
        section.measure(&mut bench, &mut report)?;
        report.save()?;
    }
    report.correctness(bench.checked_results(), bench.faults());
    let path = report.save()?;
    println!("{}", report.targets());
    eprintln!(
        "Wrote {} after {} s",
        path.display(),
        started.elapsed().as_secs()
    );
    Ok(bench.faults().is_empty())
}
