//! Pairs of workloads that do one job, and differ only in the wording or in a detail of the host.
//!
//! Each stands in one of the files below with its hosts, and with a function that works out its
//! result. The programs are in `benches/programs/wordings/`.

mod merges;
mod selections;
mod sweeps;

use anyhow::Result;

use crate::graph::Graph;
use crate::program::Program;
use crate::workload::Workload;

pub(crate) struct Pair {
    pub(crate) name: &'static str,
    pub(crate) sides: [Workload; 2],
}

pub(crate) const PAIRS: [Pair; 10] = [
    selections::INFINITY,
    selections::TIMESTAMPS,
    selections::STRICT,
    selections::PRODUCT_FIRST,
    sweeps::EDGE_SECOND,
    sweeps::EDGE_ASKED,
    merges::MERGE_BY_EQUATION,
    merges::SMALLER_HOST,
    sweeps::PROCEDURE,
    sweeps::GUARD,
];

/// Large enough that compiling is a small part of a run.
const SIZE: usize = 200_000;

const fn program(name: &'static str, compute: fn(Graph) -> Result<Graph>) -> Program {
    Program::own(name, compute).in_folder("benches/programs/wordings")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::Case;
    use crate::workload::TINY;

    #[test]
    fn results_pass_until_they_are_spoiled() {
        for workload in PAIRS.into_iter().flat_map(|pair| pair.sides) {
            Case::run(workload, TINY).assert_passes();
            Case::run(workload, 150).assert_passes_until_spoiled();
        }
    }
}
