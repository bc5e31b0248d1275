//! A labelled graph from and to text.

use std::io;

use super::graph::{Graph, Node};
use crate::text::{Scanner, Writer};

pub(super) fn read(text: &[u8]) -> Option<Graph> {
    let mut scanner = Scanner::new(text);
    let mut graph = Graph {
        nodes: Vec::with_capacity(text.len() / "(0, 0)\n".len()),
        edges: Vec::with_capacity(text.len() / "(0, 0, 0, 0)\n".len()),
    };
    while scanner.opens_item() {
        scanner.field()?;
        let mut node = Node::EMPTY;
        if !scanner.eat("empty") {
            (node.value, node.atoms) = (scanner.number()?.into(), 1);
            if scanner.eat(":") {
                (node.sum, node.atoms) = (scanner.number()?.into(), 2);
            }
        }
        node.mark = scanner.close_item()?;
        graph.nodes.push(node);
    }
    while scanner.opens_item() {
        scanner.field()?;
        let (source, target) = (scanner.field()?, scanner.field()?);
        let weight = match scanner.eat("empty") {
            true => None,
            false => Some(scanner.number()?),
        };
        scanner.skip(")\n");
        graph.add_edge(source, target, weight)?;
    }
    scanner.is_at_end().then_some(graph)
}

pub(super) fn print(graph: &Graph) -> io::Result<()> {
    Writer::print(|out| {
        for (id, node) in graph.nodes.iter().enumerate() {
            out.open_item(id)?;
            match node.atoms {
                0 => out.text("empty"),
                _ => out.number(node.value),
            }
            if node.atoms == 2 {
                out.text(":");
                out.number(node.sum);
            }
            out.close_item(node.mark);
        }
        out.text("|\n");
        for (id, edge) in graph.edges.iter().enumerate() {
            out.open_item(id)?;
            out.field(edge.source);
            out.field(edge.target);
            match edge.is_weighted {
                true => out.number(edge.weight.into()),
                false => out.text("empty"),
            }
            out.close_item(edge.mark);
        }
        Ok(())
    })
}
