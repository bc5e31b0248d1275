//! Where the nodes of familiar shapes go.

use gp2_draw::Picture;
use gp2_jit::{Options, Outcome, Program, Source};

use crate::support::*;

/// How many different values there are, give or take a few pixels.
fn levels(values: impl Iterator<Item = f64>) -> usize {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values.chunk_by(|a, b| b - a < 3.0).count()
}

fn rows_and_columns(points: &[Point]) -> (usize, usize) {
    (
        levels(points.iter().map(|at| at.1)),
        levels(points.iter().map(|at| at.0)),
    )
}

#[track_caller]
fn assert_apart(points: &[Point]) {
    for (index, &a) in points.iter().enumerate() {
        assert!(
            points[..index].iter().all(|&b| distance(a, b) > 36.0),
            "{a:?} is crowded"
        );
    }
}

#[test]
fn a_grid_has_straight_rows_and_columns() {
    let across = (0..35)
        .filter(|node| node % 7 < 6)
        .map(|node| (node, node + 1));
    let grid = host(35, across.chain((0..28).map(|node| (node, node + 7))));
    assert_eq!(rows_and_columns(&centres(&draw(&grid))), (5, 7));
    assert_eq!(draw(&grid), draw(&grid));
}

#[test]
fn a_tree_has_layers_and_a_list_is_a_line() {
    let tree = centres(&draw(&host(15, (1..15).map(|node| ((node - 1) / 2, node)))));
    assert_eq!(rows_and_columns(&tree), (4, 15));
    assert!((1..15).all(|node| tree[node].1 > tree[(node - 1) / 2].1));
    let list = centres(&draw(&host(5, (0..4).map(|node| (node, node + 1)))));
    assert_eq!(rows_and_columns(&list), (1, 5));
}

#[test]
fn a_cycle_is_round() {
    let ring = centres(&draw(&host(
        12,
        (0..12).map(|node| (node, (node + 1) % 12)),
    )));
    assert_eq!(
        levels((0..6).map(|node| distance(ring[node], ring[node + 6]))),
        1
    );
}

#[test]
fn the_sierpinski_triangle_stands_upright() {
    let text = include_str!("../../../examples/sierpinski.gp2");
    let program = Program::compile(&Source::new("sierpinski.gp2", text)).unwrap();
    let outcome = program.run("[ (0(R), 3) | ]".parse().unwrap(), &Options::default());
    let Ok(Outcome::Graph(result)) = outcome else {
        panic!("the example fails");
    };
    let points = centres(&Picture::of_graph(&result).unwrap().to_svg());
    assert_eq!(rows_and_columns(&points), (9, 17));
    assert!(points[1..].iter().all(|at| at.1 > points[0].1 + 30.0));
}

#[test]
fn nodes_never_overlap() {
    let clique = (0..9).flat_map(|a| (0..a).map(move |b| (a, b)));
    let hubs = (11..40).flat_map(|leaf| [(9, leaf), (10, leaf)]);
    assert_apart(&centres(&draw(&host(50, clique.chain(hubs)))));
    for extreme in ["<0, 0>", "<1e308, -1e308>", "<1e-320, 0>"] {
        let host =
            format!("[ (0, 1 <0, 0>) (1, 1 <0, 0>) (2, 1 {extreme}) (3, 1) | (0, 3, 0, 1) ]");
        assert_apart(&centres(&draw(&host)));
    }
}

#[test]
fn editor_positions_are_kept() {
    let points = centres(&draw(
        "[ (0, 1 <300, 0>) (1, 1 <0, 0>) (2, 1 <0, 400>) | (0, 0, 1, 1) ]",
    ));
    let offset = |node: usize| (points[node].0 - points[1].0, points[node].1 - points[1].1);
    assert!(distance(offset(0), (300.0, 0.0)) < 1.0 && distance(offset(2), (0.0, 400.0)) < 1.0);
}

#[test]
fn the_names_of_neighbours_keep_apart() {
    let svg = draw("[ (first_long_name, 1 <0, 0>) (second_long_name, 1 <70, 0>) | ]");
    let spot = |node: &str| {
        let name = node.rsplit_once("<text").unwrap().1;
        ["x", "y"].map(|axis| attribute(name, axis).parse::<f64>().unwrap())
    };
    let nodes = elements(&svg, "node");
    let ([x, y], [other_x, other_y]) = (spot(nodes[0]), spot(nodes[1]));
    assert!((x - other_x).abs() > 94.0 || (y - other_y).abs() > 11.0);
}
