//! A graph as a foreign file describes it, and its conversion to a host.
//!
//! A file may mention a node before it declares it, and a foreign id can be given a GP 2 id only
//! once all ids are known. So nothing is added to the host until the whole file has been read.

mod edges;
mod repeats;

use std::ops::Range;

use foldhash::HashMap;
use gp2_graph::internal::Limits;
use gp2_graph::{Error, Graph, Label, Limit, Mark, NodeId};

pub(crate) use self::edges::Ends;
use self::edges::PackedEdge;
pub(crate) use self::repeats::Found;
use crate::attributes::{Attributes, Item};
use crate::choice::Unmet;
use crate::decoder::Decoder;
use crate::fault::{Fault, excerpt};
use crate::ids::{Ids, NodeIndex};
use crate::notes::{Loss, Notes};
use crate::reader::Loaded;
use crate::records::LoneEnd;
use crate::repeat::Backoff;
use crate::system;
use crate::tally::Tally;
use crate::value::{Kind, List};

/// The bytes that finding a node by its id takes, here and in the graph.
const ID_BYTES: u64 = 48;
/// Those that the records take for a node without attributes.
const ROW_BYTES: u64 = 64;

pub(crate) struct GraphBuilder {
    pub(crate) ids: Ids,
    /// By node, as far as any has some.
    attributes: Vec<Option<Box<Attributes>>>,
    edges: Vec<PackedEdge>,
    /// The labels that do not fit in their edges, in order.
    labels: Vec<(List, Mark)>,
    /// The nodes that only edges have named so far, and where the first did.
    undeclared: HashMap<NodeIndex, Range<usize>>,
    /// For each [`Item`].
    backoffs: [Backoff; 2],
    pub(crate) tally: Tally,
    pub(crate) decoder: Decoder,
    /// Those that are complete, such as that of a table of nodes.
    pub(crate) warnings: Vec<String>,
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
            backoffs: Default::default(),
            tally: Tally::new(limits),
            decoder,
            warnings: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn notes(&mut self) -> &mut Notes {
        &mut self.decoder.notes
    }

    /// Makes so many nodes, numbered from `first`. There must be no others yet.
    pub(crate) fn count_nodes(&mut self, first: u64, count: u64) -> Result<(), Fault> {
        let count = u32::try_from(count).map_err(|_| Limit::Size)?;
        let row = self.decoder.records.as_ref().map_or(0, |_| ROW_BYTES);
        let [graph, beside] =
            [Tally::ITEM, size_of::<NodeId>() as u64 + row].map(|it| it * u64::from(count));
        self.tally.spend(graph, beside)?;
        self.ids.count(first, count);
        Ok(())
    }

    /// The node with this id, which is made if it is new.
    #[inline]
    pub(crate) fn node(&mut self, id: &str) -> Result<NodeIndex, Fault> {
        self.ids.find(id).map_or_else(|| self.new_node(id), Ok)
    }

    /// The same, for an id that is a number of at most 18 digits.
    #[inline(always)]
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
        let mut attributes = Attributes::of(Item::Node);
        change(&mut attributes, &mut self.decoder);
        self.set_node(node, attributes)
    }

    /// Gives a node its first attributes.
    #[inline(never)]
    pub(crate) fn set_node(
        &mut self,
        node: NodeIndex,
        attributes: Attributes,
    ) -> Result<(), Fault> {
        if !attributes.is_blank() {
            self.tally.spend(0, self.decoder.take_unpaid())?;
            (self.tally).spend_on_list(attributes.bytes(), size_of::<Attributes>())?;
            (self.attributes).resize(self.attributes.len().max(node.get() + 1), None);
            self.attributes[node.get()] = Some(Box::new(attributes));
        }
        Ok(())
    }

    /// Takes a row of a table of edges that names only the node on one side.
    pub(crate) fn add_lone_end(
        &mut self,
        node: NodeIndex,
        side: usize,
        of_row: Attributes,
    ) -> Result<(), Fault> {
        if let Some(records) = &mut self.decoder.records {
            let (node, fields) = (node.0, of_row.fields);
            records.lone_ends.push(LoneEnd { node, side, fields });
        }
        self.tally.spend(0, self.decoder.take_unpaid())
    }

    /// Lets the id of each node stand for an attribute `id` that was chosen, and that none has.
    pub(crate) fn use_ids_as_attribute(&mut self) -> Result<(), Fault> {
        let choice = &self.decoder.choices[Item::Node as usize];
        if !choice.met(false).any(|name| name == "id") {
            return Ok(());
        }
        if let Some(records) = &mut self.decoder.records {
            records.sheet_mut(Item::Node).set_keys(&["id"]);
        }
        (0..self.ids.len() as u32)
            .map(NodeIndex)
            .try_for_each(|node| {
                let id = Kind::Untyped.of(self.id(node));
                self.change_node(node, |on, decoder| decoder.set(on, "id", &id))
            })
    }

    /// A chosen attribute that no node has, or no edge, though there are some.
    pub(crate) fn unmet(&self) -> Option<(Item, Unmet)> {
        let counts = [self.ids.len(), self.edges.len()];
        let mut items = Item::BOTH.into_iter().filter(|&it| counts[it as usize] > 0);
        items.find_map(|item| Some((item, self.decoder.choices[item as usize].unmet(item)?)))
    }

    /// The graph, and the warnings about the file with this name.
    pub(crate) fn finish(mut self, name: &str) -> Result<Loaded, Error> {
        self.edges.shrink_to_fit();
        let mut graph = Graph::new();
        let nodes = self.add_nodes_to(&mut graph)?;
        self.add_edges_to(&mut graph, &nodes)?;
        let mut warnings = self.warnings;
        warnings.extend(self.decoder.finish(&mut graph).warning(name));
        Ok(Loaded { graph, warnings })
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
            let (list, mark) = decoder.label(*attributes);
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
