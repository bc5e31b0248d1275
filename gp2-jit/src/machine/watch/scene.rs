//! The items that a step shows: those that it is about, and on a large graph those around them.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};

use gp2_rt::{Direction, Graph, Handle, MARKS, Mark, NodeList, Word};

use super::Catalogue;
use crate::{TraceExcerpt, TraceItem, TraceShape, TraceStep};

/// How much the surroundings add to a scene.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    pub(crate) nodes: usize,
    pub(crate) edges: usize,
}

pub(crate) const SURROUNDINGS: Room = Room {
    nodes: 10,
    edges: 24,
};
/// A graph that is no larger than this is all the surroundings of any step.
const SMALL_GRAPH: Room = Room {
    nodes: 60,
    edges: 150,
};
/// No node is further than this from one that the step is about.
pub(crate) const RADIUS: usize = 2;
/// Of the nodes that a step is about, only so many are given surroundings.
const MOST_CENTRES: usize = 40;
/// An item whose label takes more bytes than this is left out of them.
const LARGEST_LABEL: usize = 1 << 16;

/// At least what items with these words take in a trace.
pub(super) fn bytes_of(graph: &Graph, words: impl Iterator<Item = Word>) -> usize {
    let bytes =
        |word: Word| size_of::<TraceItem>().saturating_add(graph.labels.copy_bytes(word.label()));
    words.map(bytes).fold(0, usize::saturating_add)
}

/// Every item, as it is or as it was before the step that has just been taken.
pub(super) fn whole(
    graph: &Graph,
    catalogue: &mut Catalogue,
    before: Option<&TraceStep>,
) -> Vec<TraceItem> {
    let items = (graph.store.items()).filter_map(|(item, word)| catalogue.item(graph, item, word));
    let mut items = Vec::from_iter(items);
    let changes = before.map_or(&[][..], |step| &step.changes);
    let changed: HashSet<_> = changes
        .iter()
        .flat_map(|it| &it.1)
        .map(|it| it.key)
        .collect();
    items.retain(|item| !changed.contains(&item.key));
    items.extend(changes.iter().filter_map(|it| it.0.clone()));
    items
}

/// A step that is being described, right after it has been taken.
pub(super) struct Draft {
    pub(super) step: TraceStep,
    /// The items that are in its scene, or that it has made.
    shown: HashSet<Handle>,
    /// The nodes among them that are in the graph now.
    nodes: Vec<Handle>,
}

impl Draft {
    pub(super) fn new(step: TraceStep) -> Self {
        Self {
            step,
            shown: HashSet::new(),
            nodes: Vec::new(),
        }
    }

    /// Adds an item that was `before` until this step, unless it is there already.
    pub(super) fn add(
        &mut self,
        graph: &Graph,
        catalogue: &mut Catalogue,
        item: Handle,
        before: Option<TraceItem>,
    ) {
        if !self.shown.insert(item) {
            return;
        }
        if graph.store.word(item).is_node() {
            self.nodes.push(item);
        }
        let after = catalogue.present(graph, item);
        self.step.scene.extend(before.clone());
        if before != after {
            self.step.changes.push((before, after));
        }
    }

    /// Adds an item that the step has left as it was, and the ends of an edge.
    pub(super) fn add_unchanged(&mut self, graph: &Graph, catalogue: &mut Catalogue, item: Handle) {
        let word = graph.store.word(item);
        if word.is_edge() {
            (graph.store.ends(item).into_iter())
                .for_each(|it| self.add_unchanged(graph, catalogue, it));
        }
        if self.shown.insert(item) {
            self.nodes.extend(word.is_node().then_some(item));
            self.step.scene.extend(catalogue.item(graph, item, word));
        }
    }

    pub(super) fn add_surroundings(&mut self, graph: &Graph, catalogue: &mut Catalogue) {
        let store = &graph.store;
        let is_small =
            store.node_count() <= SMALL_GRAPH.nodes && store.edge_count() <= SMALL_GRAPH.edges;
        let fits =
            |&item: &Handle| graph.labels.copy_bytes(store.word(item).label()) <= LARGEST_LABEL;
        if is_small {
            let marks = MARKS.into_iter().filter(|&mark| mark != Mark::Dashed);
            let lists = marks.map(NodeList::of).chain([NodeList::ROOTS]);
            for node in lists.flat_map(|list| store.nodes_on(list)).filter(fits) {
                self.add_unchanged(graph, catalogue, node);
            }
        }
        let mut room = if is_small { SMALL_GRAPH } else { SURROUNDINGS };
        let most_looked_at = 2 * room.edges;
        let edges_at = |node| {
            let lists = Direction::BOTH.into_iter();
            lists.flat_map(move |side| store.edges_at(node, side).take(most_looked_at))
        };
        // The nodes take turns to add an edge, so that a hub leaves room for the others.
        let centres = self.nodes.iter().take(MOST_CENTRES.max(room.nodes));
        let mut turns = VecDeque::from_iter(centres.map(|&node| (0, edges_at(node))));
        let mut further = VecDeque::new();
        while room.edges > 0
            && let Some((distance, mut edges)) = turns.pop_front().or_else(|| further.pop_front())
        {
            let Some(edge) = edges.find(|it| !self.shown.contains(it) && fits(it)) else {
                continue;
            };
            let outside = store
                .ends(edge)
                .into_iter()
                .find(|it| !self.shown.contains(it));
            if outside.is_none_or(|node| room.nodes > 0 && distance < RADIUS && fits(&node)) {
                self.add_unchanged(graph, catalogue, edge);
                room.edges -= 1;
                room.nodes -= usize::from(outside.is_some());
                further.extend(outside.map(|node| (distance + 1, edges_at(node))));
            }
            match distance {
                0 => turns.push_back((distance, edges)),
                _ => further.push_front((distance, edges)),
            }
        }
        let mut excerpt = TraceExcerpt::default();
        (excerpt.nodes, excerpt.edges) = (store.node_count(), store.edge_count());
        excerpt.further_edges = self.further_edges(graph, catalogue);
        self.step.excerpt = Some(excerpt);
    }

    fn further_edges(&self, graph: &Graph, catalogue: &mut Catalogue) -> Vec<(usize, usize)> {
        let mut after: HashMap<_, _> = self.step.items();
        for change in &self.step.changes {
            if let (Some(gone), None) = change {
                after.remove(&gone.key);
            }
        }
        let degree = |&node: &Handle| (catalogue.key(graph, node), graph.store.edge_count_at(node));
        let mut counts = BTreeMap::from_iter(self.nodes.iter().map(degree));
        for item in after.values() {
            if let TraceShape::Edge { source, target } = item.shape {
                for end in [source, target] {
                    counts.entry(end).and_modify(|count| *count -= 1);
                }
            }
        }
        counts.into_iter().filter(|it| it.1 > 0).collect()
    }
}
