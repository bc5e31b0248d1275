//! Which row of the records belongs to each item of a result.
//!
//! A node is known by its id, which no run changes. An edge has no id, and to GP 2 an edge that a
//! rule keeps is the same as one that it deletes and makes again. So an edge can get the row of any
//! edge between the same two nodes, and no row goes to two edges. Where there are several:
//!
//! 1. an edge that has stayed in its slot gets its own row, unless it has the list of one that is gone;
//! 2. any other gets the row of one that is gone and had the same list;
//! 3. if one edge and one row are left, they belong together.

use std::fmt::Write;

use foldhash::HashMap;
use gp2_graph::internal::{Slot, Stored, annex, label_of, stored_edges, stored_nodes};
use gp2_graph::{Atom, EdgeId, Graph};

use super::Records;
use crate::attributes::Item;

/// A number for some of the items of a graph.
#[derive(Default)]
pub(crate) struct BySlot(Vec<u32>);

impl BySlot {
    const NONE: u32 = u32::MAX;

    /// The place of each node among the nodes.
    pub(crate) fn of_nodes(graph: &Graph) -> Self {
        let mut all = Self::default();
        // The count comes first, so that the edges after the last node are not searched.
        for (place, (node, ..)) in (0..graph.node_count() as u32).zip(stored_nodes(graph)) {
            all.set(node.slot(), place);
        }
        all
    }

    #[inline]
    pub(crate) fn get(&self, item: impl Slot) -> Option<u32> {
        self.0
            .get(item.slot())
            .copied()
            .filter(|&it| it != Self::NONE)
    }

    #[inline]
    fn set(&mut self, slot: usize, number: u32) {
        if slot >= self.0.len() {
            self.0.resize((slot + 1).next_multiple_of(1024), Self::NONE);
        }
        self.0[slot] = number;
    }
}

#[derive(Default)]
pub(crate) struct Lineage {
    pub(crate) nodes: BySlot,
    pub(crate) edges: BySlot,
    /// How many edges have no row, and how many rows no edge.
    pub(crate) new_edges: usize,
    pub(crate) lost_edges: usize,
}

/// The rows between two nodes that are not in their slots, and the edges that may get them.
#[derive(Default)]
struct Bundle {
    rows: Vec<u32>,
    edges: Vec<(EdgeId, Vec<Atom>)>,
}

impl Lineage {
    pub(crate) fn of(graph: &Graph, records: &Records) -> Self {
        let mut lineage = Self::default();
        lineage.place_nodes(graph, records);
        let is_placed = lineage.place_by_slots(graph, records);
        if is_placed.contains(&false) {
            lineage.place_by_ends(graph, records, &is_placed);
        }
        let heirs = lineage
            .edges
            .0
            .iter()
            .filter(|&&it| it != BySlot::NONE)
            .count();
        lineage.new_edges = graph.edge_count() - heirs;
        lineage.lost_edges = records.edges.len() - heirs;
        lineage
    }

    /// Nodes mostly keep their order, so the next one is tried before an id is looked up.
    fn place_nodes(&mut self, graph: &Graph, records: &Records) {
        let mut nodes = stored_nodes(graph).take(graph.node_count()).peekable();
        let mut text = String::new();
        for ([id, _], row) in records.ids.iter().zip(0..) {
            let id = &records.text[id.clone()];
            let next = nodes.peek().filter(|(_, name, _)| {
                text.clear();
                write!(text, "{name}").is_ok() && text == id
            });
            if let Some(node) = next.map(|it| it.0).or_else(|| graph.node_named(id)) {
                self.nodes.set(node.slot(), row);
                while nodes.next_if(|it| it.0.slot() <= node.slot()).is_some() {}
            }
        }
    }

    /// Returns for each row whether its edge is still there.
    fn place_by_slots(&mut self, graph: &Graph, records: &Records) -> Vec<bool> {
        let mut is_placed = vec![false; records.edges.len()];
        if annex::<Records>(graph).is_none_or(|(_, has_same_slots)| !has_same_slots) {
            return is_placed;
        }
        let mut rows = BySlot::default();
        for (edge, row) in records.edges.iter().zip(0..) {
            edge.slot.inspect(|&slot| rows.set(slot as usize, row));
        }
        for (edge, ends, _) in stored_edges(graph) {
            if let Some(row) = rows.get(edge)
                && records.edges[row as usize].ends.map(Some) == ends.map(|end| self.nodes.get(end))
            {
                self.edges.set(edge.slot(), row);
                is_placed[row as usize] = true;
            }
        }
        is_placed
    }

    fn place_by_ends(&mut self, graph: &Graph, records: &Records, is_placed: &[bool]) {
        let key = |[source, target]: [u32; 2]| match records.style.is_undirected {
            true => [source.min(target), source.max(target)],
            false => [source, target],
        };
        let mut bundles = HashMap::<_, Bundle>::default();
        for (edge, row) in records.edges.iter().zip(0..) {
            if !is_placed[row as usize] {
                bundles.entry(key(edge.ends)).or_default().rows.push(row);
            }
        }
        for (edge, ends, word) in stored_edges(graph) {
            if let [Some(source), Some(target)] = ends.map(|end| self.nodes.get(end))
                && let Some(bundle) = bundles.get_mut(&key([source, target]))
            {
                bundle.edges.push((edge, label_of(word, graph.host()).list));
            }
        }
        for bundle in bundles.into_values().filter(|it| !it.edges.is_empty()) {
            self.share_out(bundle, records);
        }
    }

    fn share_out(&mut self, bundle: Bundle, records: &Records) {
        let sheet = records.sheet(Item::Edge);
        let list_of = |row| {
            let attributes = records.attributes(Item::Edge, sheet.row(row));
            attributes.into_list(sheet.chosen.len()).into_vec()
        };
        let mut by_list = HashMap::<_, Vec<u32>>::default();
        for &row in bundle.rows.iter().rev() {
            by_list.entry(list_of(row)).or_default().push(row);
        }
        let (mut rows_left, mut edges_left) = (Vec::new(), Vec::new());
        for (edge, list) in bundle.edges {
            let own = self.edges.get(edge);
            if own.is_some_and(|own| list_of(own) == list) {
                continue;
            }
            match by_list.get_mut(&list).and_then(Vec::pop) {
                Some(row) => {
                    self.edges.set(edge.slot(), row);
                    rows_left.extend(own);
                }
                None => edges_left.extend(own.is_none().then_some(edge)),
            }
        }
        rows_left.extend(by_list.into_values().flatten());
        if let ([edge], [row]) = (&edges_left[..], &rows_left[..]) {
            self.edges.set(edge.slot(), *row);
        }
    }
}
