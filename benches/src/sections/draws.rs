//! Probabilistic programs, beside York's fork for P-GP 2, which lists all matches for every draw.

use std::collections::HashSet;

use anyhow::{Result, ensure};

use crate::bench::Bench;
use crate::graph::{Graph, List, Mark};
use crate::implementations::Implementation::{Fork, Jit};
use crate::program::Program;
use crate::program::Reference::Computes;
use crate::report::figures::ratio;
use crate::report::{Report, Table, format};
use crate::workload::Workload;

const SIZE: usize = 1_000_000;
/// The fork is run on hosts that are this many times smaller, for up to this many seconds.
const FORK_FACTORS: [usize; 2] = [2500, 100];
const FORK_CUT_OFF: f64 = 10.0;

pub(super) const WORKLOADS: [Workload; 4] = [
    Program::own("shuffle", shuffle)
        .probabilistic()
        .on("discrete", SIZE),
    Program::own("erode", erode)
        .probabilistic()
        .on("grid", SIZE),
    Program::example("random-graph", Computes(random_graph))
        .with_choices(remove_edge_choices)
        .probabilistic()
        .on("number", SIZE),
    Program::example("karger", Computes(karger))
        .with_choices(remove_cut)
        .probabilistic()
        .on("grid", SIZE),
];

fn shuffle(host: Graph) -> Result<Graph> {
    let count = host.nodes.len() as i64;
    let mut graph = Graph::of_nodes((0..count).map(List::number));
    graph.add_root(List::number(count), Mark::Grey);
    Ok(graph)
}

fn erode(mut graph: Graph) -> Result<Graph> {
    graph.edges.clear();
    Ok(graph)
}

fn random_graph(host: Graph) -> Result<Graph> {
    let nodes = host.nodes[0].label.list.int()? as usize;
    Ok(Graph::unlabelled(nodes, vec![(0, 0); 2 * nodes]))
}

/// Checks that the graph is simple, and makes each edge a loop at one node.
fn remove_edge_choices(graph: &mut Graph) -> Result<()> {
    let mut joined = HashSet::new();
    for edge in &mut graph.edges {
        let (low, high) = (edge.source.min(edge.target), edge.source.max(edge.target));
        ensure!(
            low < high && joined.insert((low, high)),
            "the graph is not simple"
        );
        (edge.source, edge.target) = (0, 0);
    }
    Ok(())
}

fn karger(host: Graph) -> Result<Graph> {
    Ok(Graph::of_nodes([List::number(host.nodes.len() as i64)]))
}

/// Checks that two nodes are left with a possible cut of a grid between them, and merges them.
fn remove_cut(graph: &mut Graph) -> Result<()> {
    ensure!(graph.nodes.len() == 2, "not two nodes are left");
    let [one, other] = [
        graph.nodes[0].label.list.int()?,
        graph.nodes[1].label.list.int()?,
    ];
    let crossing = graph.edges.iter().filter(|it| it.source != it.target);
    ensure!(
        crossing.count() == graph.edges.len()
            && (2..=4 * one.min(other)).contains(&(graph.edges.len() as i64)),
        "the edges are no cut"
    );
    *graph = Graph::of_nodes([List::number(one + other)]);
    Ok(())
}

pub(super) fn measure(
    workloads: &[Workload],
    bench: &mut Bench,
    report: &mut Report,
) -> Result<()> {
    report.section(
        "Draws",
        &format!(
            "Probabilistic programs: numbering nodes and deleting edges in a random order, a random \
             graph with twice as many edges as nodes, and Karger's contraction. The growth is the \
             time at full size divided by that at a tenth. The fork is York's compiler for P-GP 2. \
             It is given {FORK_CUT_OFF} s on two smaller hosts."
        ),
    );
    let mut own = Table::new(["Workload", "gp2-jit", "Growth", "Memory"]);
    let mut compared = Table::new(["Workload", "gp2-jit", "The fork", "Times faster"]);
    for &workload in workloads {
        let (tenth, full) = (
            bench.best_of(Jit, workload.tenth())?,
            bench.best_of(Jit, workload)?,
        );
        own.row([
            workload.to_string(),
            full.to_string(),
            format::factor(full.time_over(&tenth)),
            format::memory(full.peak_bytes()),
        ]);
        for small in FORK_FACTORS.map(|factor| workload.shrunk(factor)) {
            let (jit, fork) = (
                bench.best_of(Jit, small)?,
                bench.best_within(FORK_CUT_OFF, Fork, small)?,
            );
            let lead = format::factor(ratio(fork.seconds(), jit.finished_seconds()));
            let bound = if fork.seconds() > fork.finished_seconds() {
                "over "
            } else {
                ""
            };
            compared.row([
                small.to_string(),
                jit.to_string(),
                fork.to_string(),
                format!("{bound}{lead}"),
            ]);
        }
    }
    report.add(own);
    if bench.implementations.fork.count() > 0 {
        report.add(compared);
    }
    Ok(())
}
