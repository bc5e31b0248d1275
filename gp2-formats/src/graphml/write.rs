//! Writes GraphML.
//!
//! A key has one type, so integer labels and other labels each have a key called `label`, as
//! NetworkX does it. Only the keys in use are declared, since some tools want names to differ.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::io::{self, Write};

use gp2_graph::{Atom, Graph, Label, Mark, Node};
use quick_xml::escape::partial_escape;

use crate::ids::node_names;
use crate::value;

/// The name and type of an attribute.
type Key = (&'static str, &'static str);
type Data<'a> = Vec<(Key, Cow<'a, str>)>;

pub(crate) fn write(graph: &Graph, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(
        out,
        r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#
    )?;
    write_keys(graph, out)?;
    writeln!(out, r#"  <graph edgedefault="directed">"#)?;
    for node in graph.nodes() {
        write!(out, r#"    <node id="{}""#, node.name)?;
        finish_element("node", &node_data(&node), out)?;
    }
    let names = node_names(graph);
    for edge in graph.edges() {
        let (source, target) = (&names[&edge.source], &names[&edge.target]);
        write!(out, r#"    <edge source="{source}" target="{target}""#)?;
        finish_element("edge", &label_data(&edge.label), out)?;
    }
    writeln!(out, "  </graph>\n</graphml>")
}

fn write_keys(graph: &Graph, out: &mut impl Write) -> io::Result<()> {
    let mut keys = BTreeSet::new();
    for node in graph.nodes() {
        keys.extend(node_data(&node).iter().map(|&(key, _)| ("node", key)));
    }
    for edge in graph.edges() {
        keys.extend(
            label_data(&edge.label)
                .iter()
                .map(|&(key, _)| ("edge", key)),
        );
    }
    for (item, (name, kind)) in keys {
        write!(out, r#"  <key id="{item}_{name}_{kind}" for="{item}""#)?;
        writeln!(out, r#" attr.name="{name}" attr.type="{kind}"/>"#)?;
    }
    Ok(())
}

fn finish_element(item: &str, data: &Data, out: &mut impl Write) -> io::Result<()> {
    if data.is_empty() {
        return writeln!(out, "/>");
    }
    write!(out, ">")?;
    for ((name, kind), text) in data {
        let text = partial_escape(&**text);
        write!(out, r#"<data key="{item}_{name}_{kind}">{text}</data>"#)?;
    }
    writeln!(out, "</{item}>")
}

fn node_data(node: &Node) -> Data<'_> {
    let mut data = label_data(&node.label);
    if node.root {
        data.push((("root", "boolean"), "true".into()));
    }
    if let Some((x, y)) = node.position {
        data.push((("x", "double"), x.to_string().into()));
        data.push((("y", "double"), y.to_string().into()));
    }
    data
}

fn label_data(label: &Label) -> Data<'_> {
    let mut data = match label.list.as_slice() {
        [] => Vec::new(),
        [Atom::Int(number)] => vec![(("label", "long"), number.to_string().into())],
        list => vec![(("label", "string"), value::text(list))],
    };
    if label.mark != Mark::Unmarked {
        data.push((("mark", "string"), label.mark.to_string().into()));
    }
    data
}
