//! The checked rule: well typed, with each right item tied to the left item that it continues.

use cranelift_entity::{PrimaryMap, entity_impl};

use crate::{Origin, RuleMark, Span};

/// A variable of a [`Rule`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(u32);
entity_impl!(VariableId, "v");

/// A node of a rule's left side.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LeftNode(u32);
entity_impl!(LeftNode, "n");

/// An edge of a rule's left side.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LeftEdge(u32);
entity_impl!(LeftEdge, "e");

/// A node of a rule's right side.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RightNode(u32);
entity_impl!(RightNode, "rn");

/// An edge of a rule's right side.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RightEdge(u32);
entity_impl!(RightEdge, "re");

/// A rule that has passed every check.
#[derive(Clone, Debug)]
pub struct Rule {
    /// Its name and place.
    pub origin: Origin,
    /// The declared variables. One that the left side does not use is used nowhere.
    pub variables: PrimaryMap<VariableId, Variable>,
    /// How likely a draw is to take it, beside other rules. It is positive and finite.
    pub weight: f64,
    /// The nodes to match.
    pub left_nodes: PrimaryMap<LeftNode, Node<Pattern>>,
    /// The edges to match.
    pub left_edges: PrimaryMap<LeftEdge, Edge<LeftNode, Pattern>>,
    /// The nodes that result.
    pub right_nodes: PrimaryMap<RightNode, Node<Expression>>,
    /// The edges that result.
    pub right_edges: PrimaryMap<RightEdge, Edge<RightNode, Expression>>,
    /// The nodes that are kept, each once.
    pub interface: Vec<(LeftNode, RightNode)>,
    /// For each right edge that is `any` or `(B)`, the left edge whose mark or direction it takes.
    /// Several right edges may continue the same left one.
    pub continued: Vec<(LeftEdge, RightEdge)>,
    /// The `where` clause.
    pub condition: Option<Condition>,
}

/// A node or an edge of the left side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Item {
    /// A node.
    Node(LeftNode),
    /// An edge.
    Edge(LeftEdge),
}

impl From<LeftNode> for Item {
    fn from(node: LeftNode) -> Self {
        Self::Node(node)
    }
}

impl From<LeftEdge> for Item {
    fn from(edge: LeftEdge) -> Self {
        Self::Edge(edge)
    }
}

impl Item {
    /// Its id, as the rule writes it.
    pub fn name(self, rule: &Rule) -> &str {
        match self {
            Self::Node(node) => &rule.left_nodes[node].name,
            Self::Edge(edge) => &rule.left_edges[edge].name,
        }
    }

    /// Its list and mark.
    pub fn label(self, rule: &Rule) -> &RuleLabel<Pattern> {
        match self {
            Self::Node(node) => &rule.left_nodes[node].label,
            Self::Edge(edge) => &rule.left_edges[edge].label,
        }
    }
}

/// A declared variable.
#[derive(Clone, Debug)]
pub struct Variable {
    /// The name as written.
    pub name: String,
    /// Where it is declared.
    pub span: Span,
    /// The values it can take.
    pub ty: Type,
}

/// The types of GP 2: `char` ⊂ `string` ⊂ `atom` ⊂ `list`, and `int` ⊂ `atom`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[expect(missing_docs, reason = "each is the keyword of the same name")]
pub enum Type {
    Int,
    Char,
    String,
    Atom,
    List,
}

/// A node on either side, whose list is made of `Item`s.
#[derive(Clone, Debug)]
pub struct Node<Item> {
    /// The id as written, a number without its leading zeros.
    pub name: String,
    /// Where the id is written.
    pub span: Span,
    /// Whether it has `(R)`.
    pub root: bool,
    /// Its list and mark.
    pub label: RuleLabel<Item>,
    /// Where a graphical editor put it.
    pub position: Option<(f64, f64)>,
}

/// An edge on either side, between nodes of type `End`.
#[derive(Clone, Debug)]
pub struct Edge<End, Item> {
    /// The id as written. Ids may repeat.
    pub name: String,
    /// Whether it has `(B)`.
    pub bidirectional: bool,
    /// The node it leaves.
    pub source: End,
    /// The node it enters.
    pub target: End,
    /// Its list and mark.
    pub label: RuleLabel<Item>,
}

/// A list and a mark. `empty` leaves no item.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleLabel<Item> {
    /// The parts between the colons.
    pub list: Vec<Item>,
    /// The mark after `#`.
    pub mark: RuleMark,
}

/// One part of a left list. A list has at most one variable of type `list`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Pattern {
    /// This integer.
    Int(i64),
    /// This string.
    String(String),
    /// Any value of the variable's type.
    Variable(VariableId),
    /// Two or more pieces joined by `.`, of which at most one is a `string` variable.
    Concat(Vec<Piece>),
}

/// One piece of a string pattern.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Piece {
    /// These characters.
    Text(String),
    /// A `char` or `string` variable.
    Variable(VariableId),
}

/// One part of a list on the right side or in a condition.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Expression {
    /// An integer, which may be negative.
    Int(i64),
    /// A string.
    String(String),
    /// A variable of any type.
    Variable(VariableId),
    /// `indeg(n)`
    InDegree(LeftNode),
    /// `outdeg(n)`
    OutDegree(LeftNode),
    /// `length(v)`
    Length(VariableId),
    /// Arithmetic on integers, with its place for run-time errors. `-i` is `0 - i`.
    Arithmetic(Operator, Box<Expression>, Box<Expression>, Span),
    /// `bound(x, low, high)`
    Bound(Box<[Expression; 3]>),
    /// `rand_int(low, high)`, with its place for run-time errors.
    Random(Box<[Expression; 2]>, Span),
    /// Two or more strings joined by `.`, none of them a `Concat` itself.
    Concat(Vec<Expression>),
}

/// An operation on two integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// How one integer may stand to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Inequality {
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// A `where` clause, or a part of one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Condition {
    /// `int(v)`, `char(v)`, `string(v)` or `atom(v)`.
    HasType(VariableId, Type),
    /// `edge(a, b)` or `edge(a, b, label)`.
    Edge(LeftNode, LeftNode, Option<RuleLabel<Expression>>),
    /// `path(a, b)`
    Path(LeftNode, LeftNode),
    /// Two lists are equal. `a != b` is `not a = b`.
    Equal(Vec<Expression>, Vec<Expression>),
    /// Two integers are in this order.
    Compare(Inequality, Expression, Expression),
    /// `not c`
    Not(Box<Condition>),
    /// Two or more conditions joined by `and`, none of them an `And` itself.
    And(Vec<Condition>),
    /// Two or more conditions joined by `or`, none of them an `Or` itself.
    Or(Vec<Condition>),
}
