//! Asking an index for candidates.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, Value};
use gp2_plan::{IndexId, Query};
use gp2_rt::Handle;

use super::code::Code;
use super::loops::WindowId;
use super::rule::RuleEmitter;
use crate::machine::services;

/// The node whose edges are sought, and their far end, where those are part of the key.
type Ends = [Option<Value>; 2];

impl Code<'_> {
    pub(super) fn new_window(&mut self) -> WindowId {
        self.needs.windows += 1;
        WindowId(self.needs.windows - 1)
    }

    /// Looks up the key whose labels have been handed over.
    pub(super) fn fill_window(&mut self, window: WindowId, index: IndexId, ends: Ends) {
        let [near, far] = ends.map(|end| end.unwrap_or_else(|| self.constant(Handle::NONE)));
        let (window, index) = (self.constant(window.0), self.constant(index.as_u32()));
        self.request(services::LOOK_UP, [window, index, near, far]);
    }
}

impl RuleEmitter<'_, '_> {
    /// Goes on if `degree` is that of a hub.
    pub(super) fn require_hub(&mut self, degree: Value, sparse: Block) {
        let is_hub = (self.code).compare(degree, IntCC::UnsignedGreaterThan, self.hub_degree);
        self.code.require(is_hub, sparse);
    }

    pub(super) fn look_up(&mut self, query: &Query, ends: Ends) -> WindowId {
        let window = self.code.new_window();
        let Some(fallback) = query.fallback else {
            self.hand_over_key(query);
            self.code.fill_window(window, query.index, ends);
            return window;
        };
        let (without_key, filled) = (self.code.cold_block(), self.code.block());
        self.try_key(query, without_key);
        self.code.fill_window(window, query.index, ends);
        self.code.jump(filled, &[]);
        self.code.start(without_key);
        self.code.fill_window(window, fallback, ends);
        self.code.enter(filled, &[]);
        window
    }

    /// Cuts a window on a hub's edges down to those whose far ends `query` finds, if that pays.
    pub(super) fn narrow(&mut self, window: WindowId, hub: Value, query: &Query) {
        let done = self.code.block();
        self.try_key(query, done);
        let (window, index) = (
            self.code.constant(window.0),
            self.code.constant(query.index.as_u32()),
        );
        self.code.request(services::NARROW, [window, index, hub]);
        self.code.enter(done, &[]);
    }

    fn hand_over_key(&mut self, query: &Query) {
        let key: Vec<_> = query.key.iter().map(|part| self.list(part)).collect();
        self.code.hand_over_labels(&key);
    }

    /// Hands over a key, unless it cannot be evaluated or trusted.
    fn try_key(&mut self, query: &Query, otherwise: Block) {
        if query.needs_small_integers {
            let has_wide = self.code.has_wide_integers();
            self.code.jump_if(has_wide, otherwise, &[]);
        }
        self.catching(otherwise, |this| this.hand_over_key(query));
    }
}
