//! Rules that keep improving labels, whose cost depends on the order in which they take matches.

use gp2_tests::graph::Graph;

use crate::hosts::*;
use crate::reference::{Forest, dijkstra};
use crate::wording::*;
use crate::workload::{Job, Workload, linearithmic};

const SHORTEST_PATHS: &str = "../../examples/shortest-paths";
const COMPONENTS: &str = "../../examples/components";
const LAYERING: &str = "relaxations/layering";

pub(crate) fn workloads() -> Vec<Workload> {
    let wordings = [
        &INEQUALITIES[..],
        &[GREATEST_FOR_LEAST, SECOND_ATOM, INCOMING],
    ]
    .concat();
    let detours = linearithmic(SHORTEST_PATHS, "bypasses", |n| {
        shortest_paths(two_way(bypasses(n)))
    });
    let negative = linearithmic(SHORTEST_PATHS, "negative weights", negative_weights);
    let rising = linearithmic(COMPONENTS, "rising path", |n| {
        components(relabelled(path(n), |i| i))
    });
    let lifts = linearithmic(LAYERING, "path", |n| layering(path(n)));
    let hosts = [&detours, &negative, &rising, &lifts].map(Workload::and_numberings);
    // Each is numbered so that a queue takes quadratic time.
    let programs = [&detours, &rising.shuffled(), &lifts].map(|it| it.in_wordings(&wordings));
    let unreached = linearithmic("relaxations/unreached", "bypasses", unreached);
    let corrections = linearithmic("relaxations/recompute", "path", |n| layering(path(n)));
    let either_way = [("i != j + 1", "i < j + 1 or i > j + 1")];
    let others = vec![
        corrections.edited("with two inequalities", &either_way),
        detours
            .edited("both ways", &[("(e1,", "(e1(B),")])
            .on(undirected_bypasses),
        linearithmic(SHORTEST_PATHS, "roads", roads).at_size(2000),
        linearithmic(COMPONENTS, "random", |n| components(random(n))).at_size(2000),
        linearithmic(COMPONENTS, "shuffled path", shuffled_path),
        lifts.edited("at most", &[("i < j + 1", "i <= j")]),
        lifts.edited(
            "with an edge test",
            &[("i < j + 1", "i <= j and not edge(n2, n1)")],
        ),
        linearithmic(LAYERING, "dag", |n| layering(dag(n))),
    ];
    [
        hosts.concat(),
        programs.concat(),
        unreached.and_numberings(),
        linearithmic("relaxations/nearest-site", "bypasses", nearest_site).and_numberings(),
        linearithmic("relaxations/predecessors", "bypasses", predecessors).and_numberings(),
        linearithmic("relaxations/start-and-end", "path", start_and_end).and_numberings(),
        corrections.and_numberings(),
        negative.in_wordings(&[GREATEST_FOR_LEAST]),
        lifts.in_loop_shapes("lift"),
        others,
    ]
    .concat()
}

/// A path, and a dearer edge past each of its nodes. The route with the most edges is the shortest,
/// so rounds of relaxation improve each distance as often as the path is long.
fn bypasses(n: usize) -> Graph {
    let graph = with_edges(path(n), (2..n).map(|node| (node - 2, node)));
    weighted(graph, |edge| if edge < n - 1 { 1 } else { 3 })
}

fn undirected_bypasses(n: usize) -> Job {
    at_distances(
        &with_source(bypasses(n), 0),
        &dijkstra(&two_way(bypasses(n))),
    )
}

fn unreached(n: usize) -> Job {
    let graph = two_way(bypasses(n));
    let distances = dijkstra(&with_source(graph.clone(), 0));
    let host = relabelled(
        graph,
        |node| if node == 0 { "0 # grey" } else { "-1 # grey" },
    );
    at_distances(&host, &distances)
}

fn nearest_site(n: usize) -> Job {
    let graph = two_way(bypasses(n));
    let distances = dijkstra(&with_source(graph.clone(), 0));
    let start = |node| format!("0 : {}", if node == 0 { 0 } else { 9 * n });
    let end = |node| format!("0 : {}", distances[node]);
    Job::giving(relabelled(graph.clone(), start), relabelled(graph, end))
}

fn predecessors(n: usize) -> Job {
    let graph = two_way(bypasses(n));
    let distances = dijkstra(&with_source(graph.clone(), 0));
    let mut labels =
        Vec::from_iter((0..n).map(|node| format!("\"n{node}\" : {}", distances[node])));
    for edge in &graph.edges {
        if distances[edge.source] + number(&edge.label) == distances[edge.target] {
            labels[edge.target] += &format!(" : \"n{}\"", edge.source);
        }
    }
    let start = |node| format!("\"n{node}\" : {}", if node == 0 { 0 } else { 9 * n });
    Job::giving(
        relabelled(graph.clone(), start),
        relabelled(graph, |node| &labels[node]),
    )
}

fn start_and_end(n: usize) -> Job {
    let starts = levels(&path(n));
    Job::giving(
        relabelled(path(n), |_| "0 : 1"),
        relabelled(path(n), |node| {
            format!("{} : {}", starts[node], starts[node] + 1)
        }),
    )
}

fn roads(n: usize) -> Job {
    shortest_paths(randomly_weighted(two_way(grid(n)), 1..=99))
}

fn shortest_paths(graph: Graph) -> Job {
    let host = with_source(graph, 0);
    at_distances(&host, &dijkstra(&host))
}

fn negative_weights(n: usize) -> Job {
    let source = dag(n).edges[0].source;
    let host = with_source(randomly_weighted(dag(n), -99..=20), source);
    let mut distances = vec![i64::MAX; n];
    distances[source] = 0;
    for edge in &host.edges {
        let distance = distances[edge.source] + number(&edge.label);
        distances[edge.target] = distances[edge.target].min(distance);
    }
    at_distances(&host, &distances)
}

fn at_distances(host: &Graph, distances: &[i64]) -> Job {
    let expected = relabelled(host.clone(), |node| format!("{} # grey", distances[node]));
    Job::giving(host.clone(), expected)
}

/// Each node is labelled with its place.
fn components(host: Graph) -> Job {
    let mut forest = Forest::new(host.nodes.len());
    for edge in &host.edges {
        forest.join(edge.source, edge.target);
    }
    let least: Vec<_> = (0..host.nodes.len()).map(|it| forest.least(it)).collect();
    Job::giving(host.clone(), relabelled(host, |node| least[node]))
}

fn shuffled_path(n: usize) -> Job {
    components(relabelled(list(n, |i| i), |node| node))
}

/// All edges into a node must come before all edges out of it.
fn levels(graph: &Graph) -> Vec<usize> {
    let mut levels = vec![0; graph.nodes.len()];
    for edge in graph.edges.iter().rev() {
        levels[edge.source] = levels[edge.source].max(levels[edge.target] + 1);
    }
    levels
}

fn layering(graph: Graph) -> Job {
    let levels = levels(&graph);
    Job::giving(
        relabelled(graph.clone(), |_| 0),
        relabelled(graph, |node| levels[node]),
    )
}
