//! A rule's marks and constant lists, as a host graph has them.

use gp2_rt::Atom;
use gp2_syntax::{Expression, Mark};

/// The mark that a rule's mark stands for, unless it is `any`.
pub(crate) fn host_mark(mark: Mark) -> Option<gp2_rt::Mark> {
    Some(match mark {
        Mark::Unmarked => gp2_rt::Mark::Unmarked,
        Mark::Red => gp2_rt::Mark::Red,
        Mark::Green => gp2_rt::Mark::Green,
        Mark::Blue => gp2_rt::Mark::Blue,
        Mark::Grey => gp2_rt::Mark::Grey,
        Mark::Dashed => gp2_rt::Mark::Dashed,
        Mark::Any => return None,
    })
}

/// The value of a list, if it is made of constants.
pub(crate) fn constant_list(list: &[Expression]) -> Option<Vec<Atom>> {
    let atom = |expression: &Expression| match expression {
        Expression::Int(value) => Some(Atom::Int(*value)),
        Expression::String(text) => Some(Atom::String(text.clone())),
        _ => None,
    };
    list.iter().map(atom).collect()
}
