//! Jobs that visit every node in turn.

use std::mem::take;

use super::graph::{Graph, Node, Step};
use crate::text::Mark;

/// Gives each node the least colour, from 1, that none of its neighbours has yet.
pub(crate) fn greedy_colour(Graph { nodes, edges }: &mut Graph) {
    // For each colour, the latest node that saw it next door, counted from 1.
    let mut seen_by = vec![0; nodes.len() + 1];
    for (node, stamp) in (0..nodes.len()).zip(1u32..) {
        let mut see = |step: Step| {
            if nodes[step.node].mark == Mark::Grey {
                seen_by[nodes[step.node].value as usize] = stamp;
            }
        };
        nodes[node].steps_forward(edges).for_each(&mut see);
        nodes[node].steps_backward(edges).for_each(see);
        let taken = seen_by[1..].iter().take_while(|&&seen| seen == stamp);
        nodes[node].relabel(1 + taken.count() as u64, Mark::Grey);
    }
}

/// Conway's game, for as many generations as the last node says.
pub(crate) fn life(Graph { nodes, edges }: &mut Graph) {
    let Some((counter, cells)) = nodes.split_last_mut() else {
        return;
    };
    for _ in 0..take(&mut counter.value) {
        for cell in 0..cells.len() {
            if cells[cell].value == 1 {
                for step in cells[cell].steps_forward(edges) {
                    cells[step.node].sum += 1;
                }
            }
        }
        for cell in &mut *cells {
            let neighbours = take(&mut cell.sum);
            cell.value = u64::from(matches!((cell.value, neighbours), (_, 3) | (1, 2)));
        }
    }
}

/// Ten rounds, in millionths.
pub(crate) fn pagerank(Graph { nodes, edges }: &mut Graph) {
    let mut degrees = Vec::with_capacity(nodes.len());
    for node in &mut *nodes {
        (node.value, node.atoms) = (1_000_000, 2);
        degrees.push(node.steps_forward(edges).count() as u32);
    }
    for _ in 0..10 {
        for (node, &degree) in degrees.iter().enumerate() {
            let share = nodes[node].value / u64::from(degree.max(1));
            for step in nodes[node].steps_forward(edges) {
                nodes[step.node].sum += share;
            }
        }
        for node in &mut *nodes {
            node.value = 150_000 + take(&mut node.sum) * 85 / 100;
        }
    }
    // The program leaves its counter of rounds behind.
    nodes.push_mut(Node::EMPTY).relabel(0, Mark::Blue);
}
