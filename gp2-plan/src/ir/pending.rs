//! Pending lists, and the changes that put items on them.

use gp2_syntax::Expression;

use crate::{Item, ListId, Offset, State};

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
    /// Its list changes in any way.
    Relabelled,
    /// Its list changes in length or in the type of an atom.
    Reshaped,
    /// The atom that starts at a boundary changes, and if a trend is given, in that direction.
    Atom(Offset, Option<Trend>),
    /// Its out-degree changes.
    OutDegree,
    /// Its in-degree changes.
    InDegree,
}

/// The direction in which an integer changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trend {
    /// It becomes greater.
    Rises,
    /// It becomes less.
    Falls,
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
    /// And only beside nodes that have the rule's constants. That needs a change of those to be
    /// followed too, and to lead here.
    pub heeds_neighbours: bool,
    /// What puts an item on the list.
    pub wakes: Vec<Change>,
    /// For the out-degree and the in-degree, a number from which on no test tells two degrees apart.
    pub degree_limits: [u32; 2],
    /// Whether it starts with every item that qualifies. Working those off is the scan.
    pub starts_full: bool,
}

/// The changes to edges that an `edge()` test can turn in the rule's favour.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct EdgeWake {
    /// The lists of the test's two nodes, one of which gets the edge's end.
    pub lists: [ListId; 2],
    /// The test wants an edge, so a new one matters. Otherwise one that is deleted does.
    pub wanted: bool,
    /// The test has a label, so an edge that changes matters too.
    pub labelled: bool,
}
