//! Programs from further fields, with larger rules and on hosts with hubs, most in no helpful order.
//!
//! Each stands in one of the files below with the host that it runs on, and with a function that
//! works out its result from that host. The programs are in `benches/programs/wide/`.

mod audits;
mod circuits;
mod collections;
mod data_flow;
mod epidemics;
mod expressions;
mod games;
mod genomes;
mod markets;
mod meshes;
mod parsing;
mod petri_nets;
mod protocols;
mod queries;
mod railway;
mod reasoning;
mod routes;
mod scheduling;
mod simulations;
mod types;
mod version_control;
mod zx_calculus;

use anyhow::Result;

use crate::graph::Graph;
use crate::program::Program;
use crate::workload::Workload;

pub(crate) const WORKLOADS: [Workload; 39] = [
    audits::ACCESS_CONTROL,
    parsing::CHART_PARSING,
    simulations::COMBUSTION,
    expressions::CONSTANT_FOLDING,
    epidemics::EPIDEMIC,
    routes::EULER_TOUR,
    audits::FRAUD_RINGS,
    queries::FRIEND_LIKES,
    circuits::FULL_ADDERS,
    expressions::INSTRUCTION_SELECTION,
    scheduling::INTERVAL_SCHEDULING,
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
    petri_nets::PETRI_NET,
    railway::RAILWAY_REPAIR,
    reasoning::RDFS_CLOSURE,
    collections::RED_BLACK,
    expressions::REPEATED_SUMS,
    games::RETROGRADE_ANALYSIS,
    zx_calculus::SPIDER_FUSION,
    markets::STABLE_MARRIAGE,
    protocols::TCP_STATES,
    circuits::TIMING_ANALYSIS,
    genomes::TRANSLATION,
    collections::TRIE,
    types::UNIFICATION,
    genomes::UNITIGS,
    reasoning::UNIT_PROPAGATION,
    version_control::UNPUSHED_COMMITS,
    protocols::VALLEY_FREE_ROUTES,
    genomes::VARIANT_ANNOTATION,
];

const fn program(name: &'static str, compute: fn(Graph) -> Result<Graph>) -> Program {
    Program::own(name, compute).in_folder("benches/programs/wide")
}

#[cfg(test)]
mod tests;
