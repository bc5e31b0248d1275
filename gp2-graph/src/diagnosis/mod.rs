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

use std::collections::HashMap;
use std::fmt;

use gp2_rt::{Atom, Handle};
use gp2_syntax::{Item, Rule};

use self::labels::Binder;
use self::near_match::Values;
use self::search::{Findings, Subject};
pub use self::wording::describe_match;
use self::wording::{ID_MARK, Namer};
use crate::system::with_room_on_stack;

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
    /// Each id of a node stands between two [`ID_MARK`]s.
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

    pub(crate) fn rename(&mut self, ids: &HashMap<String, String>) {
        let mut parts = Vec::from_iter(self.text.split(ID_MARK));
        for id in parts.iter_mut().skip(1).step_by(2) {
            *id = ids.get(*id).map_or(*id, String::as_str);
        }
        self.text = parts.join(ID_MARK);
    }
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&gp2_syntax::visible_lines(&self.text.replace(ID_MARK, "")))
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
    let id = |node| Some(graph.name(node)?.to_string());
    diagnose_named(rule, graph, root_reflecting, occasion, &id).0
}

/// The same, with these ids for the nodes. It also gives the place that it describes, as in
/// [`TraceStep::nearest`](crate::TraceStep::nearest).
pub fn diagnose_named(
    rule: &Rule,
    graph: &gp2_rt::Graph,
    root_reflecting: bool,
    occasion: Occasion,
    id: Namer<'_>,
) -> (Diagnosis, Vec<(String, Handle)>) {
    let subject = Subject {
        rule,
        graph,
        root_reflecting,
    };
    let has_failed = occasion != Occasion::Question;
    with_room_on_stack(|| {
        let findings = Findings::of(subject, has_failed, occasion.steps());
        let diagnosis = Diagnosis {
            text: wording::describe(subject, &findings, id),
            has_match: findings.has_match,
            gave_up: findings.gave_up,
        };
        let place = findings.nearest.map(|nearest| nearest.place(rule));
        (diagnosis, place.unwrap_or_default())
    })
}

/// The nodes of a left side, and then its edges.
fn left_items(rule: &Rule) -> impl Iterator<Item = Item> {
    let nodes = rule.left_nodes.keys().map(Item::Node);
    nodes.chain(rule.left_edges.keys().map(Item::Edge))
}

/// The value of each variable at a match, given the lists of its nodes and then of its edges. A list
/// that is not given binds nothing.
pub fn values(
    rule: &Rule,
    lists: impl Iterator<Item = Option<impl AsRef<[Atom]>>>,
) -> Vec<(String, Vec<Atom>)> {
    let mut values = Values::default();
    let mut binder = Binder {
        rule,
        values: &mut values,
        bound: Vec::new(),
    };
    for (item, list) in left_items(rule).zip(lists) {
        if let Some(list) = list {
            let fit = binder.list(&item.label(rule).list, list.as_ref());
            debug_assert!(fit.is_ok(), "the labels of a match fit");
        }
    }
    let variables = rule.variables.iter();
    variables
        .filter_map(|(id, variable)| Some((variable.name.clone(), values[id].as_deref()?.to_vec())))
        .collect()
}
