//! The library as its users see it, through the public interface alone.

mod building;
mod draws;
mod editing;
mod hosts;
mod hubs;
mod labels;
mod large_programs;
mod limits;
mod mistakes;
mod own_faults;
mod placement;
mod profiles;
mod running;
mod sessions;
mod sweeps;
mod watching;
mod why;

use gp2_jit::{Graph, Options, Outcome, Program, Source};

/// Adds one to a node's number.
const INC: &str = "inc(i: int) [ (n, i) | ] => [ (n, i + 1) | ] interface = {n}";

/// Paints a node red.
const PAINT: &str = "paint(x: list) [ (n, x) | ] => [ (n, x # red) | ] interface = {n}";

/// Adds a node.
const ADD: &str = r#"add() [ | ] => [ (n, "new") | ] interface = {}"#;

fn program(main: &str, declarations: &[&str]) -> Program {
    let text = format!("Main = {main}\n{}", declarations.join("\n"));
    Program::compile(&Source::new("test.gp2", &text)).unwrap_or_else(|error| panic!("{error}"))
}

fn graph(text: &str) -> Graph {
    text.parse().unwrap_or_else(|error| panic!("{error}"))
}

/// The result of a run that must succeed.
#[track_caller]
fn run_with(program: &Program, host: Graph, options: &Options) -> Graph {
    match program.run(host, options) {
        Ok(Outcome::Graph(result)) => result,
        Ok(Outcome::Failed(failure)) => panic!("{failure}"),
        Err(error) => panic!("{error}"),
    }
}

#[track_caller]
fn run(program: &Program, host: Graph) -> Graph {
    run_with(program, host, &Options::default())
}

/// Checks that the graphs are isomorphic.
#[track_caller]
fn assert_graph(actual: &Graph, expected: &str) {
    let read = |text: &str| text.parse::<gp2_tests::graph::Graph>().unwrap();
    assert!(
        read(&actual.to_string()).is_isomorphic(&read(expected)),
        "expected {expected}, found {actual}"
    );
}

/// Text made of one part for each number below `count`.
fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

/// Nodes labelled with their numbers, each with an edge to the next.
fn path(nodes: usize) -> Graph {
    let edges = joined(nodes - 1, " ", |i| format!("({i}, {i}, {}, empty)", i + 1));
    graph(&format!(
        "[ {} | {edges} ]",
        joined(nodes, " ", |i| format!("({i}, {i})"))
    ))
}
