//! Checks of the runtime's invariants, and settings that bring its rare paths about.

use hashbrown::HashSet;

use crate::slot::Slot;
use crate::{Direction, Graph, Handle, NodeList};

fn ensure(holds: bool, what: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(what.to_owned()) }
}

impl Graph {
    /// Makes the trail tidy itself after a few records.
    pub fn shrink_window(&mut self) {
        self.window = 1;
    }

    /// Checks every list, count and label.
    pub fn check_consistency(&self) -> Result<(), String> {
        let store = &self.store;
        let most = store.slots.len();
        let mut nodes = 0;
        let mut edges = [0; 2];
        for list in crate::MARKS[..5]
            .iter()
            .map(|&mark| NodeList::of(mark))
            .chain([NodeList::ROOTS])
        {
            let mut previous = list.start();
            for node in store.nodes_on(list).take(most) {
                let slot = store.slot(node);
                ensure(
                    slot.word.is_node() && slot.word.list() == list,
                    "a node is on the wrong list",
                )?;
                ensure(
                    slot.links[Slot::PREVIOUS] == previous,
                    "a node's back link is wrong",
                )?;
                for direction in Direction::BOTH {
                    edges[direction as usize] += self.check_edges(node, direction)?;
                }
                (previous, nodes) = (node, nodes + 1);
            }
            ensure(
                store.slot(list.end()).links[Slot::PREVIOUS] == previous,
                "a list's last node is wrong",
            )?;
        }
        ensure(
            nodes == store.node_count() && edges == [store.edge_count(); 2],
            "a count is wrong",
        )?;
        ensure(
            store.items().count() == store.item_count(),
            "an item is on no list",
        )?;
        let is_live = |(_, word): (Handle, crate::Word)| self.labels.is_live(word.label());
        ensure(store.items().all(is_live), "a label has been freed")?;
        self.check_vacant_slots()
    }

    fn check_edges(&self, node: Handle, direction: Direction) -> Result<usize, String> {
        let store = &self.store;
        let (mut previous, mut degree, mut sentinels) = (node, 0, 0);
        let is_grouped = store.word(node).is_grouped();
        for edge in store.chain_at(node, direction).take(store.slots.len()) {
            ensure(
                store.slot(edge).links[direction as usize] == previous,
                "an edge's back link is wrong",
            )?;
            let word = store.word(edge);
            if word.is_edge() {
                ensure(
                    store.end(edge, direction) == node,
                    "an edge is on the wrong list",
                )?;
                ensure(
                    !is_grouped || word.mark() as usize + 1 == sentinels,
                    "an edge is in the wrong group",
                )?;
                degree += 1;
            } else {
                sentinels += 1;
            }
            previous = edge;
        }
        ensure(
            sentinels == if is_grouped { crate::MARKS.len() } else { 0 },
            "a list has lost or gained a sentinel",
        )?;
        ensure(
            degree == store.degree(node, direction) as usize,
            "a degree is wrong",
        )?;
        Ok(degree)
    }

    /// Every vacant slot is a hole or is held by the trail, and not both.
    fn check_vacant_slots(&self) -> Result<(), String> {
        let store = &self.store;
        let next = |&hole: &Handle| Some(store.slot(hole).links[Slot::NEXT]);
        let holes = std::iter::successors(Some(store.first_hole), next).take(store.holes as usize);
        let held = self
            .trail
            .records
            .iter()
            .filter(|record| record.is_deletion());
        let mut vacant = HashSet::new();
        for item in holes.chain(held.map(|record| record.item())) {
            let is_spare = item.index() >= NodeList::FIRST_ITEM && store.word(item).is_vacant();
            ensure(is_spare && vacant.insert(item), "a slot is free and in use")?;
        }
        ensure(
            vacant.len() == store.holes as usize + store.held(),
            "a slot has leaked",
        )
    }
}
