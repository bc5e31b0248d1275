//! A graph as a foreign file describes it, and its conversion to a host.
//!
//! A file may mention a node before it declares it, and a foreign id can be given a GP 2 id only
//! once all ids are known. So nothing is added to the host until the whole file has been read.

use std::ops::Range;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use gp2_jit::{Error, Graph, Label};
use indexmap::IndexMap;

use crate::attributes::{Attributes, Item};
use crate::fault::{Fault, excerpt};
use crate::losses::{Loss, Losses};
use crate::value::Value;

/// A node of a builder, numbered in order of first mention.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeIndex(usize);

#[derive(Default)]
pub(crate) struct GraphBuilder {
    /// By foreign id. Most nodes of large files have no attributes, hence the box.
    nodes: IndexMap<Box<str>, Option<Box<Attributes>>, RandomState>,
    /// The nodes whose ids are numbers, once more: to find one here takes a third of the cache misses.
    numbered: HashMap<u64, NodeIndex>,
    edges: Vec<(NodeIndex, NodeIndex, Label)>,
    /// The nodes that only edges have named so far, and where the first did.
    undeclared: HashMap<NodeIndex, Range<usize>>,
    pub(crate) losses: Losses,
}

impl GraphBuilder {
    /// The node with this id, and whether this is its first mention.
    pub(crate) fn mention(&mut self, id: &str) -> (NodeIndex, bool) {
        let number = id.parse().ok().filter(|_| is_gp2_id(id));
        let known = match number {
            Some(number) => self.numbered.get(&number).copied(),
            None => self.nodes.get_index_of(id).map(NodeIndex),
        };
        if let Some(node) = known {
            return (node, false);
        }
        let node = NodeIndex(self.nodes.insert_full(id.into(), None).0);
        self.numbered.extend(number.map(|number| (number, node)));
        (node, true)
    }

    /// Declares a node, in a format that declares each exactly once.
    pub(crate) fn declare(&mut self, id: &str, span: Range<usize>) -> Result<NodeIndex, Fault> {
        let (node, is_new) = self.mention(id);
        if is_new || self.undeclared.remove(&node).is_some() {
            return Ok(node);
        }
        let message = format!("the node id {} is used twice", excerpt(id));
        Err(Fault::new(span, message))
    }

    /// The node at the end of an edge, which must be declared before [`GraphBuilder::check_declared`].
    pub(crate) fn refer_to(&mut self, id: &str, span: Range<usize>) -> NodeIndex {
        let (node, is_new) = self.mention(id);
        if is_new {
            self.undeclared.insert(node, span);
        }
        node
    }

    pub(crate) fn check_declared(self) -> Result<GraphBuilder, Fault> {
        let Some((&node, span)) = self.undeclared.iter().min_by_key(|(node, _)| **node) else {
            return Ok(self);
        };
        let id = excerpt(self.id(node));
        let message = format!("this edge names the node {id}, which is not declared");
        Err(Fault::new(span.clone(), message))
    }

    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Whether the first edge is the only one at its ends, while other edges meet.
    pub(crate) fn is_first_edge_apart(&self) -> bool {
        let Some(((a, b, _), others)) = self.edges.split_first() else {
            return false;
        };
        let mut ends = others
            .iter()
            .flat_map(|(source, target, _)| [source, target]);
        a != b && self.nodes.len() < 2 * self.edges.len() && ends.all(|end| end != a && end != b)
    }

    pub(crate) fn id(&self, node: NodeIndex) -> &str {
        self.nodes.get_index(node.0).map_or("", |(id, _)| id)
    }

    pub(crate) fn set_node_attribute(&mut self, node: NodeIndex, name: &str, value: &Value) {
        let attributes = self.nodes[node.0].get_or_insert_default();
        attributes.set(Item::Node, name, value, &mut self.losses);
    }

    pub(crate) fn add_edge(&mut self, source: NodeIndex, target: NodeIndex, label: Label) {
        self.edges.push((source, target, label));
    }

    pub(crate) fn into_graph(mut self) -> Result<(Graph, Losses), Error> {
        let mut new_ids = self.new_ids().into_iter();
        let mut graph = Graph::new();
        let mut nodes = Vec::with_capacity(self.nodes.len());
        for (id, attributes) in self.nodes {
            let new_id = (!is_gp2_id(&id)).then(|| new_ids.next()).flatten();
            if let Some(new_id) = &new_id {
                let example = || format!("{} to {}", excerpt(&id), excerpt(new_id));
                self.losses.note_example(Loss::Id, example);
            }
            let attributes = attributes.map_or_else(Attributes::default, |boxed| *boxed);
            let (root, position) = (attributes.root, attributes.position());
            let id = new_id.as_deref().unwrap_or(&id);
            let node = graph.add_node(Some(id), &attributes.into_label())?;
            graph.set_root(node, root)?;
            if let Some((x, y)) = position {
                graph.set_position(node, x, y)?;
            }
            nodes.push(node);
        }
        for (source, target, label) in self.edges {
            graph.add_edge(nodes[source.0], nodes[target.0], &label)?;
        }
        Ok((graph, self.losses))
    }

    /// An unused GP 2 id for each node that needs one, in order.
    fn new_ids(&self) -> Vec<String> {
        let mut taken = HashSet::default();
        let mut last_suffixes = HashMap::default();
        let foreign_ids = self.nodes.keys().filter(|id| !is_gp2_id(id));
        let new_id = |stem: String| {
            let mut id = stem.clone();
            while self.nodes.contains_key(id.as_str()) || !taken.insert(id.clone()) {
                let suffix = last_suffixes.entry(stem.clone()).or_insert(1_usize);
                *suffix += 1;
                id = format!("{stem}_{suffix}");
            }
            id
        };
        foreign_ids
            .map(|id| nearest_gp2_id(id))
            .map(new_id)
            .collect()
    }
}

/// A number with a leading zero does not count: GP 2 would take `01` and `1` for one node.
fn is_gp2_id(id: &str) -> bool {
    match id.as_bytes() {
        [b'0'] => true,
        [b'1'..=b'9', rest @ ..] => rest.iter().all(u8::is_ascii_digit),
        [b'a'..=b'z', rest @ ..] => rest.iter().all(|&b| b.is_ascii_alphanumeric() || b == b'_'),
        _ => false,
    }
}

/// `São Paulo` gives `sao_paulo`, and `(0, 1)` gives `n0_1`.
fn nearest_gp2_id(id: &str) -> String {
    let id = deunicode::deunicode(id);
    let words = id.split(|c: char| !c.is_ascii_alphanumeric());
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    let name = words.join("_").to_ascii_lowercase();
    if name.starts_with(|c: char| c.is_ascii_lowercase()) {
        name
    } else {
        format!("n{name}")
    }
}
