//! A graph as a foreign file describes it, and its conversion to a host.
//!
//! A file may mention a node before it declares it, and a foreign id can be given a GP 2 id only
//! once all ids are known. So nothing is added to the host until the whole file has been read.

mod edges;

use std::ops::Range;

use foldhash::HashMap;
use gp2_graph::internal::Limits;
use gp2_graph::{Error, Graph, Label, Limit, Mark, NodeId};

use self::edges::PackedEdge;
use crate::attributes::{Attributes, Item};
use crate::decoder::Decoder;
use crate::fault::{Fault, excerpt};
use crate::ids::{Ids, NodeIndex};
use crate::notes::{Loss, Notes};
use crate::repeat::Repeater;
use crate::system;
use crate::tally::Tally;
use crate::value::{Kind, List, Value};

/// The bytes that finding a node by its id takes, here and in the graph.
const ID_BYTES: u64 = 48;

pub(crate) struct GraphBuilder {
    pub(crate) ids: Ids,
    /// By node, as far as any has some.
    attributes: Vec<Option<Box<Attributes>>>,
    edges: Vec<PackedEdge>,
    /// The labels that do not fit in their edges, in order.
    labels: Vec<(List, Mark)>,
    /// The nodes that only edges have named so far, and where the first did.
    undeclared: HashMap<NodeIndex, Range<usize>>,
    pub(crate) tally: Tally,
    pub(crate) decoder: Decoder,
}

impl GraphBuilder {
    pub(crate) fn new(text_bytes: usize, limits: Limits, decoder: Decoder) -> Self {
        // Room for edges of the usual length costs only address space.
        let mut edges = Vec::new();
        let _ = edges.try_reserve_exact(text_bytes / 12);
        system::prefer_huge(&mut edges);
        Self {
            ids: Ids::for_text(text_bytes),
            attributes: Vec::new(),
            edges,
            labels: Vec::new(),
            undeclared: HashMap::default(),
            tally: Tally::new(limits),
            decoder,
        }
    }

    #[inline]
    pub(crate) fn notes(&mut self) -> &mut Notes {
        &mut self.decoder.notes
    }

    pub(crate) fn repeater(&self) -> Repeater {
        Repeater::new(self.decoder.can_repeat())
    }

    /// Forgets all nodes and edges, so that the file can be read in another way.
    pub(crate) fn clear(&mut self) {
        self.ids.clear();
        self.attributes.clear();
        self.edges.clear();
        self.labels.clear();
        self.undeclared.clear();
        self.decoder.clear();
        self.tally.refund_all();
    }

    /// Makes so many nodes, numbered from `first`. There must be no others yet.
    pub(crate) fn count_nodes(&mut self, first: u64, count: u64) -> Result<(), Fault> {
        let count = u32::try_from(count).map_err(|_| Limit::Size)?;
        let many = |bytes| u64::from(count) * bytes;
        (self.tally).spend(
            many(Tally::ITEM),
            many(size_of::<NodeId>() as u64 + self.decoder.row_bytes()),
        )?;
        self.ids.count(first, count);
        Ok(())
    }

    /// The node with this id, which is made if it is new.
    #[inline]
    pub(crate) fn node(&mut self, id: &str) -> Result<NodeIndex, Fault> {
        self.ids.find(id).map_or_else(|| self.new_node(id), Ok)
    }

    /// The same, for an id that is a number of at most 18 digits.
    #[inline]
    pub(crate) fn numbered_node(&mut self, number: u64) -> Result<NodeIndex, Fault> {
        if let Some(node) = self.ids.find_number(number) {
            return Ok(node);
        }
        self.tally.spend(Tally::ITEM, ID_BYTES)?;
        Ok(self.ids.add_number(number))
    }

    /// Makes a node with an id that none has.
    pub(crate) fn new_node(&mut self, id: &str) -> Result<NodeIndex, Fault> {
        (self.tally).spend(Tally::ITEM, ID_BYTES + 2 * id.len() as u64)?;
        Ok(self.ids.add(id))
    }

    /// Declares a node, in a format that declares each exactly once.
    pub(crate) fn declare(&mut self, id: &str, span: Range<usize>) -> Result<NodeIndex, Fault> {
        match self.ids.find(id) {
            None => self.new_node(id),
            Some(node) if self.undeclared.remove(&node).is_some() => Ok(node),
            Some(_) => Err(used_twice(id, span)),
        }
    }

    /// The node at the end of an edge, which must be declared before [`Self::check_declared`].
    #[inline]
    pub(crate) fn refer_to(&mut self, id: &str, span: Range<usize>) -> Result<NodeIndex, Fault> {
        if let Some(node) = self.ids.find(id) {
            return Ok(node);
        }
        let node = self.new_node(id)?;
        self.undeclared.insert(node, span);
        Ok(node)
    }

    pub(crate) fn check_declared(&self) -> Result<(), Fault> {
        match self.undeclared.iter().min_by_key(|(node, _)| **node) {
            None => Ok(()),
            Some((&node, span)) => Err(not_declared(&self.id(node), span.clone())),
        }
    }

    pub(crate) fn id(&self, node: NodeIndex) -> String {
        self.ids.text(node, &mut itoa::Buffer::new()).to_owned()
    }

    pub(crate) fn set_node_attribute(
        &mut self,
        node: NodeIndex,
        name: &str,
        value: &Value,
    ) -> Result<(), Fault> {
        self.change_node(node, |attributes, decoder| {
            attributes.set(Item::Node, name, value, decoder);
        })
    }

    pub(crate) fn change_node(
        &mut self,
        node: NodeIndex,
        change: impl FnOnce(&mut Attributes, &mut Decoder),
    ) -> Result<(), Fault> {
        self.tally.spend(0, self.decoder.take_unpaid())?;
        if let Some(Some(attributes)) = self.attributes.get_mut(node.get()) {
            let before = attributes.bytes();
            change(attributes, &mut self.decoder);
            return (self.tally).spend_on_list(attributes.bytes().saturating_sub(before), 0);
        }
        let mut attributes = Attributes::default();
        change(&mut attributes, &mut self.decoder);
        if !attributes.is_blank() {
            (self.tally).spend_on_list(attributes.bytes(), size_of::<Attributes>())?;
            (self.attributes).resize(self.attributes.len().max(node.get() + 1), None);
            self.attributes[node.get()] = Some(Box::new(attributes));
        }
        Ok(())
    }

    /// Lets the id of each node stand for an attribute `id` that was chosen, and that none has.
    pub(crate) fn use_ids_as_attribute(&mut self) -> Result<(), Fault> {
        if !self.decoder.is_unmet(Item::Node, "id") {
            return Ok(());
        }
        if let Some(records) = &mut self.decoder.records {
            records.sheet_mut(Item::Node).set_keys(&["id"]);
        }
        (0..self.ids.len() as u32)
            .map(NodeIndex)
            .try_for_each(|node| {
                self.set_node_attribute(node, "id", &Kind::Untyped.of(self.id(node)))
            })
    }

    pub(crate) fn into_graph(mut self) -> Result<(Graph, Notes), Error> {
        self.edges.shrink_to_fit();
        let mut graph = Graph::new();
        let nodes = self.add_nodes_to(&mut graph)?;
        self.add_edges_to(&mut graph, &nodes)?;
        let notes = self.decoder.finish(&mut graph);
        Ok((graph, notes))
    }

    fn add_nodes_to(&mut self, graph: &mut Graph) -> Result<Vec<NodeId>, Error> {
        let mut replacements = self.ids.replacements().peekable();
        let mut all_attributes = std::mem::take(&mut self.attributes).into_iter();
        let (mut digits, decoder) = (itoa::Buffer::new(), &mut self.decoder);
        let mut nodes = Vec::with_capacity(self.ids.len());
        let is_plain = decoder.is_plain(Item::Node);
        system::prefer_huge(&mut nodes);
        for index in (0..self.ids.len() as u32).map(NodeIndex) {
            let own_id = self.ids.text(index, &mut digits);
            let replacement = replacements.next_if(|&(node, _)| node == index);
            let id = replacement.as_ref().map_or(own_id, |(_, id)| id);
            if let Some(records) = &mut decoder.records {
                records.add_node(id, own_id);
            } else if replacement.is_some() {
                let example = || format!("{} to {}", excerpt(own_id), excerpt(id));
                decoder.notes.note_example(Loss::Id, example);
            }
            let attributes = match all_attributes.next().flatten() {
                None if is_plain => {
                    nodes.push(graph.add_node(Some(id), &Label::default())?);
                    continue;
                }
                attributes => attributes.unwrap_or_default(),
            };
            let (is_root, position) = (attributes.is_root(), attributes.position());
            let (list, mark) = decoder.label(Item::Node, *attributes);
            let list = list.into_vec();
            let node = graph.add_node(Some(id), &Label { list, mark })?;
            graph.set_root(node, is_root)?;
            if let Some((x, y)) = position {
                graph.set_position(node, x, y)?;
            }
            nodes.push(node);
        }
        Ok(nodes)
    }
}

pub(crate) fn used_twice(id: &str, span: Range<usize>) -> Fault {
    Fault::new(span, format!("the node id {} is used twice", excerpt(id)))
}

pub(crate) fn not_declared(id: &str, span: Range<usize>) -> Fault {
    let id = excerpt(id);
    let message = format!("this edge names the node {id}, which is not declared");
    Fault::new(span, message)
}
