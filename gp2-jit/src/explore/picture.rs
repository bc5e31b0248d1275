//! A graph as a trace shows it.

use std::collections::BTreeMap;

use gp2_graph::internal::{Stored, edge_item, node_item};
use gp2_graph::isomorphism::coloured::Coloured;
use gp2_graph::isomorphism::palette::Palette;
use gp2_rt::Word;

use super::origin::Origin;
use crate::TraceItem;

/// A graph on the way.
pub(super) struct Picture {
    pub(super) form: Coloured,
    /// Which node of the host's form each node is.
    pub(super) ids: Vec<u32>,
    /// The nodes of the form, and then its edges.
    pub(super) items: Vec<TraceItem>,
}

impl Picture {
    /// `keys` has those of the nodes, and then those of the edges. `new_id` names a made node by its key.
    pub(super) fn new(
        (origin, palette): (&Origin, &Palette),
        form: &Coloured,
        ids: Vec<u32>,
        keys: &[usize],
        mut new_id: impl FnMut(usize) -> String,
    ) -> Self {
        let host = origin.host.host();
        let (node_keys, edge_keys) = keys.split_at(ids.len());
        let nodes = (form.nodes.iter().zip(&ids).zip(node_keys)).map(|((&colour, &id), &key)| {
            let node = origin.nodes.get(id as usize).copied();
            let name = node.and_then(|it| host.name(it));
            let id = name.map_or_else(|| (new_id(key), false), |it| (it.to_string(), true));
            let look = (palette.label(colour), Word::from_bits(colour).is_root());
            node_item(key, look, id, node.and_then(|it| host.position(it)))
        });
        let edges = form.edges.iter().zip(edge_keys).map(|(edge, &key)| {
            let ends = [edge.source, edge.target].map(|end| keys[end as usize]);
            edge_item(key, palette.label(edge.colour), ends)
        });
        let (items, form) = (nodes.chain(edges).collect(), form.clone());
        Self { form, ids, items }
    }
}

/// Each item that differs, before and after.
pub(super) fn changes(
    before: &Picture,
    after: &Picture,
) -> Vec<(Option<TraceItem>, Option<TraceItem>)> {
    let mut pairs = BTreeMap::<usize, [Option<&TraceItem>; 2]>::new();
    for (side, picture) in [before, after].into_iter().enumerate() {
        (picture.items.iter())
            .for_each(|item| pairs.entry(item.key).or_default()[side] = Some(item));
    }
    let changed = pairs
        .into_values()
        .filter(|[before, after]| before != after);
    changed
        .map(|[before, after]| (before.cloned(), after.cloned()))
        .collect()
}
