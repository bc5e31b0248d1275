//! What the planner knows of a host, for each item of one rule.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use gp2_syntax::{LeftEdge, LeftNode, Mark, VariableId};

use crate::{Item, NormalRule, Pattern, Way};

/// A hub is a node with more edges than this. Up to here, it is cheapest just to walk them all.
pub const HUB_DEGREE: usize = 16;

/// A host at one moment. A *candidate* for an item is a host item that passes the item's own tests.
#[derive(Clone, Debug)]
pub struct Statistics {
    /// How many nodes and edges it has.
    pub items: f64,
    /// The figures for each node of the rule.
    pub nodes: PrimaryMap<LeftNode, NodeCounts>,
    /// Those for each edge.
    pub edges: PrimaryMap<LeftEdge, EdgeCounts>,
    /// The chance that two candidates give a variable the same value.
    pub collisions: SecondaryMap<VariableId, f64>,
    /// Whether some node is a hub by its outgoing edges, and by its incoming ones.
    pub has_hubs: [bool; 2],
    /// Up to this many candidates are few: trying them all is cheaper than keeping track of them.
    pub few: f64,
    /// For tests of the cost model, the join order to take in the place of the cheapest. From the
    /// lowest up, its octal digits choose the node to scan, and then each move.
    pub route: Option<u64>,
}

/// The candidates for a node.
#[derive(Clone, Copy, Debug)]
pub struct NodeCounts {
    /// How many nodes a scan for them meets.
    pub listed: f64,
    /// How many they are.
    pub candidates: f64,
    /// Their mean out-degree and in-degree.
    pub degree: [f64; 2],
}

/// The candidates for an edge. Each pair has the figure for its source first.
#[derive(Clone, Copy, Debug)]
pub struct EdgeCounts {
    /// How many edges have its mark.
    pub listed: f64,
    /// Of the edges that a walk from this end tries, the share that fit and lead to a candidate.
    pub share: [f64; 2],
    /// The mean out-degree and in-degree of the nodes that it leads to at this end. Hubs make these
    /// far greater than those of all candidates.
    pub degree_at: [[f64; 2]; 2],
    /// The share of the steps of such a walk that go to another place in memory.
    pub scatter: [f64; 2],
}

impl Statistics {
    /// A typical host: sparse, mostly unmarked, with one root and a few hubs.
    pub fn typical(rule: &NormalRule) -> Self {
        const NODES: f64 = 1000.0;
        let of_mark = |mark| match mark == Mark::Unmarked as usize {
            true => 0.5,
            false => 0.1,
        };
        let in_state = |it: &Pattern| match it.state.is_root() {
            true => 1.0 / NODES,
            false => it.state.marks.range().map(of_mark).sum(),
        };
        let fitting = |it: &Pattern| {
            let has_constant = it.list.is_empty() || it.list.iter().any(|it| it.is_constant());
            let is_halved = has_constant && !it.state.is_root();
            in_state(it) * if is_halved { 0.5 } else { 1.0 }
        };
        let nodes = rule.nodes.values().map(|node| NodeCounts {
            listed: NODES * in_state(&node.pattern),
            candidates: NODES * fitting(&node.pattern),
            degree: [3.0; 2],
        });
        let edges = rule.edges.values().map(|edge| {
            let leads_to = |end: usize| fitting(&rule.nodes[edge.ends[end]].pattern).max(0.1);
            EdgeCounts {
                listed: 3.0 * NODES * in_state(&edge.pattern),
                share: [1, 0].map(|far| (fitting(&edge.pattern) * leads_to(far)).sqrt()),
                degree_at: [[4.0; 2]; 2],
                // Hosts tend to list their edges by source.
                scatter: [0.0, 0.01],
            }
        });
        Self {
            items: 4.0 * NODES,
            nodes: nodes.collect(),
            edges: edges.collect(),
            collisions: SecondaryMap::with_default(0.01),
            has_hubs: [true; 2],
            few: 4.0,
            route: None,
        }
    }

    /// Whether an item has only a few candidates.
    pub(crate) fn is_rare(&self, item: Item) -> bool {
        match item {
            Item::Node(node) => self.nodes[node].candidates <= self.few,
            Item::Edge(edge) => self.edges[edge].listed <= self.few,
        }
    }

    /// Whether only a few items are in an item's state. Labels change too often to be relied on.
    pub(crate) fn is_anchor(&self, item: Item) -> bool {
        match item {
            Item::Node(node) => self.nodes[node].listed <= self.few,
            Item::Edge(_) => self.is_rare(item),
        }
    }

    /// The way in which walks jump about in memory, if those in the other do not.
    pub(crate) fn scattered_way(&self) -> Option<Way> {
        let edges = self.edges.values();
        let lead: f64 = edges.map(|it| it.scatter[0] - it.scatter[1]).sum();
        let way = if lead > 0.0 { Way::Out } else { Way::In };
        (2.0 * lead.abs() > self.edges.len() as f64).then_some(way)
    }

    /// Whether some node may be a hub by these of its edges.
    pub(crate) fn may_have_hubs(&self, way: Way) -> bool {
        of_way(self.has_hubs.map(f64::from), way) > 0.0
    }
}

/// The part of an out-degree and an in-degree that a walk meets.
pub(crate) fn of_way([out, into]: [f64; 2], way: Way) -> f64 {
    match way {
        Way::Out => out,
        Way::In => into,
        Way::Either => out + into,
    }
}
