//! The slots of a graph, and the linked lists that run through them.
//!
//! Nodes and edges share one array, which grows chunk by chunk, and may move when it is full. Holes
//! form a free list in place. Generated code does inline what the methods here do.

use crate::array::{Array, prefetch};
use crate::groups::Grouping;
use crate::slot::Slot;
use crate::trail::Record;
use crate::{Direction, Exhausted, Handle, MARKS, NodeList, Word};

/// Chunks double between these sizes, in slots. Small ones are still in the cache when used.
const CHUNK: std::ops::RangeInclusive<usize> = 16..=1024;

/// So many items lie in the cache in any order.
pub const CACHED_ITEMS: usize = 32_768;

/// The nodes and edges of a graph.
#[repr(C)]
pub struct Store {
    pub(crate) slots: Array<Slot>,
    pub(crate) first_hole: Handle,
    pub(crate) holes: u32,
    pub(crate) nodes: u32,
    pub(crate) edges: u32,
    /// The length to which the slots can grow without moving, as far as this run has seen to that.
    /// Their capacity would not do: it differs between a graph and its copy, and a rule that breaks
    /// off for want of room may then take another match.
    pub(crate) room: usize,
    pub(crate) groupings: Vec<Grouping>,
    /// Set when a change may have stopped half-way. Generated code cannot trust the lists then.
    pub is_damaged: bool,
}

impl Store {
    pub(crate) fn new() -> Result<Self, Exhausted> {
        let mut slots = Array::<Slot>::default();
        link_sentinels(slots.extend_by(NodeList::FIRST_ITEM)?);
        Ok(Self {
            slots,
            first_hole: Handle::NONE,
            holes: 0,
            nodes: 0,
            edges: 0,
            room: 0,
            groupings: Vec::new(),
            is_damaged: false,
        })
    }

    /// Removes every item and every hole. The slots stay where they are.
    pub(crate) fn clear(&mut self) {
        self.slots.fill(Slot::default());
        self.slots.truncate(NodeList::FIRST_ITEM);
        link_sentinels(&mut self.slots);
        (self.first_hole, self.holes, self.nodes, self.edges) = (Handle::NONE, 0, 0, 0);
        self.groupings.clear();
    }

    pub(crate) fn try_clone(&self) -> Result<Self, Exhausted> {
        Ok(Self {
            slots: self.slots.try_clone()?,
            room: 0,
            groupings: self.groupings.clone(),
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
        let sentinels = NodeList::FIRST_ITEM + MARKS.len() * self.groupings.len();
        self.slots.len() - sentinels - self.item_count() - self.holes as usize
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

    /// An edge's source and target.
    #[inline]
    pub fn ends(&self, edge: Handle) -> [Handle; 2] {
        self.slot(edge).ends.map(Handle)
    }

    /// The length of both of a node's lists of edges together.
    #[inline]
    pub fn edge_count_at(&self, node: Handle) -> usize {
        self.slot(node)
            .ends
            .iter()
            .map(|&degree| degree as usize)
            .sum()
    }

    /// The length of one of a node's lists of edges.
    #[inline]
    pub fn degree(&self, node: Handle, direction: Direction) -> u32 {
        self.slot(node).ends[direction as usize]
    }

    /// Every node and edge, in the order of their slots.
    #[inline]
    pub fn items(&self) -> impl Iterator<Item = (Handle, Word)> {
        let slots = self.slots[NodeList::FIRST_ITEM..]
            .iter()
            .zip(NodeList::FIRST_ITEM..);
        slots
            .filter(|(slot, _)| !slot.word.is_vacant())
            .map(|(slot, index)| (Handle::at(index), slot.word))
    }

    /// The items in every `stride`th slot.
    pub fn every(&self, stride: usize) -> impl Iterator<Item = (Handle, Word)> {
        let slots = self.slots.iter().enumerate().step_by(stride);
        slots
            .filter(|(_, slot)| !slot.word.is_vacant())
            .map(|(index, slot)| (Handle::at(index), slot.word))
    }

    /// Of the items in every `stride`th slot: how many edges have each mark, and the greatest
    /// out-degree and in-degree. It has no branch that depends on them.
    pub fn survey(&self, stride: usize) -> ([u32; 8], [u32; 2]) {
        let (mut marks, mut greatest) = ([0; 8], [0; 2]);
        for Slot { word, ends, .. } in self.slots.chunks(stride).map(|it| &it[0]) {
            marks[(word.0 & Word::MARK) as usize] += u32::from(word.is_edge());
            let degrees = std::hint::select_unpredictable(word.is_node(), *ends, [0; 2]);
            greatest = [0, 1].map(|side| greatest[side].max(degrees[side]));
        }
        (marks, greatest)
    }

    /// The nodes on a list, oldest first.
    pub fn nodes_on(&self, list: NodeList) -> impl Iterator<Item = Handle> {
        let next = |&node: &Handle| Some(self.slot(node).links[Slot::NEXT]);
        std::iter::successors(next(&list.start()), next).take_while(move |&node| node != list.end())
    }

    /// Puts a list of nodes in the order of their slots, and returns its length. One that goes back only
    /// once is left alone, as the processor follows that well enough.
    pub fn tidy(&mut self, list: NodeList) -> Result<usize, Exhausted> {
        let (mut len, mut descents, mut previous) = (0, 0, list.start());
        for node in self.nodes_on(list) {
            (len, descents) = (len + 1, descents + usize::from(node < previous));
            previous = node;
        }
        if descents > 1 {
            let mut nodes = Vec::new();
            nodes.try_reserve_exact(len)?;
            nodes.extend(self.nodes_on(list));
            // A stable sort merges the ascending stretches that a list mostly consists of.
            nodes.sort();
            let link = |previous, node| {
                link_node(&mut self.slots, previous, node, list.end());
                node
            };
            nodes.into_iter().fold(list.start(), link);
        }
        Ok(len)
    }

    /// Puts every list of nodes in the order of their slots.
    pub(crate) fn relist_nodes(&mut self) {
        let slots = &mut self.slots[..];
        link_sentinels(&mut slots[..NodeList::FIRST_ITEM]);
        for index in NodeList::FIRST_ITEM..slots.len() {
            if slots[index].word.is_node() {
                link_last(slots, Handle::at(index));
            }
        }
    }

    /// One of a node's lists of edges.
    pub fn edges_at(&self, node: Handle, direction: Direction) -> impl Iterator<Item = Handle> {
        self.chain_at(node, direction)
            .filter(|&edge| self.slot(edge).word.is_edge())
    }

    /// The same, with the sentinels between its groups.
    pub(crate) fn chain_at(
        &self,
        node: Handle,
        direction: Direction,
    ) -> impl Iterator<Item = Handle> {
        let next = move |&item: &Handle| {
            Some(self.slot(item).edges[direction as usize]).filter(|&edge| edge != Handle::NONE)
        };
        std::iter::successors(next(&node), next)
    }

    /// Whether `count` more slots fit without moving the others.
    pub(crate) fn has_room(&self, count: usize) -> bool {
        self.slots.len() + count <= self.room
    }

    /// Makes room for `count` more slots, and for as many as there are if memory allows.
    pub(crate) fn make_room(&mut self, count: usize) -> Result<(), Exhausted> {
        let len = self.slots.len();
        let ample = len + count.max(len);
        if ample > self.slots.capacity() && self.slots.set_capacity(ample).is_err() {
            self.slots.reserve(count)?;
        }
        self.room = ample.min(self.slots.capacity());
        Ok(())
    }

    /// Cuts off the holes that follow every item, and `last_held`.
    pub(crate) fn trim(&mut self, last_held: Handle) {
        let last_item = self.slots.iter().rposition(|slot| !slot.word.is_vacant());
        let end = NodeList::FIRST_ITEM.max(1 + last_item.unwrap_or(0).max(last_held.index()));
        let mut next = self.first_hole;
        for _ in 0..std::mem::take(&mut self.holes) {
            let hole = next;
            next = self.slot(hole).links[Slot::NEXT];
            if hole.index() < end {
                self.free(hole);
            }
        }
        self.slots.truncate(end);
        self.slots.shrink();
        self.room = 0;
    }

    /// Adds `count` vacant slots that are not holes, and returns the index of the first.
    pub(crate) fn extend(&mut self, count: usize) -> Result<usize, Exhausted> {
        let first = self.slots.len();
        if first + count > Handle::MOST_SLOTS {
            return Err(Exhausted::Size);
        }
        self.slots.expect(first + count);
        self.slots.extend_by(count)?;
        Ok(first)
    }

    /// How many slots [`Self::provide`] adds if there are fewer than `count` holes.
    pub(crate) fn chunk_for(&self, count: usize) -> usize {
        count.max(self.slots.len().clamp(*CHUNK.start(), *CHUNK.end()))
    }

    /// Makes sure that there are `count` holes.
    pub(crate) fn provide(&mut self, count: usize) -> Result<(), Exhausted> {
        if (self.holes as usize) < count {
            let first = self.extend(self.chunk_for(count))?;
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
    pub(crate) fn insert_node(&mut self, node: Handle, word: Word) {
        self.insert_nodes(node.index(), [word].into_iter());
    }

    /// Puts an edge in a vacant slot, first on its lists or in its groups.
    #[inline]
    pub(crate) fn insert_edge(&mut self, edge: Handle, word: Word, ends: [Handle; 2]) {
        (self.slot_mut(edge).word, self.slot_mut(edge).ends) = (word, ends.map(Handle::bits));
        for (side, node) in Direction::BOTH.into_iter().zip(ends) {
            self.link_after(self.front_for(node, word), edge, side);
            self.slot_mut(node).ends[side as usize] += 1;
        }
        self.edges += 1;
    }

    /// Restores the words that these records hold, last first.
    pub(crate) fn take_back(&mut self, records: &[Record]) {
        for &record in records.iter().rev() {
            self.set_word(record.item(), record.old);
            if { record.old }.is_vacant() {
                self.free(record.item());
            }
        }
    }

    /// Has the processor fetch what the last few of these records concern. Work that is done between
    /// two records keeps it from looking that far by itself.
    #[inline]
    pub(crate) fn fetch_ahead(&self, records: &[Record]) {
        if let Some([far, _, _, _, near, _, _, _]) = records.last_chunk() {
            prefetch(&self.slots, far.item().index());
            for end in self
                .ends(near.item())
                .into_iter()
                .filter(|_| { near.old }.is_edge())
            {
                prefetch(&self.slots, end.index());
            }
        }
    }

    /// Gives a slot any word, and mends the lists to suit: this deletes, relabels and revives.
    ///
    /// It may be called on an edge whose ends are vacant for the moment, so the order in which
    /// the words of several slots are restored does not matter. A node that joins a list goes
    /// first, which is where a search had most likely taken it from.
    #[inline(always)]
    pub(crate) fn set_word(&mut self, item: Handle, word: Word) {
        let slots = &mut self.slots[..];
        let word = Word(word.0 & !Word::GROUPED);
        let old = std::mem::replace(&mut slots[item.index()].word, word);
        if old.is_node() && word.is_node() {
            slots[item.index()].word.0 |= old.0 & Word::GROUPED;
            if old.list() != word.list() {
                unlink_node(slots, item);
                link_first(slots, item, word.list());
            }
        } else if old.is_node() {
            unlink_node(slots, item);
            self.nodes -= 1;
        } else if word.is_node() {
            link_first(slots, item, word.list());
            self.nodes += 1;
        } else if old.is_edge() && !word.is_edge() {
            self.unlink_edge(item);
        } else if word.is_edge() && !old.is_edge() {
            self.insert_edge(item, word, self.ends(item));
        } else if word.mark() != old.mark() && !self.groupings.is_empty() {
            self.regroup(item);
        }
    }

    fn unlink_edge(&mut self, edge: Handle) {
        for (side, node) in Direction::BOTH.into_iter().zip(self.ends(edge)) {
            self.unlink(edge, side);
            self.slot_mut(node).ends[side as usize] -= 1;
        }
        self.edges -= 1;
    }

    /// Puts an edge on a list, after a node, an edge or a sentinel.
    #[inline]
    pub(crate) fn link_after(&mut self, previous: Handle, edge: Handle, side: Direction) {
        let side = side as usize;
        let next = std::mem::replace(&mut self.slot_mut(previous).edges[side], edge);
        self.slot_mut(next).links[side] = edge;
        (
            self.slot_mut(edge).edges[side],
            self.slot_mut(edge).links[side],
        ) = (next, previous);
    }

    #[inline]
    pub(crate) fn unlink(&mut self, edge: Handle, side: Direction) {
        let (side, Slot { edges, links, .. }) = (side as usize, *self.slot(edge));
        self.slot_mut(links[side]).edges[side] = edges[side];
        self.slot_mut(edges[side]).links[side] = links[side];
    }
}

/// Makes every list of nodes empty.
fn link_sentinels(sentinels: &mut [Slot]) {
    for (index, sentinel) in sentinels.iter_mut().enumerate().skip(1) {
        sentinel.links = [Handle::at(index + 1), Handle::at(index - 1)];
    }
}

#[inline(always)]
fn link_node(slots: &mut [Slot], previous: Handle, node: Handle, next: Handle) {
    slots[node.index()].links = [next, previous];
    slots[previous.index()].links[Slot::NEXT] = node;
    slots[next.index()].links[Slot::PREVIOUS] = node;
}

#[inline(always)]
pub(crate) fn link_last(slots: &mut [Slot], node: Handle) {
    let end = slots[node.index()].word.list().end();
    link_node(slots, slots[end.index()].links[Slot::PREVIOUS], node, end);
}

#[inline(always)]
fn link_first(slots: &mut [Slot], node: Handle, list: NodeList) {
    let start = list.start();
    link_node(slots, start, node, slots[start.index()].links[Slot::NEXT]);
}

#[inline(always)]
fn unlink_node(slots: &mut [Slot], node: Handle) {
    let [next, previous] = slots[node.index()].links;
    slots[previous.index()].links[Slot::NEXT] = next;
    slots[next.index()].links[Slot::PREVIOUS] = previous;
}
