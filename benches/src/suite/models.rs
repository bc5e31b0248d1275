//! Records and models with string labels, as model transformations have them.

use std::collections::HashMap;

use anyhow::{Context, Result};

use crate::graph::{Graph, List, Mark, list};
use crate::program::Program;
use crate::random;
use crate::workload::Workload;

pub(super) const ASSIGN: Workload =
    Program::own("assign", assign).on_built("workshop", workshop, 500_000);

fn workshop(size: usize) -> Graph {
    let kinds = ["machine", "job", "job"].map(List::string);
    Graph::of_nodes(kinds.into_iter().cycle().take(size))
}

fn assign(mut graph: Graph) -> Result<Graph> {
    for (job, machine) in std::iter::zip(graph.tagged("job"), graph.tagged("machine")) {
        graph.add_edge(job, machine, List::EMPTY);
    }
    Ok(graph)
}

pub(super) const JOIN: Workload = Program::own("join", join).on_built("orders", orders, 200_000);

/// Half of the orders name no customer.
fn orders(size: usize) -> Graph {
    let mut rng = random::rng();
    let customers = (0..size).map(|key| list!(r#""customer":{key}:"name{key}""#));
    let orders = (0..size).map(|number| list!(r#""order":{}:{number}"#, rng.usize(..2 * size)));
    Graph::of_nodes(customers.chain(orders))
}

fn join(mut graph: Graph) -> Result<Graph> {
    let mut customers = HashMap::new();
    for customer in graph.tagged("customer") {
        customers.insert(graph.nodes[customer].label.list.atom(1)?, customer);
    }
    for order in graph.tagged("order") {
        if let Some(&customer) = customers.get(&graph.nodes[order].label.list.atom(1)?) {
            graph.nodes[order].label.mark = Mark::Grey;
            graph.add_edge(order, customer, List::EMPTY);
        }
    }
    Ok(graph)
}

pub(super) const CLASS_TO_TABLE: Workload =
    Program::own("class-to-table", add_tables).on_built("classes", classes, 100_000);

/// One package, whose classes have three attributes each, of four types in all.
fn classes(size: usize) -> Graph {
    let (mut graph, mut rng) = (Graph::default(), random::rng());
    let package = graph.add_node(List::string("package"));
    let types = [0, 1, 2, 3].map(|name| {
        let own = graph.add_node(list!(r#""type":"{name}""#));
        let sql = graph.add_node(list!(r#""sql":"{name}""#));
        graph.add_edge(own, sql, List::string("trace"));
        own
    });
    for name in 0..size {
        let class = graph.add_node(list!(r#""class":"C{name}""#));
        graph.add_edge(package, class, List::string("owns"));
        for name in 1..=3 {
            let attribute = graph.add_node(list!(r#""attr":"a{name}""#));
            graph.add_edge(class, attribute, List::string("has"));
            graph.add_edge(
                attribute,
                types[rng.usize(..types.len())],
                List::string("type"),
            );
        }
    }
    graph
}

fn add_tables(mut graph: Graph) -> Result<Graph> {
    let outgoing = graph.outgoing();
    let next = |node| outgoing.nodes(node).next().context("a type is missing");
    for class in graph.tagged("class") {
        let table = add_counterpart(&mut graph, class, "table")?;
        for attribute in outgoing.nodes(class) {
            let column = add_counterpart(&mut graph, attribute, "column")?;
            graph.add_edge(table, column, List::string("has"));
            graph.add_edge(column, next(next(attribute)?)?, List::string("type"));
        }
    }
    Ok(graph)
}

fn add_counterpart(graph: &mut Graph, original: usize, kind: &str) -> Result<usize> {
    let name = graph.nodes[original].label.list.atom(1)?;
    let counterpart = graph.add_node(list!(r#""{kind}":{name}"#));
    graph.add_edge(original, counterpart, List::string("trace"));
    Ok(counterpart)
}

pub(super) const MUTEX: Workload =
    Program::own("mutex", pass_token).on_built("ring", |size| ring(2, size - 2), 200_000);

/// A ring of processes, and a counter of those still to come.
fn ring(processes: usize, to_come: usize) -> Graph {
    let mut graph = Graph::of_nodes(vec![List::string("p"); processes]);
    for process in 0..processes {
        graph.add_edge(process, (process + 1) % processes, List::string("next"));
    }
    graph.add_node(List::from(to_come).marked(Mark::Blue));
    graph
}

/// Every request is served, and the token is back where it began.
fn pass_token(host: Graph) -> Result<Graph> {
    let to_come: usize = host.nodes[host.marked(Mark::Blue)?]
        .label
        .list
        .int()?
        .try_into()?;
    let mut graph = ring(host.tagged("p").len() + to_come, 0);
    let resource = graph.add_node(List::string("r"));
    graph.add_edge(resource, 0, List::string("token"));
    Ok(graph)
}
