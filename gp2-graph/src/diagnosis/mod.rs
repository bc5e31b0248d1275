//! Says why a rule has no match, by finding the place where it comes nearest to one.
//!
//! None of this is compiled, and none of it runs unless it is asked for.

mod condition;
mod host;
mod labels;
mod near_match;
mod search;
mod value;
mod wording;

use std::fmt;

use gp2_syntax::Rule;

use self::search::{Findings, Subject};
use crate::stack::with_room_on_stack;

/// Why a rule has no match in a graph, or else where it has one. It displays as a few sentences,
/// whose wording may change.
///
/// ```
/// use gp2_jit::{Options, Program, Source};
///
/// let text = "Main = r  r(x: list) [ (a, x) | ] => [ | ] interface = {}";
/// let program = Program::compile(&Source::new("drop.gp2", text))?;
/// let host = "[ (0, 0) (1, 0 # red) | (0, 1, 0, empty) ]".parse()?;
/// assert_eq!(
///     program.why("r", &host, &Options::default())?.to_string(),
///     "r has no match. Nearest: a = node 0, but deleting it would leave the edge 1 -> 0 dangling."
/// );
/// # Ok::<(), gp2_jit::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnosis {
    text: String,
    has_match: Option<bool>,
    gave_up: bool,
}

impl Diagnosis {
    /// Whether the rule has a match, unless the search gave up before it knew, or `rand_int` decides.
    /// A match at which the condition is undefined counts, as the rule does not fail there.
    pub fn has_match(&self) -> Option<bool> {
        self.has_match
    }

    /// Whether the search stopped before it had looked everywhere, so that there may be a nearer
    /// miss than the one described.
    pub fn gave_up(&self) -> bool {
        self.gave_up
    }
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&gp2_syntax::visible_lines(&self.text))
    }
}

/// Why a diagnosis is made, which says what is known already and how long it may take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Occasion {
    /// Somebody has asked.
    Question,
    /// The rule has just failed, and the run with it.
    FailedRun,
    /// The rule has just failed, in a trace of many such calls.
    FailedCall,
}

impl Occasion {
    /// A step takes some tens of nanoseconds.
    fn steps(self) -> usize {
        match self {
            Self::Question => 1_000_000,
            Self::FailedRun => 30_000,
            Self::FailedCall => 5_000,
        }
    }
}

/// Says why a rule has no match.
pub fn diagnose(
    rule: &Rule,
    graph: &gp2_rt::Graph,
    root_reflecting: bool,
    occasion: Occasion,
) -> Diagnosis {
    let subject = Subject {
        rule,
        graph,
        root_reflecting,
    };
    let has_failed = occasion != Occasion::Question;
    with_room_on_stack(|| {
        let findings = Findings::of(subject, has_failed, occasion.steps());
        Diagnosis {
            text: wording::describe(subject, &findings),
            has_match: findings.has_match,
            gave_up: findings.gave_up,
        }
    })
}
