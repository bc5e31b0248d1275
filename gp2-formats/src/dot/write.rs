//! Writes DOT. Marks and roots are written as the attributes that make Graphviz show them.
//!
//! Statements have no semicolons: pydot 1.4, which NetworkX uses, reads a node after the last one.

use std::io::{self, Write};

use gp2_graph::{Graph, Mark, Node};

use super::text::quote;
use crate::fill;
use crate::ids::node_names;
use crate::value::untyped_text;

pub(crate) fn write(graph: &Graph, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "digraph {{")?;
    for node in graph.nodes() {
        write_node(&node, out)?;
    }
    let names = node_names(graph);
    for edge in graph.edges() {
        let (source, target) = (&names[&edge.source], &names[&edge.target]);
        write!(out, "  {} -> {}", quote(source), quote(target))?;
        let label = || quote(&untyped_text(&edge.label.list));
        match edge.label.mark {
            Mark::Unmarked if edge.label.list.is_empty() => writeln!(out)?,
            Mark::Unmarked => writeln!(out, " [label={}]", label())?,
            Mark::Dashed => writeln!(out, " [label={}, style=dashed]", label())?,
            colour => writeln!(out, " [label={}, color={colour}]", label())?,
        }
    }
    writeln!(out, "}}")
}

fn write_node(node: &Node, out: &mut impl Write) -> io::Result<()> {
    let label = quote(&untyped_text(&node.label.list));
    write!(out, "  {} [label={label}", quote(&node.name))?;
    let mark = node.label.mark;
    if let Some(fill) = fill::of(mark) {
        write!(out, ", color={mark}, style=filled, fillcolor=\"{fill}\"")?;
    }
    if node.root {
        write!(out, ", peripheries=2")?;
    }
    if let Some((x, y)) = node.position {
        write!(out, ", pos=\"{x},{}\"", 0.0 - y)?;
    }
    writeln!(out, "]")
}
