//! Families of hosts: which graphs belong to one, [all](all) its small members, and [random] ones.
//!
//! Members are made as [`Coloured`] graphs. The colour of an edge is the position of its label in the
//! family's list, and that of a node is twice that position, plus one if it is a root.

mod all;
mod random;

use gp2_graph::isomorphism::coloured::{Colour, Coloured, Edge};
use gp2_graph::isomorphism::sets::Sets;
use hashbrown::HashMap;
use libm::{exp, log};

pub(crate) use self::all::Members;
use crate::{Error, Graph, Label, Mark, NodeId, Options};

/// A kind of host. By default, the unlabelled directed graphs without loops or parallel edges.
///
/// ```
/// use gp2_jit::{Family, Options};
///
/// let count = |family: Family| family.all(4, &Options::default()).count();
/// assert_eq!(count(Family::default()), 218);
/// assert_eq!(count(Family::default().acyclic(true).connected(true)), 24);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Family {
    acyclic: bool,
    connected: bool,
    tree: bool,
    loops: bool,
    parallel_edges: bool,
    pub(crate) rooted: bool,
    pub(crate) node_labels: Vec<Label>,
    pub(crate) edge_labels: Vec<Label>,
}

impl Default for Family {
    fn default() -> Self {
        Self {
            acyclic: false,
            connected: false,
            tree: false,
            loops: false,
            parallel_edges: false,
            rooted: false,
            node_labels: vec![Label::default()],
            edge_labels: vec![Label::default()],
        }
    }
}

impl Family {
    /// Whether it has only graphs without a directed cycle, and so without loops.
    pub fn acyclic(mut self, on: bool) -> Self {
        self.acyclic = on;
        self
    }

    /// Whether it has only graphs that are in one piece, whatever the direction of their edges.
    pub fn connected(mut self, on: bool) -> Self {
        self.connected = on;
        self
    }

    /// Whether it has only trees, whose edges point away from the top.
    pub fn tree(mut self, on: bool) -> Self {
        self.tree = on;
        self
    }

    /// Whether a node may have a loop.
    pub fn loops(mut self, on: bool) -> Self {
        self.loops = on;
        self
    }

    /// Whether two edges may have the same source and the same target.
    pub fn parallel_edges(mut self, on: bool) -> Self {
        self.parallel_edges = on;
        self
    }

    /// Whether exactly one node is a root, which may be any. Otherwise none is.
    pub fn rooted(mut self, on: bool) -> Self {
        self.rooted = on;
        self
    }

    /// The labels that a node may have, the simplest first.
    pub fn node_labels(mut self, labels: impl IntoIterator<Item = Label>) -> Self {
        self.node_labels = distinct(labels);
        self
    }

    /// The same for an edge.
    pub fn edge_labels(mut self, labels: impl IntoIterator<Item = Label>) -> Self {
        self.edge_labels = distinct(labels);
        self
    }

    /// Its graphs with this many nodes, one of each isomorphism class, those with fewer edges first.
    /// A limit of the options ends them with an error.
    pub fn all(
        &self,
        nodes: usize,
        options: &Options,
    ) -> impl Iterator<Item = Result<Graph, Error>> + use<'_> {
        let (budget, mut members) = (options.budget(), Members::new(self, nodes));
        std::iter::from_fn(move || members.next(&budget).transpose())
            .map(|member| self.build(&member?))
    }

    /// Roughly how many graphs [`Self::all`] gives, to within a factor of ten or so.
    pub fn estimate(&self, nodes: usize) -> f64 {
        let (count, labels) = (nodes as f64, self.edge_labels.len() as f64);
        let pairs = count * (count - 1.0) / 2.0;
        let bundles = 1.0 + labels + f64::from(self.parallel_edges) * labels * (labels + 1.0) / 2.0;
        // All of these are logarithms. Those of `std` differ by platform, and defaults rest on these.
        let orders = count * log(count.max(1.0)) - count + log(6.3 * count + 1.0) / 2.0;
        let shapes = match self {
            Self { tree: true, .. } => (count - 1.0) * log(2.2 * labels),
            Self { acyclic: true, .. } => pairs * log(bundles) + log(1.74) - count * 0.34,
            _ => (2.0 * pairs + f64::from(self.loops) * count) * log(bundles) - orders,
        };
        let roots = if self.rooted { count } else { 1.0 };
        exp(shapes + count * log(self.node_labels.len() as f64)) * roots
    }

    /// Fails if a graph could not have its labels.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let refusal = if self.node_labels.is_empty() || self.edge_labels.is_empty() {
            "a family needs at least one label for nodes and one for edges"
        } else if self.node_labels.iter().any(|it| it.mark == Mark::Dashed) {
            "only an edge can be dashed"
        } else {
            return Ok(());
        };
        Err(Error::Usage(refusal.to_owned()))
    }

    /// Whether a graph has all that the family demands. It may have other labels, and loops, parallel
    /// edges and roots that the family would not make.
    pub(crate) fn admits(&self, graph: &Graph) -> bool {
        if !(self.is_acyclic() || self.is_connected() || self.rooted) {
            return true;
        }
        let numbers = HashMap::<NodeId, u32>::from_iter(graph.nodes().map(|it| it.id).zip(0..));
        let edge = |edge: crate::Edge| Edge {
            source: numbers[&edge.source],
            target: numbers[&edge.target],
            colour: 0,
        };
        let outline = Coloured {
            nodes: graph.nodes().map(|it| it.root.into()).collect(),
            edges: graph.edges().map(edge).collect(),
        };
        self.may_grow_from(&outline) && self.is_whole(&outline)
    }

    fn is_acyclic(&self) -> bool {
        self.acyclic || self.tree
    }

    fn is_connected(&self) -> bool {
        self.connected || self.tree
    }

    /// Whether an edge may join these nodes, where so many do already.
    fn has_room(&self, [source, target]: [u32; 2], present: usize) -> bool {
        (source != target || self.loops && !self.is_acyclic())
            && present <= usize::from(self.parallel_edges && !self.tree)
    }

    /// The demands that no further edge could meet.
    fn may_grow_from(&self, graph: &Coloured) -> bool {
        (!self.tree || in_degrees(graph).iter().all(|&it| it <= 1))
            && (!self.is_acyclic() || has_no_cycle(graph))
    }

    /// The other demands.
    fn is_whole(&self, graph: &Coloured) -> bool {
        (!self.rooted || root_count(graph) == 1) && (!self.is_connected() || is_one_piece(graph))
    }

    /// Makes a host of a member.
    pub(crate) fn build(&self, member: &Coloured) -> Result<Graph, Error> {
        let (mut graph, mut ids) = (Graph::new(), Vec::new());
        for &colour in &member.nodes {
            let node = graph.add_node(None, &self.node_labels[colour as usize / 2])?;
            if is_root(colour) {
                graph.set_root(node, true)?;
            }
            ids.push(node);
        }
        for edge in &member.edges {
            let [source, target] = [edge.source, edge.target].map(|end| ids[end as usize]);
            graph.add_edge(source, target, &self.edge_labels[edge.colour as usize])?;
        }
        Ok(graph)
    }
}

fn distinct(labels: impl IntoIterator<Item = Label>) -> Vec<Label> {
    let mut seen = hashbrown::HashSet::new();
    let is_new = |label: &Label| seen.insert(label.clone());
    labels.into_iter().filter(is_new).collect()
}

fn node_colour(label: usize, is_root: bool) -> Colour {
    2 * label as u64 + u64::from(is_root)
}

fn is_root(colour: Colour) -> bool {
    colour % 2 == 1
}

fn root_count(graph: &Coloured) -> usize {
    graph.nodes.iter().filter(|&&it| is_root(it)).count()
}

fn in_degrees(graph: &Coloured) -> Vec<usize> {
    let mut degrees = vec![0; graph.nodes.len()];
    (graph.edges.iter()).for_each(|edge| degrees[edge.target as usize] += 1);
    degrees
}

/// Kahn's algorithm: takes away nodes that no edge enters, for as long as there are any.
fn has_no_cycle(graph: &Coloured) -> bool {
    let (mut degrees, mut edges) = (in_degrees(graph), graph.edges.clone());
    edges.sort_unstable();
    let mut free = Vec::from_iter((0..degrees.len()).filter(|&node| degrees[node] == 0));
    while let Some(node) = free.pop() {
        let rest = &edges[edges.partition_point(|it| (it.source as usize) < node)..];
        for edge in rest.iter().take_while(|it| it.source as usize == node) {
            degrees[edge.target as usize] -= 1;
            if degrees[edge.target as usize] == 0 {
                free.push(edge.target as usize);
            }
        }
    }
    degrees.iter().all(|&it| it == 0)
}

fn is_one_piece(graph: &Coloured) -> bool {
    let (mut pieces, count) = (Sets::default(), graph.nodes.len());
    pieces.reset(count);
    (graph.edges.iter()).for_each(|edge| pieces.join(edge.source, edge.target));
    count > 0 && (0..count as u32).all(|node| pieces.least(node) == 0)
}
