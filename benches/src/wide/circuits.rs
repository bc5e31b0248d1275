//! What design tools do to netlists.

use anyhow::{Context, Result};

use super::program;
use crate::graph::{Graph, List, list};
use crate::random::{self, chance, distinct, one_of, skewed};
use crate::workload::Workload;

pub(super) const LOGIC_SIMPLIFICATION: Workload =
    program("logic-simplification", push_constants).on_built("gates", gates, 300_000);

const CONSTANTS: [&str; 2] = ["zero", "one"];

/// Each function of several inputs, and its negation.
const FUNCTIONS: [[&str; 2]; 3] = [["and", "nand"], ["or", "nor"], ["xor", "xnor"]];

/// `size` signals, of which a tenth are constants or inputs. No gate reads a signal twice.
fn gates(size: usize) -> Graph {
    let mut rng = random::rng();
    let sources = (0..(size / 10).max(4)).map(|_| one_of(&mut rng, &["zero", "one", "input"]));
    let mut graph = Graph::of_nodes(sources.map(List::string));
    for earlier in graph.nodes.len()..size {
        let inputs = one_of(&mut rng, &[1, 2, 2, 2, 3, 3, 4]);
        let gate = graph.add_node(gate(one_of(&mut rng, &FUNCTIONS), rng.bool(), inputs));
        for input in distinct(&mut rng, inputs, earlier, 2) {
            graph.add_edge(gate, input, List::EMPTY);
        }
    }
    random::shuffled(graph)
}

fn gate(function: [&str; 2], is_negated: bool, inputs: usize) -> List {
    match inputs {
        1 => List::string(if is_negated { "not" } else { "buf" }),
        _ => list!(r#""{}{inputs}""#, function[usize::from(is_negated)]),
    }
}

/// The function of a gate, and whether it is negated.
fn read_gate(list: &List) -> Option<([&'static str; 2], bool)> {
    let name = match list.tag()?.trim_end_matches(char::is_numeric) {
        "buf" => "xor",
        "not" => "xnor",
        name => name,
    };
    let function = FUNCTIONS.into_iter().find(|it| it.contains(&name))?;
    Some((function, name == function[1]))
}

fn push_constants(mut graph: Graph) -> Result<Graph> {
    let order = graph.topological_order().context("the host has a cycle")?;
    let (outgoing, mut values) = (graph.outgoing(), vec![None; order.len()]);
    for node in order.into_iter().rev() {
        let list = &mut graph.nodes[node].label.list;
        let Some((function, mut is_negated)) = read_gate(list) else {
            values[node] = list.tag().filter(|&it| it != "input").map(|it| it == "one");
            continue;
        };
        let known: Vec<bool> = outgoing.nodes(node).filter_map(|it| values[it]).collect();
        let unknown = outgoing.degree(node) - known.len();
        let value = match function[0] {
            "and" if known.contains(&false) => Some(false),
            "or" if known.contains(&true) => Some(true),
            "xor" => {
                known.iter().for_each(|bit| is_negated ^= bit);
                (unknown == 0).then_some(false)
            }
            name => (unknown == 0).then_some(name == "and"),
        };
        values[node] = value.map(|it| it != is_negated);
        *list = match values[node] {
            Some(value) => List::string(CONSTANTS[usize::from(value)]),
            None => gate(function, is_negated, unknown),
        };
    }
    (graph.edges).retain(|edge| values[edge.source].or(values[edge.target]).is_none());
    Ok(graph)
}

pub(super) const FULL_ADDERS: Workload =
    program("full-adders", replace_adders).on_built("adders", adders, 65_000);

/// `size` cells with the shape of an adder. Some have a wrong gate, and some a probe inside.
fn adders(size: usize) -> Graph {
    let mut signals: Vec<usize> = (0..(size / 10).max(3)).collect();
    let mut graph = Graph::of_nodes(vec![List::string("input"); signals.len()]);
    let mut rng = random::rng();
    for _ in 0..size {
        let inputs = distinct(&mut rng, 3, signals.len(), 3);
        let [a, b, carry_in] = [0, 1, 2].map(|port| signals[inputs[port]]);
        let mut add_gate = |name, inputs: [usize; 2]| {
            let is_wrong = chance(&mut rng, 0.06);
            let gate = graph.add_node(List::string(if is_wrong { "nand" } else { name }));
            for input in inputs {
                graph.add_edge(gate, input, List::EMPTY);
            }
            gate
        };
        let (either, both) = (add_gate("xor", [a, b]), add_gate("and", [a, b]));
        let passed = add_gate("and", [either, carry_in]);
        signals.push(add_gate("xor", [either, carry_in]));
        signals.push(add_gate("or", [both, passed]));
        if chance(&mut rng, 0.1) {
            let probe = graph.add_node(List::string("probe"));
            let inner = one_of(&mut rng, &[either, both, passed]);
            graph.add_edge(probe, inner, List::EMPTY);
        }
    }
    random::shuffled(graph)
}

fn replace_adders(host: Graph) -> Result<Graph> {
    let (outgoing, incoming) = (host.outgoing(), host.incoming());
    let inputs = |gate: usize, name| {
        let mut inputs: Vec<usize> = outgoing.nodes(gate).collect();
        inputs.sort_unstable();
        let is_named = host.nodes[gate].label.list.tag() == Some(name);
        <[usize; 2]>::try_from(inputs).ok().filter(|_| is_named)
    };
    let both_ways = |[a, b]: [usize; 2]| [[a, b], [b, a]];
    let (mut graph, mut is_inner) = (host.clone(), vec![false; host.nodes.len()]);
    for carry in host.tagged("or") {
        for [both, passed] in inputs(carry, "or").into_iter().flat_map(both_ways) {
            let (Some(addends), Some(others)) = (inputs(both, "and"), inputs(passed, "and")) else {
                continue;
            };
            for [either, carry_in] in both_ways(others) {
                let readers = [either, both, passed].map(|it| incoming.degree(it));
                if readers != [2, 1, 1] || inputs(either, "xor") != Some(addends) {
                    continue;
                }
                let is_sum = |&gate: &usize| inputs(gate, "xor") == Some(others);
                let Some(sum) = incoming.nodes(either).find(is_sum) else {
                    continue;
                };
                (is_inner[either], is_inner[both], is_inner[passed]) = (true, true, true);
                graph.nodes[sum].label.list = List::string("sum");
                graph.nodes[carry].label.list = List::string("carry");
                graph.add_edge(carry, carry_in, List::EMPTY);
                for addend in addends {
                    graph.add_edge(sum, addend, List::EMPTY);
                    graph.add_edge(carry, addend, List::EMPTY);
                }
            }
        }
    }
    let kept: Vec<usize> = (0..is_inner.len()).filter(|&it| !is_inner[it]).collect();
    Ok(graph.induced(&kept))
}

pub(super) const TIMING_ANALYSIS: Workload =
    program("timing-analysis", label_arrivals).on_built("timing-arcs", timing_arcs, 350_000);

/// `size` signals, of which a tenth are inputs. Each other one has two arcs into it.
fn timing_arcs(size: usize) -> Graph {
    let (mut graph, mut rng) = (Graph::of_nodes(vec![list!("0:0"); size]), random::rng());
    for signal in (size / 10).max(2)..size {
        let recent = rng.usize(signal / 2..signal);
        for driver in [recent, skewed(&mut rng, signal / 2, 3)] {
            let sense = one_of(&mut rng, &["follows", "inverts"]);
            let (up, down) = (rng.u8(10..100), rng.u8(10..100));
            graph.add_edge(driver, signal, list!(r#""{sense}":{up}:{down}"#));
        }
    }
    random::shuffled(graph)
}

fn label_arrivals(mut graph: Graph) -> Result<Graph> {
    let order = graph.topological_order().context("the host has a cycle")?;
    let (incoming, mut arrivals) = (graph.incoming(), vec![[0, 0]; order.len()]);
    for signal in order {
        let [mut rise, mut fall] = [0, 0];
        for step in incoming.steps(signal) {
            let (arc, mut causes) = (&graph.edges[step.edge].label.list, arrivals[step.node]);
            if arc.tag() == Some("inverts") {
                causes.reverse();
            }
            rise = rise.max(causes[0] + arc.int_at(1)?);
            fall = fall.max(causes[1] + arc.int_at(2)?);
        }
        arrivals[signal] = [rise, fall];
        graph.nodes[signal].label.list = list!("{rise}:{fall}");
    }
    Ok(graph)
}
