//! Passing over a rule that the graph's only root cannot match, without starting its search.

use cranelift_codegen::ir::{Block, Value};
use gp2_plan::{Item, RootCheck};
use gp2_rt::NodeList;
use gp2_rt::layout::slot;

use super::code::Code;
use super::emitter::RuleEmitter;
use crate::abi::services;

/// A check whose code is still to be emitted, but can be jumped to.
pub(super) struct SoleRootCheck<'a> {
    check: RootCheck<'a>,
    /// Takes the only root.
    pub(super) start: Block,
    root: Value,
}

impl<'a> SoleRootCheck<'a> {
    pub(super) fn new(code: &mut Code<'_>, check: RootCheck<'a>) -> Self {
        let (start, [root]) = code.block_with();
        Self { check, start, root }
    }
}

impl RuleEmitter<'_, '_> {
    /// Goes on unless the graph has one root and that fails the check. The rule has then failed,
    /// and what follows is the `next` check if there is one.
    pub(super) fn check_sole_root(
        &mut self,
        own: &SoleRootCheck<'_>,
        next: Option<Block>,
        failure: Block,
    ) {
        let [search, failed] = [(); 2].map(|()| self.code.block());
        let list = self.code.constant(NodeList::ROOTS.start());
        let first = self.code.get(list, slot::NEXT);
        let second = self.code.get(first, slot::NEXT);
        let is_sole = self.code.is(second, NodeList::ROOTS.end());
        self.code
            .branch(is_sole, (own.start, &[first]), (search, &[]));

        self.code.start(own.start);
        let RootCheck { root, tests, edge } = &own.check;
        self.bind_item(Item::Node(*root), own.root);
        tests.iter().for_each(|test| self.test(test, failed));
        if let Some(way) = *edge {
            let degree = self.degree(*root, way);
            self.code.require(degree, failed);
        }
        self.code.jump(search, &[]);

        self.code.start(failed);
        if self.flavour.verified {
            self.code.request(services::CONFIRM, []);
        }
        match next {
            Some(next) => self.code.jump(next, &[own.root]),
            None => self.code.jump(failure, &[]),
        }
        self.code.start(search);
    }
}
