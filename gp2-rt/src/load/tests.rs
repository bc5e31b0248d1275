//! The loader and the writer, against each other and on broken text.

use proptest::prelude::*;

use super::*;
use crate::{Direction, StoredLabel, Word};

fn text_of(graph: &Graph) -> String {
    let mut text = Vec::new();
    graph.write(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

fn reload(text: &[u8], block: usize) -> Result<String, String> {
    let graph = load_bytes(text, None, block, &|_| Ok(()))
        .map_err(|error| error.to_string())?
        .graph;
    graph.check_consistency().unwrap();
    Ok(text_of(&graph))
}

#[test]
fn every_spelling_is_read() {
    let text = "\u{feff}// a (comment\r[ <1, 2> |\u{a0}(007 (R),empty:1:empty<-1.5,2e3>)\t(n_1, \"(é|\":-9223372036854775808#grey)\r\n\
        (0123456789012345678901234567890, \"\") | (e, 7, n_1, - 3 # dashed) (e, n_1, 123456789012345678901234567890, \"x\")]";
    let expected = "[ (7(R), 1)\n  (n_1, \"(é|\" : -9223372036854775808 # grey)\n  (123456789012345678901234567890, \"\") |\n  \
        (0, 7, n_1, -3 # dashed)\n  (1, n_1, 123456789012345678901234567890, \"x\") ]\n";
    for block in [1, 7, 50, BLOCK] {
        assert_eq!(reload(text.as_bytes(), block).unwrap(), expected);
    }
}

#[test]
fn faults_name_their_place_and_cause() {
    for (text, expected) in [
        ("", "1:1: the file is empty"),
        ("Main = r", "1:1: expected `[`"),
        ("[ (1, 2)\n(01, 3) | ]", "2:2: the node id `01` is repeated"),
        (
            "[ (1, 2) |\r(0, 1, 1, 0) (0, 1 , 2, 0) ]",
            "2:22: this edge names node `2`",
        ),
        ("[ | (0, a, 1, 0) ]", "1:9: this edge names node `a`"),
        (
            "[ (1, 9223372036854775808) | ]",
            "1:7: the integer `9223372036854775808` is too large",
        ),
        (
            "[ (1, \"é\" : \"a)\n | ]",
            "1:13: this string is not closed",
        ),
        ("[ (1, 1 # any) | ]", "1:11: the mark `any`"),
        ("[ (1, 1 # dashed) | ]", "1:11: only an edge"),
        (
            "[ (1, x) | ]",
            "1:7: `x` is no string, and a host has no variables",
        ),
        ("[ (1, 1) | (0, 1,\n\n", "1:18: the text ends"),
        ("[ | ] [ | ]", "1:7: found `[` after the end"),
    ] {
        for block in [1, 5, BLOCK] {
            let error = reload(text.as_bytes(), block).unwrap_err();
            assert!(error.starts_with(expected), "{text:?} gave {error}");
        }
    }
}

#[test]
fn windows_1252_is_read_with_a_warning() {
    let loaded = load_text(b"[\n(0,\xa0\"caf\xe9\") | ]", &|_| Ok(())).unwrap();
    assert_eq!(text_of(&loaded.graph), "[ (0, \"café\") | ]\n");
    assert_eq!(
        loaded.warning.map(|place| (place.line, place.column)),
        Some((2, 4))
    );
}

#[test]
fn a_large_mapped_file_comes_back_unchanged() {
    let nodes = (1..40_000).map(|n| format!("\n  ({n}, {})", n * 2_501));
    let edges = (0..40_000).map(|n| format!("\n  ({n}, {n}, {}, empty # red)", n / 2));
    let long = "x".repeat(5 << 20);
    let text = format!(
        "[ (0, \"{long}\"){} |{} ]\n",
        String::from_iter(nodes),
        String::from_iter(edges)
    );
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, &text).unwrap();
    assert!(text_of(&load_mapped(file.path(), &|_| Ok(())).unwrap().graph) == text);
    assert!(text_of(&load_stream(text.as_bytes(), &|_| Ok(())).unwrap().graph) == text);
}

proptest! {
    #[test]
    fn lists_and_strings_are_read_alike_on_the_fast_path(
        labels in prop::collection::vec(
            prop::collection::vec("\"[ab#):é\t]{0,17}\"|\"[ab]{0,2}\"|-?[0-9]{1,10}|empty", 1..6),
            1..30,
        ),
        colon in ":| : ",
        mark in "| # red| # dashed",
    ) {
        let items = |ends: &str| {
            let line = |(id, atoms): (usize, &Vec<String>)| format!("({id}, {ends}{}{mark})\n", atoms.join(&colon));
            String::from_iter(labels.iter().enumerate().map(line))
        };
        let text = format!("[\n{}|\n{}]{:200}", items(""), items("0, 0, "), "");
        let spaced = text.replace(", ", ",  ");
        prop_assert_eq!(reload(text.as_bytes(), BLOCK).ok(), reload(spaced.as_bytes(), BLOCK).ok());
    }

    /// Doubling the spaces keeps an item off the fast path.
    #[test]
    fn neither_blocks_nor_the_fast_path_change_the_outcome(
        numbers in prop::collection::vec((0..12u32, any::<u64>()), 1..30),
        damage in prop::option::of((any::<prop::sample::Index>(), any::<u8>())),
        block in 8..200usize,
    ) {
        let numbers = numbers.iter().map(|(digits, number)| number % 10u64.pow(*digits));
        let nodes = numbers.clone().enumerate().map(|(id, label)| format!("({id}, {label} # red)\n"));
        let edges = numbers.enumerate().map(|(id, label)| format!("({label}, {id}, 0, {label})\n"));
        let mut text = format!("[\n{}|\n{}]\n", String::from_iter(nodes), String::from_iter(edges)).into_bytes();
        if let Some((at, byte)) = damage {
            *at.get_mut(&mut text) = byte;
        }
        let outcome = reload(&text, BLOCK);
        prop_assert_eq!(&outcome, &reload(&text, block));
        let spaced = text.iter().flat_map(|&byte| vec![byte; 1 + usize::from(byte == b' ')]);
        prop_assert_eq!(outcome.ok(), reload(&spaced.collect::<Vec<_>>(), BLOCK).ok());
    }
}

#[test]
fn edges_side_by_side_are_walked_upwards_however_they_were_added() {
    let ends = [[0, 1], [0, 2], [0, 2], [1, 2], [0, 0], [0, 1]];
    let edges = String::from_iter(ends.map(|[from, to]| format!("(0, {from}, {to}, 0)\n")));
    let nodes = "[ (0, 0) (1, 0) (2, 0) |";
    let load = |text: String, block| {
        load_bytes(text.as_bytes(), None, block, &|_| Ok(()))
            .unwrap()
            .graph
    };
    let mut built = load(format!("{nodes} ]"), BLOCK);
    for pair in ends {
        let pair = pair.map(|end| built.find(&end.to_string()).unwrap());
        let word = Word::edge(StoredLabel::EMPTY, Mark::Unmarked);
        built.add_edge(pair, word).unwrap();
    }
    let loaded = [1, 20, BLOCK].map(|block| load(format!("{nodes} {edges} ]"), block));
    for graph in loaded.iter().chain([&built]) {
        graph.check_consistency().unwrap();
        let first = graph.find("2").unwrap().index() + 1;
        let walk = |node, direction| {
            let edges = graph.store.edges_at(graph.find(node).unwrap(), direction);
            Vec::from_iter(edges.map(|edge| edge.index() - first))
        };
        assert_eq!(walk("0", Direction::Out), [4, 5, 0, 1, 2]);
        assert_eq!(walk("2", Direction::In), [1, 2, 3]);
    }
}
