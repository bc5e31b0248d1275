//! Indexes and edge tables: what a search keeps so that it need not try every candidate.

use cranelift_entity::PrimaryMap;
use gp2_syntax::{Expression, LeftNode, Mark, RuleLabel};

use crate::{IndexId, Item, List, ListId, Route, Step, Way};

/// The candidates for one item of a left side, the *anchor*, filed by a key and perhaps in order.
///
/// The anchor belongs to a connected *part* of the left side. Every host item at which the part
/// has a match is filed under its present key and value, or is about to be. Others may linger: a
/// search drops an entry when the part's own tests fail there, and a wake-up brings it back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Index {
    /// What an entry is a candidate for. A bidirectional edge has an entry for each way round.
    pub anchor: Item,
    /// If given, the end of the anchor that a walk comes from. Only the edges of those hubs that
    /// have been asked about are filed.
    pub hub: Option<LeftNode>,
    /// The nodes of the key: the hub, and others that the part is joined to.
    pub neighbours: Vec<LeftNode>,
    /// The lists of the key, as the part gives them.
    pub key: Vec<Vec<Expression>>,
    /// The entries that share a key are met in the first of these. A second only rules some out.
    pub orders: Vec<Order>,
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
pub struct Order {
    /// An integer that the part gives. An entry for which it cannot be evaluated comes first.
    pub value: Expression,
    /// Whether the greatest comes first, rather than the least.
    pub descends: bool,
    /// What decides between entries with the same value, and whether its greatest comes first.
    pub tie_break: Option<(Expression, bool)>,
    /// For a worklist, the edges along which values flow. They give the order of a pass.
    pub flow: Option<(Way, Option<Mark>)>,
}

/// How to ask an index.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    /// The index.
    pub index: IndexId,
    /// The lists of the key, as what is bound gives them.
    pub key: Vec<Vec<Expression>>,
    /// An entry cannot match if, in one of the index's orders, it lies beyond that order's threshold.
    pub thresholds: Vec<Threshold>,
    /// An index without a key, for when the key cannot be evaluated or trusted. At a hub the
    /// edges are walked instead.
    pub fallback: Option<IndexId>,
    /// Going by the key could hide an overflow in the condition. It is trusted only while the
    /// host has no integers large enough for that.
    pub needs_small_integers: bool,
}

/// Where a search through an ordered index may stop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Threshold {
    /// An integer that is known before the index is asked.
    pub value: Expression,
    /// The same for the tie-break of the order, if it has one.
    pub tie_break: Option<Expression>,
    /// Whether an entry with exactly this value cannot match either.
    pub is_strict: bool,
    /// As for the key of a [`Query`].
    pub needs_small_integers: bool,
}

/// Answers the `edge()` tests that have this label.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EdgeTable {
    /// The label as the test writes it.
    pub label: Option<RuleLabel<Expression>>,
}
