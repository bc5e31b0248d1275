//! The changes that a rule makes at a match.
//!
//! All that can stop the run comes first: evaluating labels, and finding room for new items and
//! for records. After that nothing is called, so a rewrite happens wholly or not at all.

use cranelift_codegen::ir::{InstBuilder, Value};
use gp2_plan::{Ends, Item, Marks, NewEdge, NewMark, Pattern, Terminal, Touched, Update};
use gp2_rt::layout::{graph, record, slot};
use gp2_rt::{Direction, NodeList, Word};
use gp2_syntax::{LeftEdge, LeftNode};

use super::code::{Bits, Switch};
use super::emitter::RuleEmitter;
use super::exact::Arithmetic;
use super::feed::Rewritten;
use super::report::may_raise;
use super::store::Matched;
use crate::abi::host_marks;

impl RuleEmitter<'_, '_> {
    /// `is_guarded` says whether a checkpoint is open, if that is known and nothing else needs records.
    pub(super) fn rewrite(&mut self, is_guarded: Option<bool>) -> Rewritten {
        let (rewrite, mut rewritten) = (&self.rule.rewrite, Rewritten::new());
        if rewrite.is_empty() {
            return rewritten;
        }
        let words = |this: &mut Self| {
            this.calculating(Arithmetic::Checked, |this| {
                (
                    Vec::from_iter(rewrite.updates.iter().map(|it| this.updated_word(it))),
                    Vec::from_iter(rewrite.new_nodes.iter().map(|it| this.new_node_word(it))),
                    Vec::from_iter(rewrite.new_edges.iter().map(|it| this.new_edge_word(it))),
                )
            })
        };
        let (updated, node_words, edge_words) = match may_raise(rewrite) {
            true => self.raising_at_match(words),
            false => words(self),
        };
        let new_items = rewrite.new_items();
        self.code.provide_holes(new_items);
        let is_recording =
            is_guarded.map_or_else(|| Switch::When(self.code.is_recording()), Switch::Fixed);
        self.record_changes(is_recording, new_items);

        (rewrite.deleted_edges.iter()).for_each(|&edge| self.delete_edge(edge));
        (rewrite.deleted_nodes.iter()).for_each(|&node| self.delete_node(node));
        for (update, word) in rewrite.updates.iter().zip(updated) {
            self.update(update, word);
            rewritten.push((
                Touched::Matched(update.item),
                Matched {
                    word,
                    ..self.item(update.item)
                },
            ));
        }
        let holes = self.code.take_holes(new_items);
        let (nodes, edges) = holes.split_at(node_words.len());
        for (at, (&handle, word)) in nodes.iter().zip(node_words).enumerate() {
            self.make_node(&rewrite.new_nodes[at], Matched { handle, word });
            rewritten.push((Touched::NewNode(at), Matched { handle, word }));
        }
        for (at, (&handle, word)) in edges.iter().zip(edge_words).enumerate() {
            self.make_edge(&rewrite.new_edges[at], Matched { handle, word }, nodes);
            rewritten.push((Touched::NewEdge(at), Matched { handle, word }));
        }
        let growth = |made: usize, deleted: usize| made.bits() - deleted.bits();
        (self.code).add_in_graph(
            graph::NODES,
            growth(nodes.len(), rewrite.deleted_nodes.len()),
        );
        (self.code).add_in_graph(
            graph::EDGES,
            growth(edges.len(), rewrite.deleted_edges.len()),
        );
        self.free_deleted(is_recording);
        rewritten
    }

    fn updated_word(&mut self, update: &Update) -> Value {
        let mut changed = 0;
        let mut flags = 0;
        if let Some(mark) = update.mark {
            (changed, flags) = (Word::MARK, mark_bits(mark));
        }
        if let Some(root) = update.root {
            (changed, flags) = (changed | Word::ROOT, flags | root_bit(root));
        }
        if update.list.is_some() {
            changed |= Word::LABEL;
        }
        let kept = self.code.masked(self.item(update.item).word, !changed);
        let word = self.code.with_bits(kept, flags);
        update.list.as_ref().map_or(word, |list| {
            let label = self.list(list);
            self.code.ins().bor(word, label)
        })
    }

    fn new_node_word(&mut self, Pattern { state, list, .. }: &Pattern) -> Value {
        let flags = Word::NODE | Word::UNNAMED | mark_bits(state.marks) | root_bit(state.is_root());
        let label = self.list(list);
        self.code.with_bits(label, flags)
    }

    fn new_edge_word(&mut self, edge: &NewEdge) -> Value {
        let label = self.list(&edge.pattern.list);
        match edge.mark {
            NewMark::Given => self
                .code
                .with_bits(label, Word::EDGE | mark_bits(edge.pattern.state.marks)),
            NewMark::Like(left) => {
                let word = self.item(Item::Edge(left)).word;
                let flags = self.code.masked(word, Word::EDGE | Word::MARK);
                self.code.ins().bor(label, flags)
            }
        }
    }

    fn deleted(&self) -> Vec<Matched> {
        let rewrite = &self.rule.rewrite;
        let edges = rewrite.deleted_edges.iter().copied().map(Item::Edge);
        let nodes = rewrite.deleted_nodes.iter().copied().map(Item::Node);
        edges.chain(nodes).map(|item| self.item(item)).collect()
    }

    fn record_changes(&mut self, is_recording: Switch, new_items: usize) {
        let rewrite = &self.rule.rewrite;
        let (deleted, updated) = (
            self.deleted(),
            rewrite.updates.iter().map(|update| self.item(update.item)),
        );
        let updated: Vec<_> = updated.map(|item| (item.handle, item.word)).collect();
        self.code.only_if(is_recording, true, |code| {
            code.provide_records(rewrite.changed_items());
            let deletion = |item: &Matched| {
                (
                    code.with_bits(item.handle, record::DELETION.into()),
                    item.word,
                )
            };
            let mut records: Vec<_> = deleted.iter().map(deletion).chain(updated).collect();
            let vacant = code.constant(0_u64);
            records.extend(
                code.first_holes(new_items)
                    .into_iter()
                    .map(|hole| (hole, vacant)),
            );
            code.record(&records);
        });
    }

    /// A slot that a record names is freed when the trail lets go of it.
    fn free_deleted(&mut self, is_recording: Switch) {
        let deleted: Vec<_> = self.deleted().iter().map(|item| item.handle).collect();
        if !deleted.is_empty() {
            self.code
                .only_if(is_recording, false, |code| code.free(&deleted));
        }
    }

    fn delete_edge(&mut self, id: LeftEdge) {
        let (edge, handle) = (&self.rule.edges[id], self.item(Item::Edge(id)).handle);
        for (direction, end) in Direction::BOTH.into_iter().zip(edge.ends) {
            if edge.is_bidirectional {
                let node = self.code.get(handle, slot::end(direction));
                self.code.unlink_edge(handle, direction, node);
            } else if !self.rule.rewrite.deleted_nodes.contains(&end) {
                // The lists of a node that goes too are cleared as a whole.
                self.code.unlink_edge(handle, direction, self.node(end));
            }
        }
        self.vacate(handle);
    }

    fn delete_node(&mut self, id: LeftNode) {
        let node = self.node(id);
        let mut edges = self.rule.edges.values();
        if self.flavour.grouped || edges.any(|edge| edge.ends.contains(&id)) {
            self.code.clear_adjacency(node);
        }
        self.code.unlink_node(node);
        self.vacate(node);
    }

    fn vacate(&mut self, item: Value) {
        let vacant = self.code.constant(0_u64);
        self.code.set(item, slot::WORD, vacant);
    }

    fn update(&mut self, update: &Update, word: Value) {
        let handle = self.item(update.item).handle;
        self.code.set(handle, slot::WORD, word);
        match (update.item, update.mark) {
            (Item::Node(node), _) => self.relist(node, update, word),
            (Item::Edge(edge), Some(mark)) if self.flavour.grouped => self.regroup(edge, mark),
            (Item::Edge(_), _) => {}
        }
    }

    fn regroup(&mut self, id: LeftEdge, mark: Marks) {
        let (edge, handle) = (&self.rule.edges[id], self.item(Item::Edge(id)).handle);
        let ends = match edge.is_bidirectional {
            true => self.code.ends(handle),
            false => edge.ends.map(|end| self.node(end)),
        };
        let mark = self.code.constant(mark_bits(mark));
        for (direction, node) in Direction::BOTH.into_iter().zip(ends) {
            self.code.regroup(handle, direction, node, mark);
        }
    }

    /// Moves a node to the list for its new word.
    fn relist(&mut self, node: LeftNode, update: &Update, word: Value) {
        let handle = self.node(node);
        let old = self.rule.state(node);
        let end = match (update.root, host_marks(update.mark.unwrap_or(old.marks))) {
            (None, _) if old.is_root() || update.mark.is_none() => return,
            (Some(true), _) => self.code.constant(NodeList::ROOTS.end()),
            (Some(false), &[mark]) => self.code.constant(NodeList::of(mark).end()),
            _ => self.code.end_of_list_for(word),
        };
        self.code.unlink_node(handle);
        self.code.link_node(handle, end);
    }

    fn make_node(&mut self, node: &Pattern, new: Matched) {
        let list = match node.state.is_root() {
            true => NodeList::ROOTS,
            false => NodeList::of(host_marks(node.state.marks)[0]),
        };
        let (end, yes) = (self.code.constant(list.end()), self.code.constant(true));
        self.code.set(new.handle, slot::WORD, new.word);
        self.code.clear_adjacency(new.handle);
        self.code.link_node(new.handle, end);
        self.code.set_in_graph(graph::HAS_UNNAMED, yes);
    }

    fn make_edge(&mut self, edge: &NewEdge, new: Matched, new_nodes: &[Value]) {
        let terminal = |terminal| match terminal {
            Terminal::Kept(node) => self.node(node),
            Terminal::New(position) => new_nodes[position],
        };
        let ends = match edge.ends {
            Ends::Between(ends) => ends.map(terminal),
            // A deleted edge keeps its ends.
            Ends::Like(left) => self.code.ends(self.item(Item::Edge(left)).handle),
        };
        self.code.set(new.handle, slot::WORD, new.word);
        for (direction, node) in Direction::BOTH.into_iter().zip(ends) {
            let previous = match self.flavour.grouped {
                true => {
                    let mark = self.code.masked(new.word, Word::MARK);
                    self.code.front_for(node, mark)
                }
                false => node,
            };
            self.code.link_edge(new.handle, direction, node, previous);
        }
    }
}

/// The bits of a mark that is not `any`.
fn mark_bits(mark: Marks) -> u64 {
    host_marks(mark)[0] as u64
}

pub(super) fn root_bit(is_root: bool) -> u64 {
    if is_root { Word::ROOT } else { 0 }
}
