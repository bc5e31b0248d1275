//! A tagged graph from and to text.

use std::io;

use super::graph::Graph;
use super::label::{Label, Tag};
use crate::text::{Scanner, Writer};

pub(super) fn read(text: &[u8]) -> Option<Graph> {
    let mut scanner = Scanner::new(text);
    // There is room for what a job adds, too.
    let mut graph = Graph {
        nodes: Vec::with_capacity(text.len() / "(0, 0)\n".len()),
        edges: Vec::with_capacity(text.len() / "(0, 0)\n".len()),
        root: None,
    };
    while scanner.opens_item() {
        let id = scanner.number()?;
        if scanner.eat("(R)") {
            graph.root = Some(id);
        }
        scanner.skip(", ");
        graph.add_node(read_label(&mut scanner)?);
    }
    while scanner.opens_item() {
        scanner.field()?;
        let mut end = || {
            scanner
                .field()
                .filter(|node| graph.node_ids().contains(node))
        };
        let (source, target) = (end()?, end()?);
        graph.add_edge(source, target, read_label(&mut scanner)?);
    }
    scanner.is_at_end().then_some(graph)
}

#[inline(always)]
fn read_label(scanner: &mut Scanner) -> Option<Label> {
    let mut label = Label::default();
    let has_number = if scanner.eat("\"") {
        label.tag = Tag::new(scanner.rest_of_string()?)?;
        scanner.eat(":")
    } else {
        !scanner.eat("empty")
    };
    if has_number {
        label = label.with_number(scanner.number()?);
        if scanner.eat(":") {
            label = label.with_number(scanner.number()?);
        }
    }
    label.mark = scanner.close_item()?;
    Some(label)
}

pub(super) fn print(graph: &Graph) -> io::Result<()> {
    Writer::print(|out| {
        let nodes = graph.nodes.iter().enumerate();
        for (id, node) in nodes.filter(|(_, node)| !node.label.is_deleted) {
            out.open_node(id, graph.root == Some(id as u32))?;
            print_label(out, &node.label);
        }
        out.text("|\n");
        let edges = graph.edges.iter().enumerate();
        for (id, edge) in edges.filter(|(_, edge)| !edge.label.is_deleted) {
            out.open_item(id)?;
            out.field(edge.source);
            out.field(edge.target);
            print_label(out, &edge.label);
        }
        Ok(())
    })
}

#[inline(always)]
fn print_label(out: &mut Writer, label: &Label) {
    let has_tag = label.tag != Tag::NONE;
    if has_tag {
        out.string(label.tag.text());
    } else if label.count == 0 {
        out.text("empty");
    }
    for index in 0..usize::from(label.count) {
        if has_tag || index > 0 {
            out.text(":");
        }
        out.number(label.numbers[index].into());
    }
    out.close_item(label.mark);
}
