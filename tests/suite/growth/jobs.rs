//! For each workload, its host at size `n` and what the result must be.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use gp2_tests::graph::{Edge, Graph, Mark};

use crate::hosts::*;

pub(crate) struct Job {
    pub(crate) host: Graph,
    pub(crate) is_right: Box<dyn Fn(&Graph) -> bool>,
}

impl Job {
    fn new(host: Graph, is_right: impl Fn(&Graph) -> bool + 'static) -> Self {
        Self {
            host,
            is_right: Box::new(is_right),
        }
    }

    fn giving(host: Graph, expected: Graph) -> Self {
        Self::new(host, move |result| {
            result.fingerprint() == expected.fingerprint()
        })
    }
}

pub(crate) fn prune_leaves(n: usize) -> Job {
    Job::giving(list(n, |i| i), nodes([0]))
}

pub(crate) fn strip_list(n: usize) -> Job {
    Job::giving(list(n, |i| i), nodes(0..n))
}

pub(crate) fn strip_dag(n: usize) -> Job {
    Job::giving(dag(n), discrete(n))
}

pub(crate) fn never_matches(n: usize) -> Job {
    Job::giving(list(n, |i| i), list(n, |i| format!("{i} # red")))
}

pub(crate) fn only_tests(n: usize) -> Job {
    // The sink is in the middle, far from where a scan in either direction starts.
    let cycle = (0..n)
        .filter(|&node| node != n / 2)
        .map(|node| (node, (node + 1) % n));
    let path = with_edges(discrete(n), cycle);
    Job::giving(with_root(path.clone(), n), with_root(path, 0))
}

pub(crate) fn counter_key(n: usize) -> Job {
    let keys = |mark| {
        nodes(
            permutation(n)
                .iter()
                .map(|key| format!("\"key\" : {key}{mark}")),
        )
    };
    Job::giving(with_root(keys(""), 0), with_root(keys(" # red"), n))
}

pub(crate) fn breadth_first_list(n: usize) -> Job {
    Job::giving(
        list(n, first_is("0 # red")),
        list(n, |i| searched(i, n - 1)),
    )
}

pub(crate) fn breadth_first_grid(n: usize) -> Job {
    let side = n.isqrt();
    let expected = relabelled(grid(n), |i| searched(i / side + i % side, 2 * side - 2));
    Job::giving(relabelled(grid(n), first_is("0 # red")), expected)
}

fn first_is(text: &str) -> impl Fn(usize) -> String {
    move |i| if i == 0 { text } else { "empty" }.to_owned()
}

/// The last round finds no new node, so it fails and is undone.
fn searched(distance: usize, farthest: usize) -> String {
    format!(
        "{distance} # {}",
        if distance == farthest { "red" } else { "grey" }
    )
}

pub(crate) fn neighbour_by_label(n: usize) -> Job {
    let pointed_at = |mark: &str, count: usize| {
        let numbered = (0..n)
            .map(|i| format!("{i}{mark}"))
            .chain(["empty".to_owned()]);
        let edges = permutation(n).into_iter().map(|leaf| (n, leaf));
        with_edges(with_root(nodes(numbered), count), edges.chain([(n + 1, n)]))
    };
    Job::giving(pointed_at("", 0), pointed_at(" # red", n))
}

/// The last three arguments are the labels in the result.
pub(crate) fn visit_star(n: usize, centre: usize, leaves: &str, edges: &str) -> Job {
    let mut expected = star(n, centre);
    for edge in &mut expected.edges {
        edge.label = label(edges);
        expected.nodes[edge.target].label = label(leaves);
    }
    Job::giving(star(n, 0), expected)
}

pub(crate) fn topological_numbering(n: usize) -> Job {
    let edges = dag(n).edges;
    Job::new(with_root(dag(n), 0), move |result| {
        let numbers: BTreeSet<_> = result
            .nodes
            .iter()
            .map(|node| number(&node.label))
            .collect();
        numbers.into_iter().eq(0..=n as i64) && edges.iter().all(|edge| rise(result, edge) > 0)
    })
}

pub(crate) fn greedy_colouring(n: usize) -> Job {
    Job::new(dag(n), move |result| {
        result.edges.len() == 2 * n - 2 && result.edges.iter().all(|edge| rise(result, edge) != 0)
    })
}

/// By how much the number of an edge's target exceeds that of its source.
fn rise(graph: &Graph, edge: &Edge) -> i64 {
    number(&graph.nodes[edge.target].label) - number(&graph.nodes[edge.source].label)
}

pub(crate) fn kruskal(n: usize) -> Job {
    let mut host = random(n);
    let mut forest = Forest::new(n);
    let mut weights = BTreeSet::new();
    for (weight, place) in permutation(2 * n).into_iter().enumerate() {
        let edge = &mut host.edges[place];
        edge.label = label(weight);
        if forest.join(edge) {
            weights.insert(weight as i64);
        }
    }
    Job::new(with_root(host, format!("0 : {}", 2 * n)), move |result| {
        let chosen = result
            .edges
            .iter()
            .filter(|edge| edge.label.mark == Mark::Red);
        weights == chosen.map(|edge| number(&edge.label)).collect()
    })
}

pub(crate) fn components(n: usize) -> Job {
    let mut forest = Forest::new(n);
    for edge in &random(n).edges {
        forest.join(edge);
    }
    let least: Vec<_> = (0..n).map(|node| forest.least(node)).collect();
    Job::giving(random(n), relabelled(random(n), |node| least[node]))
}

/// Disjoint sets of nodes, each node pointing towards the least of its set.
struct Forest(Vec<usize>);

impl Forest {
    fn new(n: usize) -> Self {
        Self((0..n).collect())
    }

    fn least(&mut self, mut node: usize) -> usize {
        while self.0[node] != node {
            self.0[node] = self.0[self.0[node]];
            node = self.0[node];
        }
        node
    }

    /// Returns whether the ends were apart.
    fn join(&mut self, edge: &Edge) -> bool {
        let (a, b) = (self.least(edge.source), self.least(edge.target));
        self.0[a.max(b)] = a.min(b);
        a != b
    }
}

pub(crate) fn maximum_by_deleting(n: usize) -> Job {
    Job::giving(nodes(permutation(n)), nodes([n - 1]))
}

/// In ascending order, the root's number changes at every node.
pub(crate) fn maximum_in_root(n: usize) -> Job {
    Job::giving(with_root(nodes(0..n), 0), with_root(nodes(0..n), n - 1))
}

/// Each run of eight is reversed, so the swaps are linear in number.
pub(crate) fn sort_along_list(n: usize) -> Job {
    Job::giving(list(n, |i| i ^ 7), list(n, |i| i))
}

pub(crate) fn link_successors(n: usize) -> Job {
    Job::giving(nodes(permutation(n)), list(n, |i| i))
}

pub(crate) fn sum(n: usize) -> Job {
    let counted = nodes((0..n).map(|i| format!("{i} # red")));
    Job::giving(
        with_root(nodes(0..n), 0),
        with_root(counted, n * (n - 1) / 2),
    )
}

/// `n` is not prime, so the root's multiple ends as it was set.
pub(crate) fn sieve(n: usize) -> Job {
    let primes = (2..=n).filter(|i| (2..=i.isqrt()).all(|factor| i % factor != 0));
    Job::giving(
        with_root(nodes(2..=n), format!("1 : 1 : {n}")),
        with_root(nodes(primes), format!("{n} : {n} : {n}")),
    )
}

/// A complete graph of about `n` edges.
pub(crate) fn depth_first(n: usize) -> Job {
    let side = n.isqrt();
    let pairs = permutation(side * side)
        .into_iter()
        .map(|i| (i / side, i % side));
    let host = with_edges(
        with_root(discrete(side - 1), "empty # grey"),
        pairs.filter(|(a, b)| a != b),
    );
    let mut expected = relabelled(host.clone(), |_| "empty # grey");
    for edge in &mut expected.edges {
        edge.label.mark = Mark::Blue;
    }
    Job::giving(host, expected)
}

pub(crate) fn add_reverse_edges(n: usize) -> Job {
    Job::giving(
        star(n, 0),
        with_edges(star(n, 0), (0..n).map(|leaf| (leaf, n))),
    )
}

pub(crate) fn merge_parallel_edges(n: usize) -> Job {
    Job::giving(
        with_edges(star(n, 0), (0..n / 2).map(|leaf| (n, leaf))),
        star(n, 0),
    )
}

pub(crate) fn pair_up(n: usize) -> Job {
    let twins = nodes(
        permutation(n)
            .iter()
            .map(|i| format!("\"key\" : {}", i / 2)),
    );
    let paired = nodes((0..n).map(|i| format!("\"key\" : {} # red", i / 2)));
    Job::giving(
        twins,
        with_edges(paired, (0..n).step_by(2).map(|i| (i, i + 1))),
    )
}

pub(crate) fn two_colour(n: usize) -> Job {
    Job::new(
        with_edges(discrete(n), (1..n).map(|leaf| (0, leaf))),
        move |result| {
            let marks =
                |edge: &Edge| [edge.source, edge.target].map(|end| result.nodes[end].label.mark);
            let differ = |edge| {
                matches!(
                    marks(edge),
                    [Mark::Red, Mark::Blue] | [Mark::Blue, Mark::Red]
                )
            };
            result.edges.len() == n - 1 && result.edges.iter().all(differ)
        },
    )
}

/// The largest generation with at most `n` small triangles.
pub(crate) fn sierpinski(n: usize) -> Job {
    let generation = n.ilog(3);
    let edges = 3_usize.pow(generation + 1);
    Job::new(with_root(Graph::default(), generation), move |result| {
        (result.nodes.len(), result.edges.len()) == ((edges + 3) / 2, edges)
    })
}

pub(crate) fn shortest_paths(n: usize) -> Job {
    let ways = grid(n)
        .edges
        .into_iter()
        .flat_map(|edge| [(edge.source, edge.target), (edge.target, edge.source)]);
    let mut host = relabelled(
        with_edges(discrete(n.isqrt().pow(2)), ways),
        first_is("0 # grey"),
    );
    let mut rng = fastrand::Rng::with_seed(5);
    for edge in &mut host.edges {
        edge.label = label(rng.u8(1..=9));
    }
    let distances = dijkstra(&host);
    Job::giving(
        host.clone(),
        relabelled(host, |node| format!("{} # grey", distances[node])),
    )
}

/// The distances from node 0.
fn dijkstra(graph: &Graph) -> Vec<i64> {
    let mut leaving = vec![Vec::new(); graph.nodes.len()];
    for edge in &graph.edges {
        leaving[edge.source].push((number(&edge.label), edge.target));
    }
    let mut distances = vec![i64::MAX; graph.nodes.len()];
    let mut queue = BinaryHeap::from([Reverse((0, 0))]);
    while let Some(Reverse((distance, node))) = queue.pop() {
        if distance < distances[node] {
            distances[node] = distance;
            queue.extend(
                leaving[node]
                    .iter()
                    .map(|&(weight, next)| Reverse((distance + weight, next))),
            );
        }
    }
    distances
}

pub(crate) fn closure(n: usize) -> Job {
    let pairs = (0..n).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
    Job::giving(list(n, |i| i), with_edges(nodes(0..n), pairs))
}
