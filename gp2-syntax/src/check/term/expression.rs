//! Types the values of right labels and conditions.

use super::{Checked, Terms, label_of, without_parentheses};
use crate::ast::{self, Connective, Function, Term, TermKind};
use crate::check::context::all;
use crate::lexer::unquote;
use crate::report::{Reported, quote};
use crate::{Expression, Operator, RuleLabel, Span, Type};

impl Terms<'_> {
    pub(in crate::check) fn right_label(
        &mut self,
        label: &ast::LabelSyntax,
    ) -> RuleLabel<Expression> {
        self.on_left = false;
        let list = self
            .admit(&label.list)
            .and_then(|()| self.list(&label.list, Self::expression));
        label_of(list.unwrap_or_default(), label)
    }

    pub(super) fn expression(&mut self, term: &Term) -> Checked<Expression> {
        let term = without_parentheses(term);
        match &term.kind {
            TermKind::Integer => self.constant(term.span, false),
            TermKind::Text => Ok(Expression::String(
                unquote(self.context.text(term.span)).to_owned(),
            )),
            TermKind::Variable => self
                .variable(term.span)
                .map(|(id, _)| Expression::Variable(id)),
            TermKind::InDegree(node) => self.kept_node(*node).map(Expression::InDegree),
            TermKind::OutDegree(node) => self.kept_node(*node).map(Expression::OutDegree),
            TermKind::Length(variable) => self.length(*variable),
            TermKind::Call(Function::Bound, arguments) => self
                .arguments(arguments, term.span, "bound(x, low, high)")
                .map(Expression::Bound),
            TermKind::Call(Function::RandInt, arguments) => self
                .arguments(arguments, term.span, "rand_int(low, high)")
                .map(|range| Expression::Random(range, term.span)),
            TermKind::Negated(times, operand) => self.negated(*times, operand, term.span),
            TermKind::Arithmetic(first, rest) => self.arithmetic(first, rest),
            TermKind::Joined(Connective::Concat, parts) => self.concat(parts),
            _ => Err(self.not_a_value(term)),
        }
    }

    /// An operand that must be an integer, for the reason that `demand` gives.
    pub(super) fn integer(&mut self, term: &Term, demand: &str) -> Checked<Expression> {
        self.operand(term, &[Type::Int], demand)
    }

    fn operand(&mut self, term: &Term, allowed: &[Type], demand: &str) -> Checked<Expression> {
        let expression = self.expression(term)?;
        match self.type_of(&expression) {
            ty if allowed.contains(&ty) => Ok(expression),
            ty => Err(self.wrong_type(term.span, ty, demand)),
        }
    }

    fn type_of(&self, expression: &Expression) -> Type {
        match expression {
            Expression::Variable(id) => self.variables[*id].ty,
            Expression::String(_) | Expression::Concat(_) => Type::String,
            _ => Type::Int,
        }
    }

    fn wrong_type(&mut self, span: Span, ty: Type, demand: &str) -> Reported {
        let message = format!(
            "{demand}, but {} has the type `{ty}`",
            quote(self.context.text(span))
        );
        let hint = matches!(ty, Type::Atom | Type::List)
            .then_some("the declared type decides, whatever the value: declare a narrower one");
        self.context.error(span, &message, hint)
    }

    fn not_a_value(&mut self, term: &Term) -> Reported {
        let (message, hint) = match term.kind {
            TermKind::Empty | TermKind::Joined(Connective::List, _) => (
                "expected an integer or a string, found a list",
                "lists do not nest, stand in no parentheses, and are only compared by `=` and `!=`",
            ),
            _ => (
                "expected a value, found a condition",
                "a condition has no value: it belongs after `where`",
            ),
        };
        self.context.error(term.span, message, Some(hint))
    }

    fn constant(&mut self, digits: Span, negative: bool) -> Checked<Expression> {
        let size = self
            .context
            .text(digits)
            .parse::<u64>()
            .ok()
            .map(i128::from);
        let value = size.and_then(|size| i64::try_from(if negative { -size } else { size }).ok());
        value.map(Expression::Int).ok_or_else(|| {
            let hint = format!("integers range from {} to {}", i64::MIN, i64::MAX);
            self.context
                .error(digits, "this integer is too large", Some(&hint))
        })
    }

    fn length(&mut self, variable: Span) -> Checked<Expression> {
        match self.variable(variable)? {
            (_, Type::Int) => {
                Err(self.wrong_type(variable, Type::Int, "`length` takes a list or a string"))
            }
            (id, _) => Ok(Expression::Length(id)),
        }
    }

    /// The arguments of a function that is called as `form` shows.
    fn arguments<const N: usize>(
        &mut self,
        terms: &[Term],
        call: Span,
        form: &str,
    ) -> Checked<Box<[Expression; N]>> {
        let demand = format!("`{form}` takes {N} integers");
        let arguments: Vec<_> = all(terms.iter().map(|term| self.integer(term, &demand)))?;
        arguments.try_into().map_err(|_| {
            let message = format!("{demand}, but here it has {}", terms.len());
            self.context.error(call, &message, None)
        })
    }

    /// Negates an operand. A negated constant is a constant, unless that would overflow.
    fn negated(&mut self, times: usize, operand: &Term, span: Span) -> Checked<Expression> {
        let inside = without_parentheses(operand);
        // The least integer exists only with its sign.
        let (operand, times) = match inside.kind {
            TermKind::Integer => (self.constant(inside.span, true)?, times - 1),
            _ => (self.integer(operand, "`-` takes an integer")?, times),
        };
        let negate = |operand, _| match operand {
            Expression::Int(value) if value != i64::MIN => Expression::Int(-value),
            _ => operation(Operator::Subtract, Expression::Int(0), operand, span),
        };
        Ok((0..times).fold(operand, negate))
    }

    fn arithmetic(&mut self, first: &Term, rest: &[(Operator, Term)]) -> Checked<Expression> {
        let demand = "arithmetic takes integers";
        let mut result = self.integer(first, demand);
        for (operator, term) in rest {
            let right = self.integer(term, demand);
            let span = first.span.to(term.span);
            result = result.and_then(|left| Ok(operation(*operator, left, right?, span)));
        }
        result
    }

    fn concat(&mut self, parts: &[Term]) -> Checked<Expression> {
        let check = |part| self.operand(part, &[Type::String, Type::Char], "`.` joins strings");
        let mut pieces = Vec::with_capacity(parts.len());
        for part in all(parts.iter().map(check))? {
            match part {
                Expression::Concat(inner) => pieces.extend(inner),
                piece => pieces.push(piece),
            }
        }
        Ok(Expression::Concat(pieces))
    }
}

fn operation(operator: Operator, left: Expression, right: Expression, span: Span) -> Expression {
    Expression::Arithmetic(operator, Box::new(left), Box::new(right), span)
}
