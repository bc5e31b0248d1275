//! An unlabelled graph in two flat arrays.

use std::io;
use std::mem::replace;

use bytemuck::{Zeroable, zeroed_vec};

use crate::text::{Mark, Scanner, Writer};

/// Ends an edge list. Slot 0 of the edge array is unused, so that zeroed nodes have no edges.
pub(super) const NO_EDGE: u32 = 0;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) first_out: u32,
    pub(super) first_in: u32,
    pub(super) indegree: u32,
    pub(super) outdegree: u32,
    pub(super) colour: Mark,
}

// SAFETY: zero is a `u32`, and the `Mark` of an unmarked node.
unsafe impl Zeroable for Node {}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) source: u32,
    pub(super) target: u32,
    pub(super) next_out: u32,
    pub(super) next_in: u32,
}

// SAFETY: it holds only `u32`s.
unsafe impl Zeroable for Edge {}

pub(crate) struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
}

impl Graph {
    pub(super) fn read(text: &[u8]) -> Option<Self> {
        let mut scanner = Scanner::new(text);
        let mut node_count = 0;
        while scanner.opens_item() {
            node_count += 1;
            scanner.field()?;
            scanner.skip("empty)\n");
        }
        let mut nodes: Vec<Node> = zeroed_vec(node_count);
        let mut edges: Vec<Edge> = zeroed_vec(1 + text.len() / "(0, 0, 0, empty)\n".len());
        let mut last = NO_EDGE;
        while scanner.opens_item() {
            scanner.field()?;
            let (source, target) = (scanner.field()?, scanner.field()?);
            scanner.skip("empty)\n");
            last += 1;
            let from = nodes.get_mut(source as usize)?;
            let next_out = replace(&mut from.first_out, last);
            from.outdegree += 1;
            let to = nodes.get_mut(target as usize)?;
            let next_in = replace(&mut to.first_in, last);
            to.indegree += 1;
            *edges.get_mut(last as usize)? = Edge {
                source,
                target,
                next_out,
                next_in,
            };
        }
        edges.truncate(last as usize + 1);
        scanner.is_at_end().then_some(Self { nodes, edges })
    }

    pub(super) fn print(&self) -> io::Result<()> {
        Writer::print(|out| {
            for (id, node) in self.nodes.iter().enumerate() {
                out.open_item(id)?;
                out.text("empty");
                out.close_item(node.colour);
            }
            out.text("|\n");
            for (id, edge) in self.edges[1..].iter().enumerate() {
                out.open_item(id)?;
                out.field(edge.source);
                out.field(edge.target);
                out.text("empty)\n");
            }
            Ok(())
        })
    }
}
