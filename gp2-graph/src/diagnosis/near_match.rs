//! A left side laid onto a host, with all that keeps it from being a match.

use std::rc::Rc;

use cranelift_entity::SecondaryMap;
use gp2_rt::{Atom, Handle};
use gp2_syntax::{Condition, Item, LeftEdge, LeftNode, Rule, VariableId};

/// The lists that variables stand for. One that occurs only in a label that did not fit has none.
pub(super) type Values = SecondaryMap<VariableId, Option<Rc<[Atom]>>>;

#[derive(Clone, Default)]
pub(super) struct NearMatch<'a> {
    pub(super) nodes: SecondaryMap<LeftNode, Handle>,
    /// `NONE` for an edge that is missing.
    pub(super) edges: SecondaryMap<LeftEdge, Handle>,
    pub(super) values: Values,
    pub(super) obstacles: Vec<Obstacle<'a>>,
    /// Whether the condition is undefined, which does not keep it from being a match.
    pub(super) is_undefined: bool,
}

impl NearMatch<'_> {
    pub(super) fn image(&self, item: Item) -> Handle {
        match item {
            Item::Node(node) => self.nodes[node],
            Item::Edge(edge) => self.edges[edge],
        }
    }

    /// The image of each item that has one, by its name, and then the edges that would dangle.
    pub(super) fn place(&self, rule: &Rule) -> Vec<(String, Handle)> {
        let images = super::left_items(rule).map(|it| (it.name(rule).to_owned(), self.image(it)));
        let dangling = self
            .obstacles
            .iter()
            .filter_map(|obstacle| match *obstacle {
                Obstacle::Dangling(_, edge) => Some((String::new(), edge)),
                _ => None,
            });
        Vec::from_iter(images.filter(|it| it.1 != Handle::NONE).chain(dangling))
    }

    /// How far it is from being a match.
    pub(super) fn distance(&self) -> usize {
        self.obstacles.iter().map(Obstacle::weight).sum()
    }
}

#[derive(Clone)]
pub(super) enum Obstacle<'a> {
    Mark(Item),
    Root(LeftNode),
    Label(Item, Misfit),
    /// No free edge joins the ends in the right direction.
    MissingEdge {
        edge: LeftEdge,
        /// Whether one does that another left edge has taken.
        is_taken: bool,
        /// Whether a free one joins them the other way.
        is_reversed: bool,
    },
    /// A node that is to be deleted, and an edge at it that is not matched.
    Dangling(LeftNode, Handle),
    /// A part of the condition that is false.
    Condition(&'a Condition),
    /// The condition depends on `rand_int`.
    Chance,
}

/// Why a list does not fit a pattern.
#[derive(Clone)]
pub(super) enum Misfit {
    /// Its length or a constant is wrong.
    Shape,
    /// A variable cannot take its part.
    Type(VariableId),
    /// A variable has this other value already.
    Value(VariableId, Rc<[Atom]>),
}

impl Obstacle<'_> {
    /// What is found only when the whole left side fits weighs least, and then what is most often
    /// a slip of the programmer.
    pub(super) const LEAST_WEIGHT: usize = 2;
    pub(super) const MARK_WEIGHT: usize = 3;
    pub(super) const ROOT_WEIGHT: usize = 4;
    const LABEL_WEIGHT: usize = 4;
    pub(super) const MISSING_EDGE_WEIGHT: usize = 5;

    fn weight(&self) -> usize {
        match self {
            Self::Dangling(..) | Self::Condition(_) | Self::Chance => Self::LEAST_WEIGHT,
            Self::Mark(_)
            | Self::MissingEdge {
                is_reversed: true, ..
            } => Self::MARK_WEIGHT,
            Self::Root(_) => Self::ROOT_WEIGHT,
            Self::Label(..) => Self::LABEL_WEIGHT,
            Self::MissingEdge { .. } => Self::MISSING_EDGE_WEIGHT,
        }
    }
}
