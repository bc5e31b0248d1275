//! GraphML as other tools write it.

use super::{is_refused, loads};

fn document(keys: &str, graph: &str) -> String {
    format!("<graphml>{keys}<graph edgedefault='directed'>\n{graph}\n</graph></graphml>")
}

#[test]
fn types_and_defaults_count_and_edges_may_come_first() {
    let keys = "<key id='s' for='node' attr.name='label' attr.type='string'/>
        <key id='w' for='edge' attr.name='weight' attr.type='double'><default>1.0</default></key>";
    let graph =
        "<edge source='a' target='b'/><edge source='b' target='a'><data key='w'>2</data></edge>
        <node id='a'><data key='s'>5</data></node>
        <node id='b'><data key='s'>\n  x &amp; <![CDATA[<y>]]>&#33;\n</data></node>";
    let host = r#"[ (a, "5") (b, "x & <y>!") | (0, a, b, 1) (1, b, a, 2) ]"#;
    loads("g.graphml", document(keys, graph), host).says_nothing();
}

#[test]
fn the_labels_of_yed_are_found() {
    let keys = "<key id='d' for='node' yfiles.type='nodegraphics'/>";
    let graph = "<node id='n0'><data key='d'><y:ShapeNode><y:Geometry x='1' y='2'/>
        <y:NodeLabel>hub<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>";
    loads("g.graphml", document(keys, graph), r#"[ (n0, "hub") | ]"#).says("`nodegraphics`");
}

#[test]
fn nested_graphs_of_any_depth_are_merged() {
    let (open, close) = ("<graph>".repeat(100_000), "</graph>".repeat(100_000));
    let graph = format!("<node id='a'>{open}<node id='b'/>{close}</node><hyperedge/>");
    let ran = loads(
        "g.graphml",
        document("", &graph),
        "[ (a, empty) (b, empty) | ]",
    );
    ran.says("subgraphs").says("hyperedges");
}

#[test]
fn faults_have_a_place() {
    let refused = |graph, place, cause| is_refused("g.graphml", &document("", graph), place, cause);
    refused("<node id='a'/><node id='a'/>", "2:15", "`a` is used twice");
    refused(
        "<node id='a'/><edge source='a' target='z'/>",
        "2:15",
        "`z`, which is not declared",
    );
    refused("<edge source='a'/>", "2:1", "no `target`");
    refused(
        "<node id='a'><data key='k'/></node>",
        "2:14",
        "no `<key>` declares `k`",
    );
    refused("<node id='a'></edge>", "2:14", "invalid XML");
    is_refused("g.graphml", "<graphml><graph>", "1:17", "the file ends");
    is_refused(
        "g.graphml",
        "<graphml><graph/></graphml> x",
        "1:29",
        "outside",
    );
    is_refused("g.graphml", "<html/>", "1:1", "no `<graph>`");
}
