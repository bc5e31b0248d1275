//! Lists and integers, from the right side or the condition, and the errors of their arithmetic.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use gp2_plan::Way;
use gp2_syntax::{Expression, Operator, Span, Type};

use super::emitter::RuleEmitter;
use super::shape::Shape;
use super::{Cause, Fault, constant_list};
use crate::machine::services::DRAW_INTEGER;
use crate::machine::{frame, label_services as services};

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

    pub(super) fn type_of(&self, expression: &Expression) -> Type {
        match *expression {
            Expression::Variable(variable) => self.rule.variables[variable].ty,
            Expression::String(_) | Expression::Concat(_) => Type::String,
            _ => Type::Int,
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
            _ => {
                let integer = self.integer(expression);
                self.code.integer_label(integer)
            }
        }
    }

    pub(super) fn is_integer(&self, expression: &Expression) -> bool {
        self.type_of(expression) == Type::Int
    }

    /// The value of an expression of type `int`.
    pub(super) fn integer(&mut self, expression: &Expression) -> Value {
        match *expression {
            Expression::Int(value) => self.code.constant(value),
            Expression::InDegree(node) => self.degree(node, Way::In),
            Expression::OutDegree(node) => self.degree(node, Way::Out),
            Expression::Length(variable) => self.length(variable),
            Expression::Arithmetic(operator, ref left, ref right, span) => {
                self.arithmetic(operator, left, right, span)
            }
            Expression::Bound(ref arguments) => self.bound(arguments),
            Expression::Random(ref range, span) => self.random(range, span),
            Expression::Variable(variable) => self.integer_variable(variable),
            _ => unreachable!("the checker allows only integers here"),
        }
    }

    fn bound(&mut self, arguments: &[Expression; 3]) -> Value {
        let [value, low, high] = arguments.each_ref().map(|it| self.integer(it));
        let is_below = self.code.ins().icmp(IntCC::SignedLessThan, value, low);
        let at_most_high = self.code.ins().smin(value, high);
        self.code.ins().select(is_below, low, at_most_high)
    }

    fn random(&mut self, range: &[Expression; 2], span: Span) -> Value {
        let [low, high] = range.each_ref().map(|it| self.integer(it));
        let is_empty = self.code.ins().icmp(IntCC::SignedGreaterThan, low, high);
        self.raise_if(is_empty, Cause::EmptyRange, span);
        self.code.request(DRAW_INTEGER, [low, high]);
        self.code.of_frame(frame::DRAWN)
    }

    fn arithmetic(
        &mut self,
        operator: Operator,
        left: &Expression,
        right: &Expression,
        span: Span,
    ) -> Value {
        let (a, b) = (self.integer(left), self.integer(right));
        let (result, overflows) = match operator {
            Operator::Add => self.code.ins().sadd_overflow(a, b),
            Operator::Subtract => self.code.ins().ssub_overflow(a, b),
            Operator::Multiply => self.code.ins().smul_overflow(a, b),
            Operator::Divide => {
                if !matches!(right, Expression::Int(1.. | ..=-2)) {
                    self.check_division(a, b, span);
                }
                return self.code.ins().sdiv(a, b);
            }
        };
        self.raise_if(overflows, Cause::Overflow, span);
        result
    }

    /// Rules out both cases in which `sdiv` traps.
    fn check_division(&mut self, dividend: Value, divisor: Value, span: Span) {
        let is_zero = self.code.is(divisor, 0_i64);
        self.raise_if(is_zero, Cause::DivisionByZero, span);
        let (is_least, negates) = (
            self.code.is(dividend, i64::MIN),
            self.code.is(divisor, -1_i64),
        );
        let overflows = self.code.ins().band(is_least, negates);
        self.raise_if(overflows, Cause::Overflow, span);
    }

    fn raise_if(&mut self, test: Value, cause: Cause, span: Span) {
        if let Some(handler) = self.on_error {
            return self.code.jump_if(test, handler, &[]);
        }
        let fault = self
            .code
            .constant(Fault::new(cause, span, self.rule.origin.span.start).0);
        self.code.jump_if(test, self.raise, &[fault]);
    }

    /// Emits code whose arithmetic errors jump to `handler`.
    pub(super) fn catching<T>(&mut self, handler: Block, emit: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.on_error.replace(handler);
        let result = emit(self);
        self.on_error = outer;
        result
    }
}
