//! A live graph and its history.

use gp2_jit::{Options, Session};
use gp2_tests::product::Mode;

use crate::*;

const PRUNE: &str =
    "prune(a, x, y: list) [ (m, x) (n, y) | (e, m, n, a) ] => [ (m, x : y) | ] interface = {m}";

#[test]
fn undo_walks_back_through_every_run_that_changed_the_graph() {
    for mode in Mode::ALL {
        let mut session = Session::new(path(6));
        let mut history = Vec::new();
        for main in ["prune; prune", "add; add; add", "prune!", "paint!; add"] {
            history.push(session.graph().to_string());
            session
                .run(&program(main, &[PRUNE, ADD, PAINT]), &mode.options())
                .unwrap()
                .unwrap();
            let idle = session.run(&program("if add then skip", &[ADD]), &mode.options());
            assert!(idle.unwrap().unwrap().is_empty());
        }
        while let Some(earlier) = history.pop() {
            session.undo().unwrap();
            assert_eq!(session.graph().to_string(), earlier);
        }
        assert!(session.undo().is_none());
    }
}

#[test]
fn changes_are_counted() {
    let mut session = Session::new(path(4));
    let changes = session
        .run(
            &program("prune; prune; add", &[PRUNE, ADD]),
            &Options::default(),
        )
        .unwrap()
        .unwrap();
    assert_eq!(
        (
            changes.nodes_added,
            changes.nodes_removed,
            changes.nodes_changed
        ),
        (1, 2, 1)
    );
    assert_eq!(
        (
            changes.edges_added,
            changes.edges_removed,
            changes.edges_changed
        ),
        (0, 2, 0)
    );
}

#[test]
fn labels_that_only_the_history_holds_survive_collection() {
    let mut session = Session::new(graph("[ (0, \"first\" : 0) | ]"));
    let count = r#"count(s: string; i: int) [ (n, s : i) | ] => [ (n, "later" : i + 1) | ] interface = {n} where i < 200000"#;
    session
        .run(&program("count!", &[count]), &Options::default())
        .unwrap()
        .unwrap();
    session.undo().unwrap();
    assert_graph(session.graph(), "[ (0, \"first\" : 0) | ]");
}

#[test]
fn matches_are_listed_without_changing_the_graph() {
    let pair = "pair(i, j: int) [ (m, i) (n, j) | ] => [ | ] interface = {} where i < j";
    let program = program("pair", &[pair]);
    let text = "[ (a, 1) (b, 2) (c, 3) (d, 4) | (0, d, d, empty) ]";
    let mut session = Session::new(graph(text));
    let found = session
        .matches(&program, "pair", &Options::default(), 10)
        .unwrap();
    let mut pairs: Vec<String> = found
        .iter()
        .map(|one| one.nodes.iter().map(|(_, host)| &**host).collect())
        .collect();
    pairs.sort();
    assert_eq!(pairs, ["ab", "ac", "bc"]);
    assert_eq!(
        session
            .matches(&program, "pair", &Options::default(), 2)
            .unwrap()
            .len(),
        2
    );
    assert_graph(session.graph(), text);
}
