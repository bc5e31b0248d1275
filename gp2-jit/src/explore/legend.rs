//! What all the graphs of an exploration have in common.

use std::convert::Infallible;

use gp2_plan::{Item, Rewrite};
use hashbrown::HashSet;

use super::calls::Calls;
use crate::isomorphism::coloured::Snapshot;
use crate::isomorphism::palette::{Painter, Palette};
use crate::isomorphism::skeleton::Skeleton;
use crate::native::Unit;

/// All that is needed to read the code of a graph.
pub(super) struct Legend {
    pub(super) palette: Palette,
    /// The host's, if it has few automorphisms and the rules do nothing but relabel nodes.
    pub(super) skeleton: Option<Skeleton>,
}

impl Legend {
    pub(super) fn new(unit: &Unit, calls: &Calls, host: &gp2_rt::Graph) -> Self {
        let called = calls.values().flatten().flat_map(|call| &call.rules);
        let called: HashSet<_> = called.map(|&(rule, _)| rule).collect();
        let mut rewrites = called
            .iter()
            .map(|&rule| unit.normal(rule, false).rewrite.clone());
        let palette = Palette::default();
        let skeleton = rewrites.all(only_relabels_nodes).then(|| {
            let (mut snapshot, mut painter) = (Snapshot::default(), Painter::new(&palette));
            let colour = |word| Ok::<_, Infallible>(painter.colour(word, &host.labels));
            let Ok(()) = snapshot.take(host, colour);
            Skeleton::of(&snapshot.graph)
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
