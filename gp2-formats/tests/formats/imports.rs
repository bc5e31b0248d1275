//! The files in `tests/imports/`, each of which shows one habit of another tool.
//!
//! In `expected.json`, `nodes` and `edges` are counts, `labels`, `edge_labels`, `arcs` and `roots`
//! are sorted lists, and `refusal` is a word that the error must hold. `flags` are those of the
//! command.

use std::path::Path;

use gp2_formats::{Format, Reader};
use gp2_jit::Graph;
use serde_json::{Value, json};

fn facts(graph: &Graph) -> Value {
    let sorted = |mut list: Vec<String>| {
        list.sort();
        list
    };
    let name = |id| graph.node(id).unwrap().name;
    let arcs = (graph.edges()).map(|edge| format!("{}>{}", name(edge.source), name(edge.target)));
    json!({
        "nodes": graph.node_count(),
        "edges": graph.edge_count(),
        "labels": sorted(graph.nodes().map(|node| node.label.to_string()).collect()),
        "edge_labels": sorted(graph.edges().map(|edge| edge.label.to_string()).collect()),
        "arcs": sorted(arcs.collect()),
        "roots": sorted(graph.nodes().filter(|node| node.root).map(|node| node.name).collect()),
    })
}

fn with_flags(flags: &[Value], folder: &Path) -> Reader {
    flags
        .as_chunks()
        .0
        .iter()
        .fold(Reader::new(), |reader, [flag, value]| {
            let value = value.as_str().unwrap();
            match flag.as_str().unwrap() {
                "--from" => reader.format(Format::named(value).unwrap()),
                "--nodes" => reader.nodes(folder.join(value)),
                "--source" => reader.source(value),
                "--target" => reader.target(value),
                flag => panic!("{flag}"),
            }
        })
}

#[test]
fn each_file_gives_its_answer() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/imports");
    check_folder(&folder);
    check_folder(&folder.join("more"));
}

fn check_folder(folder: &Path) {
    let cases = std::fs::read(folder.join("expected.json")).unwrap();
    let cases: Vec<serde_json::Map<_, _>> = serde_json::from_slice(&cases).unwrap();
    // The other two are the answers, and either `more` or a table of nodes.
    assert_eq!(cases.len() + 2, folder.read_dir().unwrap().count());
    for mut case in cases {
        let (file, why) = (case.remove("file").unwrap(), case.remove("why").unwrap());
        let flags = case.remove("flags").unwrap_or(json!([]));
        let read =
            with_flags(flags.as_array().unwrap(), folder).read(folder.join(file.as_str().unwrap()));
        if let Some(word) = case.get("refusal").and_then(Value::as_str) {
            let error = read.unwrap_err().to_string();
            assert!(error.contains(word), "{file}: {why}: {error}");
            continue;
        }
        let facts = facts(&read.unwrap_or_else(|error| panic!("{error}")).graph);
        for (name, expected) in case {
            assert_eq!(facts[&name], expected, "{file}: {name}: {why}");
        }
    }
}
