//! Building and changing a host graph in code.

use gp2_rt::{Handle, NameError, Word};

use super::annex::stored_edges;
use super::{EdgeId, Graph, NodeId};
use crate::budget::Budget;
use crate::{Atom, Error, Label, Mark};

impl Graph {
    /// Adds a node. Its `name` is a number or starts with a small letter; without one it gets an
    /// unused number.
    pub fn add_node(&mut self, name: Option<&str>, label: &Label) -> Result<NodeId, Error> {
        let word = self.node_word(label, false)?;
        add_word(&mut self.host, name, word).map(NodeId)
    }

    /// Adds an edge.
    pub fn add_edge(&mut self, source: NodeId, target: NodeId, label: &Label) -> Result<(), Error> {
        self.connect(source, target, label).map(drop)
    }

    /// Adds an edge, and returns its id.
    pub fn connect(
        &mut self,
        source: NodeId,
        target: NodeId,
        label: &Label,
    ) -> Result<EdgeId, Error> {
        let ends = [self.node_handle(source)?, self.node_handle(target)?];
        let word = Word::edge(self.intern(&label.list)?, label.mark);
        Ok(EdgeId(self.host.add_edge(ends, word)?))
    }

    /// Adds many edges, each given by its source, target, list and mark. On a large graph this is
    /// faster than adding them one by one. After an error, some of the edges before the faulty one
    /// may be missing.
    ///
    /// ```
    /// use gp2_jit::{Atom, Graph, Label, Mark};
    ///
    /// let mut graph = Graph::new();
    /// let node = graph.add_node(None, &Label::default())?;
    /// graph.add_edges((1..=3).map(|weight| (node, node, [Atom::Int(weight)], Mark::Unmarked)))?;
    /// assert_eq!(graph.edges_from(node).count(), 3);
    /// # Ok::<(), gp2_jit::Error>(())
    /// ```
    pub fn add_edges(
        &mut self,
        edges: impl IntoIterator<Item = (NodeId, NodeId, impl AsRef<[Atom]>, Mark)>,
    ) -> Result<(), Error> {
        // Each short loop over a batch lets the processor wait for many nodes at once.
        const BATCH: usize = 512;
        let mut batch = Vec::new();
        for (source, target, list, mark) in edges {
            let word = Word::edge(self.intern(list.as_ref())?, mark);
            batch.push((word, [source.0, target.0]));
            if batch.len() == BATCH {
                self.add_batch(&batch)?;
                batch.clear();
            }
        }
        self.add_batch(&batch)
    }

    fn add_batch(&mut self, edges: &[(Word, [Handle; 2])]) -> Result<(), Error> {
        for &end in edges.iter().flat_map(|(_, ends)| ends) {
            self.node_handle(NodeId(end))?;
        }
        Ok(self.host.add_edges(edges)?)
    }

    /// Gives a node another list and mark.
    pub fn relabel_node(&mut self, node: NodeId, label: &Label) -> Result<(), Error> {
        let node = self.node_handle(node)?;
        let word = self.node_word(label, self.host.store.word(node).is_root())?;
        self.host.relabel(node, word);
        self.reclaim_labels();
        Ok(())
    }

    /// Gives an edge another list and mark.
    pub fn relabel_edge(&mut self, edge: EdgeId, label: &Label) -> Result<(), Error> {
        let edge = self.edge_handle(edge)?;
        let word = Word::edge(self.intern(&label.list)?, label.mark);
        self.host.relabel(edge, word);
        self.reclaim_labels();
        Ok(())
    }

    /// Removes a node, and every edge that leaves or enters it.
    pub fn remove_node(&mut self, node: NodeId) -> Result<(), Error> {
        self.host.remove(self.node_handle(node)?);
        self.reclaim_labels();
        Ok(())
    }

    /// Removes an edge.
    pub fn remove_edge(&mut self, edge: EdgeId) -> Result<(), Error> {
        self.host.remove(self.edge_handle(edge)?);
        self.reclaim_labels();
        Ok(())
    }

    /// Makes a node a root, or a plain node.
    pub fn set_root(&mut self, node: NodeId, root: bool) -> Result<(), Error> {
        let node = self.node_handle(node)?;
        let old = self.host.store.word(node);
        self.host
            .relabel(node, Word::node(old.label(), old.mark(), root));
        Ok(())
    }

    /// Says where a node is drawn. This has no effect on a run.
    pub fn set_position(&mut self, node: NodeId, x: f64, y: f64) -> Result<(), Error> {
        self.host.set_position(self.node_handle(node)?, (x, y));
        Ok(())
    }

    #[inline]
    fn node_handle(&self, node: NodeId) -> Result<Handle, Error> {
        match self.host.store.word(node.0).is_node() {
            true => Ok(node.0),
            false => Err(Error::Usage("the node is not in this graph".to_owned())),
        }
    }

    fn edge_handle(&self, edge: EdgeId) -> Result<Handle, Error> {
        match self.host.store.word(edge.0).is_edge() {
            true => Ok(edge.0),
            false => Err(Error::Usage("the edge is not in this graph".to_owned())),
        }
    }

    fn node_word(&mut self, label: &Label, root: bool) -> Result<Word, Error> {
        for_node(Word::node(self.intern(&label.list)?, label.mark, root))
    }

    #[inline]
    fn intern(&mut self, list: &[Atom]) -> Result<gp2_rt::StoredLabel, Error> {
        match list {
            [] => Ok(gp2_rt::StoredLabel::EMPTY),
            [Atom::Int(value)] => Ok(self.host.labels.int(*value)?),
            _ => self.intern_boxed(list),
        }
    }

    fn intern_boxed(&mut self, list: &[Atom]) -> Result<gp2_rt::StoredLabel, Error> {
        let is_forbidden = |byte| matches!(byte, b'"' | b'\n' | b'\r');
        let is_unwritable =
            |atom: &Atom| matches!(atom, Atom::String(text) if text.bytes().any(is_forbidden));
        if list.iter().any(is_unwritable) {
            let message = "a string can hold neither `\"` nor the end of a line";
            return Err(Error::Usage(message.to_owned()));
        }
        Ok(match list {
            [Atom::String(text)] => self.host.labels.string(text)?,
            _ => self.host.labels.list(list)?,
        })
    }

    /// Keeps a graph that is edited for ever, and never run, from growing.
    fn reclaim_labels(&mut self) {
        if self.host.labels.collection_is_due() {
            // Without the memory to collect, the garbage waits.
            let _ = self.host.collect_labels(std::iter::empty());
        }
    }
}

#[inline]
fn for_node(word: Word) -> Result<Word, Error> {
    match word.mark() {
        Mark::Dashed => Err(Error::Usage("only an edge can be dashed".to_owned())),
        _ => Ok(word),
    }
}

/// Adds a node that has this word.
pub fn add_word(host: &mut gp2_rt::Graph, name: Option<&str>, word: Word) -> Result<Handle, Error> {
    match host.add_node(name, for_node(word)?) {
        Ok(node) => Ok(node),
        Err(NameError::Exhausted(exhausted)) => Err(exhausted.into()),
        Err(fault) => {
            let name = name.unwrap_or_default();
            Err(Error::Usage(format!(
                "a node cannot be called `{name}`: {fault}"
            )))
        }
    }
}

/// The word of an edge of this graph. Many edges can share it, however long its list is.
pub fn edge_word(graph: &mut Graph, list: &[Atom], mark: Mark) -> Result<Word, Error> {
    Ok(Word::edge(graph.intern(list)?, mark))
}

/// Adds edges with these words, whose labels must be in this graph.
pub fn add_edge_words(graph: &mut Graph, edges: &[(Word, [NodeId; 2])]) -> Result<(), Error> {
    let edges = edges
        .iter()
        .map(|&(word, ends)| (word, ends.map(|end| end.0)));
    graph.add_batch(&Vec::from_iter(edges))
}

/// A copy that has each edge in both directions. Two such copies are isomorphic just if the graphs
/// are as undirected ones.
pub fn with_reversed_edges(graph: &Graph, budget: &Budget) -> Result<Graph, Error> {
    budget.check_room(2 * graph.host.bytes())?;
    let (mut copy, mut edges) = (graph.try_clone()?, stored_edges(graph));
    loop {
        let reverse = |(_, [source, target], word): (_, [NodeId; 2], _)| (word, [target, source]);
        let batch = Vec::from_iter(edges.by_ref().take(4096).map(reverse));
        if batch.is_empty() {
            return Ok(copy);
        }
        budget.check()?;
        add_edge_words(&mut copy, &batch)?;
    }
}

/// Gives a node a word, whose label must be in this graph.
pub fn set_node_word(graph: &mut Graph, node: NodeId, word: Word) -> Result<(), Error> {
    let (node, word) = (graph.node_handle(node)?, for_node(word)?);
    if graph.host.store.word(node) != word {
        graph.host.relabel(node, word);
    }
    Ok(())
}
