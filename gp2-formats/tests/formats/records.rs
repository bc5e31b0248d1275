//! Attributes that are chosen, scaled, kept through a run and written back.

use gp2_formats::{Format, Reader, Table, Writer};
use gp2_jit::{Graph, Options, Outcome, Program, Source};

use crate::{is_refused, read, read_with};

/// One street, with a name, a length and a number of lanes, in each format.
const STREET: [(&str, &str); 5] = [
    ("g.csv", "u,v,name,km,lanes\na,b,High,1.25,\n"),
    ("g.edges", "a b {'name': 'High', 'km': 1.25}\nb a {'lanes': 0}"),
    ("g.dot", "digraph { edge [km=1.25]; a -> b [name=High, lanes=\"\"] }"),
    (
        "g.json",
        r#"{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": "a", "target": "b", "km": 1.25, "name": "High", "lanes": null}]}"#,
    ),
    (
        "g.graphml",
        "<graphml><key id='km' attr.type='string'/><key id='name'/><key id='lanes' attr.type='int'/><graph><node id='a'/><node id='b'/>
         <edge source='a' target='b'><data key='name'>High</data><data key='km'>1.25</data><data key='lanes'/></edge></graph></graphml>",
    ),
];

fn keeping() -> Reader {
    Reader::new().keep_attributes(true)
}

fn graph(reader: &Reader, name: &str, text: &str) -> Graph {
    reader.read_from(name, text.as_bytes()).unwrap().graph
}

fn after(program: &str, graph: Graph) -> Graph {
    let program = Program::compile(&Source::new("p", program)).unwrap();
    match program.run(graph, &Options::default()).unwrap() {
        Outcome::Graph(graph) => graph,
        Outcome::Failed(failure) => panic!("{failure}"),
    }
}

/// The text and the warnings.
fn written(graph: &Graph, writer: Writer) -> (String, String) {
    let mut text = Vec::new();
    let warnings = writer.write(graph, &mut text).unwrap();
    (String::from_utf8(text).unwrap(), warnings.join("\n"))
}

fn csv(graph: &Graph, table: Table) -> (String, String) {
    written(graph, Writer::new(Format::Csv).table(table))
}

#[test]
fn chosen_attributes_make_the_list_in_every_format() {
    let reader = Reader::new()
        .labels(["km", "lanes", "name"])
        .node_labels(["id"])
        .scale(100);
    for (name, text) in STREET {
        let read = read_with(&reader, name, text).has_nodes(r#"a:"a" b:"b""#);
        assert!(
            read.edges.starts_with(r#"a>b:125 : "" : "High""#),
            "{name}: {read:?}"
        );
        let none = read_with(&Reader::new().label("0"), name, text).says("`--keep-attributes`");
        assert!(!none.edges.contains(':'), "{name}");
        is_refused(
            &Reader::new().label("miles"),
            name,
            text,
            &["`miles`", "`km`"],
        );
    }
    let second = Reader::new().label("weight2");
    read_with(&second, "g.gr", "p min 2 1\na 1 2 7 8 9\n").has_edges("1>2:8");
    let spare = read_with(
        &Reader::new().label("km"),
        "g.dot",
        "digraph { a -> b [label=5] }",
    );
    spare.has_edges("a>b:5").says("was not used");
}

#[test]
fn a_scale_is_exact_or_refuses() {
    let scaled = Reader::new().scale(100);
    let table = "a,b,0.29\na,b,-1.1\na,b,3\na,b,1e-2\na,b,x\n";
    read_with(&scaled, "g.csv", table).has_edges(r#"a>b:29 a>b:-110 a>b:300 a>b:1 a>b:"x""#);
    read_with(&scaled, "g.csv", "from;to;km\na;b;1,5\n").has_edges("a>b:150");
    is_refused(
        &scaled,
        "g.csv",
        "a,b,1\na,b,1.005\n",
        &[":2:5", "`--scale 1000`", "`--round`"],
    );
    is_refused(&scaled, "g.csv", "a,b,1e17\n", &["64 bits"]);
    is_refused(&Reader::new().scale(50), "g.csv", "a,b\n", &["10, 100"]);
    read_with(&scaled, "g.csv", "a;b;1.250\n")
        .has_edges("a>b:125")
        .says("decimal point");
    read_with(&scaled, "g.csv", "a,b,\"1,250.5\"\n").says("could not be scaled");
    let rounded = read_with(
        &scaled.clone().round(true),
        "g.csv",
        "a,b,1.005\na,b,-0.0049\n",
    );
    rounded.has_edges("a>b:101 a>b:0").says("rounded");

    let host = r#"[ (a, -5 : 1250) (b, "7") (c, 300) | (0, a, b, 29) (1, b, c, "x") ]"#;
    let original = graph(&scaled, "g.host", host);
    for format in [Format::Dot, Format::Graphml] {
        let (text, _) = written(&original, Writer::new(format));
        assert!(
            text.contains("-0.05 : 12.5") && text.contains("0.29"),
            "{text}"
        );
        assert_eq!(graph(&scaled, "g", &text).to_string(), original.to_string());
    }
}

#[test]
fn numbers_that_are_stored_as_strings_get_a_warning() {
    let (name, text) = STREET[4];
    read_with(&Reader::new().label("km"), name, text)
        .has_edges(r#"a>b:"1.25""#)
        .says("`--scale 1`");
    let json = r#"{"nodes": [{"id": 0}], "edges": [{"source": 0, "target": 0, "label": "5"}]}"#;
    read("g.json", json).says("stores as strings");
    read_with(&Reader::new().scale(1), "g.json", json)
        .has_edges("0>0:5")
        .says_nothing();
}

#[test]
fn a_kept_file_comes_back_as_it_was() {
    let files = [
        (
            "g.csv",
            "to;note;from;km\nKøge;\" a \";007;1,50\nx;\"two\nlines\";Køge;\n",
        ),
        ("g.csv", "child,parent,age\ntrunk,,90\nbough,trunk,40\n"),
        ("g.csv", ":START_ID(Cook),:END_ID(Dish),:TYPE\n1,1,MAKES\n"),
        (
            "g.json",
            r#"{"directed": false, "multigraph": false, "graph": {"crs": "x"}, "nodes": [
  {"id": "Køge", "name": "a \"b\"", "tags": {"k": [1]}, "open": true, "none": null},
  {"id": "5", "color": "red", "data": {"n": 1.50}}
], "links": [
  {"source": "Køge", "target": "5", "key": 0, "weight": 2.0, "metadata": {"source": "osm"}}
]}
"#,
        ),
        (
            "g.dot",
            r#"graph "G" {
  graph [rankdir="LR"]
  "%0" [shape="box", label=<<b>x</b>>, "my name"="a\lb"]
  "a&b;\c" [color="red"]
  "%0" -- "a&b;\c" [key="k", len="1.5"]
}
"#,
        ),
        (
            "g.graphml",
            r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="edge_weight_double" for="edge" attr.name="weight" attr.type="double"/>
  <key id="edge_1_boolean" for="edge" attr.name="one way" attr.type="boolean"/>
  <key id="graph_crs_string" for="graph" attr.name="crs" attr.type="string"/>
  <key id="node_age_int" for="node" attr.name="age" attr.type="int"/>
  <graph id="G" edgedefault="undirected"><data key="graph_crs_string">a &amp; b</data>
    <node id="&lt;&quot;&gt;"><data key="node_age_int">5</data></node>
    <edge source="&lt;&quot;&gt;" target="&lt;&quot;&gt;" id="e7"><data key="edge_weight_double">2</data><data key="edge_1_boolean">True</data></edge>
  </graph>
</graphml>
"#,
        ),
    ];
    for (name, text) in files {
        let (kept, format) = (graph(&keeping(), name, text), Format::of(name).unwrap());
        assert_eq!(
            written(&kept, Writer::new(format)),
            (text.to_owned(), String::new())
        );
        // In any other format it is still the same graph.
        for other in [Format::Dot, Format::Graphml, Format::Json] {
            let (text, _) = written(&kept, Writer::new(other));
            if format != Format::Csv {
                assert_eq!(
                    graph(&keeping(), "g", &text).to_string(),
                    kept.to_string(),
                    "{text}"
                );
            }
        }
    }
}

const ROADS: &str = "from,to,km,toll,name\nA,B,1.5,0,slow\nA,B,2.50,,fast\nB,C,4,1,last\n";

fn roads(program: &str) -> (String, String) {
    let reader = keeping().labels(["km", "toll"]).scale(100);
    csv(
        &after(program, graph(&reader, "g.csv", ROADS)),
        Table::EdgesBesideNodes,
    )
}

#[test]
fn atoms_go_back_under_their_names() {
    let double = "Main = r!; s!
        r(k: int; t: atom) [(a, empty) (b, empty) | (e, a, b, k : t)] => [(a, empty) (b, empty) | (e, a, b, 2 * k : t # red)] interface = {a, b}
        s(x: list) [(a, empty) (b, empty) | (e, a, b, x # red)] => [(a, empty) (b, empty) | (e, a, b, x)] interface = {a, b}";
    let doubled = "from,to,km,toll,name\nA,B,3,0,slow\nA,B,5,,fast\nB,C,8,1,last\n";
    assert_eq!(roads(double), (doubled.to_owned(), String::new()));

    let grow = "Main = r r() [(a, empty) (b, empty) | (e, a, b, 400 : 100)] => [(a, empty) (b, empty) | (e, a, b, 1 : 2 : 3 # blue)] interface = {a, b}";
    let (text, warning) = roads(grow);
    assert!(
        text.ends_with("B,C,4,1,last,0.01 : 0.02 : 0.03,blue\n"),
        "{text}"
    );
    assert!(
        warning.contains("1 edge") && warning.contains("`km`, `toll`"),
        "{warning}"
    );
}

#[test]
fn an_edge_inherits_from_the_one_between_its_nodes() {
    for (left, right) in [
        ("(e, a, b, j : s) (f, a, b, k : t)", "(f, a, b, k : t)"),
        ("(f, a, b, k : t) (e, a, b, j : s)", "(g, a, b, k : t)"),
    ] {
        let longer = format!(
            "Main = r r(j, k: int; s, t: atom) [(a, empty) (b, empty) | {left}] => [(a, empty) (b, empty) | {right}] interface = {{a, b}} where j < k"
        );
        assert_eq!(roads(&longer).0, ROADS.replace("A,B,1.5,0,slow\n", ""));
    }
    let turn = r#"r() [(a, empty) (b, empty) | (e, a, b, 400 : 100)] => [(a, empty) (b, empty) | (f, b, a, 400 : 100)] interface = {a, b}"#;
    let (text, warning) = roads(&format!("Main = r {turn}"));
    assert!(
        text.contains("C,B,4,1,\n") && warning.contains("1 new edge"),
        "{text}{warning}"
    );
    assert!(
        roads(&format!("Main = r; r {turn}"))
            .0
            .contains("B,C,4,1,last\n")
    );
}

#[test]
fn a_rule_that_keeps_two_parallel_edges_does_not_swap_them() {
    for (first, second) in [("j + 1", "k + 1"), ("k + 1", "j + 1"), ("j * 2", "k - 1")] {
        let program = format!(
            "Main = r r(j, k: int; s, t: atom) [(a, empty) (b, empty) | (e, a, b, j : s) (f, a, b, k : t)]
             => [(a, empty) (b, empty) | (f, a, b, {second} : t) (e, a, b, {first} : s)] interface = {{a, b}} where j < k"
        );
        let (text, _) = roads(&program);
        assert!(
            text.contains(",0,slow\n") && text.contains(",,fast\n"),
            "{text}"
        );
    }
}

#[test]
fn a_new_node_takes_nothing_from_a_deleted_one() {
    let nodes = r#"{"nodes": [{"id": "Old", "name": 1, "mark": 72, "id_2": 0}, {"id": "Køge", "name": 2, "mark": 64}], "edges": []}"#;
    let program =
        "Main = r; s; t r() [(a, 1) |] => [|] interface = {} s() [|] => [(n, 9) |] interface = {}
        t() [(a, 2) |] => [(a(R), 2 # red) |] interface = {a}";
    let (text, warning) = csv(
        &after(program, graph(&keeping(), "g.json", nodes)),
        Table::Nodes,
    );
    let mut rows = Vec::from_iter(text.lines());
    rows.sort_unstable();
    assert_eq!(
        rows,
        [
            "0,9,,,,",
            "Køge,2,64,,red,true",
            "id,name,mark,id_2,mark_2,root"
        ]
    );
    assert!(warning.contains("`mark_2`"), "{warning}");
}

#[test]
fn no_cell_is_a_formula_and_each_comes_back() {
    let texts = [
        "=1+1", "+x", "-x", "@a", "'=x", "''-", " =x", "\t=x", "a;=x", "#a", "{'a': 1}", "5",
        "a,b", "'",
    ];
    let edges = texts
        .map(|text| format!("(0, source, target, \"{text}\")"))
        .concat();
    let host = format!(
        "[ (source, \"=x\" # red) (target(R), -1 : 2) (c, -5) | {edges} (0, source, target, \"label\") ]"
    );
    let (original, folder): (Graph, _) = (host.parse().unwrap(), tempfile::tempdir().unwrap());
    for (format, separator) in [(Format::Csv, ','), (Format::Tsv, '\t')] {
        let [nodes, edges] = [Table::Nodes, Table::EdgesBesideNodes].map(|table| {
            let (text, warning) = written(&original, Writer::new(format).table(table));
            let cells = text.lines().flat_map(|line| line.splitn(3, separator));
            let is_formula = |cell: &&str| {
                cell.trim_start_matches('"')
                    .starts_with(['=', '+', '-', '@'])
            };
            assert!(cells.filter(is_formula).all(|cell| cell == "-5"), "{text}");
            assert_eq!(warning, "");
            text
        });
        let path = folder
            .path()
            .join("nodes")
            .with_extension(format.extension());
        std::fs::write(&path, nodes).unwrap();
        let back = Reader::new()
            .format(format)
            .nodes(path)
            .parse(&edges)
            .unwrap();
        assert_eq!(
            (back.graph.to_string(), back.warnings),
            (original.to_string(), vec![])
        );
    }
    assert!(csv(&original, Table::Edges).1.contains("`--nodes-out`"));

    let json =
        r#"{"nodes": [{"id": "=a"}], "edges": [{"source": "=a", "target": "=a", "@b": "-c"}]}"#;
    let (table, _) = csv(&graph(&keeping(), "g.json", json), Table::Edges);
    assert_eq!(table, "source,target,'@b\n'=a,'=a,'-c\n");
    let (back, _) = written(
        &graph(&keeping(), "g.csv", &table),
        Writer::new(Format::Json),
    );
    assert!(
        back.contains(r#"{"source": "=a", "target": "=a", "@b": "-c"}"#),
        "{back}"
    );
}

#[test]
fn graphml_declares_each_name_once() {
    let original: Graph = r#"[ (a, 5) (b, "5") (c, "x") | ]"#.parse().unwrap();
    let (text, _) = written(&original, Writer::new(Format::Graphml));
    assert_eq!(text.matches(r#"attr.name="label""#).count(), 1);
    read("g.graphml", text)
        .has_nodes(r#"a:5 b:"5" c:"x""#)
        .says_nothing();
}
