//! The errors of arithmetic, and the formulas that code hands over when 64 bits are too few.

use gp2_syntax::Span;

/// An arithmetic error and its place, in one word: the cause, then the two ends of the place. It
/// is never small.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Fault(pub(crate) u64);

#[derive(Clone, Copy)]
pub(crate) enum Cause {
    Overflow = 1,
    DivisionByZero,
    EmptyRange,
}

impl Fault {
    /// Enough for any offset in a program.
    const OFFSET_BITS: u32 = 30;

    /// The place is counted from the `start` of the rule, which an edit elsewhere may move.
    pub(crate) fn new(cause: Cause, span: Span, start: usize) -> Self {
        // What the planner has written itself has no place.
        let parts = [span.start, span.end].map(|it| it.saturating_sub(start));
        Self((parts.iter()).fold(cause as u64, |word, &part| {
            word << Self::OFFSET_BITS | part as u64
        }))
    }

    pub(crate) fn cause(self) -> &'static str {
        match self.0 >> (2 * Self::OFFSET_BITS) {
            cause if cause == Cause::Overflow as u64 => "integer overflow",
            cause if cause == Cause::DivisionByZero as u64 => "division by zero",
            _ => "`rand_int` has a first argument that is greater than its second",
        }
    }

    /// Its place in a rule that has this `start`.
    pub(crate) fn span(self, start: usize) -> Span {
        let offset = |shift: u32| start + ((self.0 >> shift) % (1 << Self::OFFSET_BITS)) as usize;
        Span::new(offset(Self::OFFSET_BITS), offset(0))
    }
}

/// One step of a formula, which is a list of integers in postfix order.
#[derive(Clone, Copy)]
pub(crate) enum Operation {
    /// Takes the next of the words that have been handed over.
    Operand,
    Add,
    Subtract,
    Multiply,
    Bound,
    /// With the error of a division by zero.
    Divide(Fault),
}

impl Operation {
    pub(crate) fn encode(self) -> i64 {
        match self {
            Self::Operand => 0,
            Self::Add => 1,
            Self::Subtract => 2,
            Self::Multiply => 3,
            Self::Bound => 4,
            Self::Divide(fault) => fault.0 as i64,
        }
    }

    pub(crate) fn decode(code: i64) -> Self {
        let mut plain = [
            Self::Operand,
            Self::Add,
            Self::Subtract,
            Self::Multiply,
            Self::Bound,
        ]
        .into_iter();
        (plain.find(|it| it.encode() == code)).unwrap_or(Self::Divide(Fault(code as u64)))
    }
}
