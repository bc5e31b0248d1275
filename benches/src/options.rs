//! The command line.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Parser, ValueEnum};

use crate::sections::Section;
use crate::workload::Workload;
use crate::workspace;

/// Measures gp2-jit beside the ahead-of-time GP 2 compiler and hand-written code.
///
/// GP2_AOT_BUILD lists the peers: commands, separated by colons, each called as
/// `COMMAND PROGRAM DIR` to leave DIR/gp2run.
#[derive(Parser)]
pub(crate) struct Options {
    /// What to measure [default: everything]
    sections: Vec<Section>,

    /// Keep only workloads whose name, such as "is-tree grid", contains TEXT (may be repeated)
    #[arg(long, value_name = "TEXT")]
    only: Vec<String>,

    /// Make the hosts this many times smaller, for a quick trial
    #[arg(long, value_name = "FACTOR", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    pub(crate) shrink: u32,

    /// Give every peer its full 20 s, even when another is known to be faster
    #[arg(long)]
    pub(crate) no_race: bool,

    /// Measure this gp2-jit binary instead of building the release one
    #[arg(long, value_name = "FILE")]
    pub(crate) binary: Option<PathBuf>,

    /// Where the report goes [default: target/bench/report]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Options {
    pub(crate) fn sections(&self) -> impl Iterator<Item = Section> {
        let all = Section::value_variants().iter().copied();
        all.filter(|section| self.sections.is_empty() || self.sections.contains(section))
    }

    pub(crate) fn output_folder(&self) -> PathBuf {
        self.out
            .clone()
            .unwrap_or_else(|| workspace::bench_folder().join("report"))
    }

    pub(crate) fn is_filtered(&self) -> bool {
        !self.only.is_empty()
    }

    pub(crate) fn selects(&self, workload: Workload) -> bool {
        !self.is_filtered()
            || self
                .only
                .iter()
                .any(|text| workload.family().contains(text))
    }

    /// Those of `workloads` that were asked for, at the size that was asked for.
    pub(crate) fn select(&self, workloads: &[Workload]) -> Vec<Workload> {
        let selected = workloads.iter().filter(|&&workload| self.selects(workload));
        selected
            .map(|workload| workload.shrunk(self.shrink))
            .collect()
    }

    /// Refuses a filter that names nothing, which is most likely a slip.
    pub(crate) fn check_filter(&self) -> Result<()> {
        let workloads = self.sections().flat_map(Section::workloads);
        let mut names: Vec<String> = workloads.map(Workload::family).collect();
        names.sort();
        names.dedup();
        for text in &self.only {
            ensure!(
                names.iter().any(|name| name.contains(text)),
                "--only {text:?} matches none of: {}",
                names.join(", ")
            );
        }
        Ok(())
    }
}
