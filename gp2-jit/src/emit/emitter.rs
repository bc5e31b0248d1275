//! What is known of a match while a rule's code is emitted. The other files add the methods that
//! emit each part of a plan.

use cranelift_codegen::ir::{Block, Value};
use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::ReservedValue;
use gp2_plan::{IndexId, Item, ListId, Marks, NormalRule, Part, Place, Role, RulePlan, Supply};
use gp2_rt::Word;
use gp2_rt::layout::{pending, slot};
use gp2_syntax::{Condition, LeftNode, VariableId};

use super::call_site::CallSite;
use super::code::{Bits, Code, Flag};
use super::exact::Arithmetic;
use super::loops::Cursor;
use super::store::Matched;
use crate::abi::{Flavour, frame};

pub(super) struct RuleEmitter<'a, 'f> {
    pub(super) code: &'a mut Code<'f>,
    pub(super) rule: &'a NormalRule,
    pub(super) plan: &'a RulePlan,
    pub(super) flavour: Flavour,
    /// The address of the first pending list.
    lists: Value,
    /// Nodes first, then edges. A later route binds them anew.
    pub(super) matched: Vec<Option<Matched>>,
    pub(super) bindings: SecondaryMap<VariableId, Option<Binding>>,
    pub(super) keepers: SecondaryMap<IndexId, Option<Flag>>,
    pub(super) arithmetic: Arithmetic,
    /// Raises the fault that it is given.
    pub(super) raise: Block,
    /// Where a search goes that has run out of candidates.
    pub(super) no_match: Block,
    pub(super) swept: Option<SweptLoop>,
    /// The clauses so far that read edges, each with where the search goes on if it is false.
    pub(super) edge_clauses: Vec<(&'a Condition, Block)>,
    /// The function is that of this index, or else it has a `call`.
    pub(super) filed_index: Option<IndexId>,
    pub(super) call: Option<Call<'a>>,
}

/// The blocks of a call that is being emitted.
#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub(super) site: CallSite<'a>,
    /// Counts another call, and searches.
    pub(super) again: Block,
    /// Searches, in a call that has been counted.
    pub(super) pass: Block,
    /// Set when a sweep has made a match that this pass may not meet.
    pub(super) needs_another_pass: Option<Flag>,
    /// Takes the handles of a match to the rewrite, if several routes share it.
    pub(super) shared_rewrite: Option<Block>,
}

/// What the code so far has found out about a variable.
#[derive(Clone, Copy, Default)]
pub(super) struct Binding {
    pub(super) source: Option<Source>,
    /// An atom whose type has just been tested, so that binding it need not read it again.
    pub(super) tested: Option<Tested>,
}

/// Where the value of a variable is.
#[derive(Clone, Copy)]
pub(super) enum Source {
    /// An `int` that is a whole label, as that and as a number.
    Integer { label: Value, value: Value },
    /// A label that the graph holds.
    Label(Value),
    /// A part that is read at each use: a slice, since a poll may free it, or one of two integers,
    /// which is cheaper to unpack than to keep in a register.
    Place(Place),
}

#[derive(Clone, Copy)]
pub(super) struct Tested {
    /// Tells this match of the item from any other in the function.
    pub(super) word: Value,
    pub(super) part: Part,
    pub(super) atom: Value,
}

/// The loop that a sweep goes on with.
#[derive(Clone, Copy)]
pub(super) struct SweptLoop {
    pub(super) cursor: Cursor,
    /// What it binds.
    pub(super) item: Item,
    /// How many loops are around it.
    pub(super) depth: usize,
}

impl<'a, 'f> RuleEmitter<'a, 'f> {
    /// Emits code for a rule. `body` must leave its last block filled.
    pub(super) fn with(
        code: &'a mut Code<'f>,
        plan: &'a RulePlan,
        flavour: Flavour,
        lists: Value,
        body: impl FnOnce(&mut Self),
    ) {
        let (raise, [fault]) = code.block_with();
        code.mark_cold(raise);
        let rule = &*plan.rule;
        let mut emitter = Self {
            rule,
            plan,
            flavour,
            lists,
            matched: vec![None; rule.nodes.len() + rule.edges.len()],
            bindings: SecondaryMap::new(),
            keepers: SecondaryMap::new(),
            arithmetic: Arithmetic::Total,
            raise,
            no_match: code.block(),
            swept: None,
            edge_clauses: Vec::new(),
            filed_index: None,
            call: None,
            code,
        };
        body(&mut emitter);
        let code = emitter.code;
        code.start(raise);
        code.raise(fault);
    }

    pub(super) fn pending_list(&mut self, list: ListId) -> Value {
        self.code
            .plus(self.lists, (list.as_u32() as usize * pending::SIZE).bits())
    }

    /// The items that are bound at a whole match. A task is not given its witnesses.
    pub(super) fn items_of_match(&self) -> Vec<Item> {
        let last = self.flavour.task.map_or(Role::Witness, |_| Role::Drawn);
        self.rule.items(last).collect()
    }

    /// Puts handles where the next service finds them.
    pub(super) fn hand_over_handles(&mut self, handles: &[Value]) {
        self.code.needs.handles = self.code.needs.handles.max(handles.len());
        let area = self.code.of_frame(frame::HANDLES);
        for (position, &handle) in handles.iter().enumerate() {
            self.code
                .store(area, frame::HANDLE.element(position), handle);
        }
    }

    /// Counts a candidate for the profile. In an index's function, all count as its upkeep.
    pub(super) fn count_candidate(&mut self, supply: Supply, item: Item) {
        if self.flavour.profiled {
            let filing = |it| (Supply::Filing, self.plan.search.indexes[it].anchor);
            let (supply, item) = self.filed_index.map_or((supply, item), filing);
            let (counts, counter) = (
                self.code.of_frame(frame::COUNTS),
                supply.counter(self.rule, item),
            );
            self.code.needs.counts = Supply::counters(self.rule);
            self.code.add_to(counts, frame::COUNT.element(counter), 1);
        }
    }

    pub(super) fn bind_item(&mut self, item: Item, handle: Value) {
        let (position, word) = (self.rule.position(item), self.code.get(handle, slot::WORD));
        self.matched[position] = Some(Matched { handle, word });
    }

    /// Binds an item whose word is left until its state is tested. That load may miss the cache,
    /// and an earlier test may make it needless.
    pub(super) fn bind_unread(&mut self, item: Item, handle: Value) {
        let (position, word) = (self.rule.position(item), Value::reserved_value());
        self.matched[position] = Some(Matched { handle, word });
    }

    /// The word of an item, which is loaded now if it has not been.
    pub(super) fn read(&mut self, item: Item) -> Value {
        if self.item(item).word.is_reserved_value() {
            self.bind_item(item, self.item(item).handle);
        }
        self.item(item).word
    }

    pub(super) fn item(&self, item: Item) -> Matched {
        self.matched[self.rule.position(item)].expect("a plan binds an item before it uses it")
    }

    pub(super) fn node(&self, node: LeftNode) -> Value {
        self.item(Item::Node(node)).handle
    }

    /// Goes on only if a word has one of the marks, and the bits `expected` under `mask`.
    pub(super) fn require_mark(
        &mut self,
        word: Value,
        marks: Marks,
        (mask, expected): (u64, u64),
        otherwise: Block,
    ) {
        let holds = match marks.single() {
            Some(mark) => (self.code).has_bits(word, mask | Word::MARK, expected | mark as u64),
            None if marks == Marks::ALL => self.code.has_bits(word, mask, expected),
            None => {
                let is_marked = self.code.masked(word, Word::MARK);
                self.code.require(is_marked, otherwise);
                self.code.has_bits(word, mask, expected)
            }
        };
        self.code.require(holds, otherwise);
    }
}
