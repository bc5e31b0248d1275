//! What all the graphs of an exploration have in common.

use gp2_graph::internal::Budget;
use gp2_graph::isomorphism::canonical::BYTES_PER_ITEM;
use gp2_graph::isomorphism::coloured::Snapshot;
use gp2_graph::isomorphism::palette::{Painter, Palette};
use gp2_graph::isomorphism::skeleton::Skeleton;
use gp2_plan::{Item, Rewrite};
use hashbrown::HashSet;

use crate::native::Unit;

/// All that is needed to read the code of a graph.
#[derive(Default)]
pub(super) struct Legend {
    pub(super) palette: Palette,
    /// The host's, if it has few automorphisms and the rules do nothing but relabel nodes.
    pub(super) skeleton: Option<Skeleton>,
}

impl Legend {
    /// A limit only costs it the skeleton, and is met again at the next step.
    pub(super) fn new(unit: &Unit, host: &gp2_rt::Graph, budget: &Budget) -> Self {
        let called = unit.written().calls.values().flat_map(|call| &call.rules);
        let called: HashSet<_> = called.map(|&(rule, _)| rule).collect();
        let mut rewrites = called
            .iter()
            .map(|&rule| unit.normal(rule, false).rewrite.clone());
        let palette = Palette::default();
        let skeleton = rewrites.all(only_relabels_nodes).then(|| {
            let (mut snapshot, mut painter) = (Snapshot::default(), Painter::new(&palette));
            budget
                .check_room(host.store.item_count() * BYTES_PER_ITEM)
                .ok()?;
            snapshot
                .take(host, |word| painter.colour(word, &host.labels, budget))
                .ok()?;
            Skeleton::of(&snapshot.graph, budget)
        });
        let skeleton = skeleton.flatten();
        Self { palette, skeleton }
    }
}

fn only_relabels_nodes(mut rewrite: Rewrite) -> bool {
    rewrite
        .updates
        .retain(|update| !matches!(update.item, Item::Node(_)));
    rewrite == Rewrite::default()
}
