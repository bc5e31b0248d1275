//! The search half of the matching IR.
//!
//! A search is a nest of loops. A step either opens a loop over candidates or tests what is
//! bound so far, and a test that fails goes on to the next candidate of the innermost loop.

use cranelift_entity::{PrimaryMap, entity_impl};
use gp2_syntax::{Condition, Expression, LeftEdge, LeftNode, Type, VariableId};

use crate::{
    Count, EdgeTable, EdgeWake, Index, Item, List, Lookup, Marks, Offset, Part, State, Way,
};

/// A pending list of a [`Search`] or of an [`Index`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ListId(u32);
entity_impl!(ListId, "list");

/// An index of a [`Search`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct IndexId(u32);
entity_impl!(IndexId, "index");

/// An edge table of a [`Search`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TableId(u32);
entity_impl!(TableId, "table");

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

impl Place {
    /// Whether it is a run of atoms or of characters, which has to be cut out.
    pub(crate) fn is_slice(self) -> bool {
        self.characters.is_some() || matches!(self.part, Part::Atoms(..))
    }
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
    /// The filter of joined pairs does not rule out an edge between two nodes.
    MayBeJoined([LeftNode; 2]),
    /// A clause holds. A division by zero in it gives zero.
    Filter(Condition),
    /// The rule's verdict holds. Only a whole match is asked, so an error is raised.
    Verdict,
    /// The index that is being fed has been asked about this hub.
    Asked(LeftNode),
}

/// A loop over the edges of a bound node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Walk {
    /// The edge to bind.
    pub edge: LeftEdge,
    /// The bound node.
    pub from: LeftNode,
    /// Which of its edges.
    pub way: Way,
    /// The node at the far end.
    pub to: LeftNode,
    /// What becomes of the far end.
    pub arrival: Arrival,
    /// Asked instead if the node to walk from is a hub.
    pub at_hub: Option<Lookup>,
}

/// What a walk does with the far end of an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrival {
    /// Binds it.
    Binds,
    /// Compares it with the node that is bound already.
    Closes,
    /// The same, but walks from whichever of the two nodes has fewer edges.
    ClosesFromSparser,
}

/// Two ways to reach a node and match the rest of a route. A search takes that with fewer edges.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fork {
    /// The edges that each starts with.
    pub sources: [(LeftNode, Way); 2],
    /// The steps of each.
    pub branches: [Vec<Step>; 2],
}

/// One step of a search.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// Loops over the nodes that may be in this state.
    Scan(LeftNode, State),
    /// Loops over all the slots of the graph, any of which may hold an edge.
    ScanEdges(LeftEdge),
    /// Loops over the entries that an index has, and binds its anchor: an edge with its ends.
    Lookup(Lookup),
    /// Loops over edges, and binds their far ends.
    Walk(Walk),
    /// Binds the ends of a bound edge; both ways round, if it is bidirectional.
    Ends(LeftEdge),
    /// Names a value.
    Bind(VariableId, Place),
    /// Goes on only if a test holds.
    Test(Test),
    /// A test that looks beyond the parts of these indexes. Failing it keeps their entries.
    Join(Test, Vec<IndexId>),
    /// The part of this index has a match, so its entry stays whatever follows.
    Keep(IndexId),
    /// Binds an item to the handle that the caller has put at this position.
    Given(Item, usize),
    /// Goes on if a given item is an edge. Tests its source and its target where they are said to
    /// be bound, and else binds them.
    Follow(LeftEdge, [bool; 2]),
    /// Says which pool's key is out of date if a later test fails.
    Blame(Option<usize>),
    /// Ends a list of steps: puts these items in a pool, and goes on with the next candidate.
    Collect(usize, Vec<Item>),
    /// Ends a list of steps, and goes on in others.
    Fork(Box<Fork>),
}

impl Step {
    /// These steps, and those in the branches that they end in.
    pub(crate) fn with_branches(steps: &[Self]) -> Vec<&Self> {
        let mut all = Vec::from_iter(steps);
        if let Some(Self::Fork(fork)) = steps.last() {
            all.extend(fork.branches.iter().flat_map(|it| Self::with_branches(it)));
        }
        all
    }

    pub(crate) fn is_loop(&self) -> bool {
        use Step::{Lookup, Scan, ScanEdges, Walk};
        matches!(self, Scan(..) | ScanEdges(_) | Lookup(_) | Walk(_))
    }

    pub(crate) fn test(&self) -> Option<&Test> {
        match self {
            Self::Test(test) | Self::Join(test, _) => Some(test),
            _ => None,
        }
    }

    /// What it asks of an index, always or at a hub.
    pub fn lookup(&self) -> Option<&Lookup> {
        match self {
            Self::Lookup(lookup) => Some(lookup),
            Self::Walk(walk) => walk.at_hub.as_ref(),
            _ => None,
        }
    }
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

impl From<Vec<Step>> for Route {
    fn from(steps: Vec<Step>) -> Self {
        Self { list: None, steps }
    }
}

/// A part of the left side that shares no edge, variable or condition with the rest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    /// Tried in order. Every match of the group is found by at least one.
    pub routes: Vec<Route>,
    /// Tests against the groups before. Failing them drops no item.
    pub join: Vec<Test>,
}

/// How a rule under `!` goes on from the match that it has just rewritten.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sweep {
    /// The position, in the only route, of the loop that goes on. What is bound outside it still
    /// passes its tests.
    pub step: usize,
    /// The items outside that loop whose labels change, and are read again for each rewrite.
    pub reread: Vec<Item>,
    /// How many passes leave no match.
    pub passes: Passes,
    /// The mark of the nodes that it scans, if it goes on to their edges. It is then worth having
    /// them in the order of memory.
    pub tidies: Option<Marks>,
}

/// How many passes a [`Sweep`] makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passes {
    /// One, as the rule cannot give itself a new match.
    One,
    /// Its new matches all start at nodes that it puts last on the list that it scans first. So
    /// another pass is needed only if it does that when the scan has reached the end of that list.
    OneIfAhead(LeftNode),
    /// As many as find a match, and one more.
    UntilNone,
}

/// How a rule that keeps improving labels notices that the best label is not the one to take first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relaxation {
    /// The index of the nodes that have still to pass their values on.
    pub worklist: IndexId,
    /// The value that the rule writes. If it beats the one that it came from, the worklist
    /// changes to passes. Without one no value is the best, and it changes at the first rewrite.
    pub written: Option<Expression>,
}

/// A way to turn each match into another, for a rule that merges two nodes that are alike.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mirror {
    /// The node that is merged into the other. It is to be the one with fewer edges.
    pub merged: LeftNode,
    /// The other.
    pub kept: LeftNode,
    /// The items that change places if it is not, these two among them.
    pub swaps: Vec<[Item; 2]>,
}

/// How a rule finds a match.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Search {
    /// Tried in turn. The groups of each are matched one inside another.
    pub cases: Vec<Vec<Group>>,
    /// What is left to ask of a whole match.
    pub finish: Option<Test>,
    /// The pending lists that the routes take items from.
    pub lists: PrimaryMap<ListId, List>,
    /// Further ways onto those lists.
    pub edge_wakes: Vec<EdgeWake>,
    /// The indexes that the steps ask.
    pub indexes: PrimaryMap<IndexId, Index>,
    /// The tables that `edge()` asks between two hubs.
    pub tables: PrimaryMap<TableId, EdgeTable>,
    /// Whether it asks the filter of joined pairs before it looks for an edge between two nodes.
    pub filters_pairs: bool,
    /// Present if the search can go on after a rewrite.
    pub sweep: Option<Sweep>,
    /// Whether, with pending lists, it goes on from the first clause that a rewrite has made false.
    pub resumes: bool,
    /// Present if one of the indexes is the worklist of a relaxation.
    pub relaxation: Option<Relaxation>,
    /// The edges that are far dearer to walk than the others, for where it has the choice.
    pub scattered: Option<Way>,
    /// Present if a match may be turned round before it is rewritten.
    pub mirror: Option<Mirror>,
    /// Whether it takes at most linear time, so that it need not look out for interruptions.
    pub is_linear: bool,
}

impl Search {
    /// Whether it follows the changes to the graph.
    pub fn listens(&self) -> bool {
        self.filters_pairs
            || !(self.lists.is_empty() && self.indexes.is_empty() && self.tables.is_empty())
    }

    /// Whether it starts only from pending lists, and so has no match while nothing is put on them.
    pub fn is_incremental(&self) -> bool {
        self.routes().all(|route| route.list.is_some())
    }

    /// Whether it takes the least or the greatest of some candidates first.
    pub fn is_ordered(&self) -> bool {
        self.indexes.values().any(|index| !index.orders.is_empty())
    }

    /// Whether it starts from every edge of the graph.
    pub fn scans_edges(&self) -> bool {
        let first = self.routes().next();
        first.is_some_and(|route| matches!(route.steps[..], [Step::ScanEdges(_), ..]))
    }

    /// The routes of all its groups.
    pub fn routes(&self) -> impl Iterator<Item = &Route> {
        self.cases.iter().flatten().flat_map(|group| &group.routes)
    }

    /// The steps of all its routes and branches.
    pub fn steps(&self) -> Vec<&Step> {
        Vec::from_iter(self.routes().flat_map(|it| Step::with_branches(&it.steps)))
    }
}
