//! Programs that take a fixed number of rounds or steps.

use std::collections::{HashMap, VecDeque};

use anyhow::Result;

use crate::graph::{Graph, List, Mark, list};
use crate::program::Program;
use crate::random;
use crate::workload::Workload;

pub(super) const HUB_ROUNDS: Workload =
    Program::own("hub-rounds", finish_rounds).on_built("hub", hub, 100_000);

fn hub(size: usize) -> Graph {
    let mut graph = Graph::unlabelled(size + 1, (1..=size).map(|leaf| (0, leaf)));
    graph.nodes[0].label.list = List::number(50);
    graph.nodes[0].root = true;
    graph
}

fn finish_rounds(mut graph: Graph) -> Result<Graph> {
    graph.nodes[0].label.list = List::number(0);
    Ok(graph)
}

pub(super) const LIFE: Workload = Program::own("life", life)
    .with_baseline()
    .on_built("torus", torus, 40_000);

/// The cells, and then a counter of generations.
fn torus(size: usize) -> Graph {
    let (side, mut rng) = (size.isqrt(), random::rng());
    let cells = 0..side * side;
    let mut graph = Graph::of_nodes(
        cells
            .clone()
            .map(|_| list!("{}:0", u8::from(rng.f64() < 0.35))),
    );
    let around = |at: usize| [at + side - 1, at, at + 1].map(|at| at % side);
    for cell in cells {
        for row in around(cell / side) {
            for neighbour in around(cell % side).map(|column| row * side + column) {
                if neighbour != cell {
                    graph.add_edge(cell, neighbour, List::EMPTY);
                }
            }
        }
    }
    graph.add_node(List::number(20).marked(Mark::Blue));
    graph
}

fn life(mut graph: Graph) -> Result<Graph> {
    let (counter, outgoing) = (graph.marked(Mark::Blue)?, graph.outgoing());
    let states = graph.nodes[..counter]
        .iter()
        .map(|cell| cell.label.list.int_at(0));
    let mut states: Vec<i64> = states.collect::<Result<_>>()?;
    for _ in 0..graph.nodes[counter].label.list.int()? {
        let next = |cell| {
            let alive: i64 = outgoing.nodes(cell).map(|next| states[next]).sum();
            i64::from(matches!((states[cell], alive), (_, 3) | (1, 2)))
        };
        states = (0..counter).map(next).collect();
    }
    for (cell, state) in graph.nodes.iter_mut().zip(states) {
        cell.label.list = list!("{state}:0");
    }
    graph.nodes[counter].label.list = List::number(0);
    Ok(graph)
}

pub(super) const TURING_MACHINE: Workload =
    Program::own("turing-machine", run_machine).on_built("beaver", beaver, 5_000_000);

/// The five-state busy beaver. For each state and symbol: what to write, the move, the next state.
const BEAVER: [[(u8, char, u8); 2]; 5] = [
    [(1, 'R', 1), (1, 'L', 2)],
    [(1, 'R', 2), (1, 'R', 1)],
    [(1, 'R', 3), (0, 'L', 4)],
    [(1, 'L', 0), (1, 'L', 3)],
    [(1, 'R', 5), (0, 'L', 0)],
];

/// The head with its state and fuel, one cell, and the table.
fn beaver(fuel: usize) -> Graph {
    let mut graph = Graph::default();
    let head = graph.add_root(list!("0:{fuel}"), Mark::Unmarked);
    let cell = graph.add_node(List::number(0));
    graph.add_edge(head, cell, List::EMPTY.marked(Mark::Dashed));
    for (state, row) in BEAVER.iter().enumerate() {
        for (read, (write, way, next)) in row.iter().enumerate() {
            graph.add_node(list!(r#"{state}:{read}:{write}:"{way}":{next}"#).marked(Mark::Grey));
        }
    }
    graph
}

fn run_machine(host: Graph) -> Result<Graph> {
    let (mut graph, mut table) = (Graph::default(), HashMap::new());
    for entry in host
        .nodes
        .iter()
        .filter(|node| node.label.mark == Mark::Grey)
    {
        let number = |index| entry.label.list.int_at(index);
        let goes_right = entry.label.list.atom(3)?.tag() == Some("R");
        table.insert(
            (number(0)?, number(1)?),
            (number(2)?, goes_right, number(4)?),
        );
        graph.nodes.push(entry.clone());
    }
    let head = &host.nodes[0].label.list;
    let (mut state, mut fuel) = (head.int_at(0)?, head.int_at(1)?);
    let (mut tape, mut at) = (VecDeque::from([0]), 0);
    while fuel > 0
        && let Some(&(write, goes_right, next)) = table.get(&(state, tape[at]))
    {
        // The program gives a cell both of its neighbours before it leaves it.
        if at == 0 {
            tape.push_front(0);
            at += 1;
        }
        if at + 1 == tape.len() {
            tape.push_back(0);
        }
        (tape[at], state, fuel) = (write, next, fuel - 1);
        at = if goes_right { at + 1 } else { at - 1 };
    }

    let cells = tape
        .into_iter()
        .map(|symbol| graph.add_node(List::number(symbol)));
    let cells: Vec<usize> = cells.collect();
    for &[left, right] in cells.array_windows() {
        graph.add_edge(left, right, List::EMPTY);
    }
    let head = graph.add_root(list!("{state}:{fuel}"), Mark::Unmarked);
    graph.add_edge(head, cells[at], List::EMPTY.marked(Mark::Dashed));
    Ok(graph)
}
