//! The labels, marks, roots and positions that other tools put in DOT, GraphML and JSON.

use gp2_formats::Reader;

use crate::{is_refused, read};

#[test]
fn a_whole_number_is_an_integer_and_a_pair_is_text() {
    let dot =
        r#"digraph { a [label="1,0"]; b [label="2,00"]; c [label="1.2E7"]; d [label="1e-3"] }"#;
    read("g.dot", dot).has_nodes(r#"a:"1,0" b:"2,00" c:12000000 d:"1e-3""#);
    read("g.csv", "a,b,\"1,0\"\n").has_edges(r#"a>b:"1,0""#);
    read("g.edges", "a b 1,0\n").has_edges(r#"a>b:"1,0""#);
    read("g.csv", "a;b;5,0\n")
        .has_edges("a>b:5")
        .says("decimal point");
}

#[test]
fn the_order_of_attributes_does_not_matter() {
    let dot = "digraph { a [root=true, shape=ellipse]; b [shape=box, peripheries=2]
        node [shape=doublecircle, fillcolor=red, color=blue, label=x]
        c [shape=box]; d [peripheries=1]; e [weight=4]; e [label=\"\", fillcolor=yellow] }";
    read("g.dot", dot).has_nodes(r#"a(R) b(R) c:"x" # red d:"x" # red e(R):4 # blue"#);
}

#[test]
fn labels_are_what_graphviz_shows() {
    let dot = r#"digraph G { a [label="\G\N\E\x\\N"]; a -> b [label="\E \T\H \N"]
        b [label=<<b>x</b><i>y</i><!-- <z> --><br/>H<sub>2</sub>O \N>]
        c [label=<<table><tr><td>1</td><td>2</td></tr></table>>] }"#;
    (read("g.dot", dot))
        .has_nodes(r#"a:"Gax\N" b:"xy H2O b" c:"1 2""#)
        .has_edges(r#"a>b:"a->b ab N""#);
}

#[test]
fn only_records_have_ports_and_fields() {
    let dot = r#"digraph { a [label="<l> | <v> 8 | <r>"]; a [shape=Mrecord]; b [label="<v> 8"]
        node [shape=record]; c [label="{x|<p> \<y\>\|}"]; d [label="x|y", shape=box] }"#;
    read("g.dot", dot)
        .has_nodes(r#"a:8 b:"<v> 8" c:"x <y>|" d:"x|y""#)
        .says("record");
}

#[test]
fn any_letter_beyond_ascii_is_part_of_a_word() {
    let dot = "digraph { a [label=x\u{a0}y, tooltip=\"p;\u{a0}q\"]; b [label=„z“]; c [label=“w”] }";
    read("g.dot", dot)
        .has_nodes("a:\"x\u{a0}y\" b:\"„z“\" c:\"“w”\"")
        .says("curly");
}

#[test]
fn a_subgraph_that_is_reopened_keeps_its_nodes() {
    let dot =
        "digraph { subgraph s { a } subgraph s { b } { subgraph s { c } } x -> subgraph s { } }";
    read("g.dot", dot).has_edges("x>a x>b");
}

#[test]
fn json_attributes_may_be_nested() {
    let gephi = r#"{"options": {"type": "undirected"}, "nodes": [{"key": "a", "attributes": {"id": 9, "label": "A"}}],
        "edges": [{"key": "e", "source": "a", "target": "a", "attributes": {"weight": 3.0}}]}"#;
    read("g.json", gephi)
        .has_nodes(r#"a:"A""#)
        .has_edges("a>a:3")
        .says("undirected");
    let cytoscape = r#"{"elements": {"nodes": [{"data": {"id": "a", "name": "A"}}],
        "edges": [{"data": {"source": "a", "target": "a", "weight": 2}}]}}"#;
    read("g.json", cytoscape)
        .has_nodes(r#"a:"A""#)
        .has_edges("a>a:2")
        .says_nothing();
}

#[test]
fn all_links_of_a_file_name_nodes_in_one_way() {
    let json = |nodes: &str, ends: [&str; 2]| {
        format!(
            r#"{{"nodes": [{nodes}], "links": [{{"source": {}, "target": {}}}]}}"#,
            ends[0], ends[1]
        )
    };
    let named = r#"{"id": 1, "name": "2"}, {"id": 2, "name": "x"}"#;
    read("g.json", json(named, ["\"2\"", "\"x\""]))
        .has_edges("1>2")
        .says_nothing();
    read("g.json", json(named, ["2.0", "1"]))
        .has_edges("2>1")
        .says_nothing();
    read("g.json", json(named, ["1", "0"]))
        .has_edges("2>1")
        .says("places in the list");
    read(
        "g.json",
        json(r#"{"name": "1"}, {"name": "0"}"#, ["\"1\"", "\"0\""]),
    )
    .has_nodes(r#"1:"1" 0:"0""#)
    .has_edges("1>0");
    let twins = json(
        r#"{"id": 1, "name": "x"}, {"id": 2, "name": "x"}"#,
        ["\"x\"", "\"x\""],
    );
    is_refused(&Reader::new(), "g.json", twins, &["`x`"]);
}

#[test]
fn yed_live_has_labels_and_positions() {
    let text = r#"<graphml><key id="l" for="all" attr.name="NodeLabels"/><key id="g" for="node" attr.name="NodeGeometry"/>
        <graph><node id="a"><data key="g"><y:RectD X="3" Y="4"/></data><data key="l"><x:List>
        <y:Label><y:Label.Text><![CDATA[a<b]]></y:Label.Text></y:Label><y:Label Text="second"/></x:List></data></node>
        <edge source="a" target="a"><data key="l"><y:Label Text="5"/></data></edge></graph></graphml>"#;
    read("g.graphml", text)
        .has_nodes(r#"a:"a<b""#)
        .has_edges("a>a:5");
    let graph = Reader::new().parse(text).unwrap().graph;
    assert_eq!(graph.nodes().next().unwrap().position, Some((3.0, 4.0)));
}

#[test]
fn keys_may_share_an_id() {
    let text = r#"<graphml><key id="label" for="edge" attr.type="long"/><key id="label" for="edge" attr.type="string"/>
        <key id="label" for="node" attr.type="string"/><graph><node id="a"><data key="label">5</data></node>
        <edge source="a" target="a"><data key="label">5</data></edge>
        <edge source="a" target="a"><data key="label">x</data></edge></graph></graphml>"#;
    read("g.graphml", text)
        .has_nodes(r#"a:"5""#)
        .has_edges(r#"a>a:5 a>a:"x""#)
        .says_nothing();
}

#[test]
fn xml_is_in_the_encoding_that_it_declares() {
    let file = |encoding: &str, label: &[u8]| {
        let start = format!(
            "<?xml version='1.0' encoding='{encoding}'?><graphml><key id='label'/><graph><node id='a'><data key='label'>"
        );
        [start.as_bytes(), label, b"</data></node></graph></graphml>"].concat()
    };
    for (encoding, bytes, text) in [
        ("windows-1251", &b"\xcc\xe8\xf0"[..], "Мир"),
        ("Shift_JIS", b"\x93\x8c\x8b\x9e", "東京"),
        ("ISO-8859-1", b"caf\xe9", "café"),
        ("UTF-16", "café".as_bytes(), "café"),
    ] {
        read("g", file(encoding, bytes))
            .has_nodes(&format!("a:\"{text}\""))
            .says_nothing();
    }
    let saved_again = file("ISO-8859-1", "café".as_bytes());
    read("g", &saved_again).says("another encoding");
    let parsed = Reader::new()
        .parse(str::from_utf8(&saved_again).unwrap())
        .unwrap();
    assert!(parsed.graph.to_string().contains("café"));
}
