//! Long lists and strings in one label.

use anyhow::{Context, Result};

use crate::graph::{Atom, Graph, List, Mark, list};
use crate::program::Program;
use crate::random;
use crate::workload::Workload;

pub(super) const PUSH_LOOP: Workload =
    Program::own("push-loop", push_all).on_built("stack", stack, 200_000);

fn stack(size: usize) -> Graph {
    let mut graph = Graph::default();
    graph.add_node(List::from(size).marked(Mark::Blue));
    graph.add_node(List::EMPTY);
    graph
}

fn push_all(mut graph: Graph) -> Result<Graph> {
    let numbers = (1..=run_down_counter(&mut graph)?).map(|number| Atom::Int(number as i64));
    graph.nodes[1].label.list = numbers.collect();
    Ok(graph)
}

/// Returns what the counter held.
fn run_down_counter(graph: &mut Graph) -> Result<usize> {
    let counter = graph.marked(Mark::Blue)?;
    let start = std::mem::replace(&mut graph.nodes[counter].label.list, List::number(0));
    Ok(start.int()?.try_into()?)
}

pub(super) const REVERSE_STRING: Workload =
    Program::own("reverse-string", reverse).on_built("strand", strand, 200_000);

fn bases(length: usize) -> String {
    let mut rng = random::rng();
    (0..length)
        .map(|_| ['a', 'c', 'g', 't'][rng.usize(..4)])
        .collect()
}

fn strand(size: usize) -> Graph {
    Graph::of_nodes([list!(r#""{}":"""#, bases(size))])
}

fn reverse(host: Graph) -> Result<Graph> {
    let reversed: String = text(&host)?.chars().rev().collect();
    Ok(Graph::of_nodes([list!(r#""":"{reversed}""#)]))
}

fn text(host: &Graph) -> Result<&str> {
    host.nodes[0]
        .label
        .list
        .tag()
        .context("the host has no string")
}

pub(super) const ROTATE_STRING: Workload =
    Program::own("rotate-string", rotate).on_built("plasmid", plasmid, 200_000);

/// The string goes round ten times, and one character further.
fn plasmid(size: usize) -> Graph {
    let mut graph = Graph::of_nodes([List::string(&bases(size.div_ceil(10)))]);
    graph.add_node(List::from(size + 1).marked(Mark::Blue));
    graph
}

fn rotate(mut graph: Graph) -> Result<Graph> {
    let turns = run_down_counter(&mut graph)?;
    let text = text(&graph)?;
    let (front, back) = text.split_at(turns % text.len());
    graph.nodes[0].label.list = list!(r#""{back}{front}""#);
    Ok(graph)
}
