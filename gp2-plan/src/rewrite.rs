//! The rewrite half of the matching IR: the difference between a rule's two sides.
//!
//! ```text
//! (a(R), i) (b, j) (e, a, b, empty)            delete e
//!   =>  (a, i) (b(R), j + i) (c, 0)            set a.root = false
//!                                              set b.list = j + i, b.root = true
//!                                              make node c, unmarked, 0
//! ```
//!
//! Every list is evaluated before anything changes, so degrees are those of the old graph and an
//! error leaves it whole.

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;
use gp2_syntax::{
    Edge, Expression, LeftEdge, LeftNode, Mark, Pattern, RightEdge, RightNode, Rule, RuleLabel,
};

use crate::Item;
use crate::search::as_expression;

/// What a rule does to a match. A rule that does nothing is a test.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rewrite {
    /// Matched edges that go.
    pub deleted_edges: Vec<LeftEdge>,
    /// Matched nodes that go.
    pub deleted_nodes: Vec<LeftNode>,
    /// Matched items that stay and change.
    pub updates: Vec<Update>,
    /// Nodes that come.
    pub new_nodes: Vec<RightNode>,
    /// Edges that come.
    pub new_edges: Vec<NewEdge>,
}

/// A change to an item that stays. What is `None` is left as the host has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Update {
    /// The item.
    pub item: Item,
    /// Its new list.
    pub list: Option<Vec<Expression>>,
    /// Its new mark.
    pub mark: Option<Mark>,
    /// Whether it is a root from now on.
    pub root: Option<bool>,
}

/// An edge to make. Its list is the right side's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NewEdge {
    /// Which one.
    pub edge: RightEdge,
    /// What it joins.
    pub ends: Ends,
    /// Its mark.
    pub mark: NewMark,
}

/// The source and target of a new edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ends {
    /// These two.
    Between(Terminal, Terminal),
    /// Those that a matched edge has in the host.
    Like(LeftEdge),
}

/// One end of a new edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Terminal {
    /// A node of the interface.
    Kept(LeftNode),
    /// A node that the rule makes.
    New(RightNode),
}

/// The mark of a new edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NewMark {
    /// This one, which is not `any`.
    Given(Mark),
    /// That which a matched edge has in the host.
    Like(LeftEdge),
}

impl Rewrite {
    /// The difference between the sides of a rule.
    pub fn of(rule: &Rule) -> Self {
        let mut rewrite = Self::default();
        let mut kept = SecondaryMap::<RightNode, Option<LeftNode>>::new();
        let mut deleted = BTreeSet::from_iter(rule.left_nodes.keys());
        for &(left, right) in &rule.interface {
            kept[right] = deleted.take(&left);
            let (old, new) = (&rule.left_nodes[left], &rule.right_nodes[right]);
            let root = (old.root != new.root).then_some(new.root);
            rewrite.update(Item::Node(left), &old.label, &new.label, root);
        }
        rewrite.deleted_nodes.extend(deleted);
        let new_nodes = rule.right_nodes.keys().filter(|&node| kept[node].is_none());
        rewrite.new_nodes.extend(new_nodes);
        rewrite.plan_edges(rule, |node| {
            kept[node].map_or(Terminal::New(node), Terminal::Kept)
        });
        rewrite
    }

    /// Whether the rule leaves the graph as it is.
    pub fn is_empty(&self) -> bool {
        self.changed_items() == 0
    }

    /// How many items it makes, deletes or changes.
    pub fn changed_items(&self) -> usize {
        self.deleted_edges.len() + self.deleted_nodes.len() + self.updates.len() + self.new_items()
    }

    /// How many it makes.
    pub fn new_items(&self) -> usize {
        self.new_nodes.len() + self.new_edges.len()
    }

    fn update(
        &mut self,
        item: Item,
        old: &RuleLabel<Pattern>,
        new: &RuleLabel<Expression>,
        root: Option<bool>,
    ) {
        let list = (!is_same_list(&old.list, &new.list)).then(|| new.list.clone());
        let mark = Some(new.mark).filter(|&mark| mark != old.mark && mark != Mark::Any);
        if list.is_some() || mark.is_some() || root.is_some() {
            self.updates.push(Update {
                item,
                list,
                mark,
                root,
            });
        }
    }

    /// Keeps a matched edge in place wherever a right edge would only put it back.
    fn plan_edges(&mut self, rule: &Rule, terminal: impl Fn(RightNode) -> Terminal) {
        let mut continues = SecondaryMap::<RightEdge, Option<LeftEdge>>::new();
        for &(left, right) in &rule.continued {
            continues[right] = Some(left);
        }
        let to_new_edge = |(id, edge): (RightEdge, &Edge<RightNode, Expression>)| NewEdge {
            edge: id,
            ends: match continues[id] {
                Some(left) if edge.bidirectional => Ends::Like(left),
                _ => Ends::Between(terminal(edge.source), terminal(edge.target)),
            },
            mark: match continues[id] {
                Some(left) if edge.label.mark == Mark::Any => NewMark::Like(left),
                _ => NewMark::Given(edge.label.mark),
            },
        };
        self.new_edges = rule.right_edges.iter().map(to_new_edge).collect();
        self.deleted_edges = rule.left_edges.keys().collect();
        // Edges that do not change are paired first.
        for must_be_unchanged in [true, false] {
            for new in std::mem::take(&mut self.new_edges) {
                let label = &rule.right_edges[new.edge].label;
                let fits = |&left: &LeftEdge| {
                    let old = &rule.left_edges[left].label;
                    let is_unchanged =
                        old.mark == label.mark && is_same_list(&old.list, &label.list);
                    can_become(rule, left, &new) && (is_unchanged || !must_be_unchanged)
                };
                match self.deleted_edges.iter().position(fits) {
                    Some(position) => {
                        let left = self.deleted_edges.remove(position);
                        self.update(Item::Edge(left), &rule.left_edges[left].label, label, None);
                    }
                    None => self.new_edges.push(new),
                }
            }
        }
    }
}

fn can_become(rule: &Rule, left: LeftEdge, new: &NewEdge) -> bool {
    let old = &rule.left_edges[left];
    let has_ends = match new.ends {
        Ends::Like(edge) => edge == left,
        Ends::Between(source, target) => {
            let is_directed = !old.bidirectional || old.source == old.target;
            is_directed && [source, target] == [old.source, old.target].map(Terminal::Kept)
        }
    };
    has_ends && (matches!(new.mark, NewMark::Given(_)) || new.mark == NewMark::Like(left))
}

fn is_same_list(old: &[Pattern], new: &[Expression]) -> bool {
    old.len() == new.len()
        && old
            .iter()
            .zip(new)
            .all(|(old, new)| as_expression(old) == *new)
}
