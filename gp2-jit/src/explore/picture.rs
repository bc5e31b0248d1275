//! A graph as a trace shows it.

use std::collections::{BTreeMap, BTreeSet};

use gp2_graph::internal::{MOST_DRAWN, Stored, edge_item, node_item};
use gp2_graph::isomorphism::coloured::Coloured;
use gp2_graph::isomorphism::palette::Palette;
use gp2_rt::Word;

use super::origin::Origin;
use crate::machine::{RADIUS, SURROUNDINGS};
use crate::{TraceExcerpt, TraceItem, TraceShape};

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

    pub(super) fn is_too_large_to_draw(&self) -> bool {
        let [nodes, edges] = MOST_DRAWN;
        self.form.nodes.len() > nodes || self.form.edges.len() > edges
    }

    /// Adds the keys of their surroundings to those of some items, and tells what that leaves out.
    pub(super) fn surround(&self, keys: &mut BTreeSet<usize>) -> TraceExcerpt {
        let edges = self.items.iter().filter_map(|item| match item.shape {
            TraceShape::Edge { source, target } => Some((item.key, [source, target])),
            TraceShape::Node { .. } => None,
        });
        let mut room = SURROUNDINGS;
        for distance in 0..=RADIUS {
            let inner = keys.clone();
            for (edge, ends) in edges.clone() {
                if room.edges == 0
                    || keys.contains(&edge)
                    || !ends.iter().any(|it| inner.contains(it))
                {
                    continue;
                }
                let outside = ends.into_iter().find(|it| !keys.contains(it));
                if outside.is_none() || (room.nodes > 0 && distance < RADIUS) {
                    keys.extend(outside.into_iter().chain([edge]));
                    room.edges -= 1;
                    room.nodes -= usize::from(outside.is_some());
                }
            }
        }
        let mut further = BTreeMap::new();
        let ends = edges.filter(|it| !keys.contains(&it.0)).flat_map(|it| it.1);
        for end in ends.filter(|it| keys.contains(it)) {
            *further.entry(end).or_default() += 1;
        }
        let mut excerpt = TraceExcerpt::default();
        (excerpt.nodes, excerpt.edges) = (self.form.nodes.len(), self.form.edges.len());
        excerpt.further_edges = further.into_iter().collect();
        excerpt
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
