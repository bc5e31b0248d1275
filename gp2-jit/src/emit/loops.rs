//! The loops of a search over the graph: along a list of nodes, a node's edges, or all the slots.
//!
//! Each leaves the code in its body, and jumps to `exhausted` when it has no more candidates.
//! A candidate is counted when it is retried, so that a search that succeeds at once counts once.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use gp2_plan::{Marks, State};
use gp2_rt::layout::{graph, slot};
use gp2_rt::{Direction, Handle, Mark, NodeList, Word};

use super::code::{Code, Local};
use super::store::Matched;
use crate::abi::host_marks;

/// The loops around a step.
#[derive(Clone, Copy)]
pub(super) struct Nest {
    /// Takes the next candidate of the innermost.
    pub(super) retry: Block,
    /// How many of them have a candidate that is still to be counted.
    pub(super) depth: usize,
}

impl Nest {
    pub(super) fn outermost(exhausted: Block) -> Self {
        Self {
            retry: exhausted,
            depth: 0,
        }
    }

    pub(super) fn around(self, candidate: Candidate) -> Self {
        Self {
            retry: candidate.retry,
            depth: self.depth + 1,
        }
    }
}

/// What the body of a loop works with.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) item: Value,
    /// Takes the next one.
    pub(super) retry: Block,
}

/// Whether a loop looks out for interruptions, beside counting the candidates that fail.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Polling {
    Never,
    Polls,
}

/// A place in a loop, from which the loop can go on later.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    /// Takes an item that may be the end of the list, and the `side` if there is one.
    head: Block,
    pub(super) item: Value,
    /// Which of a node's lists, if the items are edges.
    pub(super) side: Option<Value>,
}

/// The edges of a node that a loop is to meet.
#[derive(Clone, Copy)]
pub(super) struct Edges {
    pub(super) node: Matched,
    /// The direction of the first list.
    pub(super) side: Value,
    /// Whether the incoming edges follow the outgoing ones.
    pub(super) is_both: bool,
    /// If the node may be grouped, the only marks that matter.
    pub(super) group: Option<Marks>,
}

/// A loop over edges that has not been entered yet.
#[derive(Clone, Copy)]
pub(super) struct EdgeLoop {
    edges: Edges,
    /// The node or sentinel before the first edge, and what follows the last.
    bounds: [Value; 2],
    /// A loop over both lists also takes a step along the incoming one for each candidate. The
    /// cache misses of the two lists then overlap.
    read_ahead: Option<Local>,
    /// Takes an edge and a side.
    pub(super) body: Block,
    pub(super) cursor: Cursor,
}

impl Code<'_> {
    /// Opens a loop. `next` gets a `retry` to fill, which must lead back to `body`.
    pub(super) fn open(
        &mut self,
        body: Block,
        item: Value,
        polling: Polling,
        next: impl FnOnce(&mut Self),
    ) -> Candidate {
        let retry = self.block();
        self.start(retry);
        self.count_steps(1);
        if polling == Polling::Polls {
            self.poll();
        }
        next(self);
        self.start(body);
        Candidate { item, retry }
    }

    /// What follows an item on the list that a cursor is on.
    pub(super) fn after(&mut self, cursor: Cursor, item: Value) -> Value {
        match cursor.side {
            Some(side) => self.get_towards(item, slot::next_edge, side),
            None => self.get(item, slot::NEXT),
        }
    }

    /// Goes on with a loop at an item of its list.
    pub(super) fn resume(&mut self, cursor: Cursor, item: Value) {
        let arguments = Vec::from_iter([item].into_iter().chain(cursor.side));
        self.jump(cursor.head, &arguments);
    }

    fn step(&mut self, cursor: Cursor, from: Value) {
        let next = self.after(cursor, from);
        self.resume(cursor, next);
    }

    /// Loops over the lists that hold the nodes in `state`. The body also meets roots with other
    /// marks and the sentinels between lists, and must test the state.
    pub(super) fn each_node(
        &mut self,
        state: State,
        polling: Polling,
        exhausted: Block,
    ) -> (Candidate, Cursor) {
        let [first, last] = match state.is_root() {
            true => [NodeList::ROOTS; 2],
            false => node_marks(state.marks).map(NodeList::of),
        };
        let ((head, [item]), body) = (self.block_with(), self.block());
        let (cursor, start) = (
            Cursor {
                head,
                item,
                side: None,
            },
            self.constant(first.start()),
        );
        self.step(cursor, start);
        self.start(head);
        if state.root.is_some() {
            let is_end = self.is(item, last.end());
            self.branch(is_end, (exhausted, &[]), (body, &[]));
        } else {
            let is_node = self.compare(item, IntCC::UnsignedGreaterThan, NodeList::ROOTS.end());
            self.jump_if(is_node, body, &[]);
            let is_last = self.is(item, NodeList::ROOTS.end());
            self.jump_if(is_last, exhausted, &[]);
            let (is_end, roots) = (
                self.is(item, last.end()),
                self.constant(NodeList::ROOTS.start()),
            );
            let sentinel = self.ins().select(is_end, roots, item);
            self.step(cursor, sentinel);
        }
        (
            self.open(body, item, polling, |code| code.step(cursor, item)),
            cursor,
        )
    }

    /// Loops over the slots that there are now, whatever they hold.
    pub(super) fn each_slot(&mut self, polling: Polling, exhausted: Block) -> (Candidate, Cursor) {
        let (none, count) = (
            self.constant(Handle::NONE),
            self.of_graph(graph::SLOT_COUNT),
        );
        let end = self.element(none, count, Handle::STRIDE);
        let ((head, [item]), body) = (self.block_with(), self.block());
        self.enter(head, &[none]);
        let is_end = self.equal(item, end);
        self.branch(is_end, (exhausted, &[]), (body, &[]));
        let candidate = self.open(body, item, polling, |code| {
            let next = code.plus(item, Handle::STRIDE as i64);
            code.jump(head, &[next]);
        });
        let side = None;
        (candidate, Cursor { head, item, side })
    }

    /// Loops over the two orders of a pair.
    pub(super) fn both_ways_round(
        &mut self,
        pair: [Value; 2],
        exhausted: Block,
    ) -> ([Value; 2], Block) {
        let ((body, [first, second, is_turned]), retry) = (self.block_with(), self.block());
        let [no, yes] = [false, true].map(|is| self.constant(is));
        self.jump(body, &[pair[0], pair[1], no]);
        self.start(retry);
        self.branch(is_turned, (exhausted, &[]), (body, &[second, first, yes]));
        self.start(body);
        ([first, second], retry)
    }

    pub(super) fn edge_loop(&mut self, edges: Edges) -> EdgeLoop {
        let whole = [edges.node.handle, self.constant(Handle::NONE)];
        let bounds = edges.group.map_or(whole, |marks| {
            let (first, last) = marks.range().into_inner();
            let is_grouped = self.masked(edges.node.word, Word::GROUPED);
            let sentinels = self.get(edges.node.handle, slot::next_edge(Direction::Out));
            let mut bound = |position: usize, otherwise| {
                let sentinel = self.plus(sentinels, (position * Handle::STRIDE) as i64);
                self.ins().select(is_grouped, sentinel, otherwise)
            };
            let end = if last == Mark::Dashed as usize {
                whole[1]
            } else {
                bound(last + 1, whole[1])
            };
            [bound(first, whole[0]), end]
        });
        let (head, (body, [item, side])) = (self.block(), self.block_with());
        let cursor = Cursor {
            head,
            item,
            side: Some(side),
        };
        let read_ahead = edges.is_both.then(|| self.local());
        read_ahead.inspect(|&local| self.set_local(local, bounds[0]));
        EdgeLoop {
            edges,
            bounds,
            read_ahead,
            body,
            cursor,
        }
    }

    /// Enters a loop over edges. The body also meets sentinels, whose words and ends are zero.
    /// `before_step` may take a retry elsewhere.
    pub(super) fn each_edge(
        &mut self,
        it: EdgeLoop,
        polling: Polling,
        exhausted: Block,
        before_step: impl FnOnce(&mut Self),
    ) -> Candidate {
        let EdgeLoop {
            edges,
            bounds: [front, end],
            read_ahead,
            body,
            cursor,
        } = it;
        let on = |side| Cursor {
            side: Some(side),
            ..cursor
        };
        let [edge, side] = [(); 2].map(|()| self.parameter(cursor.head));
        self.step(on(edges.side), front);
        self.start(cursor.head);
        if let Some(local) = read_ahead {
            // An edge that has been deleted meanwhile still leads to some slot, and so does `NONE`.
            let ahead = self.of_local(local);
            let next = self.get(ahead, slot::next_edge(Direction::In));
            self.set_local(local, next);
        }
        let is_edge = self.ins().icmp(IntCC::NotEqual, edge, end);
        if edges.is_both {
            self.jump_if(is_edge, body, &[edge, side]);
            self.jump_if(side, exhausted, &[]);
            let incoming = self.constant(Direction::In as usize);
            self.step(on(incoming), front);
        } else {
            self.branch(is_edge, (body, &[edge, side]), (exhausted, &[]));
        }
        self.open(body, cursor.item, polling, |code| {
            before_step(code);
            code.step(cursor, cursor.item);
        })
    }
}

/// The first and the last of some marks that a node can have.
pub(super) fn node_marks(marks: Marks) -> [Mark; 2] {
    match host_marks(marks) {
        &[only] => [only; 2],
        _ => [Mark::Red, Mark::Grey],
    }
}
