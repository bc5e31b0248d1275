//! The exact arithmetic of conditions.
//!
//! Code calculates with 64 bits. Only if that overflows does it hand the operands and a formula to
//! a service, which calculates with as many bits as it takes.

use cranelift_codegen::ir::{Block, Value};
use gp2_rt::Atom;
use gp2_syntax::{Expression, Operator, Span, Type};

use super::emitter::RuleEmitter;
use crate::abi::{Cause, Fault, Operation, frame, services};

/// What the arithmetic that is being emitted does when it has no result in 64 bits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arithmetic {
    /// It raises an error, as in a label.
    Checked,
    /// It is exact, and a division by zero gives zero, as in a clause.
    Total,
    /// It is exact, and where it is undefined it jumps to this block with the fault.
    Partial(Block),
}

/// Whether an expression can have a value that needs more than 64 bits.
pub(super) fn may_be_wide(expression: &Expression) -> bool {
    match expression {
        Expression::Bound(arguments) => arguments.iter().any(may_be_wide),
        _ => matches!(expression, Expression::Arithmetic(..)),
    }
}

/// An expression taken apart. Each operand is evaluated once, as it may be a draw.
#[derive(Default)]
struct Formula {
    operations: Vec<Operation>,
    operands: Vec<Value>,
}

impl RuleEmitter<'_, '_> {
    pub(super) fn calculating<T>(
        &mut self,
        arithmetic: Arithmetic,
        emit: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.arithmetic, arithmetic);
        let result = emit(self);
        self.arithmetic = outer;
        result
    }

    /// Two numbers that compare as these two do.
    pub(super) fn comparable(&mut self, sides: [&Expression; 2]) -> [Value; 2] {
        let wide =
            |this: &mut Self, _| [this.code.of_frame(frame::NUMBER), this.code.constant(0_i64)];
        self.exactly(sides, |_, values| values, wide)
    }

    /// The nearest value that has 64 bits.
    pub(super) fn clamped(&mut self, expression: &Expression) -> Value {
        let wide = |this: &mut Self, _| [this.code.of_frame(frame::NUMBER)];
        self.exactly([expression], |_, value| value, wide)[0]
    }

    /// The label of a value. If that is too wide, this is a string that no host can have.
    pub(super) fn exact_label(&mut self, expression: &Expression) -> Value {
        let narrow = |this: &mut Self, [value]: [Value; 1]| [this.code.integer_label(value)];
        self.exactly([expression], narrow, |_, label| [label])[0]
    }

    /// A value that must have 64 bits, even in a condition.
    pub(super) fn narrowed(&mut self, expression: &Expression, span: Span) -> Value {
        if self.type_of(expression) == Type::Int {
            return self.integer(expression);
        }
        let label = self.exact_label(expression);
        let is_wide = self.code.has_type(label, Type::String);
        self.raise_if(is_wide, Cause::Overflow, span);
        self.code.integer_in(label)
    }

    /// What `narrow` makes of one or two values. If they overflow, the service calculates the first
    /// less the second, and `wide` gets its label.
    fn exactly<const N: usize>(
        &mut self,
        expressions: [&Expression; N],
        narrow: impl FnOnce(&mut Self, [Value; N]) -> [Value; N],
        wide: impl FnOnce(&mut Self, Value) -> [Value; N],
    ) -> [Value; N] {
        if !expressions.into_iter().any(may_be_wide) {
            let values = expressions.map(|it| self.integer(it));
            return narrow(self, values);
        }
        let mut formula = Formula::default();
        expressions
            .iter()
            .for_each(|it| self.take_apart(it, &mut formula));
        formula
            .operations
            .extend([Operation::Subtract].repeat(N - 1));
        let ((done, results), too_wide) = (self.code.block_with(), self.code.cold_block());
        let mut operands = formula.operands.iter().copied();
        let values = expressions.map(|it| self.in_a_word(it, &mut operands, too_wide));
        let values = narrow(self, values);
        self.code.jump(done, &values);

        self.code.start(too_wide);
        self.code.hand_over_labels(&formula.operands);
        let codes = formula.operations.iter().map(|it| Atom::Int(it.encode()));
        let codes = self.code.constant_label(codes.collect());
        let label = self.code.request(services::CALCULATE, [codes]);
        if let Arithmetic::Partial(undefined) = self.arithmetic {
            let fault = self.code.of_frame(frame::FAULT);
            self.code.jump_if(fault, undefined, &[fault]);
        }
        let values = wide(self, label);
        self.code.enter(done, &values);
        results
    }

    fn take_apart(&mut self, expression: &Expression, formula: &mut Formula) {
        let operation = match expression {
            &Expression::Arithmetic(operator, ref left, ref right, span) => {
                [left, right]
                    .iter()
                    .for_each(|it| self.take_apart(it, formula));
                let by_zero = Fault::new(Cause::DivisionByZero, span, self.rule.written.start);
                match operator {
                    Operator::Add => Operation::Add,
                    Operator::Subtract => Operation::Subtract,
                    Operator::Multiply => Operation::Multiply,
                    Operator::Divide => Operation::Divide(by_zero),
                }
            }
            Expression::Bound(arguments) => {
                arguments.iter().for_each(|it| self.take_apart(it, formula));
                Operation::Bound
            }
            _ => {
                formula.operands.push(self.integer(expression));
                Operation::Operand
            }
        };
        formula.operations.push(operation);
    }

    fn in_a_word(
        &mut self,
        expression: &Expression,
        operands: &mut dyn Iterator<Item = Value>,
        too_wide: Block,
    ) -> Value {
        match expression {
            Expression::Arithmetic(operator, left, right, _) => {
                let values = [left, right].map(|it| self.in_a_word(it, operands, too_wide));
                self.operation(*operator, values, right, |this, test, _| {
                    this.code.jump_if(test, too_wide, &[])
                })
            }
            Expression::Bound(arguments) => {
                let values = arguments
                    .each_ref()
                    .map(|it| self.in_a_word(it, operands, too_wide));
                self.bound(values)
            }
            _ => operands.next().expect("the formula has each operand"),
        }
    }
}
