//! The parts of the benchmark. Each lists its workloads, measures them, and states its targets.

mod contest;
mod edit;
mod grgen;
mod growth;
mod linear;
mod scale;
mod search;
mod startup;

use anyhow::Result;
use clap::ValueEnum;

use crate::bench::Bench;
use crate::report::Report;
use crate::workload::Workload;

/// In the order in which they run.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub(crate) enum Section {
    /// From source text to result on a tiny host
    Startup,
    /// Changing a rule, and running commands, in the REPL
    Edit,
    /// Workloads on which the AOT compiler has the right complexity
    Linear,
    /// Workloads on which the AOT compiler repeats its searches
    Search,
    /// Time and memory against size, for the search-bound workloads
    Growth,
    /// The hosts for which GrGen.NET's times are known
    Grgen,
    /// Ten times the linear hosts, and loops that make and drop items
    Scale,
}

impl Section {
    pub(crate) fn workloads(self) -> Vec<Workload> {
        match self {
            Self::Startup => startup::WORKLOADS.to_vec(),
            Self::Edit => edit::WORKLOADS.to_vec(),
            Self::Linear => linear::WORKLOADS.to_vec(),
            Self::Search => search::WORKLOADS.to_vec(),
            Self::Growth => growth::FAMILIES.iter().map(|family| family.raced).collect(),
            Self::Grgen => grgen::QUOTES.iter().map(|quote| quote.workload).collect(),
            Self::Scale => [&linear::WORKLOADS[..], &scale::CHURN].concat(),
        }
    }

    pub(crate) fn measure(self, bench: &mut Bench, report: &mut Report) -> Result<()> {
        let workloads = bench.options.select(&self.workloads());
        match self {
            _ if workloads.is_empty() => Ok(()),
            Self::Startup => startup::measure(&workloads, bench, report),
            Self::Edit => edit::measure(&workloads, bench, report),
            Self::Linear => linear::measure(&workloads, bench, report),
            Self::Search => search::measure(&workloads, bench, report),
            Self::Growth => growth::measure(bench, report),
            Self::Grgen => grgen::measure(bench, report),
            Self::Scale => scale::measure(&workloads, bench, report),
        }
    }
}
