//! The function that brings an index up to date, by working off its pending lists.
//!
//! Its argument is the frame of its rule, whose steps it adds to.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_codegen::isa::TargetIsa;
use gp2_plan::{Index, IndexId, Item, ListId, RulePlan, Step, Supply};
use gp2_rt::Direction;
use gp2_rt::layout::slot;

use super::Emitted;
use super::code::Code;
use super::emitter::RuleEmitter;
use super::loops::Nest;
use super::search::Continuation;
use crate::abi::Flavour;
use crate::abi::{Status, frame, services};

/// Emits the function of an index.
pub(crate) fn filer(
    isa: &dyn TargetIsa,
    plan: &RulePlan,
    id: IndexId,
    flavour: Flavour,
) -> Emitted {
    Code::build(isa, flavour, |code| {
        code.frame = code.argument;
        let (index, lists) = (&plan.search.indexes[id], code.setting(frame::LISTS));
        RuleEmitter::with(code, plan, flavour, lists, |emitter| {
            emitter.filed_index = Some(id);
            for feeder in &index.feeders {
                let list = feeder.list.expect("a feeder starts from a list");
                emitter.work_off(index, list, &feeder.steps, &|this, nest| {
                    let unfiled = this.pending_list(Index::unfiled());
                    this.code
                        .push_pending(unfiled, this.item(index.anchor).handle);
                    this.code.jump(nest.retry, &[]);
                });
            }
            emitter.file_all(id, index);
            emitter.code.finish(Status::SUCCESS);
        });
    })
}

impl<'a, 'f> RuleEmitter<'a, 'f> {
    fn work_off(
        &mut self,
        index: &Index,
        list: ListId,
        steps: &'a [Step],
        continuation: Continuation<'_, 'a, 'f>,
    ) {
        let (address, done) = (self.pending_list(list), self.code.block());
        let candidate = self.code.each_pending(address, None, done);
        self.count_candidate(Supply::Filing, index.anchor);
        self.bind_item(index.lists[list].item, candidate.item);
        self.steps(steps, Nest::outermost(candidate.retry), continuation);
        self.code.start(done);
    }

    /// If the key has nodes that must be searched for, an anchor may have no key, or several.
    fn file_all(&mut self, id: IndexId, index: &'a Index) {
        let first_walk = index
            .filing
            .iter()
            .position(|step| matches!(step, Step::Walk(_)));
        let (core, search) = index
            .filing
            .split_at(first_walk.unwrap_or(index.filing.len()));
        self.work_off(index, Index::unfiled(), core, &|this, nest| {
            let (number, entry) = (this.code.constant(id.as_u32()), this.entry(index.anchor));
            if !search.is_empty() {
                this.code.request(services::UNFILE, [number, entry]);
            }
            this.steps(search, nest, &|this, nest| {
                let key = this.key(index, &index.key);
                let [rank, second] = this.ranks(index, index.orders.iter().map(|it| &it.value));
                let service = if search.is_empty() {
                    services::FILE
                } else {
                    services::FILE_ONCE
                };
                this.code
                    .request(service, [number, entry, key, rank, second]);
                this.code.jump(nest.retry, &[]);
            });
        });
    }

    /// The anchor's handle, with its low bit set if it is an edge that has matched turned round.
    fn entry(&mut self, anchor: Item) -> Value {
        let handle = self.item(anchor).handle;
        match anchor {
            Item::Edge(edge) if self.rule.edges[edge].is_bidirectional => {
                let (source, matched) = (
                    self.code.get(handle, slot::end(Direction::Out)),
                    self.node(self.rule.edges[edge].ends[0]),
                );
                let (is_turned, turned) = (
                    self.code.ins().icmp(IntCC::NotEqual, source, matched),
                    self.code.with_bits(handle, 1),
                );
                self.code.ins().select(is_turned, turned, handle)
            }
            _ => handle,
        }
    }
}
