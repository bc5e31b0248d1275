//! Chooses a place for each item: an edge follows its source, and a node lies among its neighbours.
//!
//! Nodes are joined into clusters of a bounded size by union-find. Unlike a traversal, that reads the
//! slots in order, and so never waits for one before it can ask for the next.

use super::CLUSTER;
use crate::array::{Array, prefetch};
use crate::slot::Slot;
use crate::{Direction, Exhausted, Handle, NodeList, Store};

/// A node with more edges than this belongs nowhere in particular, and would only join strangers.
const MOST_EDGES: u32 = 64;
/// The entries for the ends of an edge are asked for this many slots before they are needed.
const AHEAD: usize = 16;
/// Set in the entry of the first node of a cluster, which otherwise holds a count of slots.
const LEADER: u32 = 1 << 31;

/// For each slot, where it is to go. Vacant slots go last.
pub(super) fn places(store: &Store) -> Result<Array<Handle>, Exhausted> {
    let mut places = Array::<Handle>::default();
    places.cover(store.slots.len())?;
    let (slots, entries) = (&store.slots[..], &mut places[..]);
    join_neighbours(slots, entries);
    let mut next = place_nodes(slots, entries);
    for (index, slot) in slots.iter().enumerate() {
        if slot.word.is_edge() {
            // The newest edge is the first on its list, so a walk goes up through memory.
            let cursor = &mut entries[Handle(slot.ends[0]).index()].0;
            *cursor -= 1;
            entries[index].0 = *cursor + 1;
        } else if index < NodeList::FIRST_ITEM {
            entries[index].0 = index as u32;
        } else if slot.word.is_vacant() {
            entries[index].0 = next;
            next += 1;
        }
    }
    (entries.iter_mut()).for_each(|it| *it = Handle::at((it.0 & !LEADER) as usize));
    Ok(places)
}

fn nodes(slots: &[Slot]) -> impl Iterator<Item = (usize, &Slot)> {
    slots.iter().enumerate().filter(|it| it.1.word.is_node())
}

/// The slots that a node takes with its outgoing edges.
fn size(node: &Slot) -> u32 {
    1 + node.ends[Direction::Out as usize]
}

/// Leaves each node's entry as the size of its cluster if it leads that, or else an earlier member.
fn join_neighbours(slots: &[Slot], entries: &mut [Handle]) {
    for (index, node) in nodes(slots) {
        let is_hub = node.ends[0] + node.ends[1] > MOST_EDGES;
        entries[index].0 = LEADER | if is_hub { CLUSTER as u32 } else { size(node) };
    }
    for (index, edge) in slots.iter().enumerate().filter(|it| it.1.word.is_edge()) {
        for end in slots.get(index + AHEAD).into_iter().flat_map(|it| it.ends) {
            prefetch(entries, Handle(end).index());
        }
        let [a, b] = edge.ends.map(|end| leader(entries, Handle(end).index()));
        let total = (entries[a].0 & !LEADER) + (entries[b].0 & !LEADER);
        if a != b && total < CLUSTER as u32 {
            entries[a.min(b)].0 = LEADER | total;
            entries[a.max(b)].0 = a.min(b) as u32;
        }
    }
}

#[inline]
fn leader(entries: &mut [Handle], node: usize) -> usize {
    let mut leader = node;
    while entries[leader].0 & LEADER == 0 {
        leader = entries[leader].0 as usize;
    }
    if leader != node {
        entries[node].0 = leader as u32;
    }
    leader
}

/// Turns each node's entry into the place of its last edge, and returns the first place left.
fn place_nodes(slots: &[Slot], entries: &mut [Handle]) -> u32 {
    let mut next = NodeList::FIRST_ITEM as u32;
    for (index, node) in nodes(slots) {
        if leader(entries, index) == index {
            let total = entries[index].0 & !LEADER;
            next += if total == CLUSTER as u32 {
                size(node)
            } else {
                total
            };
            entries[index].0 = LEADER | (next - 1);
        }
    }
    // A cluster is filled from its end, which leaves its leader the first place.
    for (index, node) in nodes(slots) {
        if entries[index].0 & LEADER == 0 {
            let cursor = &mut entries[entries[index].0 as usize].0;
            *cursor -= size(node);
            entries[index].0 = (*cursor & !LEADER) + size(node);
        }
    }
    next
}
