//! Graphs and rules as SVG: how things look, and where they go.

use std::collections::HashSet;

use quick_xml::Reader;
use quick_xml::events::Event;

use crate::support::{Folder, repository};

type Point = (f64, f64);

fn draw(host: &str) -> String {
    let folder = Folder::empty();
    folder.write("g.host", host);
    let ran = folder.sh("gp2-jit convert g.host --to svg");
    ran.exits(0).says_nothing().stdout
}

fn host(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> String {
    let nodes = (0..nodes).map(|node| format!("({node}, empty)"));
    let edges = edges
        .into_iter()
        .map(|(a, b)| format!("(0, {a}, {b}, empty)"));
    format!(
        "[ {} | {} ]",
        String::from_iter(nodes),
        String::from_iter(edges)
    )
}

fn elements<'a>(svg: &'a str, class: &str) -> Vec<&'a str> {
    let start = format!(r#"<g class="{class}">"#);
    svg.lines()
        .filter(|line| line.starts_with(&start))
        .collect()
}

fn attribute<'a>(element: &'a str, name: &str) -> &'a str {
    let (_, rest) = element.split_once(&format!(" {name}=\"")).unwrap();
    rest.split_once('"').unwrap().0
}

fn centres(svg: &str) -> Vec<Point> {
    let centre = |node| {
        let number = |name| attribute(node, name).parse::<f64>().unwrap();
        (
            number("x") + number("width") / 2.0,
            number("y") + number("height") / 2.0,
        )
    };
    elements(svg, "node").into_iter().map(centre).collect()
}

fn distance(a: Point, b: Point) -> f64 {
    (a.0 - b.0).hypot(a.1 - b.1)
}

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
fn marks_are_colours_and_dashes_and_roots_have_two_borders() {
    let svg = draw("[ (0(R), 1 # red) (1, empty) | (0, 0, 1, 2 # dashed) (1, 0, 1, 3 # blue) ]");
    let (nodes, edges) = (elements(&svg, "node"), elements(&svg, "edge"));
    assert_eq!(
        [0, 1].map(|node| nodes[node].matches("<rect").count()),
        [2, 1]
    );
    assert_eq!(
        [0, 1].map(|node| attribute(nodes[node], "fill")),
        ["#f5908a", "#ffffff"]
    );
    assert_eq!(
        [0, 1].map(|edge| edges[edge].contains("dasharray")),
        [true, false]
    );
    assert_eq!(attribute(edges[1], "stroke"), "#1f66e0");
}

#[test]
fn labels_are_text() {
    let svg = draw("[ (0, \"</text>&\u{1}\") | (0, 0, 0, \"]]><b>\") ]");
    assert!(svg.contains(">\"&lt;/text&gt;&amp;␁\"</text>") && svg.contains("]]&gt;&lt;b&gt;"));
    let mut reader = Reader::from_str(&svg);
    while reader.read_event().expect("well-formed XML") != Event::Eof {}
}

#[test]
fn loops_and_parallel_edges_have_curves_of_their_own() {
    let svg = draw(&host(
        2,
        [(0, 1), (0, 1), (1, 0)].into_iter().chain([(0, 0); 6]),
    ));
    let curves = elements(&svg, "edge")
        .into_iter()
        .map(|edge| attribute(edge, "d"));
    assert_eq!(HashSet::<_>::from_iter(curves).len(), 9);
}

#[test]
fn a_grid_has_level_rows_and_columns() {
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
    let folder = Folder::empty();
    folder.write("g.host", "[ (0(R), 3) | ]");
    let program = repository("examples/sierpinski.gp2");
    let ran = folder.sh(&format!(
        "gp2-jit run '{}' g.host --to svg",
        program.display()
    ));
    let points = centres(&ran.exits(0).stdout);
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
fn a_graph_too_large_gets_advice_and_no_file() {
    let folder = Folder::empty();
    folder.write("g.host", &host(2001, []));
    let ran = folder.sh("gp2-jit convert g.host -o g.svg");
    ran.says("too large to draw").says("sfdp");
    assert!(!folder.path("g.svg").exists());
}

#[test]
fn a_rule_shows_both_sides_and_its_condition() {
    let folder = Folder::new();
    folder
        .sh("echo ':draw dec' | gp2-jit repl down.gp2")
        .exits(0);
    let svg = folder.read("dec.svg");
    let nodes = elements(&svg, "node");
    assert!(nodes[0].contains(">i</text>") && nodes[1].contains(">i - 1</text>"));
    assert!(svg.contains(">dec(i: int)<") && svg.contains(">where i &gt; 0<"));
}

#[test]
fn the_empty_graph_is_not_a_blank() {
    assert!(draw("[ | ]").contains("<title>empty graph</title><path"));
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
