//! Patterns at and round nodes of high degree.

use gp2_tests::graph::{Edge, Graph, Mark};

use crate::hosts::*;
use crate::wording::{INCOMING, MARKS_FOR_ROOTS, SECOND_ATOM};
use crate::workload::{Job, Workload, linear, linearithmic};

/// Starts a loop whose every round takes the grey hub out of all matches and puts it back.
const AWAY_AND_BACK: &str = "
away(k: int) [ (n1(R), k # grey) | ] => [ (n1, k # blue) | ] interface = {n1}
back(k: int) [ (n1, k # blue) | ] => [ (n1(R), k # grey) | ] interface = {n1}
Main = (away; back; ";

pub(crate) fn workloads() -> Vec<Workload> {
    let paint_leaves = |n| visit_star(n, 0, "empty # red", "empty");
    let mut workloads = vec![
        linear("hubs/node-mark", "star", paint_leaves),
        linear("hubs/revisited", "star", paint_leaves),
        linear("hubs/neighbour-by-label", "star", neighbour_by_label),
        linear("hubs/node-label", "star", |n| {
            visit_star(n, n, "1", "empty")
        }),
        linear("hubs/edge-mark", "star", |n| {
            visit_star(n, 0, "empty", "empty # dashed")
        }),
        linear("hubs/edge-label", "star", |n| {
            visit_star(n, 0, "empty", "1")
        }),
        linear("hubs/depth-first", "complete", depth_first).at_size(10_000),
        linear("hubs/add-reverse-edges", "star", add_reverse_edges),
        // On smaller hosts these two end before the controller has settled on a plan.
        linear("hubs/merge-parallel-edges", "star", merge_parallel_edges).at_size(20_000),
        linear("hubs/join-through-hub", "numbers", join_through_hub).at_size(6000),
        linear("hubs/held-and-released", "star", held_and_released),
        linear("hubs/siblings-by-value", "families", siblings_by_value),
        linear("hubs/division", "one school", division),
        linear("hubs/typed-by-hubs", "facts", typed_by_hubs),
        linear("hubs/either-edge", "star", either_edge),
        linear("../../examples/two-colour", "star", two_colour),
    ];
    workloads.extend(
        [
            busy_hubs(),
            merges_by_marks(),
            triangles(),
            twins(),
            changing_hubs(),
        ]
        .concat(),
    );
    workloads
}

/// The even numbers point to the hub, and it to the odd ones. Half of each have no partner.
fn join_through_hub(n: usize) -> Job {
    let has_partner = |node: usize| node % 4 < 2;
    let value = |node: usize| node + if has_partner(node) { 0 } else { node % 2 * n };
    let numbers = with_root(nodes((0..n).map(value)), "empty # grey");
    let spoke = |node: usize| {
        if node.is_multiple_of(2) {
            (node, n)
        } else {
            (n, node)
        }
    };
    let left_over = (0..n).filter(|&node| !has_partner(node));
    let mut expected = with_edges(numbers.clone(), left_over.map(spoke));
    for node in (0..n).step_by(4) {
        expected.add_edge(node, node + 1, label("empty # red"));
    }
    let host = with_edges(numbers, (0..n).map(spoke));
    Job::giving(renumbered(&host, permutation), expected)
}

fn held_and_released(n: usize) -> Job {
    let graph = |rounds: usize, done: usize| {
        let hub_and_leaves = (0..=n).map(|node| {
            if node == 0 {
                format!("0:{done}")
            } else {
                "1:0".into()
            }
        });
        let mut graph = with_root(nodes(hub_and_leaves), format!("{rounds} # grey"));
        graph.add_edge(n + 1, 0, label("empty # dashed"));
        (0..done).for_each(|_| _ = graph.add_node(label("0:1")));
        with_edges(graph, (1..=n).map(|leaf| (0, leaf)))
    };
    Job::giving(graph(n, 0), graph(0, n))
}

/// As many families as each has children. A number recurs in all, and twice only in the first.
fn siblings_by_value(n: usize) -> Job {
    let (families, mut host) = (n.isqrt(), discrete(n.isqrt()));
    for family in 0..families {
        for number in (0..families).chain(0..families * usize::from(family == 0)) {
            let (child, grandchild) = (host.add_node(label("empty")), host.add_node(label(number)));
            host = with_edges(host, [(child, family), (grandchild, child)]);
            // A second parent gives an entry two keys.
            if family == 0 && number % 2 == 0 {
                let stranger = host.add_node(label("empty"));
                host.add_edge(child, stranger, label("empty"));
            }
        }
    }
    Job::new(renumbered(&host, permutation), move |result| {
        painted(result) == 2 * families
    })
}

/// Every fourth student lacks one of eight courses.
fn division(n: usize) -> Job {
    const COURSES: usize = 8;
    let mut host = nodes(0..COURSES);
    let school = host.add_node(label("\"school\""));
    host = with_edges(host, (0..COURSES).map(|course| (school, course)));
    for number in permutation(n) {
        let student = host.add_node(label("\"student\""));
        let taken = (0..COURSES).filter(|&course| course != number % (4 * COURSES));
        host = with_edges(host, taken.chain([school]).map(|it| (student, it)));
    }
    Job::new(host, move |result| {
        painted_nodes(result) == (0..n).filter(|it| it % (4 * COURSES) < COURSES).count()
    })
}

/// Callers and functions are skewed, and every other function has no quota.
fn calls_with_quotas(n: usize) -> Job {
    let (mut rng, few) = (fastrand::Rng::with_seed(1), n / 4);
    let mut skewed = || (few as f64).powf(rng.f64()) as usize - 1;
    let quotas = (0..few).map(|it| (it % 2 * n).to_string());
    let (mut host, mut served) = (nodes(quotas.chain(vec!["\"caller\"".into(); few])), 0);
    for _ in 0..n {
        let (call, function) = (host.add_node(label("\"call\"")), skewed());
        host.add_edge(few + skewed(), call, label("\"has\""));
        host.add_edge(call, function, label("\"to\""));
        served += function % 2;
    }
    Job::new(renumbered(&host, permutation), move |result| {
        painted_nodes(result) == served
    })
}

/// `n` people in ten towns. Each knows two others, one of whom is among the first few.
fn typed_by_hubs(n: usize) -> Job {
    const TOWNS: usize = 10;
    let (mut host, mut neighbours) = (nodes(0..n + TOWNS), 0);
    let [knows, lives] = ["\"knows\"", "\"lives\""].map(|it| host.add_node(label(it)));
    let mut state = |ends: [usize; 3]| {
        let fact = host.add_node(label("\"fact\""));
        for (end, role) in ends.into_iter().zip(["\"s\"", "\"v\"", "\"o\""]) {
            host.add_edge(fact, end, label(role));
        }
    };
    for (person, friend) in permutation(n).into_iter().enumerate() {
        state([person, lives, n + person % TOWNS]);
        for other in [friend, friend % 7] {
            state([person, knows, other]);
            neighbours += usize::from(other != person && other % TOWNS == person % TOWNS);
        }
    }
    Job::new(renumbered(&host, permutation), move |result| {
        painted_nodes(result) == neighbours
    })
}

fn painted_nodes(graph: &Graph) -> usize {
    (graph.nodes.iter().filter(|it| it.label.mark == Mark::Red)).count()
}

fn busy_hubs() -> Vec<Workload> {
    let quotas =
        linearithmic("hubs/calls-with-quotas", "skewed calls", calls_with_quotas).at_size(5000);
    let rising = [("c - 1", "c + 1")];
    let by_degree = [
        (
            "(f, c - 1) | (e, h, x, \"has\") (g, x, f, \"to\")",
            "(f, c) | (e, h, x, \"has\")",
        ),
        ("c > 0", "c > 0 and (indeg(f) = 1 or outdeg(f) < 2)"),
    ];
    vec![
        quotas.edited("rising", &rising),
        quotas.edited("by degree", &by_degree),
        quotas,
    ]
}

fn merges_by_marks() -> Vec<Workload> {
    let merge = linearithmic("hubs/merge-by-marks", "one key", |n| {
        let leaves =
            |keys: usize| nodes((0..keys + n).map(|it| if it < keys { "0" } else { "empty" }));
        let host = with_edges(leaves(n), (0..n).map(|node| (node, n + node)));
        Job::giving(host, with_edges(leaves(1), (1..=n).map(|leaf| (0, leaf))))
    });
    let swaps = [("blue", "BLUE"), ("red", "blue"), ("BLUE", "red")];
    vec![merge.edited("with its marks swapped", &swaps), merge]
}

fn either_edge(n: usize) -> Job {
    let pairs = (0..n).step_by(4).map(|leaf| (leaf, leaf + 1));
    let host = with_edges(star(n, "0 # grey"), pairs);
    let mut expected = host.clone();
    for leaf in (0..n).filter(|leaf| leaf % 4 < 2) {
        expected.nodes[leaf].label.mark = Mark::Red;
    }
    Job::giving(host, expected)
}

fn triangles() -> Vec<Workload> {
    let windmill = linearithmic("hubs/triangles", "windmill", |n| windmill_painted(n, 3));
    let closed_by_test = [
        (" (e3, n3, n1, empty) ]", " ]"),
        (" (e3, n3, n1, empty # red) ]", " ]"),
        ("n2, n3}", "n2, n3}\nwhere edge(n3, n1, empty)"),
    ];
    let both_ways = [
        ("(e1,", "(e1(B),"),
        ("(e2,", "(e2(B),"),
        ("(e3,", "(e3(B),"),
    ];
    let mut workloads = windmill.and_numberings();
    workloads.extend(windmill.in_loop_shapes("paint"));
    workloads.extend([
        windmill.edited("both ways", &both_ways),
        windmill
            .edited("closed by a test", &closed_by_test)
            .on(|n| windmill_painted(n, 2)),
        // Listing triangles takes m^1.5.
        linear("hubs/triangles", "layers", layers).within(45),
    ]);
    workloads
}

fn twins() -> Vec<Workload> {
    let pairs = linear("hubs/twins", "all pairs", |n| {
        let hubs = n.isqrt();
        sums(
            2 * hubs,
            (0..hubs * hubs).map(|i| [i / hubs, hubs + i % hubs]),
        )
    });
    let constant = linearithmic("hubs/twins", "one constant", |n| {
        sums(
            n / 2 + 1,
            (2..n).map(|i| if i % 2 == 0 { [0, i / 2] } else { [i / 2, 0] }),
        )
    });
    let any_operator = [("merge(", "merge(op: string; "), ("\"+\"", "op")];
    [
        pairs.and_wordings(&[INCOMING, SECOND_ATOM]),
        constant.and_wordings(&[INCOMING, SECOND_ATOM]),
        constant.in_loop_shapes("merge"),
        vec![constant.edited("with any operator", &any_operator)],
    ]
    .concat()
}

fn changing_hubs() -> Vec<Workload> {
    let failing = linearithmic("hubs/fails-while-changing", "star", fails_while_changing);
    let by_label = [("x # green", "0 # green"), ("; x: list", "")];
    let root = linearithmic("hubs/root-among-neighbours", "weighted star", weighted_star);
    let returning =
        |workload: &Workload| workload.edited("returning", &[("Main = (", AWAY_AND_BACK)]);
    let alike = [
        ("sum, w", "sum, k, w"),
        ("(n1(R), empty # red)", "(n1(R), 0 # grey)"),
        ("(n2(R), empty # red)", "(n2(R), k # grey)"),
    ];
    let (fails_again, root_again) = (returning(&failing), returning(&root));
    let wordings = [INCOMING, MARKS_FOR_ROOTS];
    let edits = vec![
        fails_again.edited("with a label", &by_label),
        fails_again.edited("with any mark", &[("# green", "# any")]),
        root_again.edited("with roots alike", &alike),
        root_again.edited("both ways", &[("(e1,", "(e1(B),")]),
        root_again.edited("with a plain hub", &[("(n1(R), sum", "(n1, sum")]),
    ];
    [
        vec![failing, root],
        fails_again.and_wordings(&wordings),
        root_again.and_wordings(&wordings),
        edits,
    ]
    .concat()
}

/// `n` blades meet at node 0, and every other one is a triangle, of which so many `sides` end red.
fn windmill_painted(n: usize, sides: usize) -> Job {
    let blades = (0..n).flat_map(|blade| {
        let (out, back) = (2 * blade + 1, 2 * blade + 2);
        [(0, out), (back, 0), (out, back)]
            .into_iter()
            .take(2 + blade % 2)
    });
    let host = with_edges(discrete(2 * n + 1), blades);
    Job::new(host, move |result| painted(result) == sides * (n / 2))
}

/// Three layers with about `n` edges from each to the next, and only one edge back.
fn layers(n: usize) -> Job {
    let width = n.isqrt();
    let onward = (0..2 * width)
        .flat_map(|node| (0..width).map(move |next| (node, (node / width + 1) * width + next)));
    let host = with_edges(discrete(3 * width), onward.chain([(2 * width, 0)]));
    Job::new(host, |result| painted(result) == 3)
}

fn painted(graph: &Graph) -> usize {
    marked_edges(graph, Mark::Red).count()
}

/// A sum of each of these pairs of operands, and a second sum of every third.
fn sums(operands: usize, pairs: impl Iterator<Item = [usize; 2]>) -> Job {
    let graph = |pairs: &[[usize; 2]]| {
        let mut graph = nodes(0..operands);
        for place in permutation(pairs.len()) {
            let sum = graph.add_node(label("\"+\""));
            for (side, operand) in pairs[place].into_iter().enumerate() {
                graph.add_edge(sum, operand, label(side));
            }
        }
        graph
    };
    let distinct: Vec<_> = pairs.collect();
    let all: Vec<_> = distinct
        .iter()
        .chain(distinct.iter().step_by(3))
        .copied()
        .collect();
    Job::giving(graph(&all), graph(&distinct))
}

/// As many nodes are green as the hub has neighbours, so neither side is quick to search from.
fn fails_while_changing(n: usize) -> Job {
    let graph = |count: usize| {
        let mut graph = star(n, format!("{count} # grey"));
        for leaf in 0..n {
            let green = graph.add_node(label("0 # green"));
            graph.add_edge(leaf, green, label("empty"));
        }
        graph
    };
    Job::giving(graph(n), graph(0))
}

fn weighted_star(n: usize) -> Job {
    let graph = |sum: usize, leaves: &str| {
        let centre = format!("{sum} # grey");
        let star = relabelled(star(n, 0), |node| if node == n { &centre } else { leaves });
        weighted(star, |edge| edge)
    };
    Job::giving(graph(0, "empty"), graph(n * (n - 1) / 2, "empty # blue"))
}

fn neighbour_by_label(n: usize) -> Job {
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
fn visit_star(n: usize, centre: usize, leaves: &str, edges: &str) -> Job {
    let mut expected = star(n, centre);
    for edge in &mut expected.edges {
        edge.label = label(edges);
        expected.nodes[edge.target].label = label(leaves);
    }
    Job::giving(star(n, 0), expected)
}

/// A complete graph of about `n` edges.
fn depth_first(n: usize) -> Job {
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

fn add_reverse_edges(n: usize) -> Job {
    Job::giving(
        star(n, 0),
        with_edges(star(n, 0), (0..n).map(|leaf| (leaf, n))),
    )
}

fn merge_parallel_edges(n: usize) -> Job {
    Job::giving(
        with_edges(star(n, 0), (0..n / 2).map(|leaf| (n, leaf))),
        star(n, 0),
    )
}

fn two_colour(n: usize) -> Job {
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
