//! The loops of a search: over a list of nodes, a node's edges, an index or a pending list.
//!
//! Each leaves the code in its body, and jumps to `exhausted` when it has no more candidates.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use gp2_plan::{ListId, State, Way};
use gp2_rt::layout::{Field, pending, slot, window};
use gp2_rt::{Direction, Handle, Mark, NodeList, Window};

use super::code::{Bits, Code, Flag};
use super::host_mark;
use crate::machine::{self, frame};

const HANDLE: Field = Field::of::<Handle>(0);
const POSITION: Field = Field::of::<u32>(0);
/// The first number that is no direction.
const IN_WINDOW: i64 = Direction::BOTH.len() as i64;

/// What the body of a loop works with.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) item: Value,
    /// Takes the next one.
    pub(super) retry: Block,
}

/// One of the frame's windows, which a lookup has filled.
#[derive(Clone, Copy)]
pub(super) struct WindowId(pub(super) usize);

/// The two ways into a loop over the edges of a node that may have many.
#[derive(Clone, Copy)]
pub(super) struct Hub {
    pub(super) window: WindowId,
    pub(super) sparse: Block,
}

impl Code<'_> {
    /// Opens a loop. `next` gets a `retry` to fill, which must lead back to `body`.
    fn open(&mut self, body: Block, item: Value, next: impl FnOnce(&mut Self)) -> Candidate {
        let retry = self.block();
        self.start(retry);
        next(self);
        self.start(body);
        Candidate { item, retry }
    }

    /// Loops over the lists that hold the nodes in `state`. The body also meets roots with other
    /// marks and the sentinels between lists, and must test the state.
    pub(super) fn each_node(&mut self, state: State, exhausted: Block) -> Candidate {
        let [first, last] = match host_mark(state.mark) {
            _ if state.root == Some(true) => [NodeList::ROOTS; 2],
            Some(mark) => [NodeList::of(mark); 2],
            None => [Mark::Red, Mark::Grey].map(NodeList::of),
        };
        let ((after, [previous]), body) = (self.block_with(), self.block());
        let start = self.constant(first.start());
        self.enter(after, &[start]);
        let node = self.get(previous, slot::NEXT);
        if state.root.is_some() {
            let is_end = self.is(node, last.end());
            self.branch(is_end, (exhausted, &[]), (body, &[]));
        } else {
            let is_item = self.compare(node, IntCC::UnsignedGreaterThan, NodeList::ROOTS.end());
            self.jump_if(is_item, body, &[]);
            let (is_end, roots) = (
                self.is(node, last.end()),
                self.constant(NodeList::ROOTS.start()),
            );
            self.jump_if(is_end, after, &[roots]);
            let is_last = self.is(node, NodeList::ROOTS.end());
            self.branch(is_last, (exhausted, &[]), (after, &[node]));
        }
        self.open(body, node, |code| code.jump(after, &[node]))
    }

    /// Loops over one list of a node's edges, which is chosen when the code runs.
    pub(super) fn each_edge(
        &mut self,
        node: Value,
        direction: Value,
        exhausted: Block,
    ) -> Candidate {
        let ((after, [previous]), body) = (self.block_with(), self.block());
        self.enter(after, &[node]);
        let edge = self.get_towards(previous, slot::next_edge, direction);
        self.branch(edge, (body, &[]), (exhausted, &[]));
        self.open(body, edge, |code| code.jump(after, &[edge]))
    }

    /// Loops over the two orders of a pair.
    pub(super) fn both_ways_round(
        &mut self,
        pair: [Value; 2],
        exhausted: Block,
    ) -> ([Value; 2], Block) {
        let (body, [first, second, is_turned]) = self.block_with();
        let [no, yes] = [false, true].map(|is| self.constant(is));
        self.jump(body, &[pair[0], pair[1], no]);
        let candidate = self.open(body, first, |code| {
            code.branch(is_turned, (exhausted, &[]), (body, &[second, first, yes]));
        });
        ([first, second], candidate.retry)
    }

    /// Loops over a window once round, from where the last loop over its bucket stopped.
    pub(super) fn each_in_window(&mut self, window: WindowId, exhausted: Block) -> Candidate {
        let ((next, [left]), (body, [item, fewer])) = (self.block_with(), self.block_with());
        let all = self.start_round(window);
        self.enter(next, &[all]);
        self.take_from_window(window, left, 0, body, exhausted);
        self.open(body, item, |code| code.jump(next, &[fewer]))
    }

    fn of_window(&mut self, window: WindowId, field: Field) -> Value {
        let windows = self.of_frame(frame::WINDOWS);
        self.load(windows, field.within(window.0 * size_of::<Window>()))
    }

    /// Steps back, so that the round starts where the cursor was. Returns the number of entries.
    fn start_round(&mut self, window: WindowId) -> Value {
        let cursor = self.of_window(window, window::CURSOR);
        self.add_to(cursor, POSITION, -1);
        self.of_window(window, window::LEN)
    }

    /// Gives `body` the next item and `left - 1`, unless `left` is down to `floor`.
    fn take_from_window(
        &mut self,
        window: WindowId,
        left: Value,
        floor: i64,
        body: Block,
        exhausted: Block,
    ) {
        let is_done = self.is(left, floor);
        self.jump_if(is_done, exhausted, &[]);
        let [entries, length, cursor] =
            [window::ENTRIES, window::LEN, window::CURSOR].map(|it| self.of_window(window, it));
        let last = self.load(cursor, POSITION);
        let (following, first) = (self.plus(last, 1), self.constant(0_i64));
        let is_inside = self.ins().icmp(IntCC::UnsignedLessThan, following, length);
        let position = self.ins().select(is_inside, following, first);
        self.store(cursor, POSITION, position);
        let entry = self.element(entries, position, HANDLE.bytes);
        let entry = self.load(entry, HANDLE);
        // The low bit of an entry only tells the two ends of an edge apart.
        let (item, fewer) = (self.masked(entry, !1), self.plus(left, -1));
        self.jump(body, &[item, fewer]);
    }

    fn pending_list(&mut self, list: ListId) -> Value {
        let (machine, first) = (
            self.setting(frame::MACHINE),
            self.of_frame(frame::FIRST_LIST),
        );
        let lists = self.load(machine, machine::LISTS);
        let own = self.element(lists, first, pending::SIZE);
        self.plus(own, (list.as_u32() as usize * pending::SIZE).bits())
    }

    pub(super) fn jump_if_pending(&mut self, list: ListId, block: Block) {
        let list = self.pending_list(list);
        let (head, end) = (
            self.load(list, pending::HEAD),
            self.load(list, pending::END),
        );
        let any = self.ins().icmp(IntCC::NotEqual, head, end);
        self.jump_if(any, block, &[]);
    }

    pub(super) fn drop_pending(&mut self, list: ListId) {
        let list = self.pending_list(list);
        let end = self.load(list, pending::END);
        self.store(list, pending::HEAD, end);
    }

    /// Loops over a pending list, and drops each item that is retried, unless `keeper` is set.
    /// `dropping` emits what else is done then.
    pub(super) fn each_pending(
        &mut self,
        id: ListId,
        keeper: Option<Flag>,
        dropping: impl FnOnce(&mut Self, Value),
        exhausted: Block,
    ) -> Candidate {
        let ((take, [position]), body) = (self.block_with(), self.block());
        let list = self.pending_list(id);
        let head = self.load(list, pending::HEAD);
        self.enter(take, &[head]);
        let end = self.load(list, pending::END);
        let is_done = self.equal(position, end);
        self.jump_if(is_done, exhausted, &[]);
        self.tick();
        let entry = self.pending_entry(list, position);
        let item = self.load(entry, HANDLE);
        keeper.inspect(|&keeper| self.set_flag(keeper, false));
        self.jump(body, &[]);

        self.open(body, item, |code| {
            let next = code.plus(position, 1);
            if let Some(keeper) = keeper {
                let is_kept = code.flag_is_set(keeper);
                code.jump_if(is_kept, take, &[next]);
                code.swap_with_head(list, position);
            }
            code.add_to(list, pending::HEAD, 1);
            dropping(code, item);
            code.jump(take, &[next]);
        })
    }

    fn pending_entry(&mut self, list: Value, position: Value) -> Value {
        let items = self.load(list, pending::ITEMS);
        self.element(items, position, HANDLE.bytes)
    }

    fn swap_with_head(&mut self, list: Value, position: Value) {
        let head = self.load(list, pending::HEAD);
        let entries = [head, position].map(|position| self.pending_entry(list, position));
        let items = entries.map(|entry| self.load(entry, HANDLE));
        self.store(entries[0], HANDLE, items[1]);
        self.store(entries[1], HANDLE, items[0]);
    }

    /// Loops over the edges of a node. With a `hub`, the present block goes round its window, and
    /// its `sparse` block walks the lists.
    ///
    /// The loop's state is the last edge and a number: the direction of the list that is walked
    /// or, from [`IN_WINDOW`] on, how many entries of the window are left.
    pub(super) fn each_edge_of(
        &mut self,
        node: Value,
        way: Way,
        hub: Option<Hub>,
        exhausted: Block,
    ) -> Candidate {
        let (next, [previous, source]) = self.block_with();
        let (body, [edge, state]) = self.block_with();
        if let Some(Hub { window, sparse }) = hub {
            let all = self.start_round(window);
            let left = self.plus(all, IN_WINDOW);
            self.jump(next, &[node, left]);
            self.start(sparse);
        }
        let first = self.constant(way == Way::In);
        self.enter(next, &[node, first]);
        if let Some(Hub { window, .. }) = hub {
            let walking = self.block();
            let is_walking = self.compare(source, IntCC::SignedLessThan, IN_WINDOW);
            self.jump_if(is_walking, walking, &[]);
            self.take_from_window(window, source, IN_WINDOW, body, exhausted);
            self.start(walking);
        }
        let following = match way {
            Way::Out => self.get(previous, slot::next_edge(Direction::Out)),
            Way::In => self.get(previous, slot::next_edge(Direction::In)),
            Way::Either => self.get_towards(previous, slot::next_edge, source),
        };
        if way == Way::Either {
            self.jump_if(following, body, &[following, source]);
            let incoming = self.constant(Direction::In as usize);
            self.branch(source, (exhausted, &[]), (next, &[node, incoming]));
        } else {
            self.branch(following, (body, &[following, source]), (exhausted, &[]));
        }
        self.open(body, edge, |code| code.jump(next, &[edge, state]))
    }
}
