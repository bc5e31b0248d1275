//! A rule as two graphs, for those who draw it.

use cranelift_entity::{EntityRef, PrimaryMap};
use gp2_syntax::{Edge, Node, Notation, Rule};

use crate::Mark;
use crate::system::with_room_on_stack;

/// The parts of a rule, with its lists and its condition as text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RulePicture {
    /// Its name, behind the procedures that it is local to.
    pub name: String,
    /// Its variables, as its head declares them.
    pub variables: String,
    /// What it matches.
    pub left: RuleSide,
    /// What it makes of that.
    pub right: RuleSide,
    /// The ids of the nodes that it keeps.
    pub interface: Vec<String>,
    /// What follows `where`.
    pub condition: Option<String>,
}

/// One side of a rule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RuleSide {
    /// Its nodes.
    pub nodes: Vec<RuleNode>,
    /// Its edges.
    pub edges: Vec<RuleEdge>,
}

/// A node of a rule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RuleNode {
    /// Its id.
    pub name: String,
    /// Its list.
    pub list: String,
    /// Its mark, or `None` for `any`.
    pub mark: Option<Mark>,
    /// Whether it is a root.
    pub root: bool,
    /// Where a graphical editor put it.
    pub position: Option<(f64, f64)>,
}

/// An edge of a rule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RuleEdge {
    /// The position of its source in [`RuleSide::nodes`].
    pub source: usize,
    /// That of its target.
    pub target: usize,
    /// Its list.
    pub list: String,
    /// Its mark, or `None` for `any`.
    pub mark: Option<Mark>,
    /// Whether it matches in either direction.
    pub bidirectional: bool,
}

/// The parts of a rule.
pub fn rule_picture(rule: &Rule) -> RulePicture {
    let kept = (rule.interface.iter()).map(|&(node, _)| rule.left_nodes[node].name.clone());
    with_room_on_stack(|| RulePicture {
        name: rule.origin.path.clone(),
        variables: rule.show_variables(),
        left: side(&rule.left_nodes, &rule.left_edges, |list| {
            rule.show_patterns(list)
        }),
        right: side(&rule.right_nodes, &rule.right_edges, |list| {
            rule.show_expressions(list)
        }),
        interface: kept.collect(),
        condition: (rule.condition.as_ref()).map(|condition| rule.show_condition(condition)),
    })
}

fn side<NodeId: EntityRef, EdgeId: EntityRef, Item>(
    nodes: &PrimaryMap<NodeId, Node<Item>>,
    edges: &PrimaryMap<EdgeId, Edge<NodeId, Item>>,
    show: impl Fn(&[Item]) -> String,
) -> RuleSide {
    let nodes = nodes.values().map(|node| RuleNode {
        name: node.name.clone(),
        list: show(&node.label.list),
        mark: node.label.mark.only(),
        root: node.root,
        position: node.position,
    });
    let edges = edges.values().map(|edge| RuleEdge {
        source: edge.source.index(),
        target: edge.target.index(),
        list: show(&edge.label.list),
        mark: edge.label.mark.only(),
        bidirectional: edge.bidirectional,
    });
    RuleSide {
        nodes: nodes.collect(),
        edges: edges.collect(),
    }
}
