//! How nodes, edges and rules look in SVG.

use std::collections::HashSet;

use quick_xml::Reader;
use quick_xml::events::Event;

use crate::support::*;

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
fn a_rule_shows_both_sides_and_its_condition() {
    let rule = "r(i: int) [ (n, i) | ] => [ (n, i - 1) | ] interface = {n} where i > 0";
    let svg = rule_picture(rule).to_svg();
    let nodes = elements(&svg, "node");
    assert!(nodes[0].contains(">i</text>") && nodes[1].contains(">i - 1</text>"));
    assert!(svg.contains(">r(i: int)<") && svg.contains(">where i &gt; 0<"));
}

#[test]
fn the_empty_graph_is_not_a_blank() {
    assert!(draw("[ | ]").contains("<title>empty graph</title><path"));
}

#[test]
fn long_ids_stay_apart_and_a_label_that_is_cut_has_a_tooltip() {
    let (long, label) = ("n".repeat(60), "w".repeat(200));
    let svg = draw(&format!(
        r#"[ ({long}1{long}, 0) ({long}2{long}, 0) | (0, {long}1{long}, {long}2{long}, "{label}") ]"#
    ));
    let shown = |node: &str| {
        String::from_iter(
            node.split("preserve")
                .skip(1)
                .map(|it| it.split("</text>").next().unwrap()),
        )
    };
    let nodes = elements(&svg, "node");
    assert_ne!(shown(nodes[0]), shown(nodes[1]));
    assert!(elements(&svg, "label")[0].contains(&format!("<title>\"{label}\"</title>")));
}
