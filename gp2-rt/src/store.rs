//! The slots of a graph, and the linked lists that run through them.
//!
//! Nodes and edges share one array, which grows chunk by chunk inside address space that is
//! reserved before a run, so that nothing moves while native code holds its base. Holes form a
//! free list in place. Generated code does inline what the methods here do.

use crate::array::Array;
use crate::slot::Slot;
use crate::{Direction, Exhausted, Handle, NodeList, Word};

/// Chunks double between these sizes, in slots. Small ones are still in the cache when used.
const CHUNK: std::ops::RangeInclusive<usize> = 16..=1024;

/// The nodes and edges of a graph.
#[repr(C)]
pub struct Store {
    pub(crate) slots: Array<Slot>,
    pub(crate) first_hole: Handle,
    pub(crate) holes: u32,
    pub(crate) nodes: u32,
    pub(crate) edges: u32,
    /// Whether the slots must stay where they are.
    pinned: bool,
}

impl Store {
    pub(crate) fn new() -> Result<Self, Exhausted> {
        let mut slots = Array::<Slot>::default();
        let sentinels = slots.extend_by(NodeList::FIRST_ITEM)?;
        for (index, sentinel) in sentinels.iter_mut().enumerate().skip(1) {
            sentinel.links = [Handle::at(index + 1), Handle::at(index - 1)];
        }
        Ok(Self {
            slots,
            first_hole: Handle::NONE,
            holes: 0,
            nodes: 0,
            edges: 0,
            pinned: false,
        })
    }

    pub(crate) fn try_clone(&self) -> Result<Self, Exhausted> {
        Ok(Self {
            slots: self.slots.try_clone()?,
            pinned: false,
            ..*self
        })
    }

    #[inline]
    pub(crate) fn slot(&self, item: Handle) -> &Slot {
        &self.slots[item.index()]
    }

    #[inline]
    pub(crate) fn slot_mut(&mut self, item: Handle) -> &mut Slot {
        &mut self.slots[item.index()]
    }

    /// How many nodes there are.
    pub fn node_count(&self) -> usize {
        self.nodes as usize
    }

    /// How many edges there are.
    pub fn edge_count(&self) -> usize {
        self.edges as usize
    }

    /// How many nodes and edges there are.
    pub fn item_count(&self) -> usize {
        self.node_count() + self.edge_count()
    }

    /// How many deleted items wait for the trail to let go of them.
    pub(crate) fn held(&self) -> usize {
        self.slots.len() - NodeList::FIRST_ITEM - self.item_count() - self.holes as usize
    }

    /// What a slot holds. A slot that does not exist is vacant.
    #[inline]
    pub fn word(&self, item: Handle) -> Word {
        let slot = self.slots.get(item.index());
        slot.map_or(Word::VACANT, |slot| slot.word)
    }

    /// The node that has `edge` on its list for `direction`: the source, for `Out`.
    #[inline]
    pub fn end(&self, edge: Handle, direction: Direction) -> Handle {
        Handle(self.slot(edge).ends[direction as usize])
    }

    /// The length of one of a node's lists of edges.
    #[inline]
    pub fn degree(&self, node: Handle, direction: Direction) -> u32 {
        self.slot(node).ends[direction as usize]
    }

    /// Every node and edge, in the order of their slots.
    pub fn items(&self) -> impl Iterator<Item = (Handle, Word)> {
        self.every(1)
    }

    /// The items in every `stride`th slot.
    pub fn every(&self, stride: usize) -> impl Iterator<Item = (Handle, Word)> {
        let slots = self.slots.iter().enumerate().step_by(stride);
        slots
            .filter(|(_, slot)| !slot.word.is_vacant())
            .map(|(index, slot)| (Handle::at(index), slot.word))
    }

    /// The nodes on a list, oldest first.
    pub fn nodes_on(&self, list: NodeList) -> impl Iterator<Item = Handle> {
        let next = |&node: &Handle| Some(self.slot(node).links[Slot::NEXT]);
        std::iter::successors(next(&list.start()), next).take_while(move |&node| node != list.end())
    }

    /// One of a node's lists of edges, newest first.
    pub fn edges_at(&self, node: Handle, direction: Direction) -> impl Iterator<Item = Handle> {
        let next = move |&item: &Handle| {
            Some(self.slot(item).edges[direction as usize]).filter(|&edge| edge != Handle::NONE)
        };
        std::iter::successors(next(&node), next)
    }

    /// Reserves up to `bytes` of address space and keeps the slots there. Returns their base.
    pub(crate) fn pin(&mut self, bytes: usize) -> *mut u8 {
        let mut capacity = (bytes / size_of::<Slot>()).min(Handle::MOST_SLOTS);
        while capacity > self.slots.capacity() && self.slots.set_capacity(capacity).is_err() {
            capacity /= 2;
        }
        self.pinned = true;
        self.slots.as_mut_ptr().cast()
    }

    /// Gives back the address space that is not in use, so that a process can hold many graphs.
    pub(crate) fn unpin(&mut self) {
        self.pinned = false;
        // Keeping the larger allocation does no harm.
        let _ = self.slots.set_capacity(0);
    }

    /// Adds `count` vacant slots that are not holes, and returns the index of the first.
    pub(crate) fn extend(&mut self, count: usize) -> Result<usize, Exhausted> {
        let first = self.slots.len();
        if first + count > Handle::MOST_SLOTS {
            return Err(Exhausted::Size);
        }
        if self.pinned && first + count > self.slots.capacity() {
            return Err(Exhausted::Memory);
        }
        self.slots.expect(first + count);
        self.slots.extend_by(count)?;
        Ok(first)
    }

    /// Makes sure that there are `count` holes.
    pub fn provide(&mut self, count: usize) -> Result<(), Exhausted> {
        if (self.holes as usize) < count {
            let chunk = self.slots.len().clamp(*CHUNK.start(), *CHUNK.end());
            let first = self.extend(chunk.max(count))?;
            for index in (first..self.slots.len()).rev() {
                self.free(Handle::at(index));
            }
        }
        Ok(())
    }

    pub(crate) fn allocate(&mut self) -> Result<Handle, Exhausted> {
        self.provide(1)?;
        let item = self.first_hole;
        self.first_hole = std::mem::take(self.slot_mut(item)).links[Slot::NEXT];
        self.holes -= 1;
        Ok(item)
    }

    /// Makes a hole of a vacant slot.
    #[inline]
    pub(crate) fn free(&mut self, item: Handle) {
        self.slot_mut(item).links[Slot::NEXT] = self.first_hole;
        self.first_hole = item;
        self.holes += 1;
    }

    /// Puts a node in a vacant slot, last on its list.
    #[inline]
    pub(crate) fn insert_node(&mut self, node: Handle, word: Word) {
        self.slot_mut(node).word = word;
        let end = word.list().end();
        self.link_node(self.slot(end).links[Slot::PREVIOUS], node, end);
        self.nodes += 1;
    }

    /// Puts an edge in a vacant slot.
    #[inline]
    pub(crate) fn insert_edge(&mut self, edge: Handle, word: Word, ends: [Handle; 2]) {
        let slot = self.slot_mut(edge);
        (slot.word, slot.ends) = (word, ends.map(Handle::bits));
        for direction in Direction::BOTH {
            let (node, side) = (ends[direction as usize], direction as usize);
            let owner = self.slot_mut(node);
            owner.ends[side] += 1;
            let next = std::mem::replace(&mut owner.edges[side], edge);
            self.slot_mut(next).links[side] = edge;
            let slot = self.slot_mut(edge);
            (slot.edges[side], slot.links[side]) = (next, node);
        }
        self.edges += 1;
    }

    /// Gives a slot any word, and mends the lists to suit: this deletes, relabels and revives.
    ///
    /// It may be called on an edge whose ends are vacant for the moment, so the order in which
    /// the words of several slots are restored does not matter. A node that joins a list goes
    /// first, which is where a search had most likely taken it from.
    #[inline]
    pub(crate) fn set_word(&mut self, item: Handle, word: Word) {
        let old = std::mem::replace(&mut self.slot_mut(item).word, word);
        if old.is_node() || word.is_node() {
            if old.is_node() == word.is_node() && old.list() == word.list() {
                return;
            }
            if old.is_node() {
                self.unlink_node(item);
            }
            if word.is_node() {
                let start = word.list().start();
                self.link_node(start, item, self.slot(start).links[Slot::NEXT]);
            }
            self.nodes = self.nodes + u32::from(word.is_node()) - u32::from(old.is_node());
        } else if old.is_edge() && !word.is_edge() {
            self.unlink_edge(item);
        } else if word.is_edge() && !old.is_edge() {
            self.insert_edge(item, word, self.slot(item).ends.map(Handle));
        }
    }

    #[inline]
    fn link_node(&mut self, previous: Handle, node: Handle, next: Handle) {
        self.slot_mut(node).links = [next, previous];
        self.slot_mut(previous).links[Slot::NEXT] = node;
        self.slot_mut(next).links[Slot::PREVIOUS] = node;
    }

    #[inline]
    fn unlink_node(&mut self, node: Handle) {
        let [next, previous] = self.slot(node).links;
        self.slot_mut(previous).links[Slot::NEXT] = next;
        self.slot_mut(next).links[Slot::PREVIOUS] = previous;
    }

    fn unlink_edge(&mut self, edge: Handle) {
        let slot = *self.slot(edge);
        for side in 0..2 {
            self.slot_mut(slot.links[side]).edges[side] = slot.edges[side];
            self.slot_mut(slot.edges[side]).links[side] = slot.links[side];
            self.slot_mut(Handle(slot.ends[side])).ends[side] -= 1;
        }
        self.edges -= 1;
    }
}
