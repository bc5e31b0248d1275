//! Lists the members of a family, one of each isomorphism class.
//!
//! A *level* holds the canonical forms of the graphs with one number of edges. The next level is all
//! that one more edge makes of those. That misses nothing, since what a family forbids (a cycle, a
//! second edge into a node of a tree) never arises by taking an edge away. What it demands, such as
//! being connected, is asked only of the graphs that are handed out.

use gp2_graph::internal::Budget;
use gp2_graph::isomorphism::canonical::Canoniser;
use gp2_graph::isomorphism::coloured::{Coloured, Edge};
use gp2_graph::isomorphism::search::SearchOptions;
use hashbrown::HashSet;

use super::{Family, node_colour, root_count};
use crate::Error;

/// How many graphs are made between two looks at the limits.
const FUEL: usize = 256;

pub(crate) struct Members<'f> {
    family: &'f Family,
    nodes: usize,
    /// There is none before the first member is asked for, and an empty one after the last.
    level: Option<Vec<Coloured>>,
    /// How much of it has been handed out.
    position: usize,
}

impl<'f> Members<'f> {
    pub(crate) fn new(family: &'f Family, nodes: usize) -> Self {
        Self {
            family,
            nodes,
            level: None,
            position: 0,
        }
    }

    /// The next member. There is none after an error.
    pub(crate) fn next(&mut self, budget: &Budget) -> Result<Option<Coloured>, Error> {
        loop {
            let level = self.level.as_deref();
            match level.map(|level| &level[self.position..]) {
                Some([]) if self.position == 0 => return Ok(None),
                Some([graph, ..]) => {
                    self.position += 1;
                    if self.family.is_whole(graph) {
                        return Ok(Some(graph.clone()));
                    }
                }
                _ => {
                    let last = self.level.replace(Vec::new());
                    self.position = 0;
                    self.level = Some(match last {
                        None => self.without_edges(budget)?,
                        Some(last) => self.with_one_more_edge(&last, budget)?,
                    });
                }
            }
        }
    }

    fn without_edges(&self, budget: &Budget) -> Result<Vec<Coloured>, Error> {
        self.family.check()?;
        let (rooted, mut graphs) = (self.family.rooted, vec![Coloured::default()]);
        for _ in 0..self.nodes {
            let mut next = Level::new(budget);
            for mut graph in graphs {
                // The root is added first.
                let is_root = rooted && root_count(&graph) == 0;
                for label in 0..self.family.node_labels.len() {
                    graph.nodes.push(node_colour(label, is_root));
                    next.enter(&graph)?;
                    graph.nodes.pop();
                }
            }
            graphs = next.into_sorted();
        }
        Ok(graphs)
    }

    fn with_one_more_edge(
        &self,
        graphs: &[Coloured],
        budget: &Budget,
    ) -> Result<Vec<Coloured>, Error> {
        let (family, count, mut next) = (self.family, self.nodes as u32, Level::new(budget));
        for mut graph in graphs.iter().cloned() {
            for [source, target] in (0..count).flat_map(|it| (0..count).map(move |to| [it, to])) {
                let joins = |it: &&Edge| (it.source, it.target) == (source, target);
                if !family.has_room([source, target], graph.edges.iter().filter(joins).count()) {
                    continue;
                }
                for colour in 0..family.edge_labels.len() as u64 {
                    graph.edges.push(Edge {
                        source,
                        target,
                        colour,
                    });
                    if family.may_grow_from(&graph) {
                        next.enter(&graph)?;
                    }
                    graph.edges.pop();
                }
            }
        }
        Ok(next.into_sorted())
    }
}

/// A level that is being filled.
struct Level<'b> {
    budget: &'b Budget,
    forms: HashSet<Coloured>,
    canoniser: Canoniser,
    entered: usize,
}

impl<'b> Level<'b> {
    fn new(budget: &'b Budget) -> Self {
        Self {
            budget,
            forms: HashSet::new(),
            canoniser: Canoniser::default(),
            entered: 0,
        }
    }

    fn enter(&mut self, graph: &Coloured) -> Result<(), Error> {
        let budget = self.budget;
        if self.entered.is_multiple_of(FUEL) {
            // The level before is about as large, and the table doubles as it grows.
            let bytes = size_of_val(&*graph.nodes) + size_of_val(&*graph.edges);
            budget.check_room(2 * self.forms.len() * (bytes + 2 * size_of::<Coloured>()))?;
            budget.check()?;
        }
        self.entered += 1;
        let options = SearchOptions {
            all_symmetries: false,
            budget,
        };
        self.canoniser.canonise(graph, options)?;
        (self.forms).get_or_insert_with(&self.canoniser.form, Coloured::clone);
        Ok(())
    }

    /// Those with the simplest labels come first.
    fn into_sorted(self) -> Vec<Coloured> {
        let mut graphs = Vec::from_iter(self.forms);
        graphs.sort_unstable();
        graphs.sort_by_cached_key(|graph| {
            let edges = graph.edges.iter().map(|it| it.colour);
            graph.nodes.iter().sum::<u64>() + edges.sum::<u64>()
        });
        graphs
    }
}
