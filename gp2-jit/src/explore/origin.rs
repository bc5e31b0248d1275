//! The host of an exploration, and graphs that have its ids.

use gp2_rt::{Handle, Word};

use super::expander::Expander;
use crate::isomorphism::coloured::Coloured;
use crate::isomorphism::palette::{Painter, Palette};
use crate::{Error, Graph};

/// The host, and how its items are numbered in its canonical form.
pub(super) struct Origin {
    pub(super) host: Graph,
    pub(super) nodes: Vec<Handle>,
    /// From here on, no number has been an id in the host.
    first_unused: u64,
}

/// Whether the nodes that rules have made get ids, as they do when a run ends.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum NewNodes {
    Numbered,
    Unnamed,
}

impl Origin {
    pub(super) fn new(host: &Graph) -> Result<Self, Error> {
        let mut host = host.try_clone()?;
        Ok(Self {
            first_unused: host.host.unused_number(),
            nodes: Vec::new(),
            host,
        })
    }

    /// Leaves the host's canonical form in the expander.
    pub(super) fn read_on(&mut self, expander: &mut Expander<'_>) -> Result<(), Error> {
        expander.read_host(&self.host.host)?;
        self.nodes = expander.nodes().collect();
        Ok(())
    }

    /// Makes a graph of a form, given which node of the host's form each of its nodes is. Those keep
    /// their ids, positions and order.
    pub(super) fn restore(
        &self,
        form: &Coloured,
        ids: &[u32],
        palette: &Palette,
        new_nodes: NewNodes,
    ) -> Result<Graph, Error> {
        let (host, mut graph, mut painter) = (&self.host.host, Graph::new(), Painter::new(palette));
        let in_host = |node: usize| self.nodes.get(ids[node] as usize).copied();
        let mut order = Vec::from_iter(0..ids.len());
        order.sort_by_key(|&node| (in_host(node).is_none(), in_host(node)));
        let numbers = (self.first_unused..).map(|number| number.to_string());
        let mut unused = numbers.filter(|name| host.find(name).is_none());
        let mut handles = vec![Handle::NONE; ids.len()];
        for node in order {
            let old = in_host(node);
            let is_unnamed = old.is_none() && new_nodes == NewNodes::Unnamed;
            let kind = Word::NODE | if is_unnamed { Word::UNNAMED } else { 0 };
            let word = painter.word(form.nodes[node], kind, &mut graph.host.labels)?;
            let name = old.and_then(|it| host.name(it)).map(|it| it.to_string());
            let handle = graph.add_word(name.or_else(|| unused.next()).as_deref(), word)?;
            if let Some(position) = old.and_then(|it| host.position(it)) {
                graph.host.set_position(handle, position);
            }
            handles[node] = handle;
        }
        let mut edges = Vec::new();
        for edge in &form.edges {
            let word = painter.word(edge.colour, Word::EDGE, &mut graph.host.labels)?;
            edges.push((
                word,
                [edge.source, edge.target].map(|end| handles[end as usize]),
            ));
        }
        edges.sort_by_key(|&(_, ends)| ends);
        graph.host.add_edges(&edges)?;
        Ok(graph)
    }
}
