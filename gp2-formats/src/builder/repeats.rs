//! Adds a node or an edge, and then all those after it that are written just like it.

use super::{Ends, GraphBuilder};
use crate::attributes::{Attributes, Item};
use crate::fault::Fault;
use crate::ids::NodeIndex;
use crate::repeat::{Model, Numbers, Pattern};

/// The nodes that the numbers of a repeated edge stand for, unless it is left to the reader.
pub(crate) type Found = Result<Option<Ends>, Fault>;

impl GraphBuilder {
    /// Whether the item that has just been read should be a model for others.
    #[inline]
    pub(crate) fn wants_model(&mut self, item: Item) -> bool {
        self.backoffs[item as usize].is_over() && self.decoder.is_plain(item)
    }

    /// Adds an edge and its like, and returns where they end.
    pub(crate) fn add_edges_like(
        &mut self,
        model: Model,
        ends: Ends,
        attributes: Attributes,
        mut find: impl FnMut(&mut Self, [u64; 2]) -> Found,
    ) -> Result<usize, Fault> {
        // The label of a packed edge has no room for a mark.
        let pattern = Pattern::of(&model, attributes.digits()).filter(|_| !attributes.is_marked());
        self.add_edge(ends, attributes)?;
        self.repeat(Item::Edge, &model, pattern, |builder, edges, has_labels| {
            builder.add_numbered(edges, has_labels, &mut find)
        })
    }

    /// The same for a node that has just been declared. One that is known already is left to the reader.
    pub(crate) fn add_nodes_like(
        &mut self,
        model: Model,
        node: NodeIndex,
        attributes: Attributes,
    ) -> Result<usize, Fault> {
        let pattern = Pattern::of(&model, attributes.digits());
        self.set_node(node, attributes.clone())?;
        let is_blank = attributes.is_blank();
        self.repeat(Item::Node, &model, pattern, |builder, nodes, has_labels| {
            for (added, &([id, _], label)) in nodes.iter().enumerate() {
                if builder.ids.find_number(id).is_some() {
                    return Ok(added);
                }
                let node = builder.numbered_node(id)?;
                if !is_blank {
                    builder.set_node(node, attributes.relabelled(has_labels.then_some(label)))?;
                }
            }
            Ok(nodes.len())
        })
    }

    #[inline(always)]
    pub(crate) fn known_ends(&mut self, [source, target]: [u64; 2]) -> Found {
        let ends = (self.ids.find_number(source)).zip(self.ids.find_number(target));
        Ok(ends.map(Ends::from))
    }

    #[inline(always)]
    fn repeat(
        &mut self,
        item: Item,
        model: &Model,
        pattern: Option<Pattern>,
        mut add: impl FnMut(&mut Self, &[Numbers], bool) -> Result<usize, Fault>,
    ) -> Result<usize, Fault> {
        let start = model.span.end;
        let end = pattern.map_or(Ok(start), |pattern| {
            pattern.repeat(start, |batch| add(self, batch, pattern.has_label))
        })?;
        self.backoffs[item as usize].start(end - start >= 4 * model.span.len());
        Ok(end)
    }
}
