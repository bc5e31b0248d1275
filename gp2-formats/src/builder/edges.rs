//! The edges of a file, twelve bytes each until they are added to the host.

use gp2_graph::internal::{Stored, Word, add_edge_words, edge_word};
use gp2_graph::{Atom, Error, Graph, Limit, Mark, NodeId};

use super::{Found, GraphBuilder};
use crate::attributes::{Attributes, Item, list_bytes};
use crate::fault::Fault;
use crate::ids::NodeIndex;
use crate::repeat::Numbers;
use crate::tally::Tally;
use crate::value::{List, Value};

/// The source and the target of an edge.
pub(crate) type Ends = [NodeIndex; 2];

/// The ends, and the label of an unmarked edge: a small integer or [`EMPTY`]. Else [`ELSEWHERE`].
pub(super) type PackedEdge = (Ends, i32);

const EMPTY: i32 = i32::MIN;
const ELSEWHERE: i32 = i32::MIN + 1;

impl GraphBuilder {
    pub(crate) fn edge_count(&self) -> u64 {
        self.edges.len() as u64
    }

    /// The ends of each edge so far.
    pub(crate) fn edges(&self) -> impl ExactSizeIterator<Item = Ends> {
        self.edges.iter().map(|&(ends, _)| ends)
    }

    #[inline]
    pub(crate) fn add_edge(&mut self, ends: Ends, attributes: Attributes) -> Result<(), Fault> {
        let (list, mark) = self.decoder.label(attributes);
        let label = match (&list[..], mark) {
            ([], Mark::Unmarked) => EMPTY,
            (&[Atom::Int(number)], Mark::Unmarked) => self.pack(number)?,
            _ => self.keep(list, mark)?,
        };
        self.edges.try_reserve(1).map_err(|_| Limit::SystemMemory)?;
        self.edges.push((ends, label));
        self.pay_for_edges(1)
    }

    /// Adds an edge whose values have no names.
    #[inline]
    pub(crate) fn add_edge_with<'v>(
        &mut self,
        ends: Ends,
        values: impl IntoIterator<Item = Value<'v>>,
    ) -> Result<(), Fault> {
        let mut attributes = Attributes::of(Item::Edge);
        self.decoder.set_unnamed(&mut attributes, values);
        self.add_edge(ends, attributes)
    }

    /// Adds unmarked edges for as long as their nodes are found, and returns how many.
    #[inline(always)]
    pub(super) fn add_numbered(
        &mut self,
        edges: &[Numbers],
        has_labels: bool,
        mut find: impl FnMut(&mut Self, [u64; 2]) -> Found,
    ) -> Result<usize, Fault> {
        let before = self.edges.len();
        (self.edges.try_reserve(edges.len())).map_err(|_| Limit::SystemMemory)?;
        self.ids.warm(edges.iter().flat_map(|&(ends, _)| ends));
        for &(ids, number) in edges {
            let Some(ends) = find(self, ids)? else {
                break;
            };
            let label = has_labels.then(|| self.pack(number)).transpose()?;
            self.edges.push((ends, label.unwrap_or(EMPTY)));
        }
        let added = self.edges.len() - before;
        self.pay_for_edges(added as u64).map(|()| added)
    }

    #[inline]
    fn pack(&mut self, number: i64) -> Result<i32, Fault> {
        match i32::try_from(number) {
            Ok(small) if small > ELSEWHERE => Ok(small),
            _ => self.keep(List::from_buf([Atom::Int(number)]), Mark::Unmarked),
        }
    }

    fn keep(&mut self, list: List, mark: Mark) -> Result<i32, Fault> {
        (self.tally).spend_on_list(list_bytes(&list), size_of::<(List, Mark)>())?;
        (self.labels.try_reserve(1)).map_err(|_| Limit::SystemMemory)?;
        self.labels.push((list, mark));
        Ok(ELSEWHERE)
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
        let (mut labels, empty) = (
            self.labels.drain(..),
            edge_word(graph, &[], Mark::Unmarked)?,
        );
        for packed in self.edges.chunks(512) {
            // A short loop of its own lets the processor wait for many nodes at once.
            let unlabelled = |(ends, _): &PackedEdge| (empty, ends.map(|end| nodes[end.get()]));
            let mut batch = Vec::from_iter(packed.iter().map(unlabelled));
            for ((word, _), &(_, label)) in batch.iter_mut().zip(packed) {
                if label > ELSEWHERE {
                    *word = Word::edge(graph.host_mut().labels.int(label.into())?, Mark::Unmarked);
                } else if label == ELSEWHERE
                    && let Some((list, mark)) = labels.next()
                {
                    *word = edge_word(graph, &list, mark)?;
                }
            }
            add_edge_words(graph, &batch)?;
        }
        Ok(())
    }
}
