//! Games for two, in which a player who cannot move loses.

use anyhow::Result;

use super::program;
use crate::graph::{Graph, List, list};
use crate::random::{self, one_of, several};
use crate::workload::Workload;

pub(super) const RETROGRADE_ANALYSIS: Workload =
    program("retrograde-analysis", solve).on_built("positions", positions, 300_000);

/// `size` positions. Moves form cycles, and very many lead to the same few positions.
fn positions(size: usize) -> Graph {
    let mut graph = Graph::of_nodes(vec![List::string("position"); size]);
    let mut rng = random::rng();
    for position in 0..size {
        let moves = one_of(&mut rng, &[0, 1, 2, 2, 3, 3, 4, 5]);
        for next in several(&mut rng, moves, size, 3) {
            if next != position {
                graph.add_edge(position, next, List::EMPTY);
            }
        }
    }
    random::shuffled(graph)
}

fn solve(mut graph: Graph) -> Result<Graph> {
    let (moves, earlier, positions) = (graph.outgoing(), graph.incoming(), 0..graph.nodes.len());
    let mut hopes: Vec<usize> = positions.clone().map(|it| moves.degree(it)).collect();
    let mut wins = vec![None; hopes.len()];
    let ends = positions.filter(|&it| hopes[it] == 0);
    let mut solved: Vec<_> = ends.map(|end| (end, false)).collect();
    while let Some((position, is_won)) = solved.pop() {
        if wins[position].replace(is_won).is_some() {
            continue;
        }
        for before in earlier.nodes(position) {
            hopes[before] -= usize::from(is_won);
            if !is_won || hopes[before] == 0 {
                solved.push((before, !is_won));
            }
        }
    }
    for (position, node) in graph.nodes.iter_mut().enumerate() {
        node.label.list = match wins[position] {
            Some(true) => List::string("won"),
            Some(false) => List::string("lost"),
            None => list!(r#""open":{}"#, hopes[position]),
        };
    }
    Ok(graph)
}
