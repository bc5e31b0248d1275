//! Infections that spread by dated contacts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use anyhow::Result;

use super::program;
use crate::graph::{Graph, List, list};
use crate::random::{self, chance, distinct, skewed};
use crate::workload::Workload;

pub(super) const EPIDEMIC: Workload =
    program("epidemic", spread).on_built("contacts", contacts, 200_000);

const NEVER: i64 = 1_000_000;

/// A year of `size` people, of whom one in a thousand is infected on its first day.
fn contacts(size: usize) -> Graph {
    const DAYS: u16 = 365;
    let first_day = |person| if person % 1000 == 0 { 0 } else { NEVER };
    let people = (0..size).map(|person| list!(r#""person":{}"#, first_day(person)));
    let (mut graph, mut rng, venues) = (Graph::of_nodes(people), random::rng(), size.div_ceil(20));
    for _ in 0..venues {
        graph.add_node(list!(r#""venue":{NEVER}"#));
    }
    for person in 0..size {
        if person > 0 && chance(&mut rng, 0.6) {
            graph.add_edge(person - 1, person, List::string("household"));
        }
        let venue = size + skewed(&mut rng, venues, 3);
        graph.add_edge(person, venue, list!(r#""visits":{}"#, rng.u16(..DAYS)));
    }
    for _ in 0..5 * size / 2 {
        let pair = distinct(&mut rng, 2, size, 2);
        graph.add_edge(pair[0], pair[1], list!(r#""meets":{}"#, rng.u16(..DAYS)));
    }
    random::shuffled(graph)
}

/// Dijkstra's algorithm, which holds because nothing infects the past.
fn spread(mut graph: Graph) -> Result<Graph> {
    const DAYS_UNTIL_INFECTIOUS: i64 = 2;
    const DAYS_AT_HOME: i64 = 5;
    let (contacts, mut is_settled) = (graph.undirected(), vec![false; graph.nodes.len()]);
    let mut infections = BinaryHeap::new();
    for (index, node) in graph.nodes.iter().enumerate() {
        if node.label.list.int_at(1)? < NEVER {
            infections.push(Reverse((node.label.list.int_at(1)?, index)));
        }
    }
    while let Some(Reverse((day, node))) = infections.pop() {
        if std::mem::replace(&mut is_settled[node], true) {
            continue;
        }
        let list = &mut graph.nodes[node].label.list;
        let infectious = match list.tag() {
            Some("person") => day + DAYS_UNTIL_INFECTIOUS,
            _ => day,
        };
        *list = list!("{}:{day}", list.atom(0)?);
        for step in contacts.steps(node) {
            let contact = &graph.edges[step.edge].label.list;
            let when = match contact.tag() {
                Some("household") => day + DAYS_AT_HOME,
                _ => contact.int_at(1)?,
            };
            if when >= infectious {
                infections.push(Reverse((when, step.node)));
            }
        }
    }
    Ok(graph)
}
