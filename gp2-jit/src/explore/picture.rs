//! A graph as a trace shows it.

use std::collections::BTreeMap;

use gp2_rt::Word;

use super::origin::Origin;
use crate::isomorphism::coloured::Coloured;
use crate::isomorphism::palette::Palette;
use crate::{TraceItem, TraceShape};

/// A graph on the way.
pub(super) struct Picture {
    pub(super) form: Coloured,
    /// Which node of the host's form each node is.
    pub(super) ids: Vec<u32>,
    /// The nodes of the form, and then its edges.
    pub(super) items: Vec<TraceItem>,
}

impl Picture {
    /// `keys` has those of the nodes, and then those of the edges.
    pub(super) fn new(
        (origin, palette): (&Origin, &Palette),
        form: &Coloured,
        ids: Vec<u32>,
        keys: &[usize],
    ) -> Self {
        let host = &origin.host.host;
        let nodes = form.nodes.iter().zip(&ids).map(|(&colour, &id)| {
            let node = origin.nodes.get(id as usize).copied();
            let shape = TraceShape::Node {
                name: node.and_then(|it| host.name(it)).map(|it| it.to_string()),
                root: Word::from_bits(colour).is_root(),
                position: node.and_then(|it| host.position(it)),
            };
            (colour, shape)
        });
        let edges = form.edges.iter().map(|edge| {
            let [source, target] = [edge.source, edge.target].map(|end| keys[end as usize]);
            (edge.colour, TraceShape::Edge { source, target })
        });
        let items = nodes.chain(edges).zip(keys).map(|((colour, shape), &key)| {
            let label = palette.label(colour);
            TraceItem { key, label, shape }
        });
        let (items, form) = (items.collect(), form.clone());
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
