//! Finding, walking and changing the items of a graph, as a program that embeds the library does.

use std::collections::BTreeMap;

use gp2_jit::{Atom, Edge, Error, Graph, Label, Mark, NodeId, Options, Session};

use crate::*;

const DROP: &str = "drop(x: list) [ (n, x # red) | ] => [ | ] interface = {}";

fn label(text: &str) -> Label {
    text.parse().unwrap()
}

fn named(graph: &Graph, name: &str) -> NodeId {
    graph.node_named(name).unwrap()
}

fn labels(edges: impl Iterator<Item = Edge>) -> Vec<String> {
    let mut labels: Vec<_> = edges.map(|edge| edge.label.to_string()).collect();
    labels.sort();
    labels
}

#[test]
fn a_node_is_found_by_its_id_in_the_text() {
    for text in ["[ (7, 1) (8, 2) | ]", "[ (a, 0) (8, 2) (7, 1) | ]"] {
        let host = graph(text);
        let label = |name| host.node(named(&host, name)).unwrap().label.to_string();
        assert_eq!([label("7"), label("8"), label("007")], ["1", "2", "1"]);
        for missing in ["6", "9", "b", "", "Not an id"] {
            assert_eq!(host.node_named(missing), None, "{missing}");
        }
    }
}

#[test]
fn ids_are_found_as_runs_and_undo_leave_them() {
    for text in ["[ (0, 1 # red) (1, 2) | ]", "[ (1, 2) (0, 1 # red) | ]"] {
        let mut session = Session::new(graph(text));
        let found = |session: &Session| {
            ["0", "1", "2"].map(|name| session.graph().node_named(name).is_some())
        };
        assert_eq!(found(&session), [true, true, false]);
        for (main, after) in [("drop", [false, true, false]), ("add", [false, true, true])] {
            let outcome = session.run(&program(main, &[DROP, ADD]), &Options::default());
            outcome.unwrap().unwrap();
            assert_eq!(found(&session), after);
        }
        session.undo();
        assert_eq!(found(&session), [false, true, false]);
        session.undo();
        assert_eq!(found(&session), [true, true, false]);
    }
}

#[test]
fn numbers_in_any_order_are_each_given_once() {
    let mut host = graph("[ (5, 0) | ]");
    let numbers = ["9", "7", "2", "8", "100000000", "70000000000", "6"];
    for round in 0..3 {
        for name in numbers {
            let added = host.add_node(Some(name), &label("0"));
            assert_eq!(added.is_ok(), round == 0, "{name}");
        }
        host = run(&program("add", &[ADD]), host);
    }
    let names: Vec<_> = host.nodes().map(|node| node.name).collect();
    assert_eq!(names.len(), 1 + numbers.len() + 3);
    assert!(
        names
            .iter()
            .all(|name| host.add_node(Some(name), &label("0")).is_err())
    );

    let mut host = Graph::new();
    let added = ["3", "1", "2", "1"].map(|name| host.add_node(Some(name), &label("0")).ok());
    assert_eq!(
        added,
        [
            host.node_named("3"),
            host.node_named("1"),
            host.node_named("2"),
            None
        ]
    );
}

#[test]
fn the_edges_of_a_node_are_walked_each_way() {
    let host = graph("[ (a, 0) (b, 0) | (0, a, b, 1) (1, a, b, 2) (2, b, a, 3) (3, a, a, 4) ]");
    let a = named(&host, "a");
    assert_eq!(labels(host.edges_from(a)), ["1", "2", "4"]);
    assert_eq!(labels(host.edges_to(a)), ["3", "4"]);
    for edge in host.edges() {
        assert_eq!(host.edge(edge.id), Some(edge));
    }
}

#[test]
fn rules_see_what_was_relabelled() {
    let mut host = graph("[ (a(R), 1) (b, 2 # red) (c, 3) | (0, a, b, 5) ]");
    let [a, b, c] = ["a", "b", "c"].map(|name| named(&host, name));
    host.relabel_node(a, &label("\"x\" : 1 # blue")).unwrap();
    host.relabel_node(b, &label("2")).unwrap();
    host.relabel_node(c, &label("3 # red")).unwrap();
    let edge = host.connect(b, b, &label("0")).unwrap();
    host.relabel_edge(edge, &label("6 # dashed")).unwrap();
    assert_graph(
        &run(&program("drop!", &[DROP]), host),
        r#"[ (a(R), "x" : 1 # blue) (b, 2) | (0, a, b, 5) (1, b, b, 6 # dashed) ]"#,
    );
}

#[test]
fn a_removed_node_takes_its_edges_and_frees_its_id() {
    let mut host =
        graph("[ (a, 1 <1, 2>) (b, 2) | (0, a, b, 1) (1, b, a, 2) (2, a, a, 3) (3, b, b, 4) ]");
    let a = named(&host, "a");
    let edge = host.edges_from(a).next().unwrap().id;
    host.remove_node(a).unwrap();
    assert_eq!(host.to_string(), "[ (b, 2) |\n  (0, b, b, 4) ]\n");
    assert_eq!((host.node_named("a"), host.edges_to(a).count()), (None, 0));
    let refusals = [
        host.remove_node(a),
        host.relabel_node(a, &label("1")),
        host.remove_edge(edge),
        host.relabel_edge(edge, &label("1")),
        host.add_edges([(a, a, [], Mark::Red)]),
    ];
    assert!(refusals.iter().all(|it| matches!(it, Err(Error::Usage(_)))));
    let again = host.add_node(Some("a"), &label("9")).unwrap();
    assert_eq!(host.node_named("a"), Some(again));
    assert_eq!(host.node(again).unwrap().position, None);
}

#[test]
fn edges_added_together_keep_their_order() {
    let mut host = path(3);
    let last = host.add_node(None, &label("3")).unwrap();
    let first = named(&host, "0");
    let edges = (0..5000).map(|weight| (first, last, [Atom::Int(weight)], Mark::Red));
    host.add_edges(edges).unwrap();
    let weights = host.edges().skip(2).map(|edge| edge.label.list);
    assert!(weights.eq((0..5000).map(|weight| [Atom::Int(weight)])));
    assert_eq!(host.edges_to(last).count(), 5000);
}

#[test]
fn a_graph_taken_from_a_session_is_like_any_other() {
    let mut session = Session::new(graph("[ (a, 1 # red) (b, 2) | ]"));
    let outcome = session.run(&program("drop; inc", &[DROP, INC]), &Options::default());
    outcome.unwrap().unwrap();
    let mut host = session.into_graph();
    host.add_node(Some("a"), &label("7 # red")).unwrap();
    let mut session = Session::new(host);
    assert_eq!(session.undo(), None);
    let result = run(&program("drop; inc", &[DROP, INC]), session.into_graph());
    assert_eq!(result.to_string(), "[ (b, 4) | ]\n");
}

/// Long labels make the graph collect them many times meanwhile.
#[test]
fn random_edits_agree_with_a_model() {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut host, mut nodes, mut edges) = (Graph::new(), BTreeMap::new(), BTreeMap::new());
    let skip = program("skip", &[]);
    for step in 0..30_000 {
        let [name, other] = [(); 2].map(|()| random.u8(..30).to_string());
        let new = label(&format!("{step} : \"{step:0100}\""));
        let [node, target] = [&name, &other].map(|name| host.node_named(name));
        assert_eq!(node.is_some(), nodes.contains_key(&name));
        let edge = node.and_then(|node| host.edges_from(node).next());
        match (random.u8(..10), node, target, edge) {
            (_, None, ..) => {
                host.add_node(Some(&name), &new).unwrap();
                nodes.insert(name, new);
            }
            (0, Some(node), ..) => {
                host.remove_node(node).unwrap();
                nodes.remove(&name);
                edges.retain(|_, (source, target, _)| ![*source, *target].contains(&node));
            }
            (1, Some(node), ..) => {
                host.relabel_node(node, &new).unwrap();
                nodes.insert(name, new);
            }
            (2, .., Some(edge)) => {
                host.remove_edge(edge.id).unwrap();
                edges.remove(&edge.id);
            }
            (3, .., Some(edge)) => {
                host.relabel_edge(edge.id, &new).unwrap();
                edges.insert(edge.id, (edge.source, edge.target, new));
            }
            (4, ..) if step % 100 == 0 => host = run(&skip, host),
            (_, Some(source), Some(target), _) => {
                let edge = host.connect(source, target, &new).unwrap();
                edges.insert(edge, (source, target, new));
            }
            _ => {}
        }
    }
    let found = host.nodes().map(|node| (node.name, node.label));
    assert_eq!(found.collect::<BTreeMap<_, _>>(), nodes);
    let found = (host.edges()).map(|edge| (edge.id, (edge.source, edge.target, edge.label)));
    assert_eq!(found.collect::<BTreeMap<_, _>>(), edges);
}
