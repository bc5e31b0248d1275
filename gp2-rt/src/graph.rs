//! The host graph as a whole.

use hashbrown::HashMap;

use crate::names::Names;
use crate::placement::Origins;
use crate::trail::Trail;
use crate::{
    Direction, Exhausted, Handle, Labels, Listeners, Name, NameError, Store, StoredLabel, Word,
    history,
};

/// A host graph, with all that a run keeps beside it.
#[repr(C)]
pub struct Graph {
    /// The nodes and edges.
    pub store: Store,
    pub(crate) trail: Trail,
    /// The labels that do not fit in a word.
    pub labels: Labels,
    /// The pending lists and indexes of the present run.
    pub listeners: Listeners,
    /// Set by generated code when it makes a node.
    pub(crate) has_unnamed: bool,
    pub(crate) window: usize,
    pub(crate) origins: Origins,
    pub(crate) names: Names,
    pub(crate) positions: HashMap<Handle, (f64, f64)>,
    /// How many more applications of rules pass before observed code reports. Below zero, it
    /// reports every step.
    pub unwatched: i64,
}

impl Graph {
    /// A graph without nodes.
    pub fn new() -> Result<Self, Exhausted> {
        Ok(Self::of(Store::new()?, Labels::default(), Names::default()))
    }

    fn of(store: Store, labels: Labels, names: Names) -> Self {
        Self {
            store,
            trail: Trail::default(),
            labels,
            listeners: Listeners::default(),
            has_unnamed: false,
            window: history::WINDOW,
            origins: Origins::default(),
            names,
            positions: HashMap::new(),
            unwatched: 0,
        }
    }

    /// A copy without the history.
    pub fn try_clone(&self) -> Result<Self, Exhausted> {
        let (store, labels) = (self.store.try_clone()?, self.labels.try_clone()?);
        let mut copy = Self::of(store, labels, self.names.try_clone()?);
        copy.positions.clone_from(&self.positions);
        for record in self
            .trail
            .records
            .iter()
            .filter(|record| record.is_deletion())
        {
            copy.store.free(record.item());
        }
        Ok(copy)
    }

    /// Adds a node, outside any checkpoint. Without a `name` it gets an unused number.
    pub fn add_node(&mut self, name: Option<&str>, word: Word) -> Result<Handle, NameError> {
        let name = match name {
            Some(name) => Name::parse(name).ok_or(NameError::Malformed)?,
            None => Name::Number(self.names.unused()),
        };
        let node = self.store.allocate()?;
        if let Err(error) = self.names.add(&self.store, node, name) {
            self.store.free(node);
            return Err(error);
        }
        if !self.positions.is_empty() {
            self.positions.remove(&node);
        }
        self.store.insert_node(node, word);
        Ok(node)
    }

    /// Adds an edge between two live nodes, outside any run or checkpoint.
    pub fn add_edge(&mut self, ends: [Handle; 2], word: Word) -> Result<Handle, Exhausted> {
        assert!(word.is_edge() && ends.iter().all(|&end| self.store.word(end).is_node()));
        let edge = self.store.allocate()?;
        (self.store).insert_edges(edge.index(), [(word, ends)].into_iter());
        Ok(edge)
    }

    /// Adds edges as [`Self::add_edge`] would, but faster.
    pub fn add_edges(&mut self, edges: &[(Word, [Handle; 2])]) -> Result<(), Exhausted> {
        let (in_holes, rest) = edges.split_at(edges.len().min(self.store.holes as usize));
        for &(word, ends) in in_holes {
            self.add_edge(ends, word)?;
        }
        let first = self.store.extend(rest.len())?;
        self.store
            .insert_many_edges(first, |it| rest.get(it).copied());
        Ok(())
    }

    /// Replaces every item, outside any checkpoint and without listeners. The ends of an edge are
    /// positions in `nodes`. Returns the handle from which the nodes, and then the edges, lie side by
    /// side. Their ids mean nothing.
    pub fn refill(
        &mut self,
        nodes: &[Word],
        edges: impl ExactSizeIterator<Item = (Word, [u32; 2])>,
    ) -> Result<Handle, Exhausted> {
        assert!(self.trail.records.is_empty() && self.trail.listening == 0);
        self.store.clear();
        let first = self.store.extend(nodes.len() + edges.len())?;
        self.store.insert_nodes(first, nodes.iter().copied());
        let node = |end: u32| {
            assert!((end as usize) < nodes.len());
            Handle::at(first + end as usize)
        };
        let edges = edges.map(|(word, ends)| (word, ends.map(node)));
        self.store.insert_edges(first + nodes.len(), edges);
        Ok(Handle::at(first))
    }

    /// A number that has never been an id here, and after which hardly any has.
    pub fn unused_number(&mut self) -> u64 {
        self.names.unused()
    }

    /// Gives a live node or edge another word of its kind, outside any checkpoint.
    pub fn relabel(&mut self, item: Handle, word: Word) {
        let old = self.store.word(item);
        assert!(!old.is_vacant() && old.is_node() == word.is_node());
        self.store.set_word(item, word);
    }

    /// Removes a live edge, or a live node with its edges, outside any checkpoint.
    pub fn remove(&mut self, item: Handle) {
        assert!(!self.store.word(item).is_vacant());
        if self.store.word(item).is_node() {
            for direction in Direction::BOTH {
                let edges: Vec<_> = self.store.edges_at(item, direction).collect();
                edges.into_iter().for_each(|edge| self.remove(edge));
            }
            self.names.remove(item);
            self.positions.remove(&item);
        }
        self.store.set_word(item, Word::VACANT);
        self.store.free(item);
    }

    /// The node with this id, outside a run.
    pub fn find(&self, name: &str) -> Option<Handle> {
        self.names.search(&self.store, Name::parse(name)?)
    }

    /// Takes back the innermost checkpoint outside a run, where [`Self::find`] may have been used.
    pub fn undo_at_rest(&mut self) {
        self.names.drop_lookup();
        self.undo();
    }

    /// The id of a node. One that a rule made has none until the run ends.
    pub fn name(&self, node: Handle) -> Option<Name<'_>> {
        (self.store.word(node).0 & Word::UNNAMED == 0).then(|| self.names.of(node))
    }

    /// Where a graphical editor put a node.
    pub fn position(&self, node: Handle) -> Option<(f64, f64)> {
        self.name(node).and(self.positions.get(&node).copied())
    }

    /// Says where a node is drawn.
    pub fn set_position(&mut self, node: Handle, position: (f64, f64)) {
        self.positions.insert(node, position);
    }

    /// Readies the graph for native code that may open `depth` checkpoints.
    pub fn begin_run(&mut self, depth: usize) -> Result<(), Exhausted> {
        self.names.drop_lookup();
        self.store.room = 0;
        self.trail.checkpoints.reserve(depth)
    }

    /// Drops what only the run needed.
    pub fn end_run(&mut self) {
        self.listeners = Listeners::default();
        // An error may have stopped a compiled loop on its way in or out.
        (self.trail.listening, self.trail.is_bypassed) = (0, false);
        self.move_items_back();
        self.release_closed();
        if self.depth() == 0 {
            self.trail = Trail::default();
        }
        self.trail.limit = 0;
        self.labels.most_words = usize::MAX;
    }

    /// Whether `count` more slots fit without moving the others, which must not happen while native
    /// code is running.
    pub fn has_room(&self, count: usize) -> bool {
        self.store.has_room(count)
    }

    /// Makes room for at least `count` more slots, which may move the others.
    pub fn make_room(&mut self, count: usize) -> Result<(), Exhausted> {
        self.store.make_room(count)
    }

    /// The room that [`Self::provide_holes`] needs.
    pub fn room_for_holes(&self, count: usize) -> usize {
        self.store.chunk_for(count)
    }

    /// Makes sure that there are `count` holes. The slots may move unless there is room for them.
    pub fn provide_holes(&mut self, count: usize) -> Result<(), Exhausted> {
        self.store.provide(count)?;
        self.listeners.cover(&self.store)
    }

    /// Groups the edges of every node that has more than `degree`, for the rest of the run. Only
    /// code that keeps groups in order may change the graph meanwhile. It takes a slot for each mark
    /// and hub.
    pub fn group_hubs(&mut self, degree: usize) -> Result<(), Exhausted> {
        let hubs: Vec<_> = self.store.ungrouped_hubs(degree).collect();
        hubs.into_iter().try_for_each(|hub| self.store.group(hub))?;
        self.listeners.cover(&self.store)
    }

    /// Gives unused numbers to the nodes that rules have made.
    pub fn name_new_nodes(&mut self) -> Result<(), Exhausted> {
        if !self.has_unnamed {
            return Ok(());
        }
        for (index, slot) in self.store.slots.iter_mut().enumerate() {
            if slot.word.0 & Word::UNNAMED != 0 {
                self.names.number(Handle::at(index))?;
                slot.word.0 &= !Word::UNNAMED;
                if !self.positions.is_empty() {
                    self.positions.remove(&Handle::at(index));
                }
            }
        }
        self.has_unnamed = false;
        Ok(())
    }

    /// Frees the labels that neither the graph, nor its history, nor `constants` refer to.
    pub fn collect_labels(
        &mut self,
        constants: impl Iterator<Item = StoredLabel>,
    ) -> Result<(), Exhausted> {
        self.listeners.forget_words();
        let present = self.store.slots.iter().map(|slot| slot.word);
        let past = self.trail.records.iter().map(|record| record.old);
        self.labels
            .collect(present.chain(past).map(Word::label).chain(constants))
    }

    /// Gives back the memory of a run that has been undone.
    pub fn shrink(&mut self) {
        let recorded = self.trail.records.iter().map(|record| record.item());
        self.store.trim(recorded.max().unwrap_or_default());
        self.trail.records.shrink();
        // Without the memory to collect, the garbage waits for the next run.
        let _ = self.collect_labels(std::iter::empty());
        self.labels.words.shrink();
    }

    /// About how much memory the graph and the run use.
    pub fn bytes(&self) -> usize {
        let searches = self.trail.bytes() + self.listeners.bytes() + self.origins.bytes();
        self.store.slots.bytes() + self.labels.bytes() + self.names.bytes() + searches
    }

    /// Fails if the graph uses more than `limit` bytes, and keeps labels from growing past it.
    pub fn limit_memory(&mut self, limit: usize) -> Result<(), Exhausted> {
        let left = limit.checked_sub(self.bytes()).ok_or(Exhausted::Limit)?;
        // The rest is for the table of strings, which can be twice the size of those strings.
        self.labels.most_words = self.labels.words.len() + left / size_of::<StoredLabel>() / 3;
        Ok(())
    }
}
