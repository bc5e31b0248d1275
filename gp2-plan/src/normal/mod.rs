//! The normal form of a rule. Every analysis reads this, so none can tell how a rule was worded.
//!
//! ```text
//! (b, j) (a, i) (c, v)  where not (i >= j) and v = "hub" and edge(a, c, 0)
//!
//! (a, i) (c, "hub") (b, j)  with an edge from a to c labelled 0  where i < j
//! ```
//!
//! A left side is a *conjunctive query*: some items to find, and clauses that must all hold. The
//! passes that make it are exact, as arithmetic in a condition neither overflows nor has an order.
//!
//! 1. [`clause`] pushes `not` inwards, and merges all that is said of one [`sum`].
//! 2. [`unify`] moves equations, types and `edge()` tests into the pattern.
//! 3. [`windows`] adds the bounds that follow from a cycle of inequalities.
//! 4. [`rewrite`] takes the difference between the two sides.
//! 5. [`numbering`] orders items and variables by what they are, and not by where they stand.
//! 6. [`cases`] takes `or` apart.
//!
//! [`commands`] does the same for procedures.

mod cases;
mod clause;
pub(crate) mod commands;
mod intervals;
mod numbering;
mod pattern;
mod rewrite;
mod substitution;
mod sum;
mod unify;
mod windows;

use cranelift_entity::PrimaryMap;
use gp2_syntax::{
    Condition, Expression, Item, LeftEdge, LeftNode, Notation, Rule, Type, Variable, VariableId,
};
use itertools::Itertools;

use self::cases::Case;
pub(crate) use self::clause::{Clause, EdgeTest};
pub use self::pattern::{Count, Marks, Offset, Part, Pattern, State, Way};
pub use self::rewrite::{Ends, NewEdge, NewMark, Rewrite, Terminal, Update};
pub(crate) use self::sum::Sum;

/// A value is copied to each use of its variable, and a procedure to each of its calls, only if it
/// has at most this many parts.
const LARGEST_INLINED: usize = 16;
/// An analysis that looks at each pair of a rule's values or nodes takes on only this many.
pub(crate) const MOST_PAIRED: usize = 8;

/// A rule in normal form. Its ids are its own, and [`Self::written`] leads back to the user's.
#[derive(Clone, Debug)]
pub struct NormalRule {
    /// Each keeps a name that the user gave it.
    pub variables: PrimaryMap<VariableId, Variable>,
    /// The nodes to match.
    pub nodes: PrimaryMap<LeftNode, Node>,
    /// The edges to match.
    pub edges: PrimaryMap<LeftEdge, Edge>,
    /// They hold wherever the condition is not false.
    pub(crate) clauses: Vec<Clause>,
    /// If the clauses have an `or`, queries without one that have the same matches between them.
    pub(crate) cases: Vec<Case>,
    /// The whole condition, if it may be undefined or has a `path` or a `rand_int`. The clauses
    /// leave those to this, which is asked of whole matches only.
    pub verdict: Option<Condition>,
    /// What it does to a match.
    pub rewrite: Rewrite,
    /// How a match is shown to the user.
    pub written: Written,
}

/// A node to match.
#[derive(Clone, Debug)]
pub struct Node {
    /// What it must be like.
    pub pattern: Pattern,
    /// Whether it goes, and so may have no edges but the matched ones.
    pub is_deleted: bool,
}

/// An edge to match.
#[derive(Clone, Debug)]
pub struct Edge {
    /// What it must be like.
    pub pattern: Pattern,
    /// Its source and its target.
    pub ends: [LeftNode; 2],
    /// Whether it also matches with those swapped. A loop never does.
    pub is_bidirectional: bool,
    /// Where it comes from.
    pub role: Role,
}

/// Why a query has an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    /// The left side has it.
    Drawn,
    /// An `edge()` test needs it to exist. It is searched for like a drawn edge that the rule keeps,
    /// but is no part of the match.
    Witness,
    /// The same, in just one case of an `or`.
    WitnessOfCase,
}

/// A rule's items and variables in the order in which the user wrote them.
#[derive(Clone, Debug)]
pub struct Written {
    /// The nodes, and then the edges.
    pub items: Vec<Item>,
    /// The value of each variable that the left side uses.
    pub values: Vec<(VariableId, Vec<Expression>)>,
    /// Where the rule's text starts. Every span is within that text.
    pub start: usize,
}

impl NormalRule {
    /// The normal form of a checked rule.
    pub fn of(rule: &Rule, root_reflecting: bool) -> Self {
        let mut normal = Self::as_written(rule, root_reflecting);
        unify::simplify(&mut normal);
        normal.clauses = windows::close(std::mem::take(&mut normal.clauses));
        normal.rewrite = Rewrite::of(rule, &normal);
        numbering::renumber(&mut normal);
        normal.cases = cases::split(&mut normal);
        normal
    }

    fn as_written(rule: &Rule, root_reflecting: bool) -> Self {
        let nodes = rule.left_nodes.values().map(|node| {
            let root = (node.root || root_reflecting).then_some(node.root);
            Node {
                pattern: Pattern::of(&node.name, &node.label, root),
                is_deleted: true,
            }
        });
        let edges = rule.left_edges.values().map(|edge| Edge {
            pattern: Pattern::of(&edge.name, &edge.label, None),
            ends: [edge.source, edge.target],
            is_bidirectional: edge.bidirectional && edge.source != edge.target,
            role: Role::Drawn,
        });
        let mut normal = Self {
            variables: rule.variables.clone(),
            nodes: nodes.collect(),
            edges: edges.collect(),
            clauses: Vec::new(),
            cases: Vec::new(),
            verdict: rule.condition.clone().filter(clause::needs_verdict),
            rewrite: Rewrite::default(),
            written: Written {
                items: Vec::new(),
                values: Vec::new(),
                start: rule.origin.span.start,
            },
        };
        for &(node, _) in &rule.interface {
            normal.nodes[node].is_deleted = false;
        }
        normal.written.items = normal.items(Role::Drawn).collect();
        let used = normal
            .items(Role::Drawn)
            .flat_map(|it| normal.pattern(it).variables());
        let values = used
            .sorted()
            .dedup()
            .map(|it| (it, vec![Expression::Variable(it)]));
        normal.written.values = values.collect();
        if let Some(condition) = &rule.condition {
            normal.clauses = Clause::of(&normal, condition).conjuncts();
        }
        normal
    }

    /// The nodes, and the edges up to those with this role.
    pub fn items(&self, last: Role) -> impl Iterator<Item = Item> {
        let edges = self.edges.iter().filter(move |(_, edge)| edge.role <= last);
        (self.nodes.keys().map(Item::Node)).chain(edges.map(|(id, _)| Item::Edge(id)))
    }

    /// The position of an item among all of them, nodes first.
    pub fn position(&self, item: Item) -> usize {
        match item {
            Item::Node(node) => node.as_u32() as usize,
            Item::Edge(edge) => self.nodes.len() + edge.as_u32() as usize,
        }
    }

    /// What an item must be like.
    pub fn pattern(&self, item: Item) -> &Pattern {
        match item {
            Item::Node(node) => &self.nodes[node].pattern,
            Item::Edge(edge) => &self.edges[edge].pattern,
        }
    }

    /// The id that the user gave an item.
    pub fn name(&self, item: impl Into<Item>) -> &str {
        &self.pattern(item.into()).name
    }

    /// An expression in the user's names.
    pub(crate) fn show(&self, expression: &Expression) -> String {
        self.show_expressions(std::slice::from_ref(expression))
    }

    /// The mark and rootedness that an item must have.
    pub fn state(&self, item: impl Into<Item>) -> State {
        self.pattern(item.into()).state
    }

    /// The type of one part of a list.
    pub fn type_of(&self, expression: &Expression) -> Type {
        expression.ty(&self.variables)
    }

    /// The node at the other end of an edge, and the way that leads there from `near`.
    pub fn across(&self, edge: LeftEdge, near: LeftNode) -> (LeftNode, Way) {
        let [source, target] = self.edges[edge].ends;
        let far = if near == source { target } else { source };
        match self.edges[edge].is_bidirectional {
            true => (far, Way::Either),
            false if near == source => (far, Way::Out),
            false => (far, Way::In),
        }
    }

    /// Whether two searches of one graph can differ on whether it has a match.
    pub fn matches_by_chance(&self) -> bool {
        self.verdict.as_ref().is_some_and(Condition::draws)
    }

    /// Whether it can gain a match when nothing near that has changed.
    pub(crate) fn is_volatile(&self) -> bool {
        self.verdict.as_ref().is_some_and(clause::is_volatile)
    }
}

impl Notation for NormalRule {
    fn variable_name(&self, variable: VariableId) -> &str {
        &self.variables[variable].name
    }

    fn node_name(&self, node: LeftNode) -> &str {
        self.name(node)
    }
}

impl Edge {
    /// Its ends, that of a loop once.
    pub(crate) fn nodes(&self) -> &[LeftNode] {
        &self.ends[usize::from(self.is_loop())..]
    }

    /// Whether it ends where it starts.
    pub fn is_loop(&self) -> bool {
        self.ends[0] == self.ends[1]
    }
}
