//! Exchanges files with Graphviz and NetworkX, which must be installed.

use super::{AWKWARD, loads};
use crate::support::{Folder, repository};

fn folder_with_awkward_host() -> Folder {
    let folder = Folder::empty();
    // Graphviz cannot lay out a node that far away.
    folder.write("g.host", &AWKWARD.replace("1e300", "300"));
    folder
}

/// Runs `networkx_files.py` with the first Python that has NetworkX and pydot.
fn networkx(folder: &Folder, job: &str) {
    let has_networkx = |python: &&str| {
        let probe = format!("{python} -c 'import networkx, pydot' && echo yes");
        folder.sh(&probe).stdout == "yes\n"
    };
    let python = ["/usr/bin/python3", "python3"]
        .into_iter()
        .find(has_networkx);
    let python = python.expect("NetworkX and pydot are installed");
    let script = repository("cli/tests/cli/formats/networkx_files.py");
    folder
        .sh(&format!("{python} '{}' {job}", script.display()))
        .exits(0);
}

/// The nodes and edges of a graph without their order and numbers, which other tools do not keep.
fn items(folder: &Folder, file: &str) -> Vec<String> {
    let json = folder
        .sh(&format!("gp2-jit convert {file} --to json"))
        .exits(0)
        .stdout;
    let items = json
        .split('\n')
        .map(|line| line.trim_end_matches(',').to_owned());
    let mut items: Vec<_> = items.collect();
    items.sort();
    items
}

#[test]
#[ignore = "needs Graphviz"]
fn our_dot_survives_graphviz() {
    let folder = folder_with_awkward_host();
    let script = "gp2-jit convert g.host -o g.dot && dot -Tcanon g.dot > back.dot";
    folder.sh(script).exits(0).says_nothing();
    assert_eq!(items(&folder, "back.dot"), items(&folder, "g.host"));
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_shows_labels_as_text() {
    let folder = folder_with_awkward_host();
    let ran = folder
        .sh("gp2-jit convert g.host --to dot | dot -Tsvg")
        .exits(0)
        .says_nothing();
    ran.shows(r">\N \n \\ \<")
        .shows("&lt;/script&gt; ]]&gt; &amp;amp; &amp; &lt;b&gt;");
    folder.write(
        "long.host",
        &format!("[ (0, \"{}\") | ]", "x".repeat(40_000)),
    );
    folder
        .sh("gp2-jit convert long.host --to dot | dot -Tcanon")
        .exits(0)
        .says_nothing();
}

#[test]
#[ignore = "needs Graphviz"]
fn a_layout_by_graphviz_loads() {
    let script = "echo 'digraph { { rank=same; a; b } a -> b [label=3]; a -> a }' | dot -Txdot";
    let dot = Folder::empty().sh(script).exits(0).stdout;
    let host = "[ (a, empty) (b, empty) | (0, a, a, empty) (1, a, b, 3) ]";
    loads("g.dot", dot, host).says("attributes were left out");
}

#[test]
#[ignore = "needs NetworkX"]
fn our_files_survive_networkx() {
    let folder = folder_with_awkward_host();
    let script = "gp2-jit convert g.host -o g.graphml && gp2-jit convert g.host -o g.json";
    folder.sh(script).exits(0);
    // pydot does not get every backslash right.
    let plain = r#"[ (0(R), 1 : "a" # red) (b, "x y") | (0, 0, b, 1 # dashed) (1, 0, b, "1") ]"#;
    folder.write("plain.host", plain);
    folder
        .sh("gp2-jit convert plain.host -o plain.dot")
        .exits(0);
    networkx(&folder, "copy");
    assert_eq!(items(&folder, "back.dot"), items(&folder, "plain.host"));
    for file in ["back.graphml", "back.json"] {
        assert_eq!(items(&folder, file), items(&folder, "g.host"), "{file}");
    }
}

#[test]
#[ignore = "needs NetworkX"]
fn files_by_networkx_load() {
    let folder = Folder::empty();
    networkx(&folder, "create");
    let edges = "(0, alice, 2, 7 # red) (1, alice, 2, 8)";
    for file in ["new.graphml", "new.json"] {
        let host = format!(r#"[ (alice, "5") (2, 5) | {edges} ]"#);
        loads(file, folder.read(file), &host).says("`age`");
    }
    let untyped = format!("[ (alice, 5) (2, 5) | {edges} ]");
    loads("new.dot", folder.read("new.dot"), &untyped).says("`age`");
    for file in ["new.edges", "new.csv"] {
        let host = format!("[ (alice, empty) (2, empty) | {edges} ]");
        loads(file, folder.read(file), &host).says("`Alice` to `alice`");
    }
}
