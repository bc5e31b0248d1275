//! Splits a rule into several that between them have its matches.

use gp2_syntax::{Condition, LeftEdge, LeftNode, Mark, RightEdge, Rule, RuleMark};

use super::condition::{conjunction, conjuncts};
use super::hazards::may_be_undefined;
use super::kept_as;
use crate::Way;
use crate::choices::Choices;

const NODE_MARKS: [RuleMark; 4] = [
    RuleMark::Is(Mark::Red),
    RuleMark::Is(Mark::Green),
    RuleMark::Is(Mark::Blue),
    RuleMark::Is(Mark::Grey),
];

/// Splits in one place at most, so that the rules stay few.
pub(super) fn split(rule: &Rule, choices: &mut Choices) -> Option<Vec<Rule>> {
    let tests = 0..conjuncts(rule).len();
    let places = (tests.map(Place::Test))
        .chain(rule.left_edges.keys().map(Place::Direction))
        .chain(rule.left_edges.keys().map(Place::EdgeMark))
        .chain(rule.left_nodes.keys().map(Place::NodeMark));
    choices
        .shuffled(places)
        .into_iter()
        .find_map(|place| match place {
            Place::Test(index) if choices.uses(Way::SplitOr) => by_case(rule, index),
            Place::Direction(edge) if choices.uses(Way::SplitBoth) => by_direction(rule, edge),
            Place::EdgeMark(edge) if choices.uses(Way::SplitAny) => by_edge_mark(rule, edge),
            Place::NodeMark(node) if choices.uses(Way::SplitAny) => by_node_mark(rule, node),
            _ => None,
        })
}

#[derive(Clone, Copy)]
enum Place {
    /// A part of the outermost `and`.
    Test(usize),
    Direction(LeftEdge),
    EdgeMark(LeftEdge),
    NodeMark(LeftNode),
}

fn by_case(rule: &Rule, index: usize) -> Option<Vec<Rule>> {
    let tests = conjuncts(rule);
    let Condition::Or(cases) = &tests[index] else {
        return None;
    };
    // An undefined case is an error on its own, but not beside a true one.
    (!may_be_undefined(&tests[index])).then(|| {
        variants(rule, cases, |rule, case| {
            let mut tests = tests.to_vec();
            tests[index] = case.clone();
            rule.condition = conjunction(tests);
        })
    })
}

fn by_direction(rule: &Rule, edge: LeftEdge) -> Option<Vec<Rule>> {
    let (left, continuations) = (&rule.left_edges[edge], continuations(rule, edge));
    // A directed `any` could not continue an edge that runs the other way.
    let follows_host = |&right: &RightEdge| rule.right_edges[right].bidirectional;
    let directions = [(left.source, left.target), (left.target, left.source)];
    (left.bidirectional && continuations.iter().all(follows_host)).then(|| {
        variants(rule, directions, |rule, (source, target)| {
            let left = &mut rule.left_edges[edge];
            (left.source, left.target, left.bidirectional) = (source, target, false);
            if let Some((source, target)) = kept_as(rule, source).zip(kept_as(rule, target)) {
                for &right in &continuations {
                    let right = &mut rule.right_edges[right];
                    (right.source, right.target, right.bidirectional) = (source, target, false);
                }
            }
        })
    })
}

fn by_edge_mark(rule: &Rule, edge: LeftEdge) -> Option<Vec<Rule>> {
    let marks = NODE_MARKS.into_iter().chain([RuleMark::Is(Mark::Dashed)]);
    (rule.left_edges[edge].label.mark == RuleMark::Any).then(|| {
        variants(rule, marks, |rule, mark| {
            rule.left_edges[edge].label.mark = mark;
            for right in continuations(rule, edge) {
                replace_any(&mut rule.right_edges[right].label.mark, mark);
            }
        })
    })
}

fn by_node_mark(rule: &Rule, node: LeftNode) -> Option<Vec<Rule>> {
    (rule.left_nodes[node].label.mark == RuleMark::Any).then(|| {
        variants(rule, NODE_MARKS, |rule, mark| {
            rule.left_nodes[node].label.mark = mark;
            if let Some(right) = kept_as(rule, node) {
                replace_any(&mut rule.right_nodes[right].label.mark, mark);
            }
        })
    })
}

fn variants<Case>(
    rule: &Rule,
    cases: impl IntoIterator<Item = Case>,
    narrow: impl Fn(&mut Rule, Case),
) -> Vec<Rule> {
    let variant = |case| {
        let mut variant = rule.clone();
        narrow(&mut variant, case);
        variant
    };
    cases.into_iter().map(variant).collect()
}

fn continuations(rule: &Rule, edge: LeftEdge) -> Vec<RightEdge> {
    let pairs = rule.continued.iter().filter(|&&(left, _)| left == edge);
    pairs.map(|&(_, right)| right).collect()
}

fn replace_any(mark: &mut RuleMark, known: RuleMark) {
    if *mark == RuleMark::Any {
        *mark = known;
    }
}
