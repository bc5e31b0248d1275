//! The search half of the matching IR.
//!
//! A search is a nest of loops. A step either opens a loop over candidates or tests what is
//! bound so far, and a test that fails goes on to the next candidate of the innermost loop.

use cranelift_entity::{PrimaryMap, entity_impl};
use gp2_syntax::{Condition, Expression, LeftEdge, LeftNode, Mark, Type, VariableId};

/// A pending list of a [`Search`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ListId(u32);
entity_impl!(ListId, "list");

/// An index of a [`Search`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct IndexId(u32);
entity_impl!(IndexId, "index");

/// A node or an edge of the left side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Item {
    /// A node.
    Node(LeftNode),
    /// An edge.
    Edge(LeftEdge),
}

/// A boundary between the atoms of a list, or between the characters of a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Offset {
    /// This many come before it.
    Front(usize),
    /// This many come after it.
    Back(usize),
}

/// A part of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// All of it.
    Whole,
    /// The atom that starts at a boundary.
    Atom(Offset),
    /// The atoms between two boundaries.
    Atoms(Offset, Offset),
}

/// A part of the label of a matched item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    /// Whose label.
    pub item: Item,
    /// Which atoms.
    pub part: Part,
    /// If the part is a string, only the characters between these boundaries.
    pub characters: Option<(Offset, Offset)>,
}

/// A bound on a length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    /// This many.
    Exactly(usize),
    /// This many or more.
    AtLeast(usize),
}

/// Which edges of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    /// Those that leave it.
    Out,
    /// Those that enter it.
    In,
    /// Both.
    Either,
}

/// What an item must be, apart from its list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct State {
    /// Its mark.
    pub mark: Mark,
    /// Whether it is a root, if that matters.
    pub root: Option<bool>,
}

/// A question about what is bound. Each may rely on the tests before it: an atom is read only
/// after the test of the list's length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Test {
    /// The item is alive, and has this mark and rootedness.
    State(Item, State),
    /// Two items are different ones of the host.
    Distinct(Item, Item),
    /// The node has this many edges, a loop counting once each way.
    Degree(LeftNode, Way, usize),
    /// The length of an item's list.
    Atoms(Item, Count),
    /// The length of a string.
    Characters(Place, Count),
    /// The type of a value.
    Type(Place, Type),
    /// A value is this list, which is made of constants or is a bound variable.
    Equals(Place, Vec<Expression>),
    /// None of these parts of the condition is false. If one cannot be evaluated the test passes,
    /// and leaves the error for a whole match to raise.
    Filter(Vec<Condition>),
    /// The condition holds. Only a whole match is asked, so an error is raised.
    Condition(Condition),
}

/// How to ask an index.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    /// The index.
    pub index: IndexId,
    /// A list for each part of its key.
    pub key: Vec<Vec<Expression>>,
    /// An index without a key, for when the key cannot be evaluated or trusted.
    pub fallback: Option<IndexId>,
    /// The key was found by solving an equation, which could hide an overflow in it. It is
    /// trusted only while the host has no integers large enough for that.
    pub needs_small_integers: bool,
}

/// A loop over the edges of a bound node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Walk {
    /// The edge to bind. There is none if the walk only finds the nodes that an `edge()` allows.
    pub edge: Option<LeftEdge>,
    /// The bound node.
    pub from: LeftNode,
    /// Which of its edges.
    pub way: Way,
    /// The node at the far end.
    pub to: LeftNode,
    /// Whether `to` is bound already, and is compared instead.
    pub closes: bool,
    /// Asked instead if `from` has many edges.
    pub at_hub: Option<Query>,
    /// At a hub, finds `to` by its label. If few nodes have that, only their edges are tried.
    pub by_far_label: Option<Query>,
}

/// One step of a search.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// Loops over the nodes that may be in this state.
    Scan(LeftNode, State),
    /// Loops over the items that an index gives, starting where it last stopped.
    Lookup(Item, Query),
    /// Loops over edges, and binds their far ends.
    Walk(Walk),
    /// Binds the ends of a bound edge; both ways round, if it is bidirectional.
    Ends(LeftEdge),
    /// Names a value.
    Bind(VariableId, Place),
    /// Goes on only if a test holds.
    Test(Test),
}

/// One way to match a group.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Route {
    /// If given, the steps run for each item on this list, and an item from which they find
    /// nothing is dropped.
    pub list: Option<ListId>,
    /// They bind every item of the group.
    pub steps: Vec<Step>,
}

/// A part of the left side that shares no edge, variable or condition with the rest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    /// Tried in order. Every match of the group is found by at least one.
    pub routes: Vec<Route>,
    /// Tests against the groups before. Failing them drops no item.
    pub join: Vec<Test>,
}

/// A change to an item that can give a rule a new match there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// It is made.
    Made,
    /// It gets the right mark.
    Remarked,
    /// It becomes a root.
    Rooted,
    /// It stops being one.
    Unrooted,
    /// Its list changes.
    Relabelled,
    /// Its list changes in length or in the type of an atom.
    Reshaped,
    /// Its out-degree changes.
    OutDegree,
    /// Its in-degree changes.
    InDegree,
}

/// A pending list: the host's items that may now match `item`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct List {
    /// Where a search from a listed item starts.
    pub item: Item,
    /// Only items in this state are listed.
    pub state: State,
    /// And only with this list, if it is constant.
    pub label: Option<Vec<Expression>>,
    /// What puts an item on the list.
    pub wakes: Vec<Change>,
    /// Whether it starts with every node that qualifies. Working those off is the scan.
    pub starts_full: bool,
}

/// The changes to edges that an `edge()` test can turn in the rule's favour.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EdgeWake {
    /// The lists of the test's two nodes, one of which gets the edge's end.
    pub lists: [ListId; 2],
    /// The test wants an edge, so a new one matters. Otherwise one that is deleted does.
    pub wanted: bool,
    /// The test has a label, so an edge that changes matters too.
    pub labelled: bool,
}

/// What an index holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// The candidates for a node or an edge, from the whole graph.
    Anywhere(Item),
    /// The candidates for an edge, by the node that a walk comes from.
    Edges {
        /// The edge, or none for the sake of an `edge()` test.
        edge: Option<LeftEdge>,
        /// Where the walk starts.
        from: LeftNode,
        /// Which edges it takes.
        way: Way,
        /// If the far end is part of the key too, that node.
        to: Option<LeftNode>,
    },
}

/// An index. No route asks one twice, so its place in a bucket belongs to one loop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Index {
    /// What it holds.
    pub subject: Subject,
    /// Only items in this state, if one is given.
    pub state: Option<State>,
    /// The parts of their labels that are the key.
    pub parts: Vec<Part>,
}

/// How a rule finds a match.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Search {
    /// Matched one inside another.
    pub groups: Vec<Group>,
    /// What is left to ask of a whole match.
    pub finish: Option<Test>,
    /// The pending lists that the routes take items from.
    pub lists: PrimaryMap<ListId, List>,
    /// Further ways onto those lists.
    pub edge_wakes: Vec<EdgeWake>,
    /// The indexes that the steps ask.
    pub indexes: PrimaryMap<IndexId, Index>,
    /// Whether it takes at most linear time, so that it need not look out for interruptions.
    pub is_linear: bool,
    /// Whether it follows the changes to the graph. Only then does `edge()` ask an index at a hub.
    pub is_incremental: bool,
    /// The index for an `edge()` with a label: every edge, by both its ends.
    pub edges_between: Option<IndexId>,
}
