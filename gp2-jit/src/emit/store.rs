//! The graph as generated code sees it: slots, their linked lists, the trail and checkpoints.
//!
//! Each method does inline what its namesake in `gp2_rt::Store` or `gp2_rt::Graph` does.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use gp2_rt::layout::{Field, graph, record, slot};
use gp2_rt::{Direction, Handle, Mark, NodeList, Word};

use super::code::{Bits, Code, Switch};
use crate::abi::{frame, services};

/// A host item that a left item is matched to.
#[derive(Clone, Copy)]
pub(super) struct Matched {
    pub(super) handle: Value,
    /// As it was when it was matched.
    pub(super) word: Value,
}

impl Code<'_> {
    pub(super) fn of_graph(&mut self, field: Field) -> Value {
        let graph = self.setting(frame::GRAPH);
        self.load(graph, field)
    }

    pub(super) fn set_in_graph(&mut self, field: Field, value: Value) {
        let graph = self.setting(frame::GRAPH);
        self.store(graph, field, value);
    }

    pub(super) fn add_in_graph(&mut self, field: Field, amount: i64) {
        let graph = self.setting(frame::GRAPH);
        self.add_to(graph, field, amount);
    }

    fn slot(&mut self, item: Value) -> Value {
        let graph = self.setting(frame::GRAPH);
        let slots = self.load_fixed(graph, graph::SLOTS);
        self.element(slots, item, 1 << Handle::SHIFT)
    }

    /// Reads a field of an item's slot.
    pub(super) fn get(&mut self, item: Value, field: Field) -> Value {
        let slot = self.slot(item);
        self.load(slot, field)
    }

    /// Reads one of a pair of fields, by a direction that is known only when the code runs.
    pub(super) fn get_towards(
        &mut self,
        item: Value,
        field: fn(Direction) -> Field,
        direction: Value,
    ) -> Value {
        let (slot, first) = (self.slot(item), field(Direction::Out));
        let shifted = self.element(slot, direction, first.bytes);
        self.load(shifted, first)
    }

    pub(super) fn set(&mut self, item: Value, field: Field, value: Value) {
        let slot = self.slot(item);
        self.store(slot, field, value);
    }

    pub(super) fn ends(&mut self, edge: Value) -> [Value; 2] {
        Direction::BOTH.map(|direction| self.get(edge, slot::end(direction)))
    }

    /// The end of an edge that is not `near`.
    pub(super) fn far_end(&mut self, edge: Value, near: Value) -> Value {
        let [source, target] = self.ends(edge);
        let both = self.ins().bxor(source, target);
        self.ins().bxor(both, near)
    }

    /// The sentinel that ends the list where a node with this word belongs.
    pub(super) fn end_of_list_for(&mut self, word: Value) -> Value {
        let [first, second] = [Mark::Unmarked, Mark::Red].map(|mark| NodeList::of(mark).end());
        let (first_end, mark) = (self.constant(first), self.masked(word, Word::MARK));
        let by_mark = self.element(first_end, mark, (second.bits() - first.bits()) as usize);
        let (is_root, roots) = (
            self.masked(word, Word::ROOT),
            self.constant(NodeList::ROOTS.end()),
        );
        self.ins().select(is_root, roots, by_mark)
    }

    /// Puts a node last on the list that the sentinel `end` closes.
    pub(super) fn link_node(&mut self, node: Value, end: Value) {
        let last = self.get(end, slot::PREVIOUS);
        self.set(node, slot::NEXT, end);
        self.set(node, slot::PREVIOUS, last);
        self.set(last, slot::NEXT, node);
        self.set(end, slot::PREVIOUS, node);
    }

    pub(super) fn unlink_node(&mut self, node: Value) {
        let (next, previous) = (self.get(node, slot::NEXT), self.get(node, slot::PREVIOUS));
        self.set(previous, slot::NEXT, next);
        self.set(next, slot::PREVIOUS, previous);
    }

    /// Gives a node empty lists of edges.
    pub(super) fn clear_adjacency(&mut self, node: Value) {
        let zero = self.constant(Handle::NONE);
        for field in slot::ADJACENCY {
            self.set(node, field, zero);
        }
    }

    /// Puts a new edge on one list of `node`, after `previous`.
    pub(super) fn link_edge(
        &mut self,
        edge: Value,
        direction: Direction,
        node: Value,
        previous: Value,
    ) {
        self.link_after(previous, edge, direction);
        self.set(edge, slot::end(direction), node);
        self.change_degree(node, direction, 1);
    }

    pub(super) fn unlink_edge(&mut self, edge: Value, direction: Direction, node: Value) {
        self.unlink(edge, direction);
        self.change_degree(node, direction, -1);
    }

    fn link_after(&mut self, previous: Value, edge: Value, direction: Direction) {
        let next = self.get(previous, slot::next_edge(direction));
        self.set(edge, slot::next_edge(direction), next);
        self.set(edge, slot::previous_edge(direction), previous);
        self.set(next, slot::previous_edge(direction), edge);
        self.set(previous, slot::next_edge(direction), edge);
    }

    fn unlink(&mut self, edge: Value, direction: Direction) {
        let next = self.get(edge, slot::next_edge(direction));
        let previous = self.get(edge, slot::previous_edge(direction));
        self.set(previous, slot::next_edge(direction), next);
        self.set(next, slot::previous_edge(direction), previous);
    }

    fn is_grouped(&mut self, node: Value) -> Value {
        let word = self.get(node, slot::WORD);
        self.masked(word, Word::GROUPED)
    }

    /// The sentinel in front of a grouped node's edges with this mark.
    fn sentinel(&mut self, node: Value, mark: Value) -> Value {
        let first = self.get(node, slot::next_edge(Direction::Out));
        self.element(first, mark, Handle::STRIDE)
    }

    /// What an edge with this mark comes after, when it is put on a list of `node`.
    pub(super) fn front_for(&mut self, node: Value, mark: Value) -> Value {
        let (is_grouped, sentinel) = (self.is_grouped(node), self.sentinel(node, mark));
        self.ins().select(is_grouped, sentinel, node)
    }

    /// Moves an edge to the group of its new mark, if `node` has groups.
    pub(super) fn regroup(&mut self, edge: Value, direction: Direction, node: Value, mark: Value) {
        let is_grouped = Switch::When(self.is_grouped(node));
        self.only_if(is_grouped, true, |code| {
            let sentinel = code.sentinel(node, mark);
            code.unlink(edge, direction);
            code.link_after(sentinel, edge, direction);
        });
    }

    fn change_degree(&mut self, node: Value, direction: Direction, amount: i64) {
        let slot = self.slot(node);
        self.add_to(slot, slot::degree(direction), amount);
    }

    /// Makes sure that there are `count` holes.
    /// Breaks off the call if the slots must move for that.
    pub(super) fn provide_holes(&mut self, count: usize) {
        if count > 0 {
            let (holes, count) = (self.of_graph(graph::HOLES), self.constant(count));
            let too_few = self.ins().icmp(IntCC::UnsignedLessThan, holes, count);
            self.request_if(too_few, services::PROVIDE_HOLES, [count]);
        }
    }

    /// The first `count` holes, which [`Self::take_holes`] would take.
    pub(super) fn first_holes(&mut self, count: usize) -> Vec<Value> {
        let mut holes = Vec::new();
        for _ in 0..count {
            holes.push(match holes.last() {
                None => self.of_graph(graph::FIRST_HOLE),
                Some(&last) => self.get(last, slot::NEXT),
            });
        }
        holes
    }

    pub(super) fn take_holes(&mut self, count: usize) -> Vec<Value> {
        let holes = self.first_holes(count);
        if let Some(&last) = holes.last() {
            let rest = self.get(last, slot::NEXT);
            self.set_in_graph(graph::FIRST_HOLE, rest);
            self.add_in_graph(graph::HOLES, -count.bits());
        }
        holes
    }

    /// Makes holes of vacant slots.
    pub(super) fn free(&mut self, items: &[Value]) {
        let mut first = self.of_graph(graph::FIRST_HOLE);
        for &item in items {
            self.set(item, slot::NEXT, first);
            first = item;
        }
        self.set_in_graph(graph::FIRST_HOLE, first);
        self.add_in_graph(graph::HOLES, items.len().bits());
    }

    /// Whether a checkpoint is open or somebody listens.
    pub(super) fn is_recording(&mut self) -> Value {
        let (depth, listening) = (self.of_graph(graph::DEPTH), self.of_graph(graph::LISTENING));
        self.ins().bor(depth, listening)
    }

    /// Makes sure that the trail has room for `count` records.
    pub(super) fn provide_records(&mut self, count: usize) {
        let (length, limit) = (
            self.of_graph(graph::RECORD_COUNT),
            self.of_graph(graph::RECORD_LIMIT),
        );
        let needed = self.plus(length, count.bits());
        let too_many = self.ins().icmp(IntCC::UnsignedGreaterThan, needed, limit);
        let count = self.constant(count);
        self.request_if(too_many, services::PROVIDE_RECORDS, [count]);
    }

    /// Adds records, each an item and the word that it held, for which there is room.
    pub(super) fn record(&mut self, records: &[(Value, Value)]) {
        let (trail, length) = (
            self.of_graph(graph::RECORDS),
            self.of_graph(graph::RECORD_COUNT),
        );
        let end = self.element(trail, length, record::SIZE);
        for (position, &(item, old)) in records.iter().enumerate() {
            self.store(end, record::OLD.within(position * record::SIZE), old);
            self.store(end, record::ITEM.within(position * record::SIZE), item);
        }
        let length = self.plus(length, records.len().bits());
        self.set_in_graph(graph::RECORD_COUNT, length);
    }

    /// Tells the pending lists and indexes of what has changed.
    pub(super) fn catch_up(&mut self) {
        let (heard, length) = (
            self.of_graph(graph::ANNOUNCED),
            self.of_graph(graph::RECORD_COUNT),
        );
        let (is_current, done) = (self.equal(heard, length), self.block());
        self.jump_if(is_current, done, &[]);
        self.request(services::CATCH_UP, []);
        self.enter(done, &[]);
    }

    fn checkpoint(&mut self, level: Value) -> Value {
        let checkpoints = self.of_graph(graph::CHECKPOINTS);
        self.element(checkpoints, level, graph::CHECKPOINT.bytes)
    }

    /// Opens a checkpoint. The run has made room for as many as the program can open.
    pub(super) fn begin(&mut self) {
        let (depth, length) = (
            self.of_graph(graph::DEPTH),
            self.of_graph(graph::RECORD_COUNT),
        );
        let checkpoint = self.checkpoint(depth);
        self.store(checkpoint, graph::CHECKPOINT, length);
        self.add_in_graph(graph::DEPTH, 1);
    }

    pub(super) fn commit(&mut self) {
        self.add_in_graph(graph::DEPTH, -1);
    }

    /// Whether the innermost checkpoint holds any record.
    pub(super) fn has_changes(&mut self) -> Value {
        let (depth, length) = (
            self.of_graph(graph::DEPTH),
            self.of_graph(graph::RECORD_COUNT),
        );
        let innermost = self.plus(depth, -1);
        let checkpoint = self.checkpoint(innermost);
        let start = self.load(checkpoint, graph::CHECKPOINT);
        self.ins().icmp(IntCC::NotEqual, start, length)
    }
}
