//! The graphs of METIS and of the tenth DIMACS challenge. Line i lists the neighbours of node i.
//!
//! ```text
//! % nodes and edges; 11 says that nodes and edges have weights
//! 3 2 11
//! 50 2 14
//! 60 1 14 3 9
//! 70 2 9
//! ```
//!
//! Each edge is listed at both of its ends, and is taken at the first.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;

use crate::builder::GraphBuilder;
use crate::fault::Fault;
use crate::ids::NodeIndex;
use crate::lines::{Line, Lines};

use crate::value::Kind;

struct Header {
    nodes: u64,
    edges: u64,
    /// How many numbers stand before a node's neighbours: its size and its weights.
    node_values: usize,
    has_edge_weights: bool,
}

impl Header {
    fn of(mut line: Line) -> Result<Self, Fault> {
        let nodes = line.number("the number of nodes")?;
        let edges = line.number("the number of edges")?;
        let mut optional = |what, usual| match line.clone().next() {
            Some(_) => line.number(what),
            None => Ok(usual),
        };
        let (code, weights) = (
            optional("a format code", 0)?,
            optional("a number of weights", 1)?,
        );
        if ![0, 1, 10, 11, 100, 101, 110, 111].contains(&code) || line.next().is_some() {
            return Err(line.fault(
                "a METIS file starts with its numbers of nodes and edges, and perhaps a code such \
                 as `011` and the number of weights of a node",
            ));
        }
        let node_values = code / 100 + code / 10 % 10 * weights.clamp(1, u32::MAX.into());
        Ok(Self {
            nodes,
            edges,
            node_values: node_values.try_into().unwrap_or(usize::MAX),
            has_edge_weights: code % 10 == 1,
        })
    }
}

pub(crate) fn read(text: &str, builder: &mut GraphBuilder) -> Result<(), Fault> {
    let mut lines = Lines::new(text, "%");
    let first = lines.expect(|| "the file ends before its numbers of nodes and edges".into())?;
    let header = Header::of(first.clone())?;
    builder.count_nodes(1, header.nodes)?;

    builder.decoder.set_undirected();
    // For each node, a sum of hashes of the edges that it has yet to list.
    let mut owed = vec![0_u64; header.nodes as usize];
    for node in (0..header.nodes as u32).map(NodeIndex) {
        // A node without neighbours has an empty line, which an editor may drop at the end.
        match lines.next_even_if_blank() {
            Some(line) => read_node(node, line, &header, &mut owed, builder)?,
            None if owed[node.get()] == 0 && header.node_values == 0 => {}
            None => {
                return Err(lines.fault_at_end(format!(
                    "the file ends before node {} of {}, so it may have been cut short",
                    node.0 + 1,
                    header.nodes
                )));
            }
        }
    }
    lines.expect_end(format!(
        "this line is one too many for {} nodes",
        header.nodes
    ))?;
    match builder.edge_count() {
        read if read == header.edges => Ok(()),
        read => Err(first.fault(format!(
            "this line counts {} edges, but the lists of neighbours have {read}",
            header.edges
        ))),
    }
}

fn read_node(
    node: NodeIndex,
    mut line: Line,
    header: &Header,
    owed: &mut [u64],
    builder: &mut GraphBuilder,
) -> Result<(), Fault> {
    if header.node_values > 0 {
        let weights = (0..header.node_values).map(|_| line.numeral("a weight of this node"));
        let weights = weights.collect::<Result<Vec<_>, _>>()?;
        let values = weights.into_iter().map(|it| Kind::Number.of(it));
        builder.change_node(node, |on, decoder| decoder.set_unnamed(on, values))?;
    }
    let hash = |first: NodeIndex, weight| FixedState::default().hash_one((first, weight));
    while line.clone().next().is_some() {
        let other = line.node("a neighbour", header.nodes)?;
        let weight = (header.has_edge_weights).then(|| line.numeral("the weight of an edge"));
        let weight = weight.transpose()?;
        if other < node {
            owed[node.get()] = owed[node.get()].wrapping_sub(hash(other, weight));
            continue;
        }
        if other > node {
            owed[other.get()] = owed[other.get()].wrapping_add(hash(node, weight));
        }
        builder.add_edge_with([node, other], weight.map(|it| Kind::Number.of(it)))?;
    }
    match owed[node.get()] {
        0 => Ok(()),
        _ => Err(line.fault(format!(
            "this line and those above it disagree about the edges of node {}, but METIS lists \
             each edge at both of its ends",
            node.0 + 1
        ))),
    }
}
