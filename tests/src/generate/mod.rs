//! Seeded random cases, written as text so that they pass through the product's parsers too.

mod chance;
mod command;
mod dice;
mod equality;
mod expression;
mod fuel;
mod idiom;
mod inequality;
mod join;
mod large;
mod midsize;
mod palette;
mod pattern;
mod poke;
mod rule;
mod side;
mod sum;
mod wake;

use std::fmt::{self, Display, Formatter};

use self::dice::Dice;
pub use self::join::join;
use crate::case::{Case, NoVerdict};
use crate::graph::Graph;
use crate::interpreter::{Budget, Outcome};

/// What the interpreter may spend on one random case before another is drawn.
pub(crate) const BUDGET: Budget = Budget(30_000);

/// A kind of random case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// All of the language, on hosts of a few nodes.
    Language,
    /// A rule runs dry, one thing changes, and it is called again; on hosts of a few nodes.
    WakeUps,
    /// The same on hosts with hubs and up to thousands of items, too large for the interpreter.
    Large,
    /// Orders, relaxations, twins, sweeps and labels that change form, on hosts of a few nodes.
    Idioms,
    /// The same on hosts with hubs and up to hundreds of items, too large for the interpreter.
    LargeIdioms,
    /// Cases of `Language` and `WakeUps` with draws, weights, `path`, `bound` and `rand_int`.
    Draws,
    /// Cases of `Large` with draws.
    LargeDraws,
    /// Loops with one result, on skewed hosts where plain searches waste much work.
    MidSize,
}

impl Family {
    /// Every family.
    pub const ALL: [Self; 8] = [
        Self::Language,
        Self::WakeUps,
        Self::Large,
        Self::Idioms,
        Self::LargeIdioms,
        Self::Draws,
        Self::LargeDraws,
        Self::MidSize,
    ];

    /// The case of this seed. It lists its legal results, unless its host is too large for the interpreter.
    pub fn case(self, seed: u64) -> Case {
        let dice = Dice::new(seed ^ (self as u64) << 56);
        let case = match self {
            Self::Language => judged(&dice, command::case),
            Self::WakeUps => judged(&dice, wake::small_case),
            Self::Large => large::case(&dice),
            Self::Idioms => judged(&dice, idiom::small_case),
            Self::LargeIdioms => idiom::large_case(&dice),
            Self::Draws => judged(&dice, chance::small_case),
            Self::LargeDraws => chance::large_case(&dice),
            Self::MidSize => midsize::case(&dice),
        };
        Case {
            title: format!("Seed {seed} of the family {self}."),
            ..case
        }
    }
}

impl Display for Family {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Language => "language",
            Self::WakeUps => "wake-ups",
            Self::Large => "large",
            Self::Idioms => "idioms",
            Self::LargeIdioms => "large-idioms",
            Self::Draws => "draws",
            Self::LargeDraws => "large-draws",
            Self::MidSize => "mid-size",
        })
    }
}

/// Draws cases until the interpreter can judge one. A run that fails or leaves the host as it was
/// says little about what it did, so most of those are passed over.
fn judged(dice: &Dice, draw: fn(&Dice) -> Case) -> Case {
    loop {
        let case = draw(dice);
        let results = legal_results(&case);
        let dull = [
            Outcome::Fail,
            Outcome::Graph(case.host.parse().expect("the interpreter has read it")),
        ];
        if results
            .iter()
            .any(|result| !dull.contains(result) || dice.chance(15))
        {
            return Case { results, ..case };
        }
    }
}

/// Empty if the interpreter gives up.
fn legal_results(case: &Case) -> Vec<Outcome> {
    match case.interpret(BUDGET) {
        Ok(results) => results,
        Err(NoVerdict::GaveUp(_)) => Vec::new(),
        Err(NoVerdict::Invalid(why)) => panic!("a generated case was refused:\n{why}\n{case}"),
    }
}

/// A graph that `program` can make of `host`. Generators use it to aim their rules.
fn try_out(program: String, host: &Graph, root_reflecting: bool) -> Option<Graph> {
    let case = Case {
        program,
        host: host.to_string(),
        root_reflecting,
        ..Case::default()
    };
    legal_results(&case)
        .into_iter()
        .find_map(|result| match result {
            Outcome::Graph(graph) => Some(graph),
            Outcome::Fail | Outcome::Error => None,
        })
}
