//! Lists and integers, from the right side or the condition, and the errors of their arithmetic.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use gp2_plan::Way;
use gp2_syntax::{Expression, Operator, Span, Type};

use super::emitter::RuleEmitter;
use super::exact::{Arithmetic, may_be_wide};
use super::shape::Shape;
use crate::abi::{Cause, Fault, constant_list, frame, services};

impl RuleEmitter<'_, '_> {
    /// The label of a list.
    pub(super) fn list(&mut self, list: &[Expression]) -> Value {
        if let Some(constant) = constant_list(list) {
            return self.code.constant_label(constant);
        }
        let shape = self.shape_of_list(list);
        match list {
            [only] => self.label(only),
            [first, second] if shape.is_two_integers() => {
                let values = [first, second].map(|part| self.integer(part));
                self.code.two_integers(values)
            }
            _ => {
                let parts = self.labels(list);
                let open = (list.iter()).position(|part| self.type_of(part) == Type::List);
                match (open, &parts[..]) {
                    (None, atoms) => self.code.list_of_atoms(atoms, shape),
                    (Some(open), &[first, second]) if shape.lists == 1 => {
                        self.code.atom_and_list([first, second], shape, open)
                    }
                    _ => self.code.combine(services::CONCAT, &parts),
                }
            }
        }
    }

    pub(super) fn shape_of_list(&self, list: &[Expression]) -> Shape {
        Shape::of(
            list.iter().map(|part| self.type_of(part)),
            self.flavour.thresholds,
        )
    }

    /// The type of a part's label. That of an exact result is no integer if it is too wide.
    pub(super) fn type_of(&self, expression: &Expression) -> Type {
        match self.arithmetic != Arithmetic::Checked && may_be_wide(expression) {
            true => Type::Atom,
            false => self.rule.type_of(expression),
        }
    }

    /// The label of each part.
    pub(super) fn labels(&mut self, parts: &[Expression]) -> Vec<Value> {
        parts.chunks(1).map(|part| self.list(part)).collect()
    }

    fn label(&mut self, expression: &Expression) -> Value {
        match expression {
            Expression::Variable(variable) => self.variable(*variable),
            Expression::Concat(parts) => {
                let parts = self.labels(parts);
                self.code.combine(services::JOIN, &parts)
            }
            Expression::InDegree(_) | Expression::OutDegree(_) | Expression::Length(_) => {
                let count = self.integer(expression);
                self.code.small_integer_label(count)
            }
            _ if self.type_of(expression) != Type::Int => self.exact_label(expression),
            _ => {
                let integer = self.integer(expression);
                self.code.integer_label(integer)
            }
        }
    }

    pub(super) fn is_integer(&self, expression: &Expression) -> bool {
        self.rule.type_of(expression) == Type::Int
    }

    /// The value of an integer expression, in which an overflow is an error.
    pub(super) fn integer(&mut self, expression: &Expression) -> Value {
        match *expression {
            Expression::Int(value) => self.code.constant(value),
            Expression::InDegree(node) => self.degree(node, Way::In),
            Expression::OutDegree(node) => self.degree(node, Way::Out),
            Expression::Length(variable) => self.length(variable),
            Expression::Arithmetic(operator, ref left, ref right, span) => {
                let operands = [left, right].map(|it| self.integer(it));
                self.operation(operator, operands, right, |this, test, cause| {
                    this.raise_if(test, cause, span)
                })
            }
            Expression::Bound(ref arguments) => {
                let arguments = arguments.each_ref().map(|it| self.integer(it));
                self.bound(arguments)
            }
            Expression::Random(ref range, span) => self.random(range, span),
            Expression::Variable(variable) => self.integer_variable(variable),
            _ => unreachable!("the checker allows only integers here"),
        }
    }

    pub(super) fn bound(&mut self, [value, low, high]: [Value; 3]) -> Value {
        let is_below = self.code.ins().icmp(IntCC::SignedLessThan, value, low);
        let at_most_high = self.code.ins().smin(value, high);
        self.code.ins().select(is_below, low, at_most_high)
    }

    fn random(&mut self, range: &[Expression; 2], span: Span) -> Value {
        let [low, high] = range.each_ref().map(|it| self.narrowed(it, span));
        let is_empty = self.code.ins().icmp(IntCC::SignedGreaterThan, low, high);
        self.raise_if(is_empty, Cause::EmptyRange, span);
        self.code.request(services::DRAW_INTEGER, [low, high]);
        self.code.of_frame(frame::NUMBER)
    }

    /// An operation on 64 bits. `give_up_if` must leave where a test says that it has no such result.
    pub(super) fn operation(
        &mut self,
        operator: Operator,
        [a, b]: [Value; 2],
        right: &Expression,
        give_up_if: impl Fn(&mut Self, Value, Cause),
    ) -> Value {
        let (result, overflows) = match operator {
            Operator::Add => self.code.ins().sadd_overflow(a, b),
            Operator::Subtract => self.code.ins().ssub_overflow(a, b),
            Operator::Multiply => self.code.ins().smul_overflow(a, b),
            Operator::Divide => {
                // These are the two cases in which `sdiv` traps.
                if !matches!(right, Expression::Int(1.. | ..=-2)) {
                    let is_zero = self.code.is(b, 0_i64);
                    give_up_if(self, is_zero, Cause::DivisionByZero);
                    let (is_least, negates) = (self.code.is(a, i64::MIN), self.code.is(b, -1_i64));
                    let overflows = self.code.ins().band(is_least, negates);
                    give_up_if(self, overflows, Cause::Overflow);
                }
                return self.code.ins().sdiv(a, b);
            }
        };
        give_up_if(self, overflows, Cause::Overflow);
        result
    }

    pub(super) fn raise_if(&mut self, test: Value, cause: Cause, span: Span) {
        let fault = self
            .code
            .constant(Fault::new(cause, span, self.rule.written.start).0);
        let handler = match self.arithmetic {
            Arithmetic::Partial(undefined) => undefined,
            _ => self.raise,
        };
        self.code.jump_if(test, handler, &[fault]);
    }
}
