//! Loops that take the least grey node again and again.

use anyhow::Result;

use super::{Pair, SIZE, program};
use crate::graph::{Graph, List, Mark, list};
use crate::random;
use crate::workload::Workload;

pub(super) const INFINITY: Pair = Pair {
    name: "infinity",
    sides: [BY_DIFFERENCE, BY_DIFFERENCE.with_spare_node()],
};
const BY_DIFFERENCE: Workload = on_amounts("select-difference");

pub(super) const PRODUCT_FIRST: Pair = Pair {
    name: "product-first",
    sides: [
        on_amounts("select-product-last"),
        on_amounts("select-product-first"),
    ],
};

const fn on_amounts(name: &'static str) -> Workload {
    program(name, select_all).on_built("amounts", |size| grey(size, |it| (it + 1).into()), SIZE)
}

pub(super) const STRICT: Pair = Pair {
    name: "strict",
    sides: [on_ties("select-less"), on_ties("select-unequal")],
};

const fn on_ties(name: &'static str) -> Workload {
    program(name, select_all).on_built("ties", |size| grey(size, |it| (it % 5).into()), SIZE)
}

pub(super) const TIMESTAMPS: Pair = Pair {
    name: "timestamps",
    sides: [
        program("select-earliest", select_all).on_built("seconds", stamps::<0>, SIZE),
        program("select-earliest", select_all).on_built(
            "unix-times",
            stamps::<1_700_000_000>,
            SIZE,
        ),
    ],
};

fn stamps<const START: usize>(size: usize) -> Graph {
    grey(size, |number| list!("{}:{number}", START + number % 5))
}

/// Grey nodes, each labelled after a random number below a million.
fn grey(size: usize, label: fn(usize) -> List) -> Graph {
    let mut rng = random::rng();
    let mut graph = Graph::of_nodes((0..size).map(|_| label(rng.usize(..1_000_000))));
    graph.mark_nodes(Mark::Grey);
    graph
}

fn select_all(mut graph: Graph) -> Result<Graph> {
    for node in graph
        .nodes
        .iter_mut()
        .filter(|it| it.label.mark == Mark::Grey)
    {
        node.label.mark = Mark::Blue;
    }
    Ok(graph)
}
