//! Rules with an inequality between two parts: selecting the least, or passing a moving threshold.

use gp2_tests::graph::{Graph, Mark};

use crate::hosts::*;
use crate::reference::{self, Forest};
use crate::wording::*;
use crate::workload::{Job, Workload, linearithmic};

pub(crate) fn workloads() -> Vec<Workload> {
    let of_nodes = [
        &INEQUALITIES[..],
        &[GREATEST_FOR_LEAST, SECOND_ATOM, MARKS_FOR_ROOTS],
    ]
    .concat();
    let of_edges = [&of_nodes[..], &[INCOMING]].concat();
    let [negated, plus_one, ..] = INEQUALITIES;
    let nearest = linearithmic("orders/dijkstra", "random", dijkstra);
    let overdue = linearithmic("orders/events", "times", events);
    let lightest = linearithmic("orders/lightest-edge", "star", lightest_edge);
    let pairs = linearithmic("orders/rank-pairs", "pairs", rank_pairs);
    let dates = linearithmic("orders/rank-dates", "dates", rank_dates);
    let ranks = linearithmic("orders/none-yet", "numbers", none_yet);
    let tie_first = [("c < a or (c = a and d < b)", "(a = c and b > d) or a > c")];
    [
        linearithmic("orders/window", "numbers far apart", far_apart).and_wordings(&[]),
        nearest.and_wordings(&of_edges),
        nearest.in_loop_shapes("nearer"),
        linearithmic("orders/prim", "random", prim).and_wordings(&[
            negated,
            plus_one,
            GREATEST_FOR_LEAST,
            SECOND_ATOM,
            MARKS_FOR_ROOTS,
        ]),
        overdue.and_wordings(&of_nodes),
        overdue.in_loop_shapes("fire"),
        lightest.and_wordings(&of_edges),
        lightest.in_loop_shapes("lighter"),
        linearithmic("orders/least-degree", "grid", least_degree).and_wordings(&[negated]),
        vec![pairs.edited("with the tie first", &tie_first), pairs],
        vec![
            dates.edited(
                "nested",
                &[(
                    "b < m) or (a = y and b = m and c < d)",
                    "(b < m or (b = m and c < d)))",
                )],
            ),
            dates,
            ranks.edited(
                "beside a quotient",
                &[(
                    "best = -1 or x < best",
                    "x - x / 2 * 2 < 2 and (best = -1 or x < best)",
                )],
            ),
        ],
        ranks.and_loop_shapes(),
        with_two_inequalities(),
    ]
    .concat()
}

fn with_two_inequalities() -> Vec<Workload> {
    let wordings = [SECOND_ATOM, MARKS_FOR_ROOTS];
    let nearest = linearithmic("orders/nearest-below", "numbers", nearest_below);
    let meetings = linearithmic("orders/earliest-end", "meetings", earliest_end);
    let outside = linearithmic("orders/outliers", "numbers", outliers);
    let reworded = |workload: &Workload, old, new: &[&str]| {
        Vec::from_iter(new.iter().map(|new| workload.edited(new, &[(old, new)])))
    };
    [
        nearest.and_wordings(&wordings),
        nearest.in_loop_shapes("closer"),
        reworded(
            &nearest,
            "z <= x and y < z",
            &["y < z and z <= x", "not (z > x or y - z >= 0)"],
        ),
        meetings.and_wordings(&wordings),
        reworded(
            &meetings,
            "free <= start and end < best",
            &["best > end and start + 1 > free"],
        ),
        linearithmic("orders/within", "intervals", within).and_loop_shapes(),
        outside.and_wordings(&wordings),
        reworded(
            &outside,
            "x < low or x > high",
            &["not (low <= x and x <= high)"],
        ),
    ]
    .concat()
}

/// In a random graph, a fixed share of the nodes wait to be settled at once.
fn dijkstra(n: usize) -> Job {
    let host = with_source(randomly_weighted(two_way(connected(n)), 1..=1000), 0);
    let distances = reference::dijkstra(&host);
    let expected = relabelled(host.clone(), |node| format!("{} # blue", distances[node]));
    Job::giving(host, expected)
}

/// The edges are in the order of their weights, which all differ.
fn prim(n: usize) -> Job {
    let host = weighted(connected(n), |edge| edge);
    let mut expected = relabelled(host.clone(), |_| "empty # red");
    let mut forest = Forest::new(n);
    for edge in &mut expected.edges {
        if forest.join(edge.source, edge.target) {
            edge.label.mark = Mark::Blue;
        }
    }
    Job::giving(renumbered(&host, permutation), expected)
}

fn events(n: usize) -> Job {
    let fired = nodes((0..n).map(|due| format!("{due} : {} # grey", due + 1)));
    Job::giving(
        with_root(nodes(permutation(n)), "0 # blue"),
        with_root(fired, format!("{n} # blue")),
    )
}

fn lightest_edge(n: usize) -> Job {
    let weights = permutation(n);
    let host = weighted(star(n, "0 # grey"), |edge| weights[edge]);
    let mut expected = host.clone();
    expected.nodes[n].label = label(format!("{n} # grey"));
    for edge in &mut expected.edges {
        expected.nodes[edge.target].label = edge.label.clone();
        edge.label.mark = Mark::Blue;
    }
    Job::giving(host, expected)
}

/// Every part of a grid has a node with at most two neighbours.
fn least_degree(n: usize) -> Job {
    let host = renumbered(&two_way(grid(n)), permutation);
    Job::giving(with_root(host, 0), with_root(Graph::default(), 2))
}

fn rank_pairs(n: usize) -> Job {
    let pair = |rank| format!("{} : {}", rank / (n / 4), rank % (n / 4));
    let ranked = nodes((0..n).map(|rank| format!("{} : {rank} # grey", pair(rank))));
    Job::giving(
        with_root(nodes(permutation(n).into_iter().map(pair)), 0),
        with_root(ranked, n),
    )
}

/// Few years and months, so that many dates tie on both.
fn rank_dates(n: usize) -> Job {
    let date = |rank| {
        format!(
            "{} : {} : {}",
            rank / (n / 2),
            rank / (n / 4) % 2,
            rank % (n / 4)
        )
    };
    let ranked = nodes((0..n).map(|rank| format!("{} : {rank} # grey", date(rank))));
    Job::giving(
        with_root(nodes(permutation(n).into_iter().map(date)), 0),
        with_root(ranked, n),
    )
}

fn none_yet(n: usize) -> Job {
    let ranked = nodes((0..n).map(|rank| format!("{rank} : {rank} # grey")));
    Job::giving(
        with_root(nodes(permutation(n)), "-1 : 0 # red"),
        with_root(ranked, format!("-1 : {n} # red")),
    )
}

/// Multiples of 3, and beside each what `other` makes of it, in a random order.
fn beside_multiples(n: usize, other: impl Fn(usize) -> String) -> Graph {
    let pairs = (0..n / 2).flat_map(|i| [(3 * i).to_string(), other(3 * i)]);
    renumbered(&nodes(pairs), permutation)
}

fn nearest_below(n: usize) -> Job {
    Job::giving(
        beside_multiples(n, |i| format!("{} # red", i + 2)),
        beside_multiples(n, |i| format!("{} : {i} # grey", i + 2)),
    )
}

/// Every other interval ends just short of a point.
fn within(n: usize) -> Job {
    let interval = |i: usize, mark| format!("{} : {} # {mark}", i + 1, i + 2 + i % 2);
    let is_hit = |i: usize| i % 2 == 1 && i + 3 < 3 * (n / 2);
    Job::giving(
        beside_multiples(n, |i| interval(i, "red")),
        beside_multiples(n, |i| interval(i, if is_hit(i) { "grey" } else { "red" })),
    )
}

/// A meeting starts every hour and takes three, so every third is booked.
fn earliest_end(n: usize) -> Job {
    let meetings = |booked: &str| {
        let mark = |start: usize| if start.is_multiple_of(3) { booked } else { "" };
        nodes(
            permutation(n)
                .into_iter()
                .map(|start| format!("{start} : {} {}", start + 3, mark(start))),
        )
    };
    Job::giving(
        with_root(meetings(""), "0 # blue"),
        with_root(
            meetings("# grey"),
            format!("{} # blue", n.next_multiple_of(3)),
        ),
    )
}

fn outliers(n: usize) -> Job {
    let noted = (0..n).map(|x| format!("{x} : {} # grey", (x + 1).min(n - x)));
    Job::giving(
        with_root(nodes(permutation(n)), format!("0 : {} # blue", n - 1)),
        with_root(nodes(noted), format!("{} : {} # blue", n / 2, n / 2 - 1)),
    )
}

fn far_apart(n: usize) -> Job {
    let host = nodes(permutation(n).into_iter().map(|it| 10 * it));
    Job::giving(host.clone(), host)
}
