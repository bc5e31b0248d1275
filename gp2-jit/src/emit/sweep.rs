//! Going on with a search from the match that has just been rewritten.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, Value};
use gp2_plan::{Item, Passes, Step};
use gp2_rt::{NodeList, Word};

use super::code::{Flag, Switch};
use super::emitter::{RuleEmitter, SweptLoop};
use super::loops::{Cursor, Nest, node_marks};
use crate::abi::{frame, services};

impl RuleEmitter<'_, '_> {
    /// Has the nodes that a sweep is about to scan put in order, if that is due.
    pub(super) fn tidy_before_sweep(&mut self, repeats: Switch) {
        let Some(marks) = self.plan.search.sweep.as_ref().and_then(|it| it.tidies) else {
            return;
        };
        self.code.only_if(repeats, true, |code| {
            let marks = node_marks(marks);
            let (is_due, marks) = (
                code.of_frame(frame::IS_TIDYING_DUE),
                marks.map(|it| code.constant(it as usize)),
            );
            code.request_if(is_due, services::TIDY, marks);
        });
    }

    /// Takes note of the loop that a step has just opened, if it is the one to go on with.
    pub(super) fn note_loop(
        &mut self,
        steps: &[Step],
        position: usize,
        cursor: Cursor,
        around: Nest,
    ) {
        let Some(sweep) = self
            .plan
            .search
            .sweep
            .as_ref()
            .filter(|sweep| sweep.step == position)
        else {
            return;
        };
        let item = match &steps[position] {
            Step::Scan(node, _) => Item::Node(*node),
            Step::ScanEdges(edge) => Item::Edge(*edge),
            Step::Walk(walk) => Item::Edge(walk.edge),
            _ => unreachable!("a sweep goes on with a scan or a walk"),
        };
        self.swept = Some(SweptLoop {
            cursor,
            item,
            depth: around.depth,
        });
        for &item in &sweep.reread {
            self.bind_item(item, self.item(item).handle);
        }
        for step in &steps[..position] {
            if let Step::Bind(variable, place) = *step
                && sweep.reread.contains(&place.item)
            {
                self.bind_variable(variable, place);
            }
        }
    }

    /// Sets a flag after a rewrite, unless this pass is sure to meet every match that it has made.
    pub(super) fn ask_for_another_pass(&mut self, flag: Flag, cursor: Cursor, place: Value) {
        let Some(Passes::OneIfAhead(scanned)) =
            self.plan.search.sweep.as_ref().map(|sweep| sweep.passes)
        else {
            return self.code.set_flag(flag, true);
        };
        let (past_the_end, done) = (self.code.cold_block(), self.code.block());
        let is_root = self
            .code
            .masked(self.item(Item::Node(scanned)).word, Word::ROOT);
        self.code.jump_if(is_root, past_the_end, &[]);
        if cursor.side.is_none() {
            let is_node =
                self.code
                    .compare(place, IntCC::UnsignedGreaterThan, NodeList::ROOTS.end());
            self.code.require(is_node, past_the_end);
        }
        self.code.jump(done, &[]);
        self.code.start(past_the_end);
        self.code.set_flag(flag, true);
        self.code.enter(done, &[]);
    }

    /// The first item, from the loop's candidate on, that the rewrite will leave on its list.
    pub(super) fn place_to_resume(&mut self, SweptLoop { cursor, item, .. }: SweptLoop) -> Value {
        if self.plan.search.scans_edges() {
            // No rewrite moves a slot.
            return cursor.item;
        }
        let rewrite = &self.rule.rewrite;
        let moved = rewrite
            .updates
            .iter()
            .filter(|update| update.mark.is_some() || update.root.is_some());
        let nodes = rewrite.deleted_nodes.iter().copied().map(Item::Node);
        let edges = rewrite.deleted_edges.iter().copied().map(Item::Edge);
        let mut leaving: Vec<Item> = moved
            .map(|update| update.item)
            .chain(nodes)
            .chain(edges)
            .collect();
        leaving.retain(|it| matches!(it, Item::Edge(_)) == cursor.side.is_some());
        let first = match leaving.iter().position(|&it| it == item) {
            Some(own) => {
                leaving.remove(own);
                self.code.after(cursor, cursor.item)
            }
            None => return cursor.item,
        };
        if leaving.is_empty() {
            return first;
        }
        let ((test, [place]), [pass, found]): (_, [Block; 2]) =
            (self.code.block_with(), [(); 2].map(|()| self.code.block()));
        self.code.enter(test, &[first]);
        for other in leaving {
            let is_leaving = self.code.equal(place, self.item(other).handle);
            self.code.jump_if(is_leaving, pass, &[]);
        }
        self.code.jump(found, &[]);
        self.code.start(pass);
        let next = self.code.after(cursor, place);
        self.code.jump(test, &[next]);
        self.code.start(found);
        place
    }
}
