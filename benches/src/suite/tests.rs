//! The product passes every check of the suite on a small host, and no check passes a spoiled result.

use gp2_jit::{Options, Outcome, Source};

use super::*;
use crate::check::Expected;
use crate::graph::{Graph, List, Mark};
use crate::workload::TINY;

struct Case {
    workload: Workload,
    host: Graph,
    expected: Expected,
    result: Graph,
}

impl Case {
    fn run(workload: Workload, size: usize) -> Self {
        let host = workload.host.build.unwrap()(size);
        let source = Source::read(workload.program.path()).unwrap();
        let program = gp2_jit::Program::compile(&source).unwrap();
        let outcome = program.run(host.to_string().parse().unwrap(), &Options::default());
        let Outcome::Graph(result) = outcome.unwrap() else {
            panic!("{workload} failed");
        };
        Self {
            workload: workload.with_size(size),
            expected: Expected::of(workload.program, host.clone()).unwrap(),
            host,
            result: Graph::parse(result.to_string().as_bytes()).unwrap(),
        }
    }

    fn assert_passes(&self) {
        if let Err(fault) = self.expected.judge(self.result.to_string().as_bytes()) {
            panic!("{}: {fault}", self.workload);
        }
    }

    /// Why the result is refused once it is spoiled.
    fn refusal(&self, what: &str, spoil: impl FnOnce(&mut Graph)) -> String {
        let mut graph = self.result.clone();
        spoil(&mut graph);
        match self.expected.judge(graph.to_string().as_bytes()) {
            Ok(()) => panic!("{} passes with {what}", self.workload),
            Err(fault) => fault.to_string(),
        }
    }
}

#[test]
fn results_pass_on_the_smallest_hosts() {
    for workload in WORKLOADS {
        Case::run(workload, TINY).assert_passes();
    }
}

#[test]
fn results_pass_until_they_are_spoiled() {
    for workload in WORKLOADS {
        let case = Case::run(workload, 150);
        case.assert_passes();
        case.refusal("no work done", |graph| *graph = case.host.clone());
        case.refusal("a stray node", |graph| _ = graph.add_node(List::Int(0)));
        if let Some(node) = case.result.nodes.first() {
            let wrong = List::Int(node.list.int().map_or(0, |right| right + 1000));
            case.refusal("a wrong label", |graph| graph.nodes[0].list = wrong);
            case.refusal("a wrong mark", |graph| graph.nodes[0].mark = Mark::Dashed);
        }
        if !case.result.edges.is_empty() {
            case.refusal("a lost edge", |graph| _ = graph.edges.pop());
            case.refusal("a bent edge", |graph| {
                graph.edges[0].target = graph.edges[0].source
            });
        }
    }
}

#[test]
fn a_colouring_must_be_proper() {
    let refusal = Case::run(networks::GREEDY_COLOUR, 50).refusal("a clash", |graph| {
        let edge = &graph.edges[0];
        graph.nodes[edge.source].list = graph.nodes[edge.target].list.clone();
    });
    assert!(refusal.contains("least free"), "{refusal}");
}

#[test]
fn a_spanning_tree_must_be_least() {
    let refusal = Case::run(orders::PRIM, 50).refusal("another tree", |graph| {
        *graph = random::weighted(50);
        graph.mark_nodes(Mark::Red);
        // These are the edges that make the host connected.
        graph.edges[..49]
            .iter_mut()
            .for_each(|edge| edge.mark = Mark::Blue);
    });
    assert!(refusal.contains("hash"), "{refusal}");
}

#[test]
fn a_search_tree_must_be_in_order() {
    let refusal =
        Case::run(orders::SEARCH_TREE, 50).refusal("swapped keys", |graph| graph.nodes.swap(1, 2));
    assert!(refusal.contains("out of order"), "{refusal}");
}

#[test]
fn states_that_differ_must_not_share_a_class() {
    Case::run(compilers::MINIMISE_DFA, 50).refusal("one class", |graph| {
        graph.nodes[..50]
            .iter_mut()
            .for_each(|state| state.list = List::Int(1));
    });
}
