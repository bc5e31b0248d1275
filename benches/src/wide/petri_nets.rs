//! The token game.

use anyhow::{Context, Result};

use super::program;
use crate::graph::{Graph, List, list};
use crate::random::{self, chance, one_of, skewed};
use crate::workload::Workload;

pub(super) const PETRI_NET: Workload =
    program("petri-net", fire_all).on_built("workflow", workflow, 300_000);

/// `size` places, whose tokens flow towards the first few. No two transitions take from one place,
/// so every order of firing ends in the same marking.
fn workflow(size: usize) -> Graph {
    let mut rng = random::rng();
    let mut graph = Graph::of_nodes((0..size).map(|_| place(rng.i64(0..=2))));
    let mut first_input = (size / 100).max(2);
    while first_input + 2 <= size {
        let transition = graph.add_node(List::string("transition"));
        let inputs = one_of(&mut rng, &[1, 1, 2]);
        for input in first_input..first_input + inputs {
            graph.add_edge(input, transition, List::EMPTY);
        }
        let near = rng.usize(first_input / 2..first_input);
        let popular = skewed(&mut rng, first_input / 2, 3);
        let outputs = match chance(&mut rng, 0.25) {
            true => vec![near, popular],
            false => vec![one_of(&mut rng, &[near, near, popular])],
        };
        for output in outputs {
            graph.add_edge(transition, output, List::EMPTY);
        }
        first_input += inputs;
    }
    graph.add_node(list!(r#""firings":0"#));
    random::shuffled(graph)
}

fn place(tokens: i64) -> List {
    list!(r#""place":{tokens}"#)
}

fn fire_all(mut graph: Graph) -> Result<Graph> {
    let order = graph.topological_order().context("the host has a cycle")?;
    let (inputs, outputs, mut firings) = (graph.incoming(), graph.outgoing(), 0);
    for node in order {
        if graph.nodes[node].label.list.tag() != Some("transition") {
            continue;
        }
        let mut times = i64::MAX;
        for input in inputs.nodes(node) {
            times = times.min(graph.nodes[input].label.list.int_at(1)?);
        }
        for (places, gain) in [(&inputs, -times), (&outputs, times)] {
            for changed in places.nodes(node) {
                let list = &mut graph.nodes[changed].label.list;
                *list = place(list.int_at(1)? + gain);
            }
        }
        firings += times;
    }
    let counter = graph.first_tagged("firings")?;
    graph.nodes[counter].label.list = list!(r#""firings":{firings}"#);
    Ok(graph)
}
