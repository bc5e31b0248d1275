//! Type inference by unification.

use anyhow::{Context, Result};
use fastrand::Rng;

use super::program;
use crate::graph::{Graph, List};
use crate::random::{self, chance, skewed};
use crate::workload::Workload;

pub(super) const UNIFICATION: Workload = program("unification", unify)
    .with_choices(|graph| graph.shorten_links("link"))
    .on_built("equations", equations, 100_000);

const VARIABLES_PER_TYPE: usize = 20;

/// Makes terms whose types are known, so that every equation can be solved.
struct Terms {
    graph: Graph,
    rng: Rng,
    /// Type 0 is `int`, and each other is a function between two earlier ones.
    functions: Vec<[usize; 2]>,
    int: usize,
}

impl Terms {
    fn add(&mut self, ty: usize) -> usize {
        if ty > 0 && chance(&mut self.rng, 0.3) {
            let function = self.graph.add_node(List::string("fun"));
            for (port, ty) in (1..).zip(self.functions[ty]) {
                let part = self.add(ty);
                self.graph.add_edge(function, part, List::number(port));
            }
            return function;
        }
        let variable = ty * VARIABLES_PER_TYPE + self.rng.usize(..VARIABLES_PER_TYPE);
        let target = if ty == 0 && self.rng.bool() {
            self.int
        } else {
            variable
        };
        let link = self.graph.add_node(List::string("link"));
        self.graph.add_edge(link, target, List::EMPTY);
        link
    }
}

/// `size` equations, over about as many variables.
fn equations(size: usize) -> Graph {
    let (types, mut rng) = (size.div_ceil(VARIABLES_PER_TYPE), random::rng());
    let mut graph = Graph::of_nodes(vec![List::string("var"); types * VARIABLES_PER_TYPE]);
    let int = graph.add_node(List::string("int"));
    let functions = (0..types)
        .map(|ty| [(); 2].map(|()| skewed(&mut rng, ty, 3)))
        .collect();
    let mut terms = Terms {
        graph,
        rng,
        functions,
        int,
    };
    for _ in 0..size {
        let ty = skewed(&mut terms.rng, types, 2);
        let equation = terms.graph.add_node(List::string("="));
        for side in [terms.add(ty), terms.add(ty)] {
            terms.graph.add_edge(equation, side, List::EMPTY);
        }
    }
    random::shuffled(terms.graph)
}

/// Huet's algorithm. Whichever term of a class stays, the graph is the same once links are short.
fn unify(mut graph: Graph) -> Result<Graph> {
    let (outgoing, mut stands_for) = (graph.outgoing(), graph.link_ends("link")?);
    let sides = |equation| [0, 1].map(|side| outgoing.steps(equation)[side].node);
    let mut pending: Vec<_> = graph.tagged("=").into_iter().map(sides).collect();
    while let Some(equation) = pending.pop() {
        let mut terms = equation.map(|term| follow(&mut stands_for, term));
        terms.sort_by_key(|&term| graph.nodes[term].label.list.tag() != Some("var"));
        let [merged, kept] = terms;
        if merged == kept {
            continue;
        }
        stands_for[merged] = kept;
        if let Some(parts) = graph.ports(&outgoing, merged, [1, 2]) {
            let others = graph
                .ports(&outgoing, kept, [1, 2])
                .context("the types clash")?;
            pending.extend([0, 1].map(|port| [parts[port], others[port]]));
        }
    }
    graph
        .edges
        .retain(|edge| stands_for[edge.source] == edge.source);
    for (term, &other) in stands_for
        .iter()
        .enumerate()
        .filter(|&(term, &other)| term != other)
    {
        graph.nodes[term].label.list = List::string("link");
        graph.add_edge(term, other, List::EMPTY);
    }
    graph.shorten_links("link")?;
    let terms =
        (0..graph.nodes.len()).filter(|&node| graph.nodes[node].label.list.tag() != Some("="));
    Ok(graph.induced(&terms.collect::<Vec<_>>()))
}

/// With path halving.
fn follow(stands_for: &mut [usize], mut term: usize) -> usize {
    while stands_for[term] != term {
        stands_for[term] = stands_for[stands_for[term]];
        term = stands_for[term];
    }
    term
}
