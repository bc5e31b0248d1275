//! Adds scanned blocks to the graph, in order.

use super::block::{Block, Id, Position};
use super::fault::{Cause, Fault};
use super::raw_labels::RawAtom;
use super::recent::RecentLists;
use super::{Allowance, Held};
use crate::system::Untouched;
use crate::{Exhausted, Graph, Handle, NameError, StoredLabel};

pub(super) struct Builder<'a> {
    text: &'a [u8],
    graph: Graph,
    position: Position,
    /// The strings of the present block.
    strings: Vec<StoredLabel>,
    atoms: Vec<StoredLabel>,
    recent: RecentLists,
}

impl<'a> Builder<'a> {
    pub(super) fn new(text: &'a [u8]) -> Result<Self, Fault> {
        let mut graph = Graph::new()?;
        // Room for items of typical length. It costs address space only, and can still grow.
        let _ = graph.store.slots.set_capacity(text.len() / 12);
        graph.store.slots.expect(text.len() / 32);
        Ok(Self {
            text,
            graph,
            position: Position::default(),
            strings: Vec::new(),
            atoms: Vec::new(),
            recent: RecentLists::for_text(text.len()),
        })
    }

    /// Where the next block must start.
    pub(super) fn position(&self) -> Position {
        self.position
    }

    pub(super) fn add(&mut self, block: &mut Block, allow: &Allowance) -> Result<(), Fault> {
        self.box_labels(block)?;
        self.add_nodes(block)?;
        self.add_edges(block)?;
        allow(Held {
            graph: self.graph.bytes(),
            text: 0,
        })?;
        self.position = block.end;
        block.fault.map_or(Ok(()), Err)
    }

    pub(super) fn finish(mut self) -> Graph {
        self.graph.names.drop_lookup();
        self.graph
            .labels
            .postpone_collection(self.graph.store.item_count());
        self.graph.store.slots.shrink();
        self.graph
    }

    fn box_labels(&mut self, block: &mut Block) -> Result<(), Exhausted> {
        let labels = &mut self.graph.labels;
        self.strings.clear();
        for string in block.labels.strings() {
            self.strings.push(labels.string(string)?);
        }
        for (item, atoms) in &block.labels.lists {
            self.atoms.clear();
            for &atom in &block.labels.atoms[atoms.clone()] {
                self.atoms.push(match atom {
                    RawAtom::Int(value) => labels.int(value)?,
                    RawAtom::String(number) => self.strings[number],
                });
            }
            let word = match item.checked_sub(block.nodes.len()) {
                None => Some(&mut block.nodes[*item].1),
                // The item is missing if it has a fault after its label.
                Some(edge) => block.edges.get_mut(edge).map(|(_, word)| word),
            };
            if let Some(word) = word {
                word.0 |= self.recent.list(labels, &self.atoms)?.bits();
            }
        }
        Ok(())
    }

    fn add_nodes(&mut self, block: &Block) -> Result<(), Fault> {
        let Graph { store, names, .. } = &mut self.graph;
        let first = store.extend(block.nodes.len())?;
        let counted =
            names.declare_counting(Handle::at(first), block.nodes.iter().map(|node| node.0.0));
        store.insert_nodes(first, block.nodes[..counted].iter().map(|node| node.1));
        for (item, &(id, word)) in block.nodes.iter().enumerate().skip(counted) {
            let node = Handle::at(first + item);
            match names.declare(store, node, id.name(self.text)) {
                Ok(()) => store.insert_node(node, word),
                Err(NameError::Exhausted(exhausted)) => return Err(exhausted.into()),
                Err(_) => return Err(self.fault(item, 0, Cause::RepeatedId)),
            }
        }
        self.graph
            .positions
            .try_reserve(block.positions.len())
            .map_err(Exhausted::from)?;
        for &(item, position) in &block.positions {
            self.graph.set_position(Handle::at(first + item), position);
        }
        Ok(())
    }

    fn add_edges(&mut self, block: &Block) -> Result<(), Fault> {
        let Graph { store, names, .. } = &mut self.graph;
        let first = store.extend(block.edges.len())?;
        let counting = names.counting();
        let find = |id: Id| {
            counting
                .find(id.0)
                .or_else(|| names.find(id.name(self.text)))
        };
        let added = store.insert_many_edges(
            first,
            #[inline(always)]
            |position| {
                let &([source, target], word) = block.edges.get(position)?;
                Some((word, [find(source)?, find(target)?]))
            },
        );
        match block.edges.get(added) {
            None => Ok(()),
            Some(&([source, _], _)) => {
                let field = if find(source).is_none() { 1 } else { 2 };
                Err(self.fault(block.nodes.len() + added, field, Cause::NoSuchNode))
            }
        }
    }

    /// Memory that the next blocks will fill, if no block has been given it yet.
    pub(super) fn memory_ahead(&mut self) -> Untouched {
        let (slots, read) = (&mut self.graph.store.slots, self.position.at);
        let expected = slots.len() as f64 * self.text.len() as f64 / read.max(1) as f64;
        slots.untouched(expected as usize)
    }

    #[cold]
    fn fault(&self, item: usize, field: usize, cause: Cause) -> Fault {
        let at = Block::locate(self.text, self.position, item, field);
        Fault { at, cause }
    }
}
