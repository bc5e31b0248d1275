//! Turns sums and products round.

use gp2_syntax::{Expression, Operator, Rule};

use crate::Way;
use crate::choices::Choices;

pub(super) fn turn_right_labels(rule: &mut Rule, choices: &mut Choices) {
    let labels = (rule.right_nodes.values_mut().map(|it| &mut it.label))
        .chain(rule.right_edges.values_mut().map(|it| &mut it.label));
    for expression in labels.flat_map(|label| &mut label.list) {
        turn(expression, choices);
    }
}

/// Nothing is regrouped, so a label overflows just when it did before.
pub(super) fn turn(expression: &mut Expression, choices: &mut Choices) {
    if let Expression::Arithmetic(operator, left, right, _) = expression {
        turn(left, choices);
        turn(right, choices);
        if matches!(operator, Operator::Add | Operator::Multiply) && choices.uses(Way::Turn) {
            std::mem::swap(left, right);
        }
    }
}
