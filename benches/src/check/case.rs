//! For testing a check: the product's result on a small host, which can then be spoiled.

use gp2_jit::{Options, Outcome, Source};

use super::Expected;
use crate::graph::{Graph, List, Mark};
use crate::workload::Workload;

pub(crate) struct Case {
    workload: Workload,
    host: Graph,
    expected: Expected,
    result: Graph,
}

impl Case {
    pub(crate) fn run(workload: Workload, size: usize) -> Self {
        let host = workload.host.build.unwrap()(size);
        let source = Source::read(workload.program.path()).unwrap();
        let program = gp2_jit::Program::compile(&source).unwrap();
        let outcome = program.run(format!("{host:#}").parse().unwrap(), &Options::default());
        let Outcome::Graph(result) = outcome.unwrap() else {
            panic!("{workload} failed");
        };
        Self {
            workload: workload.with_size(size),
            expected: Expected::of(workload.program, host.clone()).unwrap(),
            host,
            result: result.to_string().parse().unwrap(),
        }
    }

    pub(crate) fn assert_passes(&self) {
        if let Err(fault) = self.expected.judge(self.result.to_string().as_bytes()) {
            panic!("{}: {fault}", self.workload);
        }
    }

    /// Why the result is refused once it is spoiled.
    pub(crate) fn refusal(&self, what: &str, spoil: impl FnOnce(&mut Graph)) -> String {
        let mut graph = self.result.clone();
        spoil(&mut graph);
        match self.expected.judge(graph.to_string().as_bytes()) {
            Ok(()) => panic!("{} passes with {what}", self.workload),
            Err(fault) => fault.to_string(),
        }
    }

    /// The result passes, but not after any of the changes that are wrong for every program.
    pub(crate) fn assert_passes_until_spoiled(&self) {
        self.assert_passes();
        self.refusal("no work done", |graph| *graph = self.host.clone());
        self.refusal("a stray node", |graph| _ = graph.add_node(List::number(0)));
        if let Some(node) = self.result.nodes.first() {
            let wrong = List::number(node.label.list.int().map_or(0, |right| right + 1000));
            self.refusal("a wrong label", |graph| graph.nodes[0].label.list = wrong);
            self.refusal("a wrong mark", |graph| {
                graph.nodes[0].label.mark = Mark::Dashed
            });
        }
        if !self.result.edges.is_empty() {
            self.refusal("a lost edge", |graph| _ = graph.edges.pop());
            self.refusal("a bent edge", |graph| {
                graph.edges[0].target = graph.edges[0].source
            });
        }
    }
}
