//! Judges results without trusting any contestant.
//!
//! A textbook algorithm works out from the host what each program must give. A result is compared
//! with that by fingerprint, because the AOT compiler renumbers nodes. Only two-colour has results
//! that are not isomorphic, so its colours are checked on their own and then left out.

mod fingerprint;
mod graph;
mod parse;
mod reference;

use anyhow::{Result, bail, ensure};

use crate::workload::Program;
use fingerprint::Fingerprint;
pub(crate) use graph::Graph;
use graph::Mark;
pub(crate) use reference::bellman_ford_steps;

#[derive(Clone, Copy)]
pub(crate) struct Expected {
    program: Program,
    /// `None` if the program must fail.
    result: Option<Fingerprint>,
    /// Nodes and edges in the host or the result, whichever has more.
    pub(crate) items: usize,
}

impl Expected {
    pub(crate) fn of(program: Program, host: Graph) -> Result<Self> {
        let host_items = host.items();
        let result = reference::result(program, host)?;
        Ok(Self {
            program,
            result: result.as_ref().map(Fingerprint::of),
            items: host_items.max(result.as_ref().map_or(0, Graph::items)),
        })
    }

    /// Says what is wrong with `output`, if anything.
    pub(crate) fn judge(&self, output: &[u8]) -> Result<()> {
        let has_failed = output.starts_with(b"No output graph");
        let expected = match (self.result, has_failed) {
            (None, true) => return Ok(()),
            (None, false) => bail!("the program should have failed"),
            (Some(_), true) => bail!("the program should have given a graph"),
            (Some(expected), false) => expected,
        };
        let mut graph = Graph::parse(output)?;
        if self.program == Program::TwoColour {
            remove_two_colouring(&mut graph)?;
        }
        let found = Fingerprint::of(&graph);
        ensure!(found == expected, "expected {expected}, found {found}");
        Ok(())
    }
}

fn remove_two_colouring(graph: &mut Graph) -> Result<()> {
    let mark = |node: u32| graph.nodes[node as usize].mark;
    let is_proper = graph
        .edges
        .iter()
        .all(|edge| mark(edge.source) != mark(edge.target));
    ensure!(is_proper, "an edge joins two nodes of one colour");
    for node in &mut graph.nodes {
        ensure!(
            matches!(node.mark, Mark::Red | Mark::Blue),
            "a node is neither red nor blue"
        );
        node.mark = Mark::Unmarked;
    }
    Ok(())
}

#[cfg(test)]
mod tests;
