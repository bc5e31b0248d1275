//! The Train Benchmark: a model of a railway, whose constraints are to be repaired.

use std::collections::{HashMap, HashSet};
use std::iter;

use anyhow::Result;

use super::program;
use crate::graph::{Graph, List, list};
use crate::random::{self, chance, one_of, skewed};
use crate::workload::Workload;

pub(super) const RAILWAY_REPAIR: Workload =
    program("railway-repair", repair).on_built("railway", railway, 40_000);

/// A sensor may watch this many segments.
const MOST_SEGMENTS: usize = 5;

/// A circle of track with `size` switches, each with a sensor that also watches the next segments.
fn railway(size: usize) -> Graph {
    const CHANCE_OF_FAULT: f64 = 0.1;
    let (routes, mut rng) = (size.div_ceil(10), random::rng());
    let mut graph = Graph::of_nodes(vec![List::string("route"); routes]);
    let (mut arcs, mut track) = (Vec::new(), Vec::new());
    for route in 0..routes {
        let signal = one_of(&mut rng, &["go", "stop"]);
        arcs.push((
            route,
            graph.add_node(list!(r#""semaphore":"{signal}""#)),
            "entry",
        ));
    }
    for _ in 0..size {
        let [is_misset, lacks_sensor, is_too_long] =
            [(); 3].map(|()| chance(&mut rng, CHANCE_OF_FAULT));
        let (route, setting) = (skewed(&mut rng, routes, 2), rng.usize(..3));
        let position = graph.add_node(list!(r#""position":{setting}"#));
        let switch = graph.add_node(list!(r#""switch":{}"#, if is_misset { 3 } else { setting }));
        let sensor = graph.add_node(List::string("sensor"));
        arcs.extend([(route, position, "follows"), (position, switch, "target")]);
        arcs.extend((!lacks_sensor).then_some((route, sensor, "requires")));
        let segments = (0..MOST_SEGMENTS + usize::from(is_too_long))
            .map(|_| graph.add_node(segment(rng.i64(-50..=1000))));
        for element in iter::once(switch).chain(segments) {
            arcs.push((element, sensor, "monitored"));
            track.push(element);
        }
    }
    let onwards = track.iter().zip(track.iter().cycle().skip(1));
    arcs.extend(onwards.map(|(&from, &to)| (from, to, "connects")));
    for (source, target, role) in arcs {
        graph.add_edge(source, target, List::string(role));
    }
    random::shuffled(graph)
}

fn segment(length: i64) -> List {
    list!(r#""segment":{length}"#)
}

fn repair(mut graph: Graph) -> Result<Graph> {
    for node in graph.tagged("segment") {
        let length = graph.nodes[node].label.list.int_at(1)?;
        graph.nodes[node].label.list = segment(length.max(1 - length));
    }
    repair_routes(&mut graph)?;
    Ok(shorten_stretches(graph))
}

/// A route requires the sensors of its switches, and sets those if its semaphore says go.
fn repair_routes(graph: &mut Graph) -> Result<()> {
    let [entry, target, sensor] =
        ["entry", "target", "monitored"].map(|role| function(graph, role));
    let required: HashSet<_> = graph.tagged_arcs("requires").collect();
    for (route, position) in graph.tagged_arcs("follows").collect::<Vec<_>>() {
        let switch = target[&position];
        if !required.contains(&(route, sensor[&switch])) {
            graph.add_edge(route, sensor[&switch], List::string("requires"));
        }
        if graph.nodes[entry[&route]].label.list.atom(1)? == List::string("go") {
            let setting = graph.nodes[position].label.list.int_at(1)?;
            graph.nodes[switch].label.list = list!(r#""switch":{setting}"#);
        }
    }
    Ok(())
}

/// Takes out the second segment after a switch, where there is one too many.
fn shorten_stretches(mut graph: Graph) -> Graph {
    let (next, mut removed) = (function(&graph, "connects"), HashSet::new());
    for switch in graph.tagged("switch") {
        let track = iter::successors(Some(next[&switch]), |element| Some(next[element]));
        let is_segment =
            |&element: &usize| graph.nodes[element].label.list.tag() == Some("segment");
        let stretch: Vec<usize> = track.take_while(is_segment).collect();
        if stretch.len() > MOST_SEGMENTS {
            removed.insert(stretch[1]);
            graph.add_edge(stretch[0], stretch[2], List::string("connects"));
        }
    }
    let kept = (0..graph.nodes.len()).filter(|node| !removed.contains(node));
    graph.induced(&kept.collect::<Vec<_>>())
}

/// The edges with this role, of which a node has one at most.
fn function(graph: &Graph, role: &str) -> HashMap<usize, usize> {
    graph.tagged_arcs(role).collect()
}
