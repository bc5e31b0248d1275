//! What is still needed: live variables and live objects.

use std::collections::HashSet;

use anyhow::Result;

use super::program;
use crate::graph::{Graph, List};
use crate::random::{self, chance, one_of, skewed};
use crate::workload::Workload;

pub(super) const LIVENESS: Workload = program("liveness", add_live_edges)
    .with_baseline()
    .on_built("functions", functions, 120_000);

/// `size` statements, each of which defines one variable and uses two.
fn functions(size: usize) -> Graph {
    const STATEMENTS: usize = 60;
    const LOCALS: usize = 8;
    const GLOBALS: usize = 50;
    let (mut graph, mut rng) = (
        Graph::of_nodes(vec![List::string("stmt"); size]),
        random::rng(),
    );
    for _ in 0..GLOBALS + LOCALS * size.div_ceil(STATEMENTS) {
        graph.add_node(List::string("var"));
    }
    for statement in 0..size {
        let function = statement / STATEMENTS;
        let body = function * STATEMENTS..size.min((function + 1) * STATEMENTS);
        let jump = Some(rng.usize(body.clone())).filter(|_| chance(&mut rng, 0.15));
        let jump = jump.filter(|&target| target != statement && target != statement + 1);
        for next in jump
            .into_iter()
            .chain([statement + 1])
            .filter(|it| body.contains(it))
        {
            graph.add_edge(statement, next, List::string("next"));
        }
        for role in ["def", "use", "use"] {
            let variable = match chance(&mut rng, 0.02) {
                true => skewed(&mut rng, GLOBALS, 3),
                false => GLOBALS + function * LOCALS + rng.usize(..LOCALS),
            };
            graph.add_edge(statement, size + variable, List::string(role));
        }
    }
    random::shuffled(graph)
}

fn add_live_edges(mut graph: Graph) -> Result<Graph> {
    let definitions: HashSet<_> = graph.tagged_arcs("def").collect();
    let backwards = graph.tagged_arcs("next").map(|(from, to)| (to, from));
    let before = Graph::unlabelled(graph.nodes.len(), backwards).outgoing();
    let (mut live, mut pending) = (HashSet::new(), graph.tagged_arcs("use").collect::<Vec<_>>());
    let label = List::string("live");
    while let Some((statement, variable)) = pending.pop() {
        if live.insert((statement, variable)) {
            graph.add_edge(statement, variable, label.clone());
            let earlier = before.nodes(statement).map(|earlier| (earlier, variable));
            pending.extend(earlier.filter(|pair| !definitions.contains(pair)));
        }
    }
    Ok(graph)
}

pub(super) const MARK_SWEEP: Workload = program("mark-sweep", collect_garbage)
    .with_baseline()
    .on_built("heap", heap, 400_000);

/// Objects labelled with their sizes, and a stack that points to some of them.
fn heap(size: usize) -> Graph {
    let mut graph = Graph::of_nodes((0..size).map(|object| (8 + object % 7 * 8).into()));
    let mut rng = random::rng();
    for object in 0..size {
        for _ in 0..one_of(&mut rng, &[0, 1, 2, 2, 3, 5]) {
            let power = if chance(&mut rng, 0.4) { 3 } else { 1 };
            graph.add_edge(object, skewed(&mut rng, size, power), List::EMPTY);
        }
    }
    let stack = graph.add_node(List::string("stack"));
    for _ in 0..(size / 10).clamp(1, 100) {
        graph.add_edge(stack, rng.usize(..size), List::EMPTY);
    }
    random::shuffled(graph)
}

fn collect_garbage(graph: Graph) -> Result<Graph> {
    Ok(graph.induced(&graph.reachable(graph.tagged("stack"))))
}
