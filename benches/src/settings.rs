//! The options that say what to measure and how.

use std::path::PathBuf;

use clap::Args;
use clap::builder::RangedU64ValueParser;

use crate::workload::Workload;
use crate::workspace;

#[derive(Args)]
pub(crate) struct Settings {
    /// Keep only workloads whose name, such as "is-tree grid", contains TEXT (may be repeated)
    #[arg(long, value_name = "TEXT")]
    pub(crate) only: Vec<String>,

    /// Make the jobs this many times smaller, for a quick trial
    #[arg(long, value_name = "FACTOR", default_value_t = 1, value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    pub(crate) shrink: usize,

    /// Wait this many times longer before cutting an AOT compiler off
    #[arg(long, value_name = "FACTOR", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    pub(crate) patience: u16,

    /// Run every AOT compiler until it is cut off, even when another is known to be faster
    #[arg(long)]
    pub(crate) no_race: bool,

    /// Measure this gp2-jit binary instead of building the release one
    #[arg(long, value_name = "FILE")]
    pub(crate) binary: Option<PathBuf>,

    /// Where hosts and the AOT builds are kept between runs [default: target/bench]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
}

impl Settings {
    pub(crate) fn cache_folder(&self) -> PathBuf {
        self.cache.clone().unwrap_or_else(workspace::bench_folder)
    }

    pub(crate) fn is_trial(&self) -> bool {
        self.shrink > 1 || !self.only.is_empty()
    }

    /// Those of `workloads` that were asked for, at the size that was asked for.
    pub(crate) fn select(&self, workloads: &[Workload]) -> Vec<Workload> {
        let is_wanted = |workload: &&Workload| {
            self.only.is_empty()
                || self
                    .only
                    .iter()
                    .any(|text| workload.family().contains(text))
        };
        let wanted = workloads.iter().filter(is_wanted);
        wanted
            .map(|workload| workload.shrunk(self.shrink))
            .collect()
    }
}
