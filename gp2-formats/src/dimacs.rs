//! The graphs of the DIMACS and PACE challenges. The first letter of a line says what it holds.
//!
//! ```text
//! c a comment, the problem with its numbers of nodes and edges, a node's label, and two arcs
//! p sp 3 2
//! n 1 s
//! a 1 2 14
//! a 2 3 9
//! ```
//!
//! An undirected edge starts with `e`, or in PACE's files with no letter.

use gp2_jit::Mark;

use crate::builder::GraphBuilder;
use crate::fault::{Fault, excerpt};
use crate::lines::{self, Line, Lines};
use crate::notes::Loss;
use crate::number;
use crate::value::Value;

/// The problems that are stated on a graph.
const PROBLEMS: [&str; 16] = [
    "sp", "edge", "edges", "col", "clq", "clique", "max", "min", "asn", "mat", "cut", "tw", "td",
    "tdp", "tww", "ds",
];

pub(crate) fn has_problem_line(text: &str) -> bool {
    let first = Lines::new(text).find(|line| !is_comment(line));
    let words: Vec<_> = first.into_iter().flatten().take(5).collect();
    let is_problem = |word: &str| PROBLEMS.iter().any(|one| one.eq_ignore_ascii_case(word));
    matches!(words[..], ["p", problem, nodes, edges]
        if is_problem(problem) && number::is_digits(nodes) && number::is_digits(edges))
}

fn is_comment(line: &Line) -> bool {
    line.text.starts_with(['c', '%', '#'])
}

pub(crate) fn read(text: &str, builder: &mut GraphBuilder) -> Result<(), Fault> {
    let mut lines = Lines::new(text);
    let (nodes, edges) = problem(&mut lines)?;
    builder.count_to(nodes)?;
    let plain = |numbers: &[u64]| {
        let (&[source, target], values @ ([] | [_])) = numbers.split_first_chunk()? else {
            return None;
        };
        let ends = [lines::node(source, nodes)?, lines::node(target, nodes)?];
        Some((ends, values.first().copied()))
    };
    // How the last edge started, which is most likely how the next does.
    let mut prefix: &[u8] = b"a ";
    loop {
        while let Some((ends, value)) = lines.take_numbers(prefix, plain) {
            builder.add_plain_edge(ends, value)?;
        }
        let Some(line) = lines.find(|line| !is_comment(line)) else {
            return check_count(edges, &lines, builder);
        };
        prefix = item(line, nodes, builder)?.unwrap_or(prefix);
    }
}

/// Reads the numbers of nodes and of edges.
fn problem(lines: &mut Lines) -> Result<(u64, u64), Fault> {
    const EXPECTED: &str = "a DIMACS graph starts with a line such as `p sp 3 2` or `p edge 3 2`, \
                            which gives its numbers of nodes and edges";
    let Some(mut line) = lines.find(|line| !is_comment(line)) else {
        return Err(lines.fault_at_end(EXPECTED.to_owned()));
    };
    match (line.next(), line.next()) {
        (Some("p"), Some("cnf" | "wcnf" | "sat")) => {
            Err(line.fault("this is a formula, not a graph"))
        }
        (Some("p"), Some("aux")) => Err(line.fault("this file goes with a graph, but holds none")),
        (Some("p"), Some(_)) => {
            let nodes = line.number("the number of nodes")?;
            Ok((nodes, line.number("the number of edges")?))
        }
        _ => Err(line.fault(EXPECTED)),
    }
}

/// Reads any line after the problem. If it is an edge, returns what came before its numbers.
fn item(
    mut line: Line,
    nodes: u64,
    builder: &mut GraphBuilder,
) -> Result<Option<&'static [u8]>, Fault> {
    let has_letter = !line.text.starts_with(|first: char| first.is_ascii_digit());
    let prefix: &[u8] = match has_letter.then(|| line.next()).flatten() {
        Some("a") => b"a ",
        Some("e") => b"e ",
        None => b"",
        Some("n") => {
            let node = line.node("a node", nodes)?;
            let label = Value::List(line.map(|word| Value::Untyped(word.into())).collect());
            return builder
                .set_node_attribute(node, "label", &label)
                .map(|()| None);
        }
        Some("p") => return Err(line.fault("this is a second problem, but a file holds one graph")),
        Some(letter) if letter.len() == 1 => {
            (builder.notes).note_example(Loss::OtherLine, || excerpt(line.text));
            return Ok(None);
        }
        Some(_) => return Err(line.fault("a line must start with `a`, `e`, `n` or `c`")),
    };
    if prefix != b"a " {
        builder.notes.note(Loss::Undirected);
    }
    let ends = [line.node("a node", nodes)?, line.node("a node", nodes)?];
    let list = line.values(&mut builder.notes);
    builder.add_labelled_edge(ends, list, Mark::Unmarked)?;
    Ok(Some(prefix))
}

/// Published colouring problems often count each edge twice, or list it twice.
fn check_count(declared: u64, lines: &Lines, builder: &mut GraphBuilder) -> Result<(), Fault> {
    let read = builder.edges().len() as u64;
    if read < declared && 2 * read != declared {
        return Err(lines.fault_at_end(format!(
            "the file ends after {read} of its {declared} edges, so it may have been cut short"
        )));
    }
    if read != declared {
        (builder.notes).guess(format!(
            "the `p` line counts {declared} edges, but the file lists {read}, and those were read"
        ));
    }
    Ok(())
}
