//! Indexes and edge tables: what a search keeps so that it need not try every candidate.

use cranelift_entity::PrimaryMap;
use gp2_syntax::{Condition, Expression, LeftNode, RuleLabel};

use crate::{IndexId, Item, List, ListId, Marks, Route, Step, Way};

/// The candidates for one item of a left side, the *anchor*, filed by a key and perhaps in order.
///
/// The anchor belongs to a connected *part* of the left side. Every host item at which the part
/// has a match is filed under its present key and value, or is about to be. Others may linger: a
/// search drops an entry when the part's own tests fail there, and a wake-up brings it back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Index {
    /// What an entry is a candidate for. A bidirectional edge has an entry for each way round.
    pub anchor: Item,
    /// All the items of the part. Searches whose parts differ drop different entries, and so cannot
    /// share an index.
    pub items: Vec<Item>,
    /// If given, the end of the anchor that a walk comes from. Only the edges of those hubs that
    /// have been asked about are filed.
    pub hub: Option<LeftNode>,
    /// Whether it also takes in a node with few edges, if one search after another does much work from
    /// there. A walk starts afresh for each match, but an index goes on from where it stopped.
    pub spares_repeats: bool,
    /// Other nodes of the key, which the part is joined to. An entry that has several in one place
    /// is filed without them.
    pub neighbours: Vec<LeftNode>,
    /// The lists of the key, as the part gives them.
    pub key: Vec<Vec<Expression>>,
    /// The entries that share a key are met in the first of these. A second only rules some out.
    pub orders: Vec<SortOrder>,
    /// The clauses that read only the part. The same holds for these.
    pub filters: Vec<Condition>,
    /// The anchors that are to be filed, on [`Self::unfiled`], and the changes that lead to them.
    pub lists: PrimaryMap<ListId, List>,
    /// From each other item of the part to the anchors that its change may concern.
    pub feeders: Vec<Route>,
    /// From an anchor to all that its key and its value read.
    pub filing: Vec<Step>,
}

impl Index {
    /// How many orders it can have.
    pub const MOST_ORDERS: usize = 2;

    /// The list of the anchors that are to be filed.
    pub fn unfiled() -> ListId {
        ListId::from_u32(0)
    }
}

/// Which entries of an index come first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SortOrder {
    /// An integer that the part gives. Beyond 64 bits, all values rank the same.
    pub value: Expression,
    /// Whether the greatest comes first, rather than the least.
    pub descends: bool,
    /// For a worklist, the edges along which values flow. They give the order of a pass.
    pub flow: Option<(Way, Marks)>,
}

impl SortOrder {
    pub(crate) fn by(value: Expression, descends: bool) -> Self {
        Self {
            value,
            descends,
            flow: None,
        }
    }
}

/// How to ask an index.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lookup {
    /// The index.
    pub index: IndexId,
    /// The lists of the key, as what is bound gives them.
    pub key: Vec<Vec<Expression>>,
    /// In each order of the index, the last value with which an entry can match.
    pub limits: Vec<Expression>,
}

/// Answers the `edge()` tests that have this label.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EdgeTable {
    /// The label as the test writes it.
    pub label: Option<RuleLabel<Expression>>,
}

impl EdgeTable {
    /// Whether every test that asks it wants the same edges.
    pub fn is_fixed(&self) -> bool {
        (self.label.iter().flat_map(|label| &label.list)).all(Expression::is_constant)
    }
}
