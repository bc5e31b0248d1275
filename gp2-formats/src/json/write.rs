//! Writes node-link JSON, one node or edge a line. A label is a number, a string or an array of them.

use std::io::{self, Write};

use gp2_graph::{Atom, Graph, Label, Mark};
use serde_json::Value;

use crate::ids::node_names;

pub(crate) fn write(graph: &Graph, out: &mut impl Write) -> io::Result<()> {
    write!(
        out,
        r#"{{"directed": true, "multigraph": true, "graph": {{}}, "nodes": ["#
    )?;
    for (index, node) in graph.nodes().enumerate() {
        write!(out, r#"{}{{"id": {}"#, separator(index), id(&node.name))?;
        write_label(&node.label, out)?;
        if node.root {
            write!(out, r#", "root": true"#)?;
        }
        if let Some((x, y)) = node.position {
            write!(out, r#", "x": {}, "y": {}"#, Value::from(x), Value::from(y))?;
        }
        write!(out, "}}")?;
    }
    write!(out, "\n], \"edges\": [")?;
    let names = node_names(graph);
    for (index, edge) in graph.edges().enumerate() {
        let (source, target) = (id(&names[&edge.source]), id(&names[&edge.target]));
        let separator = separator(index);
        write!(
            out,
            r#"{separator}{{"source": {source}, "target": {target}"#
        )?;
        write_label(&edge.label, out)?;
        write!(out, "}}")?;
    }
    writeln!(out, "\n]}}")
}

fn separator(index: usize) -> &'static str {
    if index == 0 { "\n  " } else { ",\n  " }
}

/// An id is a number if every reader of JSON can hold it exactly.
fn id(name: &str) -> Value {
    match name.parse::<u64>() {
        Ok(number) if number < 1 << f64::MANTISSA_DIGITS => number.into(),
        _ => name.into(),
    }
}

fn write_label(label: &Label, out: &mut impl Write) -> io::Result<()> {
    let value = |atom: &Atom| match atom {
        Atom::Int(number) => Value::from(*number),
        Atom::String(text) => Value::from(text.as_str()),
    };
    match label.list.as_slice() {
        [] => {}
        [atom] => write!(out, r#", "label": {}"#, value(atom))?,
        atoms => write!(
            out,
            r#", "label": {}"#,
            Value::from_iter(atoms.iter().map(value))
        )?,
    }
    if label.mark != Mark::Unmarked {
        write!(out, r#", "mark": "{}""#, label.mark)?;
    }
    Ok(())
}
