//! Tours, spanning trees and flows.

use anyhow::{Context, Result, bail, ensure};

use super::program;
use crate::graph::{Graph, List, Mark, Sets, list};
use crate::random::{self, skewed};
use crate::workload::Workload;

pub(super) const EULER_TOUR: Workload = program("euler-tour", walk_every_street)
    .with_choices(remove_tour)
    .with_baseline()
    .on_built("streets", streets, 800_000);

/// A closed walk of about `size` steps from the root, and a counter.
fn streets(size: usize) -> Graph {
    let (corners, mut rng) = (size / 5, random::rng());
    let mut graph = Graph::unlabelled(corners, []);
    let start = graph.add_root(List::EMPTY, Mark::Unmarked);
    let stops = (0..size).map(|_| skewed(&mut rng, corners, 3));
    let mut walk: Vec<usize> = [start].into_iter().chain(stops).chain([start]).collect();
    walk.dedup();
    for step in walk.windows(2) {
        graph.add_edge(step[0], step[1], List::EMPTY);
    }
    graph.add_node(list!("0:0"));
    random::shuffled(graph)
}

fn walk_every_street(mut graph: Graph) -> Result<Graph> {
    let counter = graph
        .nodes
        .iter_mut()
        .find(|node| node.label.list != List::EMPTY);
    counter.context("there is no counter")?.label.list = list!("0:{}", graph.edges.len());
    graph.mark_edges(Mark::Blue);
    Ok(graph)
}

/// The edges must be numbered backwards along some tour from the root.
fn remove_tour(graph: &mut Graph) -> Result<()> {
    let start = graph
        .nodes
        .iter()
        .position(|node| node.root)
        .context("there is no root")?;
    graph.sort_edges_by_weight();
    let mut here = start;
    for (number, edge) in graph.edges.iter_mut().enumerate() {
        let is_next = std::mem::take(&mut edge.label.list) == number.into() && edge.target == here;
        ensure!(is_next, "the tour breaks off at {number}");
        here = edge.source;
    }
    ensure!(here == start, "the tour is not closed");
    Ok(())
}

pub(super) const KRUSKAL: Workload = program("kruskal", choose_roads)
    .with_choices(remove_unions)
    .with_baseline()
    .on_built("towns", towns, 200_000);

/// Connected towns labelled 1, and about twice as many roads, which are nodes of different weights.
fn towns(size: usize) -> Graph {
    let (mut graph, mut rng) = (Graph::of_nodes(vec![List::number(1); size]), random::rng());
    let mut ends: Vec<_> = (1..size)
        .map(|town| [town, skewed(&mut rng, town, 2)])
        .collect();
    ends.extend((0..size).map(|_| [rng.usize(..size), skewed(&mut rng, size, 2)]));
    ends.retain(|[a, b]| a != b);
    for (towns, weight) in ends.into_iter().zip(random::permutation(20 * size)) {
        let road = graph.add_node(List::from(weight).marked(Mark::Grey));
        for town in towns {
            graph.add_edge(road, town, List::EMPTY);
        }
    }
    random::shuffled(graph)
}

fn choose_roads(mut graph: Graph) -> Result<Graph> {
    let (outgoing, mut trees) = (graph.outgoing(), Sets::new(graph.nodes.len()));
    let mut order: Vec<usize> = (0..graph.nodes.len()).collect();
    order.sort_by_key(|&node| graph.nodes[node].label.list.int().ok());
    for node in order {
        match outgoing.steps(node) {
            [a, b] if trees.join(a.node, b.node) => graph.nodes[node].label.mark = Mark::Blue,
            [_, _] => graph.nodes[node].label.mark = Mark::Unmarked,
            _ => graph.nodes[node].label.list = List::EMPTY,
        }
    }
    graph.edges.clear();
    Ok(graph)
}

/// Either of two trees of one size may go under the other. A road is left pointing to the two
/// towns that it united, or twice to one, and a town holds the size of its tree.
fn remove_unions(graph: &mut Graph) -> Result<()> {
    let unions: Vec<_> = graph
        .edges
        .extract_if(.., |it| it.label.mark == Mark::Dashed)
        .collect();
    let (outgoing, mut sizes) = (graph.outgoing(), vec![1; graph.nodes.len()]);
    let mut united = Vec::new();
    for union in &unions {
        sizes[union.target] += graph.nodes[union.source].label.list.int()?;
        united.push(unordered(union.source, union.target));
    }
    let mut chosen = Vec::new();
    for (index, node) in graph.nodes.iter_mut().enumerate() {
        match outgoing.steps(index) {
            [] => ensure!(
                std::mem::take(&mut node.label.list).int()? == sizes[index],
                "a size is wrong"
            ),
            [a, b] if node.label.mark == Mark::Blue => chosen.push(unordered(a.node, b.node)),
            [a, b] if a.node == b.node => {}
            _ => bail!("road {} has the wrong ends", node.label.list),
        }
    }
    united.sort_unstable();
    chosen.sort_unstable();
    ensure!(united == chosen, "the unions are not those of the roads");
    graph.edges.clear();
    Ok(())
}

fn unordered(a: usize, b: usize) -> (usize, usize) {
    (a.min(b), a.max(b))
}

pub(super) const MAX_FLOW: Workload = program("max-flow", Ok)
    .with_choices(remove_flow)
    .on_built("pipes", pipes, 120_000);

/// Four pipes from each junction, eight from the source and ten to the sink.
fn pipes(size: usize) -> Graph {
    let (mut graph, mut rng) = (Graph::unlabelled(size, []), random::rng());
    for junction in 0..size {
        let targets = [1, 1, 3, 3].map(|power| skewed(&mut rng, size, power));
        for target in targets.into_iter().filter(|&target| target != junction) {
            graph.add_edge(junction, target, List::number(0));
        }
    }
    let [source, sink] = ["source", "sink"].map(|name| graph.add_node(List::string(name)));
    for _ in 0..8 {
        graph.add_edge(source, rng.usize(..size), List::number(0));
    }
    for _ in 0..10 {
        graph.add_edge(rng.usize(..size), sink, List::number(0));
    }
    random::shuffled(graph)
}

/// Any greatest flow will do, and without it the host must be left.
fn remove_flow(graph: &mut Graph) -> Result<()> {
    let (source, sink) = (graph.first_tagged("source")?, graph.first_tagged("sink")?);
    ensure!(
        !graph.reachable([source]).contains(&sink),
        "the flow can grow"
    );
    let mut surplus = vec![0; graph.nodes.len()];
    for edge in graph
        .edges
        .iter_mut()
        .filter(|it| it.label.list == List::number(1))
    {
        (edge.source, edge.target, edge.label.list) = (edge.target, edge.source, List::number(0));
        surplus[edge.source] -= 1;
        surplus[edge.target] += 1;
    }
    (surplus[source], surplus[sink]) = (0, 0);
    ensure!(surplus.iter().all(|&it| it == 0), "a junction leaks");
    Ok(())
}
