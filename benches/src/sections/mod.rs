//! The parts of the benchmark. Each measures its workloads and adds them to the report.
//! No section uses another.

mod draws;
mod edit;
mod explore;
mod growth;
mod linear;
mod loading;
mod playground;
mod python;
mod scale;
mod search;
mod startup;
mod suite;
mod testing;
mod wide;
mod wordings;

use anyhow::Result;
use clap::ValueEnum;

use crate::bench::Bench;
use crate::report::Report;
use crate::settings::Settings;
use crate::shared_workloads::{LINEAR, SEARCH};
use crate::workload::Workload;

/// In the order in which they run. Those that compare implementations come first, so that these
/// take turns on each workload that a later section uses again.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub(crate) enum Section {
    /// From source text to result on a tiny host
    Startup,
    /// Ordinary programs from many fields, at two sizes and against all other implementations
    Suite,
    /// Programs from further fields, at two sizes and against hand-written code
    Wide,
    /// One job in several wordings, which should take about the same time
    Wordings,
    /// Workloads on which the AOT compiler has the right complexity
    Linear,
    /// Workloads on which the AOT compiler repeats its searches
    Search,
    /// Time and memory against size, for the search-bound workloads
    Growth,
    /// Ten times the linear hosts, and loops that make and drop items
    Scale,
    /// Probabilistic programs
    Draws,
    /// Changing a rule, and running commands, in the REPL
    Edit,
    /// Ten million edges in each format that is read
    Loading,
    /// Every result of a program with a million states, and comparing large graphs
    Explore,
    /// Testing short programs on every graph of up to five nodes
    Testing,
    /// The Python package beside NetworkX
    Python,
    /// The playground in a browser, beside native code
    Playground,
}

impl Section {
    pub(crate) fn workloads(self) -> Vec<Workload> {
        match self {
            Self::Startup => startup::WORKLOADS.to_vec(),
            Self::Draws => draws::WORKLOADS.to_vec(),
            Self::Edit => edit::WORKLOADS.to_vec(),
            Self::Suite => suite::workloads(),
            Self::Wide => crate::wide::WORKLOADS.to_vec(),
            Self::Wordings => wordings::workloads(),
            Self::Linear => LINEAR.to_vec(),
            Self::Search => SEARCH.to_vec(),
            Self::Growth => growth::workloads(),
            Self::Scale => [&LINEAR[..], &scale::CHURN].concat(),
            Self::Loading | Self::Python | Self::Playground | Self::Explore | Self::Testing => {
                Vec::new()
            }
        }
    }

    pub(crate) fn needs_aot_builds(self) -> bool {
        !matches!(self, Self::Wide | Self::Wordings)
    }

    /// Builds what the section needs beside its workloads.
    pub(crate) fn prepare(self, settings: &Settings) -> Result<()> {
        match self {
            Self::Python if settings.only.is_empty() => python::prepare(settings),
            _ => Ok(()),
        }
    }

    pub(crate) fn measure(self, bench: &mut Bench, report: &mut Report) -> Result<()> {
        let workloads = bench.settings.select(&self.workloads());
        match self {
            Self::Loading if bench.settings.only.is_empty() => loading::measure(bench, report),
            Self::Python if bench.settings.only.is_empty() => {
                python::measure(bench.settings, report)
            }
            Self::Explore if bench.settings.only.is_empty() => explore::measure(bench, report),
            Self::Testing if bench.settings.only.is_empty() => testing::measure(bench, report),
            Self::Playground if bench.settings.only.is_empty() => {
                playground::measure(bench, report)
            }
            Self::Loading | Self::Python | Self::Playground | Self::Explore | Self::Testing => {
                Ok(())
            }
            _ if workloads.is_empty() => Ok(()),
            Self::Startup => startup::measure(&workloads, bench, report),
            Self::Draws => draws::measure(&workloads, bench, report),
            Self::Edit => edit::measure(&workloads, bench, report),
            Self::Suite => suite::measure(bench, report),
            Self::Wide => wide::measure(&workloads, bench, report),
            Self::Wordings => wordings::measure(bench, report),
            Self::Linear => linear::measure(&workloads, bench, report),
            Self::Search => search::measure(&workloads, bench, report),
            Self::Growth => growth::measure(bench, report),
            Self::Scale => scale::measure(&workloads, bench, report),
        }
    }
}
