//! Putting what a rewrite has touched on pending lists, in a loop that is compiled whole.
//!
//! Elsewhere the runtime works this out from the trail. Here every list is known, so a rewrite
//! has code only for those that it can feed.

use cranelift_codegen::ir::Value;
use gp2_plan::{Feed, List, Touched, Writer};
use gp2_rt::Word;

use super::call_site::{Subscription, Subscriptions};
use super::emitter::RuleEmitter;
use super::store::Matched;
use crate::abi::constant_list;
use crate::abi::services;

/// The items that a rewrite has changed or made, with their new words.
pub(super) type Rewritten = Vec<(Touched, Matched)>;

impl RuleEmitter<'_, '_> {
    pub(super) fn feed(&mut self, subscriptions: &Subscriptions<'_>, rewritten: &Rewritten) {
        let writer = Writer::new(self.rule);
        for subscription in &subscriptions.lists {
            for feed in writer.feeds(subscription.reader, subscription.list) {
                self.feed_list(subscription, feed, self.now(feed.item, rewritten));
            }
        }
        let waking: Vec<_> = subscriptions
            .edge_wakes
            .iter()
            .flat_map(|wake| writer.edges_that_wake(wake))
            .collect();
        for edge in writer.changed_edges().into_iter().filter(|edge| {
            subscriptions.has_tables
                || waking.contains(edge)
                || (subscriptions.has_joined_pairs && matches!(edge, Touched::NewEdge(_)))
        }) {
            let (handle, old) = (self.now(edge, rewritten).handle, self.word_before(edge));
            self.code.request(services::ANNOUNCE_EDGE, [handle, old]);
        }
    }

    fn now(&self, item: Touched, rewritten: &Rewritten) -> Matched {
        match (rewritten.iter().find(|(touched, _)| *touched == item), item) {
            (Some(&(_, new)), _) => new,
            (None, Touched::Matched(item)) => self.item(item),
            (None, _) => unreachable!("whatever is made is rewritten"),
        }
    }

    fn word_before(&mut self, item: Touched) -> Value {
        match item {
            Touched::Matched(item) => self.item(item).word,
            _ => self.code.constant(0_u64),
        }
    }

    fn feed_list(&mut self, subscription: &Subscription<'_>, feed: Feed, new: Matched) {
        let (&List { item, state, .. }, done) = (subscription.list, self.code.block());
        if !feed.is_in_state {
            self.require_state(new.word, item, state, done);
        }
        if feed.only_on_entering {
            let (old, enters) = (self.word_before(feed.item), self.code.block());
            self.require_state(old, item, state, enters);
            self.code.jump(done, &[]);
            self.code.start(enters);
        }
        if let Some(constant) = subscription.list.label.as_deref().and_then(constant_list) {
            let (label, wanted) = (
                self.code.masked(new.word, Word::LABEL),
                self.code.constant_label(constant),
            );
            self.code.require_same_label(label, wanted, done);
        }
        let list = self.code.beside_home(subscription.offset);
        self.code.push_pending(list, new.handle);
        self.code.enter(done, &[]);
    }
}
