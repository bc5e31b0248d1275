//! Rewords one rule, a pass at a time.

mod condition;
mod hazards;
mod ids;
mod left_side;
mod print;
mod split;
mod value;

use gp2_syntax::{Edge, LeftNode, RightNode, Rule};

use crate::Way;
use crate::choices::Choices;
pub(crate) use hazards::has_random_test;
pub(crate) use print::print;

/// The rules of a set that stands for `original`. A rule that `is_drawn` stays one rule with the
/// same matches, because a draw counts them.
pub(crate) fn reword(original: &Rule, is_drawn: bool, choices: &mut Choices) -> Vec<Rule> {
    let mut rule = original.clone();
    ids::name_continued_edges(&mut rule);
    // A second copy of a `rand_int` would be drawn apart from the first.
    if has_random_test(&rule) {
        return vec![rule];
    }
    let parts = if is_drawn {
        None
    } else {
        split::split(&rule, choices)
    };
    let mut rules = parts.unwrap_or_else(|| vec![rule]);
    for rule in &mut rules {
        if !is_drawn {
            left_side::ask_for_edges(rule, choices);
        }
        left_side::equate_labels(rule, choices);
        condition::reword(rule, choices);
        value::turn_right_labels(rule, choices);
        flip(rule.left_edges.values_mut(), choices);
        flip(rule.right_edges.values_mut(), choices);
        if choices.uses(Way::Rename) {
            ids::rename(rule, choices);
        }
    }
    rules
}

fn flip<'a, End: 'a, Item: 'a>(
    edges: impl Iterator<Item = &'a mut Edge<End, Item>>,
    choices: &mut Choices,
) {
    for edge in edges.filter(|edge| edge.bidirectional && choices.uses(Way::Flip)) {
        std::mem::swap(&mut edge.source, &mut edge.target);
    }
}

/// What a node of the interface becomes.
fn kept_as(rule: &Rule, node: LeftNode) -> Option<RightNode> {
    let pair = rule.interface.iter().find(|&&(left, _)| left == node);
    pair.map(|&(_, right)| right)
}
