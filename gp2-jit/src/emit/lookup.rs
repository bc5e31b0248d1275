//! Loops over the entries of an index.
//!
//! Each index has a flag, its *keeper*. It is cleared for each entry and set by a step that fails
//! for a reason outside the index's part. An entry that is retried without it is dropped.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use gp2_plan::{Index, IndexId, Item, Lookup, SortOrder, Supply};
use gp2_rt::layout::window;
use gp2_rt::{Direction, Handle, Window};
use gp2_syntax::Expression;

use super::code::{Code, Flag};
use super::emitter::RuleEmitter;
use super::loops::{Candidate, EdgeLoop, Polling};
use crate::abi::{UNINDEXED, frame, services};

/// The side of an edge that has come from an index: the first number that is no direction.
const FROM_INDEX: usize = Direction::BOTH.len();

impl Code<'_> {
    /// Goes on from the present entry of an index, and answers with the next.
    fn next_entry(&mut self, index: Value, keeper: Flag) -> Value {
        let (is_kept, by_service, (done, [next])) =
            (self.flag_is_set(keeper), self.block(), self.block_with());
        self.require(is_kept, by_service);
        let windows = self.of_frame(frame::WINDOWS);
        let own = self.element(windows, index, size_of::<Window>());
        let [entries, cursor, end] =
            [window::ENTRIES, window::CURSOR, window::END].map(|field| self.load(own, field));
        self.require(end, by_service);
        let present = self.load(cursor, window::POSITION);
        let position = self.plus(present, 1);
        let is_inside = self.ins().icmp(IntCC::UnsignedLessThan, position, end);
        self.require(is_inside, by_service);
        self.store(cursor, window::POSITION, position);
        let filed = self.element(entries, position, window::ENTRY.bytes);
        let entry = self.load(filed, window::ENTRY);
        self.jump(done, &[entry]);
        self.start(by_service);
        let entry = self.request(services::NEXT_ENTRY, [index, is_kept]);
        self.enter(done, &[entry]);
        next
    }

    fn combined(&mut self, parts: Vec<Value>) -> Value {
        let combine = |hash, part| {
            let spread = self.spread(hash);
            self.ins().iadd(spread, part)
        };
        let hash = parts.into_iter().reduce(combine);
        hash.unwrap_or_else(|| self.constant(0_u64))
    }

    /// A word whose high bits depend on all of `value`.
    fn spread(&mut self, value: Value) -> Value {
        const ODD_AND_IRREGULAR: u64 = 0x9e37_79b9_7f4a_7c15;
        self.ins().imul_imm_s(value, ODD_AND_IRREGULAR as i64)
    }

    /// The item of an entry. Its low bit only says which way round an edge is.
    fn item_of(&mut self, entry: Value) -> Value {
        self.masked(entry, !1)
    }
}

impl RuleEmitter<'_, '_> {
    /// Goes on if `degree` is that of a hub.
    pub(super) fn require_hub(&mut self, degree: Value, sparse: Block) {
        let most = self.flavour.hub_degree();
        let is_hub = self.code.compare(degree, IntCC::UnsignedGreaterThan, most);
        self.code.require(is_hub, sparse);
    }

    fn keeper(&mut self, index: IndexId) -> Flag {
        *self.keepers[index].get_or_insert_with(|| self.code.flag())
    }

    pub(super) fn set_keeper(&mut self, index: IndexId, is_kept: bool) {
        let keeper = self.keeper(index);
        self.code.set_flag(keeper, is_kept);
    }

    /// A block that keeps the present entries of these indexes, and retries.
    pub(super) fn keeping(&mut self, indexes: &[IndexId], retry: Block) -> Block {
        if indexes.is_empty() {
            return retry;
        }
        let [keeping, next] = [(); 2].map(|()| self.code.block());
        self.code.jump(next, &[]);
        self.code.start(keeping);
        indexes
            .iter()
            .for_each(|&index| self.set_keeper(index, true));
        self.code.jump(retry, &[]);
        self.code.start(next);
        keeping
    }

    /// Loops over an index of the whole graph, and binds its anchor.
    pub(super) fn each_entry(&mut self, lookup: &Lookup, exhausted: Block) -> Candidate {
        let ((head, [entry]), body) = (self.code.block_with(), self.code.block());
        let first = self.first_entry(lookup);
        self.code.enter(head, &[first]);
        let (keeper, item) = (self.keeper(lookup.index), self.code.item_of(entry));
        self.code.set_flag(keeper, false);
        self.code.branch(entry, (body, &[]), (exhausted, &[]));
        let candidate = self.code.open(body, item, Polling::Polls, |code| {
            let index = code.constant(lookup.index.as_u32());
            let next = code.next_entry(index, keeper);
            code.jump(head, &[next]);
        });
        let anchor = self.plan.search.indexes[lookup.index].anchor;
        self.count_candidate(Supply::Index, anchor);
        self.bind_anchor(anchor, entry, candidate);
        candidate
    }

    fn bind_anchor(&mut self, anchor: Item, entry: Value, Candidate { item, retry }: Candidate) {
        self.bind_item(anchor, item);
        if let Item::Edge(edge) = anchor {
            let [mut source, mut target] = self.code.ends(item);
            if self.rule.edges[edge].is_bidirectional {
                let is_turned = self.code.masked(entry, 1);
                [source, target] = [[target, source], [source, target]]
                    .map(|[yes, no]| self.code.ins().select(is_turned, yes, no));
            }
            self.bind_ends(edge, [source, target], retry);
        }
    }

    /// Enters a loop over edges, which asks an index instead if there are many.
    pub(super) fn each_edge_or_entry(
        &mut self,
        edges: EdgeLoop,
        degree: Value,
        lookup: &Lookup,
        exhausted: Block,
    ) -> Candidate {
        let ((head, [entry]), sparse) = (self.code.block_with(), self.code.block());
        if !self.plan.search.indexes[lookup.index].spares_repeats {
            self.require_hub(degree, sparse);
        }
        let first = self.first_entry(lookup);
        let is_unindexed = self.code.is(first, UNINDEXED);
        self.code.jump_if(is_unindexed, sparse, &[]);
        self.code.enter(head, &[first]);
        let keeper = self.keeper(lookup.index);
        self.code.set_flag(keeper, false);
        let arguments = [self.code.item_of(entry), self.code.constant(FROM_INDEX)];
        self.code
            .branch(entry, (edges.body, &arguments), (exhausted, &[]));

        self.code.start(sparse);
        let side = edges.cursor.side.expect("an edge is on a side");
        self.code
            .each_edge(edges, Polling::Polls, exhausted, |code| {
                let (is_entry, walking) = (code.is(side, FROM_INDEX), code.block());
                code.require(is_entry, walking);
                let index = code.constant(lookup.index.as_u32());
                let next = code.next_entry(index, keeper);
                code.jump(head, &[next]);
                code.start(walking);
            })
    }

    fn first_entry(&mut self, lookup: &Lookup) -> Value {
        let index = &self.plan.search.indexes[lookup.index];
        let [limit, second] = self.ranks(index, &lookup.limits);
        let key = self.key(index, &lookup.key);
        let hub = index.hub.map(|hub| self.node(hub));
        let hub = hub.unwrap_or_else(|| self.code.constant(Handle::NONE));
        let number = self.code.constant(lookup.index.as_u32());
        self.code
            .request(services::LOOK_UP, [number, hub, key, limit, second])
    }

    /// The hash of an index's hub and these lists. With neighbours, that is only its low half.
    pub(super) fn key(&mut self, index: &Index, lists: &[Vec<Expression>]) -> Value {
        let mut parts = Vec::from_iter(index.hub.map(|hub| self.node(hub)));
        parts.extend(lists.iter().map(|list| self.fingerprint(list)));
        let wide = self.code.combined(parts);
        if index.neighbours.is_empty() {
            return wide;
        }
        let nodes = Vec::from_iter(index.neighbours.iter().map(|&node| self.node(node)));
        let (nodes, wide) = (self.code.combined(nodes), self.code.spread(wide));
        let (high, low) = (
            self.code.ins().ishl_imm_u(nodes, 32),
            self.code.ins().ushr_imm_u(wide, 32),
        );
        self.code.ins().bor(high, low)
    }

    /// The rank of a value in each order of an index. Where none is given, it is the last.
    pub(super) fn ranks<'v>(
        &mut self,
        index: &Index,
        values: impl IntoIterator<Item = &'v Expression>,
    ) -> [Value; 2] {
        let mut ranked = index.orders.iter().zip(values);
        std::array::from_fn(|_| match ranked.next() {
            Some((order, value)) => self.rank(order, value),
            None => self.code.constant(i64::MAX),
        })
    }

    /// A number that is least for the values that come first in an order.
    fn rank(&mut self, order: &SortOrder, value: &Expression) -> Value {
        let value = self.clamped(value);
        match order.descends {
            true => self.code.ins().bnot(value),
            false => value,
        }
    }

    /// Tells a relaxation's worklist if the value to be written beats the one that it comes from.
    pub(super) fn watch_relaxation(&mut self) {
        let search = &self.plan.search;
        let Some(relaxation) = &search.relaxation else {
            return;
        };
        let worklist = self.code.constant(relaxation.worklist.as_u32());
        let Some(written) = &relaxation.written else {
            self.code.request(services::TURN_TO_PASSES, [worklist]);
            return;
        };
        let order = &search.indexes[relaxation.worklist].orders[0];
        let [written, source] = [written, &order.value].map(|it| self.rank(order, it));
        let beats = self.code.ins().icmp(IntCC::SignedLessThan, written, source);
        self.code
            .request_if(beats, services::TURN_TO_PASSES, [worklist]);
    }
}
