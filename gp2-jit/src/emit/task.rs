//! The steps by which a match is handed to a rule's code, or handed back by it.

use cranelift_codegen::ir::{Block, InstBuilder};
use gp2_plan::Item;
use gp2_rt::Word;
use gp2_syntax::LeftEdge;

use super::emitter::RuleEmitter;
use crate::abi::{frame, services};

impl RuleEmitter<'_, '_> {
    pub(super) fn bind_given(&mut self, item: Item, position: usize) {
        self.code.needs.handles = self.code.needs.handles.max(position + 1);
        let area = self.code.of_frame(frame::HANDLES);
        let handle = self.code.load(area, frame::HANDLE.element(position));
        self.bind_item(item, handle);
    }

    pub(super) fn follow(&mut self, id: LeftEdge, are_bound: [bool; 2], otherwise: Block) {
        let (edge, matched) = (&self.rule.edges[id], self.item(Item::Edge(id)));
        // The slot may hold a node by now, whose degrees lie where an edge has its ends.
        let is_edge = self.code.masked(matched.word, Word::EDGE);
        self.code.require(is_edge, otherwise);
        let (nodes, mut ends) = (edge.ends, self.code.ends(matched.handle));
        if edge.is_bidirectional {
            let side = usize::from(!are_bound[0]);
            let is_straight = self.code.equal(ends[side], self.node(nodes[side]));
            ends = [0, 1].map(|it| self.code.ins().select(is_straight, ends[it], ends[1 - it]));
        }
        for ((node, end), is_bound) in nodes.into_iter().zip(ends).zip(are_bound) {
            if is_bound {
                let arrives = self.code.equal(end, self.node(node));
                self.code.require(arrives, otherwise);
            } else {
                self.bind_item(Item::Node(node), end);
            }
        }
    }

    pub(super) fn blame(&mut self, pool: Option<usize>) {
        let pool = self.code.constant(pool.unwrap_or(usize::MAX));
        self.code.store(self.code.frame, frame::EXIT, pool);
    }

    /// Ends the block.
    pub(super) fn collect(&mut self, pool: usize, key: &[Item], retry: Block) {
        let handles = Vec::from_iter(key.iter().map(|&item| self.item(item).handle));
        self.hand_over_handles(&handles);
        let pool = self.code.constant(pool);
        self.code.request(services::COLLECT, [pool]);
        self.code.jump(retry, &[]);
    }
}
