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

use crate::builder::GraphBuilder;
use crate::fault::Fault;
use crate::lines::Lines;
use crate::notes::Loss;
use crate::number;
use crate::value::Kind;

/// The problems that are stated on a graph.
const PROBLEMS: [&str; 16] = [
    "sp", "edge", "edges", "col", "clq", "clique", "max", "min", "asn", "mat", "cut", "tw", "td",
    "tdp", "tww", "ds",
];

const COMMENTS: &str = "c%#";

pub(crate) fn has_problem_line(text: &str) -> bool {
    let first = Lines::new(text, COMMENTS).next();
    let words: Vec<_> = first.into_iter().flatten().take(5).collect();
    let is_problem = |word: &str| PROBLEMS.iter().any(|one| one.eq_ignore_ascii_case(word));
    matches!(words[..], ["p", problem, nodes, edges]
        if is_problem(problem) && number::is_digits(nodes) && number::is_digits(edges))
}

pub(crate) fn read(text: &str, builder: &mut GraphBuilder) -> Result<(), Fault> {
    let mut lines = Lines::new(text, COMMENTS);
    let (nodes, edges) = problem(&mut lines)?;
    builder.count_nodes(1, nodes)?;
    while let Some(mut line) = lines.next() {
        let has_letter = !number::starts_with_digit(line.text);
        match has_letter.then(|| line.next()).flatten().unwrap_or("e") {
            letter @ ("a" | "e") => {
                if letter == "e" {
                    builder.notes().note(Loss::Undirected);
                }
                let ends = [line.node("a node", nodes)?, line.node("a node", nodes)?];
                lines.add_edges(line, ends, builder, GraphBuilder::known_ends)?;
            }
            "n" => {
                let node = line.node("a node", nodes)?;
                let values = line.map(|word| Kind::Untyped.of(word));
                builder.change_node(node, |on, decoder| decoder.set_unnamed(on, values))?;
            }
            "p" => return Err(line.fault("this is a second problem, but a file holds one graph")),
            letter if letter.len() == 1 => builder.notes().note_text(Loss::OtherLine, line.text),
            _ => return Err(line.fault("a line must start with `a`, `e`, `n` or `c`")),
        }
    }
    check_count(edges, &lines, builder)
}

/// Reads the numbers of nodes and of edges.
fn problem(lines: &mut Lines) -> Result<(u64, u64), Fault> {
    const EXPECTED: &str = "a DIMACS graph starts with a line such as `p sp 3 2` or `p edge 3 2`, \
                            which gives its numbers of nodes and edges";
    let mut line = lines.expect(|| EXPECTED.to_owned())?;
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

/// Published colouring problems often count each edge twice, or list it twice.
fn check_count(declared: u64, lines: &Lines, builder: &mut GraphBuilder) -> Result<(), Fault> {
    let read = builder.edge_count();
    if read < declared && 2 * read != declared {
        return Err(lines.fault_at_end(format!(
            "the file ends after {read} of its {declared} edges, so it may have been cut short"
        )));
    }
    if read != declared {
        builder.notes().guess(format!(
            "the `p` line counts {declared} edges, but the file lists {read}, and those were read"
        ));
    }
    Ok(())
}
