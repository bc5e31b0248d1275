//! Graphs that are built and inspected in code.

use gp2_jit::{Error, Graph, Label};

use crate::*;

fn label(text: &str) -> Label {
    text.parse().unwrap()
}

#[test]
fn a_built_graph_is_run_and_inspected() {
    let mut host = Graph::new();
    let a = host.add_node(Some("a"), &label("1 : \"é\"")).unwrap();
    let b = host
        .add_node(None, &label("-9223372036854775808 # blue"))
        .unwrap();
    host.add_edge(b, a, &label("empty # dashed")).unwrap();
    host.set_root(b, true).unwrap();
    let result = run(&program("paint!", &[PAINT]), host);
    assert_graph(
        &result,
        "[ (0, 1 : \"é\" # red) (1(R), -9223372036854775808 # blue) | (0, 1, 0, empty # dashed) ]",
    );
    let edge = result.edges().next().unwrap();
    assert_eq!(result.node(edge.target).unwrap().name, "a");
    assert!(result.node(edge.source).unwrap().root);
}

#[test]
fn what_text_could_not_hold_is_refused_and_changes_nothing() {
    let mut host = graph("[ (a, 1) (7, 2) | ]");
    let before = host.to_string();
    let string = |text: &str| Label {
        list: vec![gp2_jit::Atom::String(text.to_owned())],
        ..Label::default()
    };
    let dashed = Label {
        mark: gp2_jit::Mark::Dashed,
        ..Label::default()
    };
    let bad_ids = ["a", "7", "007", "", "A", "1a", "a b", "-1"].map(|id| (id, label("0")));
    let bad_labels =
        [dashed, string("\""), string("a\nb"), string("a\rb")].map(|label| ("b", label));
    for (id, label) in bad_ids.into_iter().chain(bad_labels) {
        assert!(
            matches!(host.add_node(Some(id), &label), Err(Error::Usage(_))),
            "({id}, {label})"
        );
    }
    assert_eq!(host.to_string(), before);
    host.add_node(Some("b"), &label("0")).unwrap();
}

#[test]
fn a_node_that_is_not_in_the_graph_is_refused() {
    let stranger = path(100).nodes().last().unwrap().id;
    let mut host = path(1);
    let own = host.nodes().next().unwrap().id;
    assert!(host.node(stranger).is_none());
    assert!(host.add_edge(own, stranger, &Label::default()).is_err());
    assert!(host.set_root(stranger, true).is_err());
    assert_graph(&host, "[ (0, 0) | ]");
}

#[test]
fn unnamed_nodes_never_share_an_id_with_named_ones() {
    let mut host = run(&program("add", &[ADD]), graph("[ (1, 0) | ]"));
    for id in 0..20 {
        host.add_node(None, &Label::default()).unwrap();
        let name = (3 * id).to_string();
        let is_taken = host.nodes().any(|node| node.name == name);
        assert_eq!(
            host.add_node(Some(&name), &Label::default()).is_err(),
            is_taken,
            "{name} in {host}"
        );
    }
    assert_eq!(graph(&host.to_string()).node_count(), host.node_count());
}

#[test]
fn a_clone_is_a_graph_of_its_own() {
    let text = "[ (a(R), \"a long string\" : 1) (b, 2) | (0, a, b, 3 : 4) ]";
    let original = graph(text);
    let painted = run(
        &program("paint!; add", &[PAINT, ADD]),
        original.try_clone().unwrap(),
    );
    assert_graph(&original, text);
    drop(original);
    assert_graph(
        &painted,
        "[ (a(R), \"a long string\" : 1 # red) (b, 2 # red) (c, \"new\") | (0, a, b, 3 : 4) ]",
    );
}
