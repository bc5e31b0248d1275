//! The join orders that a plan was made from, by which it can be costed again on a changed host.

use super::estimate::{JoinOrder, Model, Move};
use super::query::Query;
use super::reads::Bound;
use crate::{Item, NormalRule, Statistics};

#[derive(Clone, Debug)]
pub(crate) struct Choices {
    has_indexes: bool,
    /// The ways in which its walks are ready for hubs.
    has_hubs: [bool; 2],
    orders: Vec<Chosen>,
}

#[derive(Clone, Debug)]
struct Chosen {
    /// The case whose query it is for, unless that is the whole one.
    case: Option<usize>,
    given: Vec<Item>,
    moves: Vec<Move>,
}

impl Choices {
    pub(super) fn under(model: &Model<'_>) -> Self {
        Self {
            has_indexes: model.has_indexes,
            has_hubs: model.statistics.has_hubs,
            orders: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, JoinOrder { given, moves, .. }: JoinOrder) {
        let case = None;
        self.orders.push(Chosen { case, given, moves });
    }

    pub(super) fn add_case(&mut self, number: usize, choices: Self) {
        let case = Some(number);
        (self.orders).extend(choices.orders.into_iter().map(|it| Chosen { case, ..it }));
    }

    /// How many candidates the routes are expected to try, each from one start.
    pub(crate) fn cost(&self, rule: &NormalRule, statistics: &Statistics) -> f64 {
        let (whole, cases) = (Query::of(rule), Vec::from_iter(Query::cases_of(rule)));
        let cost = |Chosen { case, given, moves }: &Chosen| {
            let model = Model {
                query: case.map_or(&whole, |case| &cases[case]),
                statistics,
                has_indexes: self.has_indexes,
            };
            let start = JoinOrder::from(Bound::by(rule, given));
            (moves.iter())
                .fold(start, |order, &next| model.extended(order, next))
                .cost
        };
        self.orders.iter().map(cost).sum()
    }

    /// Whether a host has hubs that its walks are not ready for.
    pub(crate) fn misses_hubs(&self, statistics: &Statistics) -> bool {
        self.has_indexes && (0..2).any(|way| statistics.has_hubs[way] && !self.has_hubs[way])
    }
}
