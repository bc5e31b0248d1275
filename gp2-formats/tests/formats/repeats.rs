//! Edges that are all written alike take a fast path, which must change nothing.

use std::fmt::Write;

use gp2_formats::Reader;

use crate::{is_refused, read};

const NODES: u64 = 300;

/// A file's name, start, node, middle, edge and end. `S`, `T` and `L` stand for numbers.
const SHAPES: [[&str; 6]; 10] = [
    ["g.edges", "# roads\n", "", "", "S\tT\tL\n", ""],
    ["g.edges", "", "", "", "S T {'weight': L}\n", ""],
    [
        "g.csv",
        ",source,target,weight\n",
        "",
        "",
        "T,S,T.0,L.0\n",
        "",
    ],
    [
        "g.mtx",
        "%%MatrixMarket matrix coordinate integer general\n300 300 COUNT\n",
        "",
        "",
        "S T L\n",
        "",
    ],
    ["g.gr", "p sp 300 COUNT\n", "", "", "a S T L\n", ""],
    ["g.dot", "digraph {\n", "", "", "  S -> T [label=L]\n", "}"],
    [
        "g.dot",
        "digraph { node [color=red] edge [label=5]",
        "",
        "",
        "\"S\" -> \"T\" [len=5, label=\"L\"];",
        "}",
    ],
    [
        "g.json",
        "{\"nodes\": [",
        "{\"id\": S},",
        "{\"id\": 0}], \"links\": [",
        "{\"weight\": L, \"source\": S, \"target\": T},\n",
        "]}",
    ],
    [
        "g.json",
        "{\"nodes\": [",
        "{\"key\": \"S\"},",
        "{\"key\": 0}], \"edges\": [",
        "{\"key\": \"L\", \"source\": \"S\", \"target\": \"T\", \"attributes\": {\"weight\": L.0}},\n",
        "]}",
    ],
    [
        "g.graphml",
        "<graphml><key id='weight' attr.type='long'/><graph>",
        "<node id='S'/>",
        "",
        "<edge id='eL' source='S' target='T'><data key='weight'>L</data></edge>\n",
        "</graph></graphml>",
    ],
];

fn file([_, start, node, middle, edge, end]: [&str; 6], edges: &[(u64, u64, i64)]) -> String {
    let mut text = start.replace("COUNT", &edges.len().to_string());
    (1..=NODES).for_each(|id| text += &node.replace('S', &id.to_string()));
    text += middle;
    for (source, target, label) in edges {
        for character in edge.chars() {
            match character {
                'S' => write!(text, "{source}"),
                'T' => write!(text, "{target}"),
                'L' => write!(text, "{label}"),
                other => write!(text, "{other}"),
            }
            .unwrap();
        }
    }
    text.trim_end_matches([',', '\n']).to_owned() + end
}

/// Enough of them for a second thread, with labels of every length.
fn edges(count: u64) -> Vec<(u64, u64, i64)> {
    let edge = |n: u64| {
        let sign = if n % 5 == 3 { -1 } else { 1 };
        let label = (n.wrapping_mul(0x9e37_79b9_7f4a_7c15) % 10_u64.pow(1 + n as u32 % 18)) as i64;
        (1 + n / 7 % NODES, 1 + n * n % NODES, sign * label)
    };
    (0..count).map(edge).collect()
}

#[test]
fn every_format_gives_the_edges_that_were_written() {
    let edges = edges(100_000);
    let expected: Vec<_> = edges
        .iter()
        .map(|(s, t, l)| format!("{s}>{t}:{l}"))
        .collect();
    for shape in SHAPES {
        let read = read(shape[0], file(shape, &edges));
        assert!(read.edges.split(' ').eq(&expected), "{shape:?}");
        let red = read.nodes.matches("red").count();
        assert_eq!(red, if shape[1].contains("red") { 300 } else { 0 });
    }
}

#[test]
fn a_fault_among_them_is_found_in_its_place() {
    let mut edges = edges(80_000);
    edges[79_000].1 = 999;
    for shape in SHAPES
        .into_iter()
        .filter(|shape| shape[1].contains("COUNT") || !shape[2].is_empty())
    {
        let line = 79_001 + shape[1].matches('\n').count();
        is_refused(
            &Reader::new(),
            shape[0],
            file(shape, &edges),
            &[&format!(":{line}:"), "999"],
        );
    }
}

#[test]
fn a_label_is_read_in_any_spelling_among_plain_ones() {
    for (text, label) in [
        ("-2147483647", "-2147483647"),
        ("1.50e+01", "15"),
        ("-0.0", "0"),
        ("1.000", "\"1.000\""),
        ("2.5", "\"2.5\""),
        ("007", "\"007\""),
        ("-", "\"-\""),
    ] {
        let rows = "1 2 3\n".repeat(9);
        let edges = read("g.edges", format!("{rows}1 2 {text}\n{rows}")).edges;
        assert_eq!(edges.replace("1>2:3", "").trim(), format!("1>2:{label}"));
    }
}

#[test]
fn a_statement_may_go_on_after_the_pattern_ends() {
    let dot =
        "digraph {\n1 -> 2\n2 -> 3\n3 -> 4\n[label=5]\n4 -> 5\n5 -> 6\n-> 7 /* long enough */ }";
    read("g.dot", dot).has_edges("1>2 2>3 3>4:5 4>5 5>6 6>7");
}

#[test]
fn a_large_file_is_read_as_a_stream_of_it_is() {
    let text = file(SHAPES[9], &edges(70_000)).replace('\n', "\r\n");
    assert!(text.len() > 5 << 20);
    let saved = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&saved, &text).unwrap();
    let [file, stream] = [Reader::new().read(&saved), Reader::new().parse(&text)];
    assert!(file.unwrap().graph.to_string() == stream.unwrap().graph.to_string());
}

fn graphml(nodes: &str) -> String {
    let keys = "<key id='l' attr.name='label' attr.type='long'/><key id='m' attr.name='mark'/>";
    format!("<graphml>{keys}<graph>\n{nodes}</graph><!-- no pattern ends here --></graphml>")
}

#[test]
fn nodes_that_are_written_alike_keep_their_own_ids_and_labels() {
    for node in [
        "<node id='S'/>",
        "<node id='S'><data key='l'>L</data></node>",
        "<node id='S' root='true'><data key='m'>red</data><data key='l'>L</data></node>",
        "<node id='S' x='1' y='2'><data key='m'>blue</data></node>",
        "<node id='S' label='L' name='7'/>",
    ] {
        // A comment with another text after each node keeps it off the fast path.
        let [alike, apart] = [false, true].map(|is_apart| {
            let nodes = (0..).zip(edges(80_000)).map(|(id, (.., label))| {
                let text = node.replace('S', &(7 * id).to_string());
                let comment = format!("<!--{id}-->").repeat(is_apart.into());
                text.replace('L', &label.to_string())
                    .replacen("/>", &format!(">{comment}</node>"), 1)
                    .replace("</data></node>", &format!("</data>{comment}</node>"))
                    + "\n"
            });
            Reader::new()
                .parse(&graphml(&String::from_iter(nodes)))
                .unwrap()
        });
        assert_eq!(alike.graph.node_count(), 80_000);
        assert!(alike.graph.to_string() == apart.graph.to_string(), "{node}");
        assert_eq!(alike.warnings, apart.warnings);
    }
}

#[test]
fn a_node_among_them_may_be_known_already() {
    let nodes =
        |ids: &[u64]| String::from_iter(ids.iter().map(|id| format!("<node id='{id}'/>\n")));
    let early = "<edge source='5' target='4'/>".to_owned() + &nodes(&[1, 2, 3, 4, 5, 6, 7]);
    read("g.graphml", graphml(&early)).has_edges("5>4");
    let twice = graphml(&nodes(&[1, 2, 3, 4, 5, 3, 7, 8]));
    is_refused(&Reader::new(), "g.graphml", twice, &[":7:", "used twice"]);
}
