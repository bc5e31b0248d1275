//! What a left side asks of one item, and whether one host item could answer two such demands.
//!
//! A list has at most one list variable, and a string at most one string variable, so every other
//! part lies at a fixed distance from one end and matching needs no search.

use std::iter::zip;
use std::ops::RangeInclusive;

use gp2_syntax::{
    Expression, Item, LeftEdge, LeftNode, Mark, Piece, RuleLabel, RuleMark, Type, VariableId,
};

use super::{Edge, NormalRule, Role};

/// The marks that an item may have: one, any but none, or whichever.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Marks {
    first: u8,
    last: u8,
}

impl Marks {
    /// Every mark, and no mark too.
    pub const ALL: Self = Self {
        first: Mark::Unmarked as u8,
        last: Mark::Dashed as u8,
    };

    /// Their positions in the order of [`Mark`].
    pub fn range(self) -> RangeInclusive<usize> {
        self.first.into()..=self.last.into()
    }

    /// The position of the only one.
    pub fn single(self) -> Option<usize> {
        (self.first == self.last).then_some(self.first.into())
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.first <= other.last && other.first <= self.last
    }

    pub(crate) fn includes(self, other: Self) -> bool {
        self.first <= other.first && other.last <= self.last
    }
}

impl From<RuleMark> for Marks {
    fn from(mark: RuleMark) -> Self {
        let (first, last) = match mark {
            RuleMark::Any => (Mark::Red as u8, Mark::Dashed as u8),
            RuleMark::Is(mark) => (mark as u8, mark as u8),
        };
        Self { first, last }
    }
}

/// What an item must be, apart from its list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct State {
    /// Its mark.
    pub marks: Marks,
    /// Whether it is a root, if that matters.
    pub root: Option<bool>,
}

impl State {
    /// Whether only a root is in it.
    pub fn is_root(self) -> bool {
        self.root == Some(true)
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.marks.overlaps(other.marks) && self.root.zip(other.root).is_none_or(|(a, b)| a == b)
    }

    pub(crate) fn includes(self, other: Self) -> bool {
        self.marks.includes(other.marks) && (self.root.is_none() || self.root == other.root)
    }
}

/// An item of either side, apart from its ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    /// Its id, as the user wrote it.
    pub name: String,
    /// Its mark and rootedness.
    pub state: State,
    /// Its list. On the left it has only constants, variables and `.`.
    pub list: Vec<Expression>,
}

impl Pattern {
    pub(super) fn of(
        name: &str,
        label: &RuleLabel<gp2_syntax::Pattern>,
        root: Option<bool>,
    ) -> Self {
        use gp2_syntax::Pattern as Written;
        let piece = |piece: &Piece| match piece {
            Piece::Text(text) => Expression::String(text.clone()),
            Piece::Variable(variable) => Expression::Variable(*variable),
        };
        let part = |part: &Written| match part {
            Written::Int(value) => Expression::Int(*value),
            Written::String(text) => Expression::String(text.clone()),
            Written::Variable(variable) => Expression::Variable(*variable),
            Written::Concat(pieces) => Expression::Concat(pieces.iter().map(piece).collect()),
        };
        let marks = label.mark.into();
        Self {
            name: name.to_owned(),
            state: State { marks, root },
            list: label.list.iter().map(part).collect(),
        }
    }

    /// Every use of a variable in its list.
    pub fn variables(&self) -> impl Iterator<Item = VariableId> {
        let pieces = self.list.iter().flat_map(|part| match part {
            Expression::Concat(pieces) => pieces,
            _ => std::slice::from_ref(part),
        });
        pieces.filter_map(|piece| match *piece {
            Expression::Variable(variable) => Some(variable),
            _ => None,
        })
    }

    /// Its list, if that is the same in every match.
    pub fn constant(&self) -> Option<&[Expression]> {
        (self.list.iter().all(Expression::is_constant)).then_some(&self.list)
    }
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

impl Part {
    /// Where it starts.
    pub fn start(self) -> Offset {
        match self {
            Self::Whole => Offset::Front(0),
            Self::Atom(start) | Self::Atoms(start, _) => start,
        }
    }
}

/// A bound on a length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    /// This many.
    Exactly(usize),
    /// This many or more.
    AtLeast(usize),
}

impl Count {
    /// Whether a length is within it.
    pub fn admits(self, length: usize) -> bool {
        match self {
            Self::Exactly(exact) => length == exact,
            Self::AtLeast(least) => length >= least,
        }
    }

    /// The total of parts with these lengths, of which `None` may be any.
    fn of(lengths: impl Iterator<Item = Option<usize>> + Clone) -> Self {
        let total = lengths.clone().flatten().sum();
        match lengths.into_iter().any(|length| length.is_none()) {
            true => Self::AtLeast(total),
            false => Self::Exactly(total),
        }
    }

    /// The same with the parts' boundaries, if at most one has no fixed length.
    pub(crate) fn with_boundaries(lengths: &[Option<usize>]) -> (Vec<Offset>, Self) {
        let total: usize = lengths.iter().flatten().sum();
        let mut boundaries = vec![Offset::Front(0)];
        for &length in lengths {
            boundaries.push(match (boundaries[boundaries.len() - 1], length) {
                (Offset::Front(before), Some(length)) => Offset::Front(before + length),
                (Offset::Front(before), None) => Offset::Back(total - before),
                (Offset::Back(after), length) => Offset::Back(after - length.unwrap_or(0)),
            });
        }
        (boundaries, Self::of(lengths.iter().copied()))
    }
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

impl Way {
    /// Whether an edge of a node can be among both.
    pub(crate) fn overlaps(self, other: Self) -> bool {
        self == other || self != other.reverse()
    }

    /// The same edges, seen from their other ends.
    pub fn reverse(self) -> Self {
        match self {
            Self::Out => Self::In,
            Self::In => Self::Out,
            Self::Either => Self::Either,
        }
    }
}

impl NormalRule {
    fn atoms_in(&self, part: &Expression) -> Option<usize> {
        (self.type_of(part) != Type::List).then_some(1)
    }

    /// How long a list is.
    pub fn length_of(&self, list: &[Expression]) -> Count {
        Count::of(list.iter().map(|part| self.atoms_in(part)))
    }

    /// Each part of an item's list, with the part of a host's list that it stands for.
    pub fn parts_of(&self, item: Item) -> impl Iterator<Item = (&Expression, Part)> {
        let list = &self.pattern(item).list;
        let lengths = Vec::from_iter(list.iter().map(|part| self.atoms_in(part)));
        let (boundaries, _) = Count::with_boundaries(&lengths);
        list.iter().enumerate().map(move |(at, expression)| {
            let part = match lengths[at] {
                _ if list.len() == 1 => Part::Whole,
                Some(_) => Part::Atom(boundaries[at]),
                None => Part::Atoms(boundaries[at], boundaries[at + 1]),
            };
            (expression, part)
        })
    }

    /// The dangling condition, as the degrees that a node must have. A loop counts once each way.
    pub fn degrees_of(&self, node: LeftNode) -> Vec<(Way, usize)> {
        if !self.nodes[node].is_deleted {
            return Vec::new();
        }
        let edges = || self.edges.values().filter(|it| it.ends.contains(&node));
        let [out, into] = [0, 1].map(|end| edges().filter(|it| it.ends[end] == node).count());
        match edges().any(|edge| edge.is_bidirectional) {
            true => vec![(Way::Either, out + into)],
            false => vec![(Way::Out, out), (Way::In, into)],
        }
    }

    /// The nodes whose constants tell most about whether an item is in a match, each with the way
    /// that leads there: both ends of a directed edge, or one neighbour of a node.
    pub fn context_of(&self, item: Item) -> Vec<(Way, LeftNode)> {
        let node = match item {
            Item::Node(node) => node,
            Item::Edge(id) if self.edges[id].is_bidirectional => return Vec::new(),
            Item::Edge(id) => return zip([Way::In, Way::Out], self.edges[id].ends).collect(),
        };
        let is_sure = |edge: &Edge| edge.role != Role::WitnessOfCase && !edge.is_bidirectional;
        let constants = |far: LeftNode| {
            let list = &self.pattern(far.into()).list;
            list.iter().filter(|it| it.is_constant()).count()
        };
        let best = (self.edges.iter())
            .filter(|(_, edge)| is_sure(edge) && edge.ends.contains(&node))
            .map(|(id, _)| self.across(id, node))
            .max_by_key(|&(far, way)| (constants(far), way == Way::Out));
        Vec::from_iter(best.map(|(far, way)| (way, far)))
    }

    /// The atoms that lie as far from the same end of a list of this rule and one of `other`.
    pub(crate) fn aligned<'a>(
        &self,
        own: &'a [Expression],
        other: &Self,
        list: &'a [Expression],
    ) -> impl Iterator<Item = (Offset, (&'a Expression, &'a Expression))> {
        let are_atoms = |&(a, b): &(_, _)| self.atoms_in(a).and(other.atoms_in(b)).is_some();
        let fronts = zip(own, list).take_while(are_atoms);
        let backs = zip(own.iter().rev(), list.iter().rev()).take_while(are_atoms);
        zip((0..).map(Offset::Front), fronts).chain(zip((1..).map(Offset::Back), backs))
    }

    /// Whether a list of this rule and one of `other` can have the same value.
    pub(crate) fn may_equal(&self, own: &[Expression], other: &Self, list: &[Expression]) -> bool {
        let atoms_may_equal = |(_, (a, b)): (_, (&Expression, &Expression))| {
            let (x, y) = (self.type_of(a), other.type_of(b));
            match a.is_constant() && b.is_constant() {
                true => a == b,
                false => x.includes(y) || y.includes(x),
            }
        };
        let lengths_overlap = match (self.length_of(own), other.length_of(list)) {
            (Count::Exactly(exact), count) | (count, Count::Exactly(exact)) => count.admits(exact),
            _ => true,
        };
        lengths_overlap && self.aligned(own, other, list).all(atoms_may_equal)
    }

    /// Whether one host item can fit a pattern of this rule and an item of `other`.
    pub(crate) fn overlap(&self, own: &Pattern, other: &Self, item: impl Into<Item>) -> bool {
        let Pattern { state, list, .. } = other.pattern(item.into());
        own.state.overlaps(*state) && self.may_equal(&own.list, other, list)
    }

    /// Whether one host edge can be matched to two, when different nodes are matched apart.
    pub(crate) fn edges_overlap(&self, edge: &Edge, id: LeftEdge) -> bool {
        let (other, [source, target]) = (&self.edges[id], edge.ends);
        let is_turnable = edge.is_bidirectional || other.is_bidirectional;
        (other.ends == edge.ends || (is_turnable && other.ends == [target, source]))
            && self.overlap(&edge.pattern, self, id)
    }
}
