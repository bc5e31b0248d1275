//! The host of an exploration, and graphs that have its ids.

use gp2_graph::internal::{Claim, Stored, add_word};
use gp2_graph::isomorphism::coloured::Coloured;
use gp2_graph::isomorphism::palette::{Painter, Palette};
use gp2_rt::{Handle, Word};

use super::expander::Expander;
use crate::{Error, Graph};

/// The host, and how its items are numbered in its canonical form.
#[derive(Default)]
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
    /// Leaves the host's canonical form in the expander.
    pub(super) fn new(
        host: &Graph,
        expander: &mut Expander<'_>,
        claim: &mut Claim<'_>,
    ) -> Result<Self, Error> {
        claim.reserve(host.host().bytes())?;
        expander.read_host(host.host())?;
        let mut host = host.try_clone()?;
        Ok(Self {
            first_unused: host.host_mut().unused_number(),
            nodes: expander.nodes().collect(),
            host,
        })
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
        let (host, mut graph, mut painter) =
            (self.host.host(), Graph::new(), Painter::new(palette));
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
            let word = painter.word(form.nodes[node], kind, &mut graph.host_mut().labels)?;
            let name = old.and_then(|it| host.name(it)).map(|it| it.to_string());
            let handle = add_word(
                graph.host_mut(),
                name.or_else(|| unused.next()).as_deref(),
                word,
            )?;
            if let Some(position) = old.and_then(|it| host.position(it)) {
                graph.host_mut().set_position(handle, position);
            }
            handles[node] = handle;
        }
        let mut edges = Vec::new();
        for edge in &form.edges {
            let word = painter.word(edge.colour, Word::EDGE, &mut graph.host_mut().labels)?;
            edges.push((
                word,
                [edge.source, edge.target].map(|end| handles[end as usize]),
            ));
        }
        edges.sort_by_key(|&(_, ends)| ends);
        graph.host_mut().add_edges(&edges)?;
        gp2_graph::internal::inherit_annex(&mut graph, &self.host);
        Ok(graph)
    }
}
