//! The values that a condition computes, whose integers may have any size.

use gp2_rt::Atom;
use num_bigint::BigInt;

/// This many operations on the 64-bit words of integers count as one step.
const WORD_OPERATIONS_PER_STEP: u64 = 8;

#[derive(PartialEq, Eq)]
pub(super) enum Value {
    Int(BigInt),
    String(String),
}

impl From<Atom> for Value {
    fn from(atom: Atom) -> Self {
        match atom {
            Atom::Int(value) => Self::Int(value.into()),
            Atom::String(text) => Self::String(text),
        }
    }
}

/// Enough steps for any arithmetic on two integers, as long multiplication is the dearest.
pub(super) fn steps_of_arithmetic(operands: [&BigInt; 2]) -> usize {
    let [left, right] = operands.map(|it| 1 + it.bits() / u64::from(u64::BITS));
    let steps = left.saturating_mul(right) / WORD_OPERATIONS_PER_STEP;
    steps.try_into().unwrap_or(usize::MAX)
}
