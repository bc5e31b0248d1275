//! The edges of a file, twelve bytes each until they are added to the host.

use gp2_graph::{Atom, Error, Graph, Limit, Mark, NodeId};

use super::GraphBuilder;
use crate::attributes::{Attributes, Item, list_bytes};
use crate::fault::Fault;
use crate::ids::NodeIndex;
use crate::repeat::Numbers;
use crate::tally::Tally;
use crate::value::{List, Value};

#[derive(Clone, Copy)]
pub(super) struct PackedEdge {
    ends: [NodeIndex; 2],
    /// The label of an unmarked edge: a small integer or [`Self::EMPTY`]. Else [`Self::ELSEWHERE`].
    label: i32,
}

impl PackedEdge {
    const EMPTY: i32 = i32::MIN;
    const ELSEWHERE: i32 = i32::MIN + 1;
}

impl GraphBuilder {
    pub(crate) fn edge_count(&self) -> u64 {
        self.edges.len() as u64
    }

    /// The source and target of each edge so far.
    pub(crate) fn edges(&self) -> impl ExactSizeIterator<Item = [NodeIndex; 2]> {
        self.edges.iter().map(|edge| edge.ends)
    }

    #[inline]
    pub(crate) fn add_edge(
        &mut self,
        ends: [NodeIndex; 2],
        attributes: Attributes,
    ) -> Result<(), Fault> {
        let (list, mark) = self.decoder.label(Item::Edge, attributes);
        self.add_labelled_edge(ends, list, mark)
    }

    /// Adds an edge whose values have no names.
    #[inline]
    pub(crate) fn add_edge_with<'v>(
        &mut self,
        ends: [NodeIndex; 2],
        values: impl IntoIterator<Item = Value<'v>>,
    ) -> Result<(), Fault> {
        let mut attributes = Attributes::default();
        self.decoder
            .set_unnamed(Item::Edge, &mut attributes, values);
        self.add_edge(ends, attributes)
    }

    /// Adds unmarked edges between numbered nodes, and returns how many. Unless it `may_make` nodes,
    /// it stops at the first that is new.
    pub(crate) fn add_numbered_edges(
        &mut self,
        edges: &[Numbers],
        has_labels: bool,
        may_make: bool,
    ) -> Result<usize, Fault> {
        self.ids.warm(edges.iter().flat_map(|&(ends, _)| ends));
        self.add_plain_edges(edges, has_labels, |builder, [source, target]| {
            Ok(
                match [source, target].map(|end| builder.ids.find_number(end)) {
                    [Some(source), Some(target)] => Some([source, target]),
                    _ if may_make => Some([
                        builder.numbered_node(source)?,
                        builder.numbered_node(target)?,
                    ]),
                    _ => None,
                },
            )
        })
    }

    /// Adds unmarked edges for as long as `ends` finds their nodes, and returns how many.
    #[inline(always)]
    pub(crate) fn add_plain_edges(
        &mut self,
        edges: &[Numbers],
        has_labels: bool,
        mut ends: impl FnMut(&mut Self, [u64; 2]) -> Result<Option<[NodeIndex; 2]>, Fault>,
    ) -> Result<usize, Fault> {
        let before = self.edges.len();
        (self.edges.try_reserve(edges.len())).map_err(|_| Limit::SystemMemory)?;
        for &(ids, number) in edges {
            let Some(ends) = ends(self, ids)? else {
                break;
            };
            let label = match i32::try_from(number) {
                _ if !has_labels => PackedEdge::EMPTY,
                Ok(small) if small > PackedEdge::ELSEWHERE => small,
                _ => self.keep(List::from_buf([Atom::Int(number)]), Mark::Unmarked)?,
            };
            self.edges.push(PackedEdge { ends, label });
        }
        let added = self.edges.len() - before;
        self.pay_for_edges(added as u64).map(|()| added)
    }

    #[inline]
    fn add_labelled_edge(
        &mut self,
        ends: [NodeIndex; 2],
        list: List,
        mark: Mark,
    ) -> Result<(), Fault> {
        let label = match (&list[..], mark) {
            ([], Mark::Unmarked) => PackedEdge::EMPTY,
            (&[Atom::Int(number)], Mark::Unmarked) if number.unsigned_abs() < 1 << 30 => {
                number as i32
            }
            _ => self.keep(list, mark)?,
        };
        self.edges.try_reserve(1).map_err(|_| Limit::SystemMemory)?;
        self.edges.push(PackedEdge { ends, label });
        self.pay_for_edges(1)
    }

    fn keep(&mut self, list: List, mark: Mark) -> Result<i32, Fault> {
        (self.tally).spend_on_list(list_bytes(&list), size_of::<(List, Mark)>())?;
        self.labels
            .try_reserve(1)
            .map_err(|_| Limit::SystemMemory)?;
        self.labels.push((list, mark));
        Ok(PackedEdge::ELSEWHERE)
    }

    #[inline]
    fn pay_for_edges(&mut self, count: u64) -> Result<(), Fault> {
        let beside = count * size_of::<PackedEdge>() as u64 + self.decoder.take_unpaid();
        self.tally.spend(count * Tally::ITEM, beside)
    }

    pub(super) fn add_edges_to(
        &mut self,
        graph: &mut Graph,
        nodes: &[NodeId],
    ) -> Result<(), Error> {
        let (mut labels, mut ends) = (self.labels.drain(..), Vec::new());
        for batch in self.edges.chunks(2048) {
            // A short loop of its own lets the processor wait for many nodes at once.
            ends.clear();
            ends.extend(
                batch
                    .iter()
                    .map(|edge| edge.ends.map(|end| nodes[end.get()])),
            );
            let edges = ends
                .iter()
                .zip(batch)
                .map(|(&[source, target], edge)| (source, target, edge.label));
            // The usual kinds of label need no list to be built.
            if batch.iter().all(|edge| edge.label == PackedEdge::EMPTY) {
                graph.add_edges(
                    edges.map(|(source, target, _)| (source, target, [], Mark::Unmarked)),
                )
            } else if batch.iter().all(|edge| edge.label > PackedEdge::ELSEWHERE) {
                graph.add_edges(edges.map(|(source, target, number)| {
                    (source, target, [Atom::Int(number.into())], Mark::Unmarked)
                }))
            } else {
                graph.add_edges(edges.map(|(source, target, label)| {
                    let (list, mark) = match label {
                        PackedEdge::EMPTY => Default::default(),
                        PackedEdge::ELSEWHERE => labels.next().unwrap_or_default(),
                        number => (List::from_buf([Atom::Int(number.into())]), Mark::Unmarked),
                    };
                    (source, target, list, mark)
                }))
            }?;
        }
        Ok(())
    }
}
