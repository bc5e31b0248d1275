//! Links: nodes that have been merged into another, and stand for what their one edge points to.

use anyhow::{Result, ensure};

use crate::{Graph, Sets};

impl Graph {
    /// For each node, the one that it stands for in the end. A link's list begins with `tag`.
    pub fn link_ends(&self, tag: &str) -> Result<Vec<usize>> {
        let (outgoing, nodes) = (self.outgoing(), 0..self.nodes.len());
        let (links, others): (Vec<_>, Vec<_>) = nodes
            .clone()
            .partition(|&node| self.nodes[node].label.list.tag() == Some(tag));
        let mut merged = Sets::new(nodes.len());
        for link in links {
            ensure!(outgoing.degree(link) == 1, "a {tag} does not have one edge");
            let target = outgoing.steps(link)[0].node;
            ensure!(merged.join(link, target), "a {tag} stands for itself");
        }
        // Each set is now a tree of links that lead to one other node.
        let mut ends = vec![0; nodes.len()];
        for node in others {
            ends[merged.find(node)] = node;
        }
        Ok(nodes.map(|node| ends[merged.find(node)]).collect())
    }

    /// Leads every edge past the links, whose chains depend on the order of merging.
    pub fn shorten_links(&mut self, tag: &str) -> Result<()> {
        let ends = self.link_ends(tag)?;
        for edge in &mut self.edges {
            edge.target = ends[edge.target];
        }
        Ok(())
    }
}
