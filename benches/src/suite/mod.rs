//! Ordinary programs from many fields, written as a student would write them.
//!
//! Each stands in one of the files below with the host that it runs on, and with a function that
//! works out its result from that host.

mod compilers;
mod models;
mod networks;
mod orders;
mod paths;
mod reductions;
mod sequences;
mod simulations;

use crate::workload::Workload;

pub(crate) const WORKLOADS: [Workload; 32] = [
    models::ASSIGN,
    paths::BELLMAN_FORD,
    paths::BFS_LEVELS,
    models::CLASS_TO_TABLE,
    reductions::COMBINATORS,
    compilers::COMMON_SUBEXPRESSIONS,
    networks::CORENESS,
    networks::COUNT_TRIANGLES,
    paths::DENSE_WALK,
    paths::DIJKSTRA,
    orders::EVENTS,
    reductions::FLOW_GRAPH,
    networks::GREEDY_COLOUR,
    simulations::HUB_ROUNDS,
    models::JOIN,
    paths::LAYERING,
    simulations::LIFE,
    orders::LIGHTEST_EDGE,
    compilers::MINIMISE_DFA,
    models::MUTEX,
    networks::PAGERANK,
    compilers::POINTS_TO,
    orders::PRIM,
    sequences::PUSH_LOOP,
    reductions::REDUCE_BDD,
    sequences::REVERSE_STRING,
    paths::ROOTED_BELLMAN_FORD,
    sequences::ROTATE_STRING,
    orders::SEARCH_TREE,
    reductions::SERIES_PARALLEL,
    simulations::TURING_MACHINE,
    networks::WINDMILL,
];

#[cfg(test)]
mod tests;
