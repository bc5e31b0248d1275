//! Takes from a faulty host all that the fault does not need.
//!
//! Nodes and edges go in ever smaller groups, as in delta debugging. Then edges are contracted, which
//! shortens paths and cycles, and labels are made simpler. That is repeated until nothing helps.

use hashbrown::{HashMap, HashSet};

use crate::{Atom, EdgeId, Error, Family, Graph, Label, Mark, NodeId};

pub(super) struct Shrinker<'f, F> {
    /// The smallest faulty host so far.
    pub(super) host: Graph,
    family: &'f Family,
    is_faulty: F,
    has_shrunk: bool,
}

impl<'f, F: FnMut(&Graph) -> Result<bool, Error>> Shrinker<'f, F> {
    pub(super) fn new(host: Graph, family: &'f Family, is_faulty: F) -> Self {
        Self {
            host,
            family,
            is_faulty,
            has_shrunk: true,
        }
    }

    pub(super) fn shrink(&mut self) -> Result<(), Error> {
        while std::mem::take(&mut self.has_shrunk) {
            self.remove(nodes, Graph::remove_node)?;
            self.remove(edges, Graph::remove_edge)?;
            for edge in edges(&self.host) {
                self.attempt(|graph| contract(graph, edge))?;
            }
            self.simplify_nodes()?;
            self.simplify_edges()?;
        }
        Ok(())
    }

    /// Keeps a change if there is one, and the host is still faulty after it.
    fn attempt(
        &mut self,
        change: impl FnOnce(&mut Graph) -> Result<bool, Error>,
    ) -> Result<bool, Error> {
        let mut smaller = self.host.try_clone()?;
        let is_kept = change(&mut smaller)? && (self.is_faulty)(&smaller)?;
        if is_kept {
            (self.host, self.has_shrunk) = (smaller, true);
        }
        Ok(is_kept)
    }

    fn remove<Id: Copy>(
        &mut self,
        list: fn(&Graph) -> Vec<Id>,
        remove: fn(&mut Graph, Id) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut size = list(&self.host).len();
        while size > 0 {
            for group in list(&self.host).rchunks(size) {
                let all = |graph: &mut Graph| group.iter().try_for_each(|&it| remove(graph, it));
                self.attempt(|graph| all(graph).map(|()| true))?;
            }
            size /= 2;
        }
        Ok(())
    }

    fn simplify_nodes(&mut self) -> Result<(), Error> {
        for node in Vec::from_iter(self.host.nodes()) {
            if node.root && !self.family.rooted {
                self.attempt(|graph| graph.set_root(node.id, false).map(|()| true))?;
            }
            let relabel = |graph: &mut Graph, label: &Label| graph.relabel_node(node.id, label);
            self.simplify(node.label, &self.family.node_labels, relabel)?;
        }
        Ok(())
    }

    fn simplify_edges(&mut self) -> Result<(), Error> {
        for edge in Vec::from_iter(self.host.edges()) {
            let relabel = |graph: &mut Graph, label: &Label| graph.relabel_edge(edge.id, label);
            self.simplify(edge.label, &self.family.edge_labels, relabel)?;
        }
        Ok(())
    }

    fn simplify(
        &mut self,
        mut label: Label,
        alphabet: &[Label],
        relabel: impl Fn(&mut Graph, &Label) -> Result<(), Error>,
    ) -> Result<(), Error> {
        'again: loop {
            for simpler in simpler_labels(&label, alphabet) {
                if self.attempt(|graph| relabel(graph, &simpler).map(|()| true))? {
                    label = simpler;
                    continue 'again;
                }
            }
            return Ok(());
        }
    }
}

fn nodes(graph: &Graph) -> Vec<NodeId> {
    graph.nodes().map(|it| it.id).collect()
}

fn edges(graph: &Graph) -> Vec<EdgeId> {
    graph.edges().map(|it| it.id).collect()
}

/// Merges the target of an edge into its source, without making a loop or a parallel edge.
fn contract(graph: &mut Graph, edge: EdgeId) -> Result<bool, Error> {
    let Some(edge) = graph.edge(edge).filter(|it| it.source != it.target) else {
        return Ok(false);
    };
    let (kept, gone) = (edge.source, edge.target);
    let moved = Vec::from_iter(graph.edges_from(gone).chain(graph.edges_to(gone)));
    if graph.node(gone).is_some_and(|it| it.root) {
        graph.set_root(kept, true)?;
    }
    graph.remove_node(gone)?;
    let present = graph.edges_from(kept).chain(graph.edges_to(kept));
    let mut joined = HashSet::<_>::from_iter(present.map(|it| [it.source, it.target]));
    for edge in moved {
        let ends = [edge.source, edge.target].map(|end| if end == gone { kept } else { end });
        if (ends[0] != ends[1] || edge.source == edge.target) && joined.insert(ends) {
            graph.add_edge(ends[0], ends[1], &edge.label)?;
        }
    }
    Ok(true)
}

/// A label of the family gives way to earlier ones. Any other loses its parts.
fn simpler_labels(label: &Label, alphabet: &[Label]) -> Vec<Label> {
    /// Up to this position, every earlier label is tried.
    const FEW: usize = 32;
    match alphabet.iter().position(|it| it == label) {
        Some(position @ ..=FEW) => return alphabet[..position].to_vec(),
        Some(position) => {
            let earlier = toward_zero(position as i64);
            return earlier.map(|it| alphabet[it as usize].clone()).collect();
        }
        None => {}
    }
    let Label { list, mark } = label;
    let with_list = |list| Label { list, mark: *mark };
    let mut simpler = Vec::from_iter(shorter(list).map(with_list));
    if *mark != Mark::Unmarked {
        let (list, mark) = (list.clone(), Mark::Unmarked);
        simpler.insert(0, Label { list, mark });
    }
    for (position, atom) in list.iter().enumerate().take(FEW) {
        let atoms = match atom {
            Atom::Int(value) => Vec::from_iter(toward_zero(*value).map(Atom::Int)),
            Atom::String(text) => {
                let as_atom = |characters| Atom::String(String::from_iter(characters));
                shorter(&Vec::from_iter(text.chars()))
                    .map(as_atom)
                    .collect()
            }
        };
        let replaced = |atom| [&list[..position], &[atom], &list[position + 1..]].concat();
        simpler.extend(atoms.into_iter().map(replaced).map(with_list));
    }
    simpler
}

/// Zero, and then numbers ever closer to this one.
fn toward_zero(value: i64) -> impl Iterator<Item = i64> {
    let gaps = std::iter::successors(Some(value), |gap| Some(gap / 2));
    gaps.take_while(|&gap| gap != 0).map(move |gap| value - gap)
}

/// The sequence without all of its parts, without each half, and so on down to each single part.
fn shorter<T: Clone>(parts: &[T]) -> impl Iterator<Item = Vec<T>> {
    /// The most pieces that a sequence is cut into.
    const FINEST: usize = 64;
    let sizes = std::iter::successors(Some(parts.len()), |size| Some(size / 2));
    let sizes = sizes.take_while(|&size| size > parts.len() / FINEST);
    sizes.flat_map(move |size| {
        let rest = move |start: usize| &parts[parts.len().min(start + size)..];
        let starts = (0..parts.len()).step_by(size);
        starts.map(move |start| [&parts[..start], rest(start)].concat())
    })
}

/// The same graph with its nodes numbered from 0, where possible in the direction of the edges.
pub(super) fn renumbered(graph: &Graph) -> Result<Graph, Error> {
    let (mut waiting, mut copy, mut ids) =
        (Vec::from_iter(graph.nodes()), Graph::new(), HashMap::new());
    while !waiting.is_empty() {
        let unmet = |position: &usize| {
            let sources = graph.edges_to(waiting[*position].id).map(|it| it.source);
            sources.filter(|it| !ids.contains_key(it)).count()
        };
        let node = waiting.remove((0..waiting.len()).min_by_key(unmet).unwrap_or(0));
        let id = copy.add_node(None, &node.label)?;
        copy.set_root(id, node.root)?;
        ids.insert(node.id, id);
    }
    let mut edges =
        Vec::from_iter((graph.edges()).map(|it| (ids[&it.source], ids[&it.target], it.label)));
    edges.sort_by_key(|&(source, target, _)| (source, target));
    (edges.iter())
        .try_for_each(|(source, target, label)| copy.add_edge(*source, *target, label))?;
    Ok(copy)
}
