//! The function of a rule: search, rewrite, and perhaps go round again.

use cranelift_codegen::ir::{Block, Value};
use cranelift_codegen::isa::TargetIsa;
use cranelift_entity::SecondaryMap;
use gp2_plan::{Item, RulePlan};
use gp2_rt::layout::{Field, slot};
use gp2_rt::{Atom, Handle, Word};
use gp2_syntax::{Expression, LeftNode, Mark, Rule, VariableId};

use super::code::Code;
use super::pattern::Binding;
use super::{Emitted, Flavour};
use crate::machine::{Status, Verdict, frame, services};

/// Up to this degree, walking a list is cheaper than keeping an index.
const HUB_DEGREE: usize = 16;

/// A host item that a left item is matched to.
#[derive(Clone, Copy)]
pub(super) struct Matched {
    pub(super) handle: Value,
    /// As it was when it was matched.
    pub(super) word: Value,
}

pub(super) struct RuleEmitter<'a, 'f> {
    pub(super) code: &'a mut Code<'f>,
    pub(super) rule: &'a Rule,
    pub(super) plan: &'a RulePlan,
    /// A node with more edges than this is a hub.
    pub(super) hub_degree: usize,
    is_observed: bool,
    /// Nodes first, then edges. A later route binds them anew.
    matched: Vec<Option<Matched>>,
    pub(super) bindings: SecondaryMap<VariableId, Option<Binding>>,
    /// Where an arithmetic error goes instead of being raised.
    pub(super) on_error: Option<Block>,
    /// Raises the fault whose number it is given.
    pub(super) raise: Block,
    /// Counts another call, and searches.
    again: Block,
    /// Searches once more in the same call.
    pub(super) search_again: Block,
    /// Reports that there is no match.
    pub(super) no_match: Block,
    /// Takes the handles of a match to the rewrite, if several routes share it.
    shared_rewrite: Option<(Block, Vec<Value>)>,
}

/// Emits the function of a rule.
pub(crate) fn rule(isa: &dyn TargetIsa, rule: &Rule, plan: &RulePlan, flavour: Flavour) -> Emitted {
    Code::build(isa, |code| {
        let (raise, [fault]) = code.block_with();
        code.mark_cold(raise);
        let mut emitter = RuleEmitter {
            rule,
            plan,
            hub_degree: if flavour.eager { 1 } else { HUB_DEGREE },
            is_observed: flavour.observed,
            matched: vec![None; rule.left_nodes.len() + rule.left_edges.len()],
            bindings: SecondaryMap::new(),
            on_error: None,
            raise,
            again: code.block(),
            search_again: code.block(),
            no_match: code.block(),
            shared_rewrite: None,
            code,
        };
        emitter.body();
        code.start(raise);
        let stopped = code.ask(services::RAISE, [fault]);
        code.jump(code.leave, &[stopped]);
    })
}

impl RuleEmitter<'_, '_> {
    fn body(&mut self) {
        let search = &self.plan.search;
        if search.groups.iter().any(|group| group.routes.len() > 1) {
            let block = self.code.block();
            let handles = self.matched.iter().map(|_| self.code.parameter(block));
            self.shared_rewrite = Some((block, handles.collect()));
        }
        self.code.enter(self.again, &[]);
        self.code.add_to(self.code.frame, frame::CALLS, 1);
        self.code.enter(self.search_again, &[]);
        if search.is_incremental {
            self.code.catch_up();
        }
        if self.rule.left_nodes.is_empty() {
            self.code.tick();
        } else if search.is_linear {
            self.code.poll();
        }
        self.search();

        self.code.start(self.no_match);
        let failure = self.code.setting(frame::FAILURE);
        self.code.jump(self.code.leave, &[failure]);

        if let Some((block, handles)) = self.shared_rewrite.take() {
            self.code.start(block);
            self.rebind(&handles);
            self.apply();
        }
    }

    /// Ends the innermost loop of a route, where a match is whole.
    pub(super) fn accept_match(&mut self, retry: Block) {
        if self.is_observed {
            self.report_match(retry);
        }
        match self.shared_rewrite {
            Some((block, _)) => self.code.jump(block, &self.handles()),
            None => self.apply(),
        }
    }

    fn apply(&mut self) {
        self.rewrite();
        self.code.jump_if(self.code.repeat, self.again, &[]);
        self.code.finish(Status::SUCCESS);
    }

    fn rebind(&mut self, handles: &[Value]) {
        for (position, &handle) in handles.iter().enumerate() {
            let word = self.code.get(handle, slot::WORD);
            self.matched[position] = Some(Matched { handle, word });
        }
        for &(variable, place) in &self.plan.bindings {
            self.bind_variable(variable, place);
        }
    }

    /// Shows the machine a match, which it may send back for another.
    fn report_match(&mut self, retry: Block) {
        let (area, handles) = (self.code.of_frame(frame::HANDLES), self.handles());
        self.code.needs.handles = handles.len();
        self.code.needs.variables = self.plan.bindings.iter().map(|binding| binding.0).collect();
        for (position, handle) in handles.into_iter().enumerate() {
            let field = Field::of::<Handle>(0).element(position);
            self.code.store(area, field, handle);
        }
        for (position, &(variable, _)) in self.plan.bindings.iter().enumerate() {
            let value = self.variable(variable);
            self.code.hand_over_label(position, value);
        }
        let verdict = self.code.request(services::MATCHED, []);
        for (case, block) in [(Verdict::Next, retry), (Verdict::Enough, self.no_match)] {
            let is_case = self.code.is(verdict, case as u64);
            self.code.jump_if(is_case, block, &[]);
        }
    }

    fn handles(&self) -> Vec<Value> {
        let matched = self.matched.iter().flatten();
        matched.map(|item| item.handle).collect()
    }

    fn position(&self, item: Item) -> usize {
        match item {
            Item::Node(node) => node.as_u32() as usize,
            Item::Edge(edge) => self.rule.left_nodes.len() + edge.as_u32() as usize,
        }
    }

    pub(super) fn bind_item(&mut self, item: Item, handle: Value) {
        let (position, word) = (self.position(item), self.code.get(handle, slot::WORD));
        self.matched[position] = Some(Matched { handle, word });
    }

    pub(super) fn item(&self, item: Item) -> Matched {
        self.matched[self.position(item)].expect("a plan binds an item before it uses it")
    }

    pub(super) fn node(&self, node: LeftNode) -> Value {
        self.item(Item::Node(node)).handle
    }

    /// Goes on only if a word has the mark, and the bits `expected` under `mask`.
    pub(super) fn require_mark(
        &mut self,
        word: Value,
        mark: Mark,
        (mask, expected): (u64, u64),
        otherwise: Block,
    ) {
        let holds = match host_mark(mark) {
            Some(mark) => (self.code).has_bits(word, mask | Word::MARK, expected | mark as u64),
            None => {
                let is_marked = self.code.masked(word, Word::MARK);
                self.code.require(is_marked, otherwise);
                self.code.has_bits(word, mask, expected)
            }
        };
        self.code.require(holds, otherwise);
    }
}

/// The mark that a rule's mark stands for, unless it is `any`.
pub(crate) fn host_mark(mark: Mark) -> Option<gp2_rt::Mark> {
    Some(match mark {
        Mark::Unmarked => gp2_rt::Mark::Unmarked,
        Mark::Red => gp2_rt::Mark::Red,
        Mark::Green => gp2_rt::Mark::Green,
        Mark::Blue => gp2_rt::Mark::Blue,
        Mark::Grey => gp2_rt::Mark::Grey,
        Mark::Dashed => gp2_rt::Mark::Dashed,
        Mark::Any => return None,
    })
}

/// The value of a list, if it is made of constants.
pub(crate) fn constant_list(list: &[Expression]) -> Option<Vec<Atom>> {
    let atom = |expression: &Expression| match expression {
        Expression::Int(value) => Some(Atom::Int(*value)),
        Expression::String(text) => Some(Atom::String(text.clone())),
        _ => None,
    };
    list.iter().map(atom).collect()
}
