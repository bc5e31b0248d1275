//! The workloads that more than one section uses.

use crate::examples::*;
use crate::workload::Workload;

pub(crate) const DIJKSTRA_ON_ROADS: Workload = DIJKSTRA.on("roads", 1_000_000);

pub(crate) const LINEAR: [Workload; 8] = [
    IS_DISCRETE.on("discrete", 1_000_000),
    IS_BINARY_DAG.on("tree", 1_048_575),
    IS_TREE.on("tree", 1_048_575),
    IS_BINARY_DAG.on("grid", 1_000_000),
    IS_TREE.on("grid", 1_000_000),
    TWO_COLOUR.on("grid", 1_000_000),
    ROLLBACK.on("discrete", 1_000_000),
    COUNTDOWN.on("number", 10_000_000),
];

pub(crate) const SEARCH: [Workload; 8] = [
    TRANSITIVE_CLOSURE.on("list", 100),
    TRANSITIVE_CLOSURE.on("grid", 121),
    TWO_COLOUR.on("star", 50_000),
    SIERPINSKI.on("number", 10),
    SHORTEST_PATHS.on("roads", 2_500),
    COMPONENTS.on("random", 10_000),
    IS_ACYCLIC.on("dag", 30_000),
    PAIR_UP.on("twins", 30_000),
];
