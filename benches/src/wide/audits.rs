//! Who may do what, and who did what they should not.

use std::collections::{BTreeSet, HashSet};

use anyhow::{Context, Result};

use super::program;
use crate::graph::{Graph, List, Mark, list};
use crate::random::{self, chance, distinct, one_of, several, skewed};
use crate::workload::Workload;

pub(super) const FRAUD_RINGS: Workload =
    program("fraud-rings", link_suspects).on_built("payments", payments, 200_000);

const RING_LENGTH: usize = 6;
const RING_MINUTES: i64 = 1000;

/// `size` accounts and four times as many payments in a year. Some planted rings are too slow.
fn payments(size: usize) -> Graph {
    const YEAR: i64 = 365 * 24 * 60;
    let mut graph = Graph::of_nodes(vec![List::string("account"); size]);
    let mut rng = random::rng();
    for _ in 0..4 * size {
        let ends = distinct(&mut rng, 2, size, 2);
        graph.add_edge(ends[0], ends[1], list!(r#""pays":{}"#, rng.i64(0..YEAR)));
    }
    for _ in 0..size.div_ceil(50) {
        let (ring, mut minute) = (distinct(&mut rng, RING_LENGTH, size, 2), rng.i64(0..YEAR));
        for (place, &payer) in ring.iter().enumerate() {
            minute += rng.i64(1..RING_MINUTES / 3);
            let payee = ring[(place + 1) % RING_LENGTH];
            graph.add_edge(payer, payee, list!(r#""pays":{minute}"#));
        }
    }
    random::shuffled(graph)
}

fn link_suspects(mut graph: Graph) -> Result<Graph> {
    let mut payments = BTreeSet::new();
    for edge in &graph.edges {
        payments.insert((edge.source, edge.label.list.int_at(1)?, edge.target));
    }
    let mut suspects = HashSet::new();
    for &(first, start, second) in &payments {
        let mut trails = vec![(vec![first, second], start)];
        while let Some((trail, minute)) = trails.pop() {
            let payer = trail[trail.len() - 1];
            let in_time = (payer, minute + 1, 0)..(payer, start + RING_MINUTES + 1, 0);
            for &(_, minute, payee) in payments.range(in_time) {
                if trail.len() == RING_LENGTH && payee == first {
                    suspects.insert((first, payer));
                } else if trail.len() < RING_LENGTH && !trail.contains(&payee) {
                    trails.push(([&trail[..], &[payee]].concat(), minute));
                }
            }
        }
    }
    for (first, last) in suspects {
        graph.add_edge(first, last, List::string("suspect"));
    }
    Ok(graph)
}

pub(super) const ACCESS_CONTROL: Workload =
    program("access-control", decide).on_built("requests", requests, 180_000);

/// `size` requests, about half of them for something that a role of the user allows.
fn requests(size: usize) -> Graph {
    const ACTIONS: [&str; 3] = ["read", "write", "share"];
    let (mut graph, mut rng) = (Graph::default(), random::rng());
    let kinds = [("user", 3), ("group", 30), ("role", 60), ("folder", 20)];
    let [users, groups, roles, folders] = kinds.map(|(kind, rarity)| {
        let nodes = (0..size.div_ceil(rarity)).map(|_| graph.add_node(List::string(kind)));
        nodes.collect::<Vec<_>>()
    });
    for (sources, targets, tag) in [(&users, &groups, "member"), (&groups, &roles, "has")] {
        for &source in sources {
            for target in several(&mut rng, 3, targets.len(), 3) {
                graph.add_edge(source, targets[target], List::string(tag));
            }
        }
    }
    for &role in &roles {
        for folder in several(&mut rng, 10, folders.len(), 2) {
            let action = one_of(&mut rng, &ACTIONS);
            graph.add_edge(role, folders[folder], list!(r#""allows":"{action}""#));
        }
    }
    let (outgoing, mut documents) = (graph.outgoing(), vec![Vec::new(); graph.nodes.len()]);
    for _ in 0..size {
        let user = users[skewed(&mut rng, users.len(), 2)];
        let folder = match rng.bool() {
            true => (0..3).fold(user, |node, _| one_of(&mut rng, outgoing.steps(node)).node),
            false => folders[skewed(&mut rng, folders.len(), 2)],
        };
        if documents[folder].is_empty() || chance(&mut rng, 0.4) {
            let document = graph.add_node(List::string("document"));
            graph.add_edge(document, folder, List::string("in"));
            documents[folder].push(document);
        }
        if chance(&mut rng, 0.05) {
            graph.add_edge(user, folder, List::string("barred"));
        }
        let request = graph.add_node(list!(r#""request":"{}""#, one_of(&mut rng, &ACTIONS)));
        let document = one_of(&mut rng, &documents[folder]);
        graph.add_edge(request, user, List::string("by"));
        graph.add_edge(request, document, List::string("for"));
    }
    random::shuffled(graph)
}

fn decide(mut graph: Graph) -> Result<Graph> {
    let [users, groups, roles, documents, folders] =
        ["by", "member", "has", "for", "in"].map(|tag| graph.tagged_outgoing(tag));
    let barred: HashSet<_> = graph.tagged_arcs("barred").collect();
    let mut allowed = HashSet::new();
    for edge in (graph.edges.iter()).filter(|it| it.label.list.tag() == Some("allows")) {
        allowed.insert((edge.source, edge.target, edge.label.list.atom(1)?));
    }
    for request in graph.tagged("request") {
        let action = graph.nodes[request].label.list.atom(1)?;
        let user = users.nodes(request).next().context("nobody asks")?;
        let mut places = documents.nodes(request).flat_map(|it| folders.nodes(it));
        let folder = places.next().context("a document is in no folder")?;
        let mut held = groups.nodes(user).flat_map(|group| roles.nodes(group));
        let is_granted = !barred.contains(&(user, folder))
            && held.any(|role| allowed.contains(&(role, folder, action.clone())));
        graph.nodes[request].label.mark = if is_granted { Mark::Green } else { Mark::Red };
    }
    Ok(graph)
}
