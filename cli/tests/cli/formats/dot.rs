//! DOT as people and Graphviz write it.

use super::{is_refused, loads};

#[test]
fn chains_sets_and_defaults() {
    let dot = "/* a */ DiGraph G { a; Node [color=red]; EDGE [label=1] // b
        a -> {b c} -> d; { node [color=blue] e } f, g -> a [label=\"x\" + \"y\"]; }";
    let host = r#"[ (a, empty) (b, empty # red) (c, empty # red) (d, empty # red) (e, empty # blue)
        (f, empty # red) (g, empty # red)
        | (0, a, b, 1) (0, a, c, 1) (0, b, d, 1) (0, c, d, 1) (0, f, a, "xy") (0, g, a, "xy") ]"#;
    loads("g.dot", dot, host).says_nothing();
}

#[test]
fn attributes_become_labels_marks_and_roots() {
    let dot = r#"digraph { node [label="\N", color=red]
        a [label="12:30", shape=doublecircle, color=""]; b [label="3 : 4", fillcolor=gray]
        c [label="is \N &lt; \
5"]; c [color=black]; a -> b [weight=2.0, style="bold,dashed"] }"#;
    let host = r#"[ (a(R), "12:30") (b, 3 : 4 # grey) (c, "is c < 5") | (0, a, b, 2 # dashed) ]"#;
    loads("g.dot", dot, host).says_nothing();
}

#[test]
fn all_losses_share_one_warning() {
    let dot = r#"graph { rankdir=LR; subgraph cluster { "New York":n -- new_york [label=1.5, len=2] }
        01 [label=<<b>say "hi"</b>>]; 1 [label="two\nlines"] }"#;
    let host = r#"[ (new_york_2, empty) (new_york, empty) (n01, "say 'hi'") (1, "two lines")
        | (0, new_york_2, new_york, "1.5") ]"#;
    let ran = loads("g.dot", dot, host)
        .says("undirected")
        .says("`New York` to `new_york_2`");
    let ran = ran
        .says("`1.5`")
        .says("HTML")
        .says("subgraphs")
        .says("ports");
    ran.says("double quotes").says("`len`, `rankdir`");
}

#[test]
fn a_strict_graph_merges_its_edges() {
    let dot = "strict graph { a -- b [label=1]; b -- a [color=red] }";
    loads(
        "g.dot",
        dot,
        "[ (a, empty) (b, empty) | (0, a, b, 1 # red) ]",
    );
}

#[test]
fn faults_have_a_place() {
    is_refused("g.dot", "digraph {\n a -> ;\n}", "2:7", "expected a node");
    is_refused(
        "g.dot",
        "digraph {\n a [label=\"x]\n}",
        "2:11",
        "never closed",
    );
    is_refused("g.dot", "digraph {\n a -- b }", "2:4", "`->`");
    is_refused(
        "g.dot",
        "digraph { a [label=“x y”] }",
        "1:25",
        "must be straight",
    );
    is_refused("g.dot", "digraph { 1a }", "1:11", "`1a` needs quotes");
    is_refused("g.dot", "digraph { a", "1:12", "the end of the file");
    is_refused("g.dot", "digraph { } x", "1:13", "nothing after the graph");
}

#[test]
fn small_files_cannot_ask_for_too_much() {
    let deep = format!("digraph {}", "{".repeat(100_000));
    is_refused("g.dot", &deep, "1:110", "nested more than 100 deep");
    let set: String = (0..4000).map(|node| format!("{node} ")).collect();
    let dense = format!("digraph {{ {{{set}}} -> {{{set}}}\n}}");
    is_refused("g.dot", &dense, "2:1", "more than 10000000 edges");
}

#[test]
fn a_key_names_one_edge_in_all_subgraphs() {
    let dot = "digraph { {a -> b [key=k]} {a -> b [key=k, label=1]} [color=red] a -> b [key=m] }";
    let host = "[ (a, empty) (b, empty) | (0, a, b, 1) (1, a, b, empty) ]";
    loads("g.dot", dot, host).says_nothing();
}

#[test]
fn labels_have_the_letters_that_graphviz_shows() {
    let dot = "digraph { a [label=\"&alpha; & &#66;\"]; b [label=5e3]; c [label=à\u{a0}b] }";
    let host = "[ (a, \"α & B\") (b, 5000) (c, \"à\u{a0}b\") | ]";
    loads("g.dot", dot, host);
}
