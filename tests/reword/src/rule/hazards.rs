//! What in a condition makes some rewordings unsound.

use gp2_syntax::{Condition, Expression, Operator, Rule};

pub(crate) fn has_random_test(rule: &Rule) -> bool {
    let is_random = |it: &Expression| matches!(it, Expression::Random(..));
    rule.condition.iter().any(|it| mentions(it, is_random))
}

/// Whether some test in it may divide by zero.
pub(super) fn may_be_undefined(condition: &Condition) -> bool {
    mentions(condition, |it| match it {
        Expression::Arithmetic(Operator::Divide, _, divisor, _) => {
            !matches!(**divisor, Expression::Int(value) if value != 0)
        }
        _ => false,
    })
}

fn mentions(condition: &Condition, is_sought: fn(&Expression) -> bool) -> bool {
    let holds = |expression| contains(expression, is_sought);
    match condition {
        Condition::HasType(..) | Condition::Path(..) => false,
        Condition::Edge(_, _, label) => label.iter().flat_map(|label| &label.list).any(holds),
        Condition::Equal(left, right) => left.iter().chain(right).any(holds),
        Condition::Compare(_, left, right) => holds(left) || holds(right),
        Condition::Not(operand) => mentions(operand, is_sought),
        Condition::And(parts) | Condition::Or(parts) => {
            parts.iter().any(|part| mentions(part, is_sought))
        }
    }
}

fn contains(expression: &Expression, is_sought: fn(&Expression) -> bool) -> bool {
    let holds = |operand| contains(operand, is_sought);
    is_sought(expression)
        || match expression {
            Expression::Arithmetic(_, left, right, _) => holds(left) || holds(right),
            Expression::Bound(operands) => operands.iter().any(holds),
            Expression::Random(operands, _) => operands.iter().any(holds),
            _ => false,
        }
}
