//! A rewrite: the difference between a rule's two sides.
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

use cranelift_entity::PrimaryMap;
use gp2_syntax::{Expression, LeftEdge, LeftNode, RightNode, Rule, RuleLabel, RuleMark};
use itertools::chain;

use super::substitution::Substitution;
use super::{Edge, Item, Marks, NormalRule, Pattern, Role, State};

/// What a rule does to a match. A rule that does nothing is a test.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rewrite {
    /// Matched edges that go.
    pub deleted_edges: Vec<LeftEdge>,
    /// Matched nodes that go.
    pub deleted_nodes: Vec<LeftNode>,
    /// Matched items that stay and change.
    pub updates: Vec<Update>,
    /// Nodes that come, in written order, which is that of their ids in a result.
    pub new_nodes: Vec<Pattern>,
    /// Edges that come, likewise.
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
    pub mark: Option<Marks>,
    /// Whether it is a root from now on.
    pub root: Option<bool>,
}

/// An edge to make.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NewEdge {
    /// What it is like.
    pub pattern: Pattern,
    /// What it joins.
    pub ends: Ends,
    /// Its mark.
    pub mark: NewMark,
}

/// The source and target of a new edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ends {
    /// These two.
    Between([Terminal; 2]),
    /// Those that a matched edge has in the host.
    Like(LeftEdge),
}

/// One end of a new edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Terminal {
    /// A node of the interface.
    Kept(LeftNode),
    /// The node at this position among those that the rule makes.
    New(usize),
}

/// The mark of a new edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NewMark {
    /// The only one that its pattern allows.
    Given,
    /// That which a matched edge has in the host.
    Like(LeftEdge),
}

impl Rewrite {
    /// The difference between the right side of a rule and its `left`, which has its written ids.
    pub(super) fn of(rule: &Rule, left: &NormalRule) -> Self {
        let values = &left.written.values;
        let position = |variable| values.partition_point(|it| it.0 < variable);
        let substitution = Substitution {
            old: &rule.variables,
            new: &left.variables,
            value: &|it| values[position(it)].1.clone(),
            node: &|node| node,
        };
        let pattern = |name: &String, label: &RuleLabel<Expression>, root| Pattern {
            name: name.clone(),
            state: State {
                marks: label.mark.into(),
                root,
            },
            list: substitution.list(&label.list),
        };
        let deleted = left.nodes.keys().filter(|&it| left.nodes[it].is_deleted);
        let mut rewrite = Self {
            deleted_nodes: deleted.collect(),
            ..Self::default()
        };
        let mut terminals = PrimaryMap::<RightNode, Terminal>::new();
        for (id, node) in &rule.right_nodes {
            let new = pattern(&node.name, &node.label, Some(node.root));
            terminals.push(match rule.interface.iter().find(|pair| pair.1 == id) {
                Some(&(old, _)) => {
                    let root = (rule.left_nodes[old].root != node.root).then_some(node.root);
                    rewrite.update(left, old.into(), new, root);
                    Terminal::Kept(old)
                }
                None => {
                    rewrite.new_nodes.push(new);
                    Terminal::New(rewrite.new_nodes.len() - 1)
                }
            });
        }
        for (id, edge) in &rule.right_edges {
            let continued = rule.continued.iter().find(|pair| pair.1 == id);
            rewrite.new_edges.push(NewEdge {
                pattern: pattern(&edge.name, &edge.label, None),
                ends: match continued {
                    Some(&(old, _)) if edge.bidirectional && left.edges[old].is_bidirectional => {
                        Ends::Like(old)
                    }
                    Some(&(old, _)) if edge.bidirectional => {
                        Ends::Between(left.edges[old].ends.map(Terminal::Kept))
                    }
                    _ => Ends::Between([edge.source, edge.target].map(|it| terminals[it])),
                },
                mark: match continued {
                    Some(&(old, _)) if edge.label.mark == RuleMark::Any => NewMark::Like(old),
                    _ => NewMark::Given,
                },
            });
        }
        rewrite.keep_edges(left);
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

    /// How it changes an item that stays, if it does.
    pub fn update_of(&self, item: impl Into<Item>) -> Option<&Update> {
        let item = item.into();
        self.updates.iter().find(|update| update.item == item)
    }

    /// The changes to edges that stay.
    pub(crate) fn edge_updates(&self) -> impl Iterator<Item = &Update> {
        (self.updates.iter()).filter(|it| matches!(it.item, Item::Edge(_)))
    }

    /// Whether it deletes an item.
    pub fn deletes(&self, item: Item) -> bool {
        match item {
            Item::Node(node) => self.deleted_nodes.contains(&node),
            Item::Edge(edge) => self.deleted_edges.contains(&edge),
        }
    }

    fn update(&mut self, left: &NormalRule, item: Item, new: Pattern, root: Option<bool>) {
        let (old, marks) = (left.pattern(item), new.state.marks);
        let list = (old.list != new.list).then_some(new.list);
        let mark = (marks != old.state.marks && marks.single().is_some()).then_some(marks);
        if list.is_some() || mark.is_some() || root.is_some() {
            self.updates.push(Update {
                item,
                list,
                mark,
                root,
            });
        }
    }

    /// Keeps a matched edge in place wherever a new one would only put it back.
    fn keep_edges(&mut self, left: &NormalRule) {
        let drawn = left.edges.iter().filter(|(_, it)| it.role == Role::Drawn);
        self.deleted_edges = drawn.map(|(id, _)| id).collect();
        // Edges that do not change are paired first, and then those with one id, as attributes stay
        // with an edge that is kept.
        for (must_be_unchanged, must_be_namesake) in [(true, false), (false, true), (false, false)]
        {
            for new in std::mem::take(&mut self.new_edges) {
                let fits = |&id: &LeftEdge| {
                    let (old, wanted) = (&left.edges[id], &new.pattern);
                    let is_unchanged =
                        (old.pattern.state, &old.pattern.list) == (wanted.state, &wanted.list);
                    can_become((id, old), &new)
                        && (is_unchanged || !must_be_unchanged)
                        && (old.pattern.name == wanted.name || !must_be_namesake)
                };
                match self.deleted_edges.iter().position(fits) {
                    Some(position) => {
                        let old = self.deleted_edges.remove(position);
                        self.update(left, old.into(), new.pattern, None);
                    }
                    None => self.new_edges.push(new),
                }
            }
        }
    }

    pub(super) fn lists_mut(&mut self) -> impl Iterator<Item = &mut Vec<Expression>> {
        let edges = self.new_edges.iter_mut().map(|it| &mut it.pattern);
        let made = chain(&mut self.new_nodes, edges).map(|it| &mut it.list);
        chain(self.updates.iter_mut().flat_map(|it| &mut it.list), made)
    }

    /// Gives the matched items new ids, in whose order it then changes them.
    pub(super) fn renumber(
        &mut self,
        node: &impl Fn(LeftNode) -> LeftNode,
        edge: &impl Fn(LeftEdge) -> LeftEdge,
        item: &impl Fn(Item) -> Item,
    ) {
        self.deleted_nodes.iter_mut().for_each(|it| *it = node(*it));
        self.deleted_edges.iter_mut().for_each(|it| *it = edge(*it));
        (self.updates.iter_mut()).for_each(|it| it.item = item(it.item));
        self.deleted_nodes.sort_unstable();
        self.deleted_edges.sort_unstable();
        self.updates.sort_by_key(|update| update.item);
        for new in &mut self.new_edges {
            new.ends = match new.ends {
                Ends::Like(old) => Ends::Like(edge(old)),
                Ends::Between(ends) => Ends::Between(ends.map(|end| match end {
                    Terminal::Kept(old) => Terminal::Kept(node(old)),
                    Terminal::New(_) => end,
                })),
            };
            if let NewMark::Like(old) = &mut new.mark {
                *old = edge(*old);
            }
        }
    }
}

impl NormalRule {
    /// What is known of an item that stays, after the rewrite.
    pub(crate) fn outcome(&self, item: Item) -> Pattern {
        let mut pattern = self.pattern(item).clone();
        if let Some(update) = self.rewrite.update_of(item) {
            pattern.list = update.list.clone().unwrap_or(pattern.list);
            pattern.state.marks = update.mark.unwrap_or(pattern.state.marks);
            pattern.state.root = update.root.or(pattern.state.root);
        }
        pattern
    }

    /// Each edge that the rewrite makes or deletes: 1 or -1, its ends, and whether a host may have
    /// those the other way round.
    pub(crate) fn edge_gains(&self) -> impl Iterator<Item = (isize, [Terminal; 2], bool)> {
        let like = |gain, id| {
            let edge = &self.edges[id];
            (gain, edge.ends.map(Terminal::Kept), edge.is_bidirectional)
        };
        let made = move |new: &NewEdge| match new.ends {
            Ends::Between(ends) => (1, ends, false),
            Ends::Like(id) => like(1, id),
        };
        let deleted = (self.rewrite.deleted_edges.iter()).map(move |&id| like(-1, id));
        self.rewrite.new_edges.iter().map(made).chain(deleted)
    }
}

fn can_become((id, old): (LeftEdge, &Edge), new: &NewEdge) -> bool {
    let has_ends = match new.ends {
        Ends::Like(edge) => edge == id,
        Ends::Between(ends) => !old.is_bidirectional && ends == old.ends.map(Terminal::Kept),
    };
    has_ends && [NewMark::Given, NewMark::Like(id)].contains(&new.mark)
}
