//! Programs from further fields, with larger rules and on hosts with hubs, most in no helpful order.
//!
//! Each stands in one of the files below with the host that it runs on, and with a function that
//! works out its result from that host. The programs are in `benches/programs/wide/`.

mod audits;
mod circuits;
mod collections;
mod data_flow;
mod expressions;
mod genomes;
mod markets;
mod meshes;
mod parsing;
mod protocols;
mod queries;
mod railway;
mod reasoning;
mod routes;
mod simulations;
mod types;

use anyhow::Result;

use crate::graph::Graph;
use crate::program::Program;
use crate::workload::Workload;

pub(crate) const WORKLOADS: [Workload; 33] = [
    audits::ACCESS_CONTROL,
    parsing::CHART_PARSING,
    simulations::COMBUSTION,
    expressions::CONSTANT_FOLDING,
    routes::EULER_TOUR,
    audits::FRAUD_RINGS,
    queries::FRIEND_LIKES,
    circuits::FULL_ADDERS,
    expressions::INSTRUCTION_SELECTION,
    routes::KRUSKAL,
    data_flow::LIVENESS,
    circuits::LOGIC_SIMPLIFICATION,
    simulations::L_SYSTEM,
    data_flow::MARK_SWEEP,
    routes::MAX_FLOW,
    collections::MERGE_SORT,
    meshes::MESH_REFINEMENT,
    queries::MOVIE_COUPLES,
    markets::PARETO_FRONT,
    railway::RAILWAY_REPAIR,
    reasoning::RDFS_CLOSURE,
    collections::RED_BLACK,
    expressions::REPEATED_SUMS,
    markets::STABLE_MARRIAGE,
    protocols::TCP_STATES,
    circuits::TIMING_ANALYSIS,
    genomes::TRANSLATION,
    collections::TRIE,
    types::UNIFICATION,
    genomes::UNITIGS,
    reasoning::UNIT_PROPAGATION,
    protocols::VALLEY_FREE_ROUTES,
    genomes::VARIANT_ANNOTATION,
];

const fn program(name: &'static str, compute: fn(Graph) -> Result<Graph>) -> Program {
    Program::own(name, compute).in_folder("benches/programs/wide")
}

#[cfg(test)]
mod tests;
