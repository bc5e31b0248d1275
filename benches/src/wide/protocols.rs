//! Protocols of the Internet.

use anyhow::{Context, Result};

use super::program;
use crate::graph::{Graph, List, Mark, list};
use crate::random::{self, chance, one_of, several, skewed};
use crate::workload::Workload;

pub(super) const TCP_STATES: Workload =
    program("tcp-states", replay).on_built("connections", connections, 35_000);

/// A state, an event, and the state after it.
const TRANSITIONS: [[&str; 3]; 21] = [
    ["closed", "open", "listen"],
    ["closed", "connect", "syn_sent"],
    ["listen", "syn", "syn_received"],
    ["listen", "close", "closed"],
    ["syn_sent", "syn", "syn_received"],
    ["syn_sent", "syn_ack", "established"],
    ["syn_sent", "close", "closed"],
    ["syn_sent", "timeout", "closed"],
    ["syn_received", "ack", "established"],
    ["syn_received", "close", "fin_wait1"],
    ["syn_received", "timeout", "closed"],
    ["established", "ack", "established"],
    ["established", "fin", "close_wait"],
    ["established", "close", "fin_wait1"],
    ["fin_wait1", "ack", "fin_wait2"],
    ["fin_wait1", "fin", "closing"],
    ["fin_wait2", "fin", "time_wait"],
    ["close_wait", "close", "last_ack"],
    ["closing", "ack", "time_wait"],
    ["last_ack", "ack", "closed"],
    ["time_wait", "timeout", "closed"],
];

fn state_after(state: &str, event: &str) -> Option<&'static str> {
    let transition = TRANSITIONS.iter().find(|it| it[..2] == [state, event]);
    transition.map(|it| it[2])
}

/// `size` connections, most to a few servers. Each has a queue of events, most of them in order.
fn connections(size: usize) -> Graph {
    let servers = size.div_ceil(50);
    let (mut graph, mut rng) = (Graph::of_nodes(vec![server(0); servers]), random::rng());
    for _ in 0..size {
        let mut state = "closed";
        let mut last = graph.add_node(List::string(state));
        graph.add_edge(last, skewed(&mut rng, servers, 3), List::string("on"));
        let mut queue = Vec::new();
        for _ in 0..=skewed(&mut rng, 48, 3) {
            let is_stray = chance(&mut rng, 0.15);
            let fitting = TRANSITIONS.iter().filter(|it| is_stray || it[0] == state);
            let event = one_of(&mut rng, &fitting.collect::<Vec<_>>())[1];
            state = state_after(state, event).unwrap_or(state);
            queue.push(event);
        }
        for event in queue.into_iter().chain(["end"]) {
            let next = graph.add_node(List::string(event));
            graph.add_edge(last, next, List::string("next"));
            last = next;
        }
    }
    random::shuffled(graph)
}

fn server(stray_events: i64) -> List {
    list!(r#""server":{stray_events}"#)
}

fn replay(host: Graph) -> Result<Graph> {
    let next = host.tagged_outgoing("next");
    let (mut graph, mut kept) = (host.clone(), host.tagged("server"));
    for (connection, on) in host.tagged_arcs("on") {
        let (mut state, mut place) = ("closed", connection);
        let mut stray_events = graph.nodes[on].label.list.int_at(1)?;
        loop {
            place = next.nodes(place).next().context("a queue has no end")?;
            match host.nodes[place].label.list.tag().context("not an event")? {
                "end" => break,
                event => match state_after(state, event) {
                    Some(after) => state = after,
                    None => stray_events += 1,
                },
            }
        }
        graph.nodes[on].label.list = server(stray_events);
        graph.nodes[connection].label.list = List::string(state);
        graph.add_edge(connection, place, List::string("next"));
        kept.extend([connection, place]);
    }
    Ok(graph.induced(&kept))
}

pub(super) const VALLEY_FREE_ROUTES: Workload =
    program("valley-free-routes", label_latencies).on_built("internet", internet, 280_000);

const NO_ROUTE: i64 = 1_000_000_000;

/// `size` networks, each a customer of up to two older ones. The youngest few are the origins.
fn internet(size: usize) -> Graph {
    let mut graph = Graph::of_nodes(vec![list!("{NO_ROUTE}:{NO_ROUTE}"); size]);
    let mut rng = random::rng();
    for network in 1..size {
        for provider in several(&mut rng, 2, network, 3) {
            graph.add_edge(network, provider, list!(r#""provider":{}"#, rng.u8(1..100)));
        }
        if chance(&mut rng, 0.6) {
            let peer = skewed(&mut rng, network, 2);
            graph.add_edge(network, peer, list!(r#""peer":{}"#, rng.u8(1..100)));
        }
    }
    for origin in &mut graph.nodes[size - size.div_ceil(10_000)..] {
        origin.label.list = list!("0:0");
    }
    random::shuffled(graph)
}

/// Shortest paths among two copies of each network: one for climbing and one for descending.
fn label_latencies(mut graph: Graph) -> Result<Graph> {
    let size = graph.nodes.len();
    let mut phases = Graph::of_nodes(vec![List::number(NO_ROUTE); 2 * size]);
    let source = phases.add_node(List::EMPTY);
    for (network, node) in graph.nodes.iter().enumerate() {
        phases.add_edge(source, network, node.label.list.atom(0)?);
        phases.add_edge(network, size + network, List::number(0));
    }
    for edge in &graph.edges {
        let (a, b) = (edge.source, edge.target);
        let steps = match edge.label.list.tag() {
            Some("provider") => [(a, b), (size + b, size + a)],
            _ => [(a, size + b), (b, size + a)],
        };
        for (from, to) in steps {
            phases.add_edge(from, to, edge.label.list.atom(1)?);
        }
    }
    phases.label_distances(source, &phases.outgoing(), Mark::Unmarked)?;
    for (network, node) in graph.nodes.iter_mut().enumerate() {
        let [climbing, best] = [network, size + network].map(|it| &phases.nodes[it].label.list);
        node.label.list = list!("{climbing}:{best}");
    }
    Ok(graph)
}
