//! What a compiler does to expressions.

use std::collections::HashSet;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;

use super::program;
use crate::graph::{Graph, List, list};
use crate::random::{self, chance, one_of, skewed};
use crate::workload::Workload;

pub(super) const CONSTANT_FOLDING: Workload =
    program("constant-folding", fold).on_built("data-flow", data_flow, 400_000);

/// `size` values, of which a tenth are constants or inputs, and as many outputs as those.
fn data_flow(size: usize) -> Graph {
    let (mut graph, mut rng, tenth) = (Graph::default(), random::rng(), (size / 10).max(2));
    for _ in 0..tenth {
        let is_input = chance(&mut rng, 0.1);
        graph.add_node(if is_input {
            List::string("input")
        } else {
            constant(rng.i64(0..50))
        });
    }
    for value in tenth..size {
        graph.add_node(List::string(one_of(&mut rng, &["add", "mul"])));
        graph.add_edge(value, rng.usize(value / 2..value), List::EMPTY);
        graph.add_edge(value, skewed(&mut rng, value / 2, 3), List::EMPTY);
    }
    for _ in 0..tenth {
        let output = graph.add_node(List::string("out"));
        graph.add_edge(output, rng.usize(..size), List::EMPTY);
    }
    random::shuffled(graph)
}

fn constant(value: i64) -> List {
    list!(r#""const":{value}"#)
}

fn fold(mut graph: Graph) -> Result<Graph> {
    const MODULUS: i64 = 1009;
    let order = graph.topological_order().context("the host has a cycle")?;
    let (outgoing, mut values) = (graph.outgoing(), vec![None; order.len()]);
    for node in order.into_iter().rev() {
        let operands: Vec<Option<i64>> = outgoing.nodes(node).map(|it| values[it]).collect();
        let list = &mut graph.nodes[node].label.list;
        let value = match (list.tag(), &operands[..]) {
            (Some("const"), _) => list.int_at(1)?,
            (Some("add"), [Some(a), Some(b)]) => (a + b) % MODULUS,
            (Some("mul"), [Some(a), Some(b)]) => a * b % MODULUS,
            (Some("mul"), [Some(0), _] | [_, Some(0)]) => 0,
            _ => continue,
        };
        (*list, values[node]) = (constant(value), Some(value));
    }
    graph.edges.retain(|edge| values[edge.source].is_none());
    Ok(graph.induced(&graph.reachable(graph.tagged("out"))))
}

pub(super) const INSTRUCTION_SELECTION: Workload =
    program("instruction-selection", select).on_built("forest", forest, 700_000);

/// Trees of up to 40 operators, each tree of one type.
fn forest(size: usize) -> Graph {
    let (mut graph, mut rng) = (Graph::default(), random::rng());
    while graph.nodes.len() < size {
        let ty = one_of(&mut rng, &["i8", "i16", "i32", "i32", "i64", "i64"]);
        add_tree(&mut graph, 1 + skewed(&mut rng, 40, 3), ty, &mut rng);
    }
    random::shuffled(graph)
}

fn add_tree(graph: &mut Graph, operators: usize, ty: &str, rng: &mut Rng) -> usize {
    const OPERATORS: [&str; 8] = ["add", "sub", "mul", "div", "and", "or", "xor", "shl"];
    if operators == 0 {
        let form = one_of(rng, &["reg", "reg", "imm"]);
        return graph.add_node(list!(r#""{form}":{}"#, rng.u8(..)));
    }
    let operator = OPERATORS[skewed(rng, OPERATORS.len(), 2)];
    let (top, on_left) = (
        graph.add_node(list!(r#""{operator}":"{ty}""#)),
        rng.usize(..operators),
    );
    for (port, operators) in [(1, on_left), (2, operators - 1 - on_left)] {
        let operand = add_tree(graph, operators, ty, rng);
        graph.add_edge(top, operand, List::number(port));
    }
    top
}

fn select(mut graph: Graph) -> Result<Graph> {
    let outgoing = graph.outgoing();
    for node in 0..graph.nodes.len() {
        let Some(operands) = graph.ports(&outgoing, node, [1, 2]) else {
            continue;
        };
        let is_immediate = |operand: usize| graph.nodes[operand].label.list.tag() == Some("imm");
        let [left, right] = operands.map(|it| if is_immediate(it) { 'i' } else { 'r' });
        let list = &mut graph.nodes[node].label.list;
        let name = format!("{list:#}").replace('"', "").replace(':', ".");
        *list = list!(r#""reg":"{name}.{left}{right}""#);
    }
    Ok(graph)
}

pub(super) const REPEATED_SUMS: Workload = program("repeated-sums", remove_second_wires)
    .with_choices(expand_copies)
    .on_built("operations", operations, 600_000);

/// An operand is a recent result, or one of the first few constants.
fn operations(size: usize) -> Graph {
    const POPULAR: usize = 20;
    const OPERATORS: [(&str, usize); 7] = [
        ("add", 2),
        ("add", 2),
        ("sub", 2),
        ("mul", 2),
        ("min", 2),
        ("max", 2),
        ("neg", 1),
    ];
    let (mut graph, mut rng) = (Graph::default(), random::rng());
    for node in 0..size {
        let line = node / 7;
        if node < POPULAR || chance(&mut rng, 0.13) {
            graph.add_node(list!(r#""const":{}:{line}"#, node % 9));
            continue;
        }
        let (operator, ports) = one_of(&mut rng, &OPERATORS);
        graph.add_node(list!(r#""{operator}":0:{line}"#));
        for port in 0..ports {
            // Exponentially distributed, with a mean of 10.
            let age = (-10.0 * (1.0 - rng.f64()).ln()) as usize;
            let operand = match chance(&mut rng, 0.2) {
                true => rng.usize(..POPULAR),
                false => node.saturating_sub(1 + age),
            };
            graph.add_edge(node, operand, list!("{port}:{}", node * operand % 64));
        }
    }
    graph
}

/// A copy keeps the wire of its first port only.
fn remove_second_wires(mut graph: Graph) -> Result<Graph> {
    for edge in &mut graph.edges {
        if edge.label.list.int_at(0)? == 1 {
            edge.label.list = List::number(1);
        }
    }
    Ok(graph)
}

/// Any one of some equal operations may stay. So once no two are left, each copy is turned back
/// into the operation that it stands for, which must give the host again.
fn expand_copies(graph: &mut Graph) -> Result<()> {
    let (outgoing, originals) = (graph.outgoing(), graph.link_ends("copy")?);
    // A match is injective, so the two operands differ.
    let operands = |node| graph.ports(&outgoing, node, [0, 1]).filter(|[a, b]| a != b);
    let (mut seen, mut expanded) = (HashSet::new(), graph.clone());
    for (node, &original) in originals.iter().enumerate() {
        let operator = graph.nodes[original].label.list.atom(0)?;
        if node != original {
            let [first, second] = operands(original).context("this cannot be copied")?;
            let list = &graph.nodes[node].label.list;
            expanded.nodes[node].label.list =
                list!("{operator}:{}:{}", list.atom(1)?, list.atom(2)?);
            expanded.edges[outgoing.steps(node)[0].edge].target = first;
            expanded.add_edge(node, second, List::number(1));
        } else if let Some(operands) = operands(node) {
            ensure!(
                seen.insert((operator, operands)),
                "an operation is repeated"
            );
        }
    }
    *graph = remove_second_wires(expanded)?;
    Ok(())
}
