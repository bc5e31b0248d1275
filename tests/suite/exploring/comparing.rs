//! Isomorphism of host graphs, and the differences that are named.

use fastrand::Rng;
use gp2_jit::Graph;

use crate::shapes::Shape;

fn oracle(graph: &Graph) -> gp2_tests::graph::Graph {
    graph.to_string().parse().unwrap()
}

#[test]
fn small_graphs_compare_as_they_do_for_the_interpreter() {
    let (mut random, mut same) = (Rng::with_seed(1), 0);
    for round in 0..4000 {
        let (nodes, degree) = (random.usize(1..9), random.usize(1..3));
        let [first, second] = [(); 2].map(|()| {
            let mut shape = Shape::regular(nodes, degree, &mut random);
            shape.edges.truncate(shape.edges.len() - round % 2);
            let shape = if round % 3 == 0 {
                shape.undirected()
            } else {
                shape
            };
            shape.shuffled(&mut random)
        });
        let expected = oracle(&first).is_isomorphic(&oracle(&second));
        assert_eq!(first.is_isomorphic(&second), expected, "{first}{second}");
        assert_eq!(first.difference(&second).is_none(), expected);
        same += usize::from(expected);
    }
    assert!((500..3500).contains(&same), "{same}");
}

/// Unions and joins of regular graphs make the search and the components take turns.
fn nested(random: &mut Rng, depth: usize) -> Shape {
    if depth == 0 {
        let shape = Shape::regular(random.usize(1..7), random.usize(0..3), random);
        return if random.bool() {
            shape.undirected()
        } else {
            shape
        };
    }
    let part = nested(random, depth - 1).times(random.usize(1..3));
    let (size, mut all) = (part.nodes, part.beside(&nested(random, depth - 1)));
    match random.usize(0..4) {
        0 => all = Shape::of(all.nodes, |a, b| !all.edges.contains(&[a, b])),
        1 => all
            .edges
            .extend(Shape::of(all.nodes, |a, b| a < size && b >= size).edges),
        2 => {
            let nodes = all.nodes;
            all = all.times(3);
            (all.edges).extend((0..3).map(|copy| [copy * nodes, (copy + 1) % 3 * nodes]));
        }
        _ => {}
    }
    all
}

#[test]
fn the_order_of_items_never_matters() {
    for seed in 0..400 {
        let mut random = Rng::with_seed(seed);
        let shape = nested(&mut random, seed as usize % 3);
        let [first, second] = [(); 2].map(|()| shape.shuffled(&mut random));
        assert!(first.is_isomorphic(&second), "seed {seed}");
    }
}

#[test]
fn symmetric_and_regular_graphs_are_recognised() {
    let mut random = Rng::with_seed(2);
    let is_square = |number| (1..101).any(|root| root * root % 101 == number);
    let shapes = [
        Shape::tree(1, |_| 0).times(20_000),
        Shape::tree(20_000, |_| 0),
        Shape::tree(20_000, |node| node - 1).undirected(),
        Shape::tree(8191, |node| (node - 1) / 2),
        Shape::cycle(10_000).undirected(),
        Shape::cycle(5).times(2000),
        Shape::torus(50, &[[0, 1], [1, 0]]).undirected(),
        Shape::of(100, |_, _| true),
        Shape::of(100, |a, b| a / 2 != b / 2),
        Shape::of(256, |a, b| (a ^ b).is_power_of_two()),
        Shape::of(101, |a, b| is_square((101 + a - b) % 101)),
        Shape::rook(12),
        Shape::rook(4).beside(&Shape::shrikhande()).times(10),
        Shape::regular(2000, 2, &mut random).undirected(),
    ];
    for (index, shape) in shapes.iter().enumerate() {
        let [first, second] = [(); 2].map(|()| shape.shuffled(&mut random));
        assert!(first.is_isomorphic(&second), "shape {index}");
    }
}

#[test]
fn graphs_that_refinement_cannot_tell_apart_are_told_apart() {
    let mut random = Rng::with_seed(3);
    let mut same = |a: Shape, b: Shape| {
        a.shuffled(&mut random)
            .is_isomorphic(&b.shuffled(&mut random))
    };
    assert!(!same(Shape::cycle(6), Shape::cycle(3).times(2)));
    assert!(!same(Shape::rook(4), Shape::shrikhande()));
    assert!(!same(
        Shape::latin(8, |a, b| a + b),
        Shape::latin(8, |a, b| a ^ b)
    ));
    assert!(same(
        Shape::latin(8, |a, b| a + b),
        Shape::latin(8, |a, b| a + 3 * b)
    ));
    assert!(!same(
        Shape::twisted_ladder(12, 0),
        Shape::twisted_ladder(12, 1)
    ));
    assert!(same(
        Shape::twisted_ladder(12, 1),
        Shape::twisted_ladder(12, 3)
    ));
}

fn difference(first: &str, second: &str) -> Option<String> {
    let [first, second] = [first, second].map(|text| text.parse::<Graph>().unwrap());
    (first.difference(&second)).map(|it| it.describe("A", "B"))
}

#[test]
fn labels_of_every_form_count() {
    let long = |last| format!("{}{last}", "7 : ".repeat(100));
    let labels = [
        "empty",
        "\"\"",
        "1",
        "\"1\"",
        "1 : 1",
        "1 # red",
        "\"ab\"",
        "\"ab\" # red",
    ];
    let wide = ["9223372036854775807".to_owned(), long(1), long(2)];
    let labels = [&labels.map(String::from)[..], &wide].concat();
    for a in &labels {
        for b in &labels {
            let nodes = [
                format!("[ (0, {a}) (1, \"xy\") | ]"),
                format!("[ (0, \"xy\") (1, {b}) | ]"),
            ];
            let edges = [a, b].map(|label| format!("[ (0, 0) | (0, 0, 0, {label}) ]"));
            for [first, second] in [nodes, edges] {
                assert_eq!(difference(&first, &second).is_none(), a == b, "{a}, {b}");
            }
        }
    }
}

#[test]
fn a_difference_is_named_by_the_ids_of_its_graph() {
    let edges = |pairs: &str| {
        let edge = |pair: &str| format!("(0, {}, {}, 0)", &pair[..1], &pair[1..]);
        let edges = String::from_iter(pairs.split(' ').map(edge));
        format!("[ (a, 0) (b, 0) (c, 0) (d, 0) (e, 0) (f, 0) | {edges} ]")
    };
    for (first, second, expected) in [
        (
            "[ (a, 1) (b, 1) (c, 2) | ]".to_owned(),
            "[ (a, 1) (b, 2) (c, 2) | ]".to_owned(),
            "A has 2 nodes labelled `1` (such as node b), but B has 1; its node b is labelled `2`",
        ),
        (
            "[ (a, 1) | ]".to_owned(),
            "[ (a, 1) (b(R), 1) | ]".to_owned(),
            "B has 1 node rooted and labelled `1` (node b), but A has none",
        ),
        (
            edges("ab cd ef"),
            edges("ab cd cd ef"),
            "B has 4 edges labelled `0` (such as from node c to node d), but A has 3",
        ),
        (
            "[ (a, 1) (b, 2) | (0, a, b, 5) ]".to_owned(),
            "[ (a, 1) (b, 2) | (0, b, a, 5) ]".to_owned(),
            "A has 1 edge labelled `5` from a node labelled `1` to a node labelled `2`",
        ),
        (
            edges("ab ba"),
            edges("aa bb"),
            "with outdegree 1 and indegree 1, counting 1 loop",
        ),
        (
            edges("ab bc ca de ef fd"),
            edges("ab bc cd de ef fa"),
            "component of size 3",
        ),
        (
            edges("ab bc cd de bf"),
            edges("ab bc cd de cf"),
            "A has 1 node whose surroundings up to 2 edges away are of one kind (node a)",
        ),
    ] {
        let said = difference(&first, &second).unwrap();
        assert!(said.contains(expected), "{said}");
    }
}

#[test]
fn graphs_that_lack_few_edges_compare_as_the_missing_edges_do() {
    let (mut random, mut same) = (Rng::with_seed(3), 0);
    for round in 0..600 {
        let (side, degree) = (random.usize(3..9), random.usize(1..3));
        let missing = [(); 2].map(|()| Shape::regular(side, degree, &mut random));
        // Each edge that is missing leads from one side to the other.
        let [sparse, dense] = [true, false].map(|is_kept| {
            missing.each_ref().map(|it| {
                let is_edge =
                    |a, b| a < side && b >= side && it.edges.contains(&[a, b - side]) == is_kept;
                let shape = Shape::of(2 * side, is_edge);
                let shape = if round % 2 == 0 {
                    shape.undirected()
                } else {
                    shape
                };
                shape.shuffled(&mut random)
            })
        });
        let expected = oracle(&sparse[0]).is_isomorphic(&oracle(&sparse[1]));
        assert_eq!(
            dense[0].is_isomorphic(&dense[1]),
            expected,
            "{}{}",
            dense[0],
            dense[1]
        );
        same += usize::from(expected);
    }
    assert!((50..550).contains(&same), "{same}");
}
