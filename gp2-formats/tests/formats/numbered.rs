//! Matrix Market and DIMACS.

use gp2_formats::{Format, Reader};

use crate::{is_refused, read, read_with};

fn matrix(kind: &str, rest: &str) -> String {
    format!("%%MatrixMarket matrix {kind}\n% a comment\n\n{rest}")
}

#[test]
fn a_stored_entry_is_one_edge_and_every_declared_node_exists() {
    let text = matrix("coordinate pattern general", "4 4 2\n3 1\n  1\t 1");
    read("g.mtx", text)
        .has_nodes("1 2 3 4")
        .has_edges("3>1 1>1")
        .says_nothing();
    let text = matrix(
        "coordinate integer symmetric",
        "3 3 3\n2 1 -4\n3 1 0\n3 2 5000000000\n",
    );
    read("g.mtx", text)
        .has_edges("2>1:-4 3>1:0 3>2:5000000000")
        .says("undirected");
    read("g.mtx", matrix("coordinate real general", "2 2 0\n")).has_nodes("1 2");
}

#[test]
fn real_entries_are_integers_or_strings() {
    let entries = "2 2 4\n1 1 3.0000000000000000e+00\n1 2 1.000\n2 1 .25\n2 2 1.5D+01\n";
    (read("g.mtx", matrix("coordinate real general", entries)))
        .has_edges(r#"1>1:3 1>2:1 2>1:".25" 2>2:15"#)
        .says("`.25`");
    read(
        "g.mtx",
        matrix("coordinate complex general", "1 1 1\n1 1 2 -3\n"),
    )
    .has_edges("1>1:2 : -3");
}

#[test]
fn the_columns_of_a_matrix_that_is_not_square_are_other_nodes() {
    let text = matrix("coordinate pattern general", "2 3 2\n1 1\n2 3\n");
    read("g.mtx", text)
        .has_nodes("1 2 3 4 5")
        .has_edges("1>3 2>5")
        .says("not square");
}

#[test]
fn a_dense_matrix_is_listed_by_columns() {
    read(
        "g.mtx",
        matrix("array real general", "2 2\n0\n5\n7.0\n0.0\n"),
    )
    .has_edges("2>1:5 1>2:7");
    read("g.mtx", matrix("array real symmetric", "2 2\n1\n2\n3\n")).has_edges("1>1:1 2>1:2 2>2:3");
    read("g.mtx", matrix("array real skew-symmetric", "2 2\n4\n")).has_edges("2>1:4");
}

#[test]
fn each_problem_of_dimacs_is_read() {
    let paths = "c roads\nc\np sp 4 2\nc more\na 1 2 14\na  2 3  -9";
    read("g.gr", paths)
        .has_nodes("1 2 3 4")
        .has_edges("1>2:14 2>3:-9")
        .says_nothing();
    for colouring in ["p edge 3 2\ne 1 2\ne 3 2\n", "p tw 3 2\n1 2\n3 2\n"] {
        read("g.col", colouring)
            .has_edges("1>2 3>2")
            .says("undirected");
    }
    read("g.col", "p col 2 2\ne 1 2\n")
        .has_edges("1>2")
        .says("counts 2 edges");
    let flow = "p min 2 1\nn 1 s\nn 2 -4\na 1 2 0 8 3\n";
    read("g", flow)
        .has_nodes(r#"1:"s" 2:-4"#)
        .has_edges("1>2:0 : 8 : 3");
}

#[test]
fn both_are_known_under_any_name() {
    let texts = [
        matrix("coordinate integer general", "3 3 1\n1 2 7\n"),
        "%MatrixMarket MATRIX Coordinate Integer General\r\n3 3 1\r\n1 2 7\r\n".to_owned(),
        "c x\np sp 3 1\na 1 2 7\n".to_owned(),
    ];
    for text in texts {
        for name in ["g", "g.txt", "g.edges", "g.csv", "g.host", "g.gr", "g.mtx"] {
            for reader in [Reader::new(), Reader::new().format(Format::Edges)] {
                read_with(&reader, name, &text)
                    .has_nodes("1 2 3")
                    .has_edges("1>2:7");
            }
        }
    }
    read("g.edges", "c p\np a\na c\n").has_edges("c>p p>a a>c");
}

#[test]
fn faults_have_a_place() {
    let sparse = |rest| matrix("coordinate real general", rest);
    for (text, place, cause) in [
        (sparse("2 2 2\n1 2 1\n"), "5:6", "after 1 of its 2 entries"),
        (sparse("2 2 1\n1 2 1\n2 1 1\n"), "6:1", "one entry more"),
        (
            sparse("2 2 1\n1 3 1\n"),
            "5:3",
            "a column from 1 to 2, found 3",
        ),
        (
            sparse("2 2 1\n0 1 1\n"),
            "5:1",
            "a row from 1 to 2, found 0",
        ),
        (sparse("2 2 1\n1 2\n"), "5:1", "no value"),
        (sparse("2 two 1\n"), "4:3", "the number of columns"),
        (matrix("coordinate odd general", ""), "1:1", "`odd`"),
        (
            "p sp 2 3\na 1 2 1\n".to_owned(),
            "2:8",
            "after 1 of its 3 edges",
        ),
        (
            "p sp 2 1\na 1 3 1\n".to_owned(),
            "2:5",
            "from 1 to 2, found 3",
        ),
        ("a 1 2 1\n".to_owned(), "1:1", "`p sp 3 2`"),
        ("p cnf 2 1\n1 -2 0\n".to_owned(), "1:1", "formula"),
    ] {
        is_refused(
            &Reader::new(),
            "g.gr",
            text,
            &[&format!("g.gr:{place}"), cause],
        );
    }
}

#[test]
fn a_size_line_cannot_ask_for_more_than_the_limit() {
    let reader = Reader::new().max_memory(1 << 20);
    is_refused(&reader, "g", "p sp 1000000 0\n", &["limit of 1 MiB"]);
    let huge = matrix("coordinate pattern general", "99999999999 99999999999 0\n");
    is_refused(&Reader::new(), "g", huge, &["larger than gp2-jit can hold"]);
}
