//! The keys and ids of the items that steps have mentioned. No other item costs anything.

use std::collections::HashMap;

use gp2_graph::internal::{NewIds, edge_item, label_of, node_item};
use gp2_rt::{Graph, Handle, Word};

use crate::TraceItem;

/// Both tables go by an item's [home](Graph::home), as a run may move it. A deleted item keeps its
/// entry until its slot is used again, since an undo may bring it back.
pub(crate) struct Catalogue {
    keys: HashMap<Handle, usize>,
    next_key: usize,
    /// Those of nodes that rules have made.
    ids: HashMap<Handle, String>,
    new_ids: NewIds,
}

impl Catalogue {
    pub(super) fn new(host: &Graph) -> Self {
        Self {
            keys: HashMap::new(),
            next_key: 0,
            ids: HashMap::new(),
            new_ids: NewIds::beside(host),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.keys.is_empty() && self.ids.is_empty()
    }

    pub(super) fn has_new_ids(&self) -> bool {
        !self.ids.is_empty()
    }

    pub(super) fn forget_new_ids(&mut self) {
        self.ids.clear();
    }

    /// Names a node that a rule has made.
    pub(super) fn give_id(&mut self, home: Handle, id: String) {
        self.ids.insert(home, id);
    }

    /// Takes note that a rule has just made an item.
    pub(super) fn renew(&mut self, graph: &Graph, item: Handle) {
        if !self.is_empty() {
            self.keys.remove(&graph.home(item));
            self.ids.remove(&graph.home(item));
        }
    }

    pub(crate) fn key_at(&mut self, home: Handle) -> usize {
        *self.keys.entry(home).or_insert_with(|| {
            self.next_key += 1;
            self.next_key - 1
        })
    }

    pub(super) fn key(&mut self, graph: &Graph, item: Handle) -> usize {
        self.key_at(graph.home(item))
    }

    /// The id of a node that a rule has made.
    pub(crate) fn new_id_at(&mut self, home: Handle) -> String {
        let id = self.ids.entry(home).or_insert_with(|| self.new_ids.take());
        id.clone()
    }

    /// The same, if it has been given one.
    pub(super) fn known_id_at(&self, home: Handle) -> Option<&str> {
        self.ids.get(&home).map(String::as_str)
    }

    /// The id of a node that has or had this word, and whether that is its id in the host.
    pub(super) fn id(&mut self, graph: &Graph, node: Handle, word: Word) -> (String, bool) {
        match graph.name_in_run(node, word) {
            Some(name) => (name.to_string(), true),
            None => (self.new_id_at(graph.home(node)), false),
        }
    }

    /// An item as it is, or was, with this word. A slot may hold none.
    pub(super) fn item(&mut self, graph: &Graph, item: Handle, word: Word) -> Option<TraceItem> {
        if word.is_edge() {
            let ends = graph.store.ends(item).map(|end| self.key(graph, end));
            return Some(edge_item(
                self.key(graph, item),
                label_of(word, graph),
                ends,
            ));
        }
        word.is_node().then(|| {
            let (key, id) = (self.key(graph, item), self.id(graph, item, word));
            let position = graph.position_in_run(item, word);
            node_item(key, (label_of(word, graph), word.is_root()), id, position)
        })
    }

    pub(super) fn present(&mut self, graph: &Graph, item: Handle) -> Option<TraceItem> {
        self.item(graph, item, graph.store.word(item))
    }

    /// For each id that was given to a node that is in the result, its id there if that is another.
    pub(super) fn ids_in_result(self, result: &Graph) -> HashMap<String, String> {
        let kept = (self.ids.into_iter()).filter(|it| result.store.word(it.0).is_node());
        kept.filter_map(|(node, id)| Some((id, result.name(node)?.to_string())))
            .filter(|(given, last)| given != last)
            .collect()
    }
}
