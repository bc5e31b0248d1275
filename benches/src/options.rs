//! The command line.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Parser, ValueEnum};

use crate::sections::Section;
use crate::settings::Settings;
use crate::workload::Workload;
use crate::workspace;

/// Measures gp2-jit beside the ahead-of-time GP 2 compiler and hand-written code.
///
/// GP2_AOT_BUILD lists the AOT compilers: commands, separated by colons, each called as
/// `COMMAND PROGRAM DIR` to leave DIR/gp2run. GP2_FORK_BUILD is one such command for P-GP 2.
/// GP2_JIT_EARLIER names an earlier gp2-jit binary to compare with, in `earlier.md` beside the
/// report. GP2_PYTHON names a Python with NetworkX, if that is not `python3`. All are optional.
#[derive(Parser)]
pub(crate) struct Options {
    /// What to measure [default: everything]
    sections: Vec<Section>,

    #[command(flatten)]
    pub(crate) settings: Settings,

    /// Only fill the cache with hosts and the AOT builds, which needs no quiet machine
    #[arg(long)]
    pub(crate) prepare: bool,

    /// Where the report goes [default: target/bench/report]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Options {
    pub(crate) fn sections(&self) -> impl Iterator<Item = Section> {
        let all = Section::value_variants().iter().copied();
        all.filter(|section| self.sections.is_empty() || self.sections.contains(section))
    }

    /// The workloads of the chosen sections, before any filter.
    pub(crate) fn workloads(&self) -> Vec<Workload> {
        self.sections().flat_map(Section::workloads).collect()
    }

    /// Those of them that the AOT compilers have to build.
    pub(crate) fn workloads_for_peers(&self) -> Vec<Workload> {
        let sections = self.sections().filter(|section| section.needs_aot_builds());
        sections.flat_map(Section::workloads).collect()
    }

    pub(crate) fn output_folder(&self) -> PathBuf {
        self.out
            .clone()
            .unwrap_or_else(|| workspace::bench_folder().join("report"))
    }

    /// Refuses a filter that names nothing, which is most likely a slip.
    pub(crate) fn check_filter(&self) -> Result<()> {
        let mut names: Vec<String> = self.workloads().into_iter().map(Workload::family).collect();
        names.sort();
        names.dedup();
        for text in &self.settings.only {
            ensure!(
                names.iter().any(|name| name.contains(text)),
                "--only {text:?} matches none of: {}",
                names.join(", ")
            );
        }
        Ok(())
    }
}
