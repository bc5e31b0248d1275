//! Lists and integers, from the right side or the condition, and the errors of their arithmetic.

use cranelift_codegen::ir::{Block, InstBuilder, Value};
use gp2_plan::Way;
use gp2_syntax::{Expression, Operator, Span, Type};

use super::code::{Code, Odds};
use super::pattern::Binding;
use super::rule::RuleEmitter;
use super::{Fault, constant_list};
use crate::machine::label_services as services;

const OVERFLOW: &str = "integer overflow";
const DIVISION_BY_ZERO: &str = "division by zero";

impl RuleEmitter<'_, '_> {
    /// The label of a list.
    pub(super) fn list(&mut self, list: &[Expression]) -> Value {
        match (constant_list(list), list) {
            (Some(constant), _) => self.code.constant_label(constant),
            (None, [only]) => self.label(only),
            (None, _) => {
                let parts = self.labels(list);
                let concat = |code: &mut Code<'_>| code.combine(services::CONCAT, &parts);
                // In `x : i`, the list `x` is often empty.
                match list.iter().position(|part| self.is_list(part)) {
                    Some(open) if list.len() == 2 => {
                        (self.code).replace_if(parts[open], Odds::Even, parts[1 - open], concat)
                    }
                    _ => concat(self.code),
                }
            }
        }
    }

    /// Goes on if two lists are equal.
    pub(super) fn require_equal(
        &mut self,
        left: &[Expression],
        right: &[Expression],
        otherwise: Block,
    ) {
        let (a, b) = match (left, right) {
            ([a], [b]) if self.is_integer(a) && self.is_integer(b) => {
                (self.integer(a), self.integer(b))
            }
            _ => (self.list(left), self.list(right)),
        };
        let holds = self.code.equal(a, b);
        self.code.require(holds, otherwise);
    }

    /// A number that equal lists share, and others seldom do.
    #[expect(dead_code)]
    pub(super) fn fingerprint(&mut self, list: &[Expression]) -> Value {
        self.list(list)
    }

    fn is_list(&self, expression: &Expression) -> bool {
        matches!(*expression, Expression::Variable(it) if self.rule.variables[it].ty == Type::List)
    }

    fn labels(&mut self, parts: &[Expression]) -> Vec<Value> {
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
        match expression {
            Expression::Variable(variable) => {
                matches!(self.binding(*variable), Binding::Integer { .. })
            }
            Expression::String(_) | Expression::Concat(_) => false,
            _ => true,
        }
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
            Expression::Variable(variable)
                if let Binding::Integer { value, .. } = self.binding(variable) =>
            {
                value
            }
            _ => unreachable!("the checker allows only integers here"),
        }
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
        self.raise_if(overflows, OVERFLOW, span);
        result
    }

    /// Rules out both cases in which `sdiv` traps.
    fn check_division(&mut self, dividend: Value, divisor: Value, span: Span) {
        let is_zero = self.code.is(divisor, 0_i64);
        self.raise_if(is_zero, DIVISION_BY_ZERO, span);
        let (is_least, negates) = (
            self.code.is(dividend, i64::MIN),
            self.code.is(divisor, -1_i64),
        );
        let overflows = self.code.ins().band(is_least, negates);
        self.raise_if(overflows, OVERFLOW, span);
    }

    fn raise_if(&mut self, test: Value, cause: &'static str, span: Span) {
        if let Some(handler) = self.on_error {
            return self.code.jump_if(test, handler, &[]);
        }
        let start = self.rule.origin.span.start;
        let span = Span::new(span.start - start, span.end - start);
        let number = self.code.constant(self.code.needs.faults.len());
        self.code.needs.faults.push(Fault { cause, span });
        self.code.jump_if(test, self.raise, &[number]);
    }

    /// Emits code whose arithmetic errors jump to `handler`.
    pub(super) fn catching<T>(&mut self, handler: Block, emit: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.on_error.replace(handler);
        let result = emit(self);
        self.on_error = outer;
        result
    }
}
