//! Puts values in the place of variables, and gives nodes other ids.

use cranelift_entity::PrimaryMap;
use gp2_syntax::{
    Condition, Expression, LeftNode, Operator, RuleLabel, Type, Variable, VariableId,
};
use itertools::chain;

use super::{Clause, NormalRule, Sum};

type Variables = PrimaryMap<VariableId, Variable>;

pub(super) struct Substitution<'a> {
    /// The variables that are replaced.
    pub(super) old: &'a Variables,
    /// Those that the values have.
    pub(super) new: &'a Variables,
    /// A list that a left side could have, and that fits the variable's type.
    pub(super) value: &'a dyn Fn(VariableId) -> Vec<Expression>,
    pub(super) node: &'a dyn Fn(LeftNode) -> LeftNode,
}

/// Changes the lists and conditions of a rule, which gets the `new` variables.
pub(super) fn apply(
    rule: &mut NormalRule,
    new: Variables,
    value: &dyn Fn(VariableId) -> Vec<Expression>,
    node: &dyn Fn(LeftNode) -> LeftNode,
) {
    let substitution = Substitution {
        old: &std::mem::replace(&mut rule.variables, new),
        new: &rule.variables,
        value,
        node,
    };
    let nodes = rule.nodes.values_mut().map(|it| &mut it.pattern.list);
    let edges = rule.edges.values_mut().map(|it| &mut it.pattern.list);
    let values = rule.written.values.iter_mut().map(|(_, value)| value);
    for list in chain!(nodes, edges, values, rule.rewrite.lists_mut()) {
        *list = substitution.list(list);
    }
    rule.verdict = rule.verdict.as_ref().map(|it| substitution.condition(it));
    let clause = |it: &Clause| Clause::again(rule, &substitution.condition(&it.condition()));
    rule.clauses = Clause::conjunction(rule.clauses.iter().map(clause));
}

impl Substitution<'_> {
    pub(super) fn list(&self, list: &[Expression]) -> Vec<Expression> {
        let parts = list.iter().flat_map(|part| match *part {
            Expression::Variable(variable) => (self.value)(variable),
            _ => vec![self.atom(part)],
        });
        parts.collect()
    }

    fn atom(&self, expression: &Expression) -> Expression {
        match *expression {
            Expression::Int(_) | Expression::String(_) => expression.clone(),
            Expression::Variable(variable) => (self.value)(variable).remove(0),
            Expression::InDegree(node) => Expression::InDegree((self.node)(node)),
            Expression::OutDegree(node) => Expression::OutDegree((self.node)(node)),
            Expression::Length(variable) => {
                self.length(self.old[variable].ty, &(self.value)(variable))
            }
            Expression::Arithmetic(operator, ref left, ref right, span) => {
                let mut operands = [left, right].map(|it| Box::new(self.atom(it)));
                // Only these may change places: regrouping could change what overflows in a label.
                if matches!(operator, Operator::Add | Operator::Multiply) && !expression.draws() {
                    operands.sort_by(|a, b| (a.is_constant(), a).cmp(&(b.is_constant(), b)));
                }
                let [left, right] = operands;
                Expression::Arithmetic(operator, left, right, span)
            }
            Expression::Bound(ref arguments) => {
                Expression::Bound(arguments.each_ref().map(|it| self.atom(it)).into())
            }
            Expression::Random(ref range, span) => {
                Expression::Random(range.each_ref().map(|it| self.atom(it)).into(), span)
            }
            Expression::Concat(ref pieces) => concatenation(self.list(pieces)),
        }
    }

    /// The `length` of a variable of this type that has this value.
    fn length(&self, ty: Type, value: &[Expression]) -> Expression {
        let pieces = match value {
            [Expression::Concat(pieces)] if ty != Type::List => pieces,
            _ => value,
        };
        let mut sum = Sum::default();
        let may_be_text = |ty| matches!(ty, Type::Atom | Type::String);
        for piece in pieces {
            match (piece, piece.ty(self.new)) {
                (&Expression::Variable(it), own)
                    if own == Type::List || (may_be_text(own) && may_be_text(ty)) =>
                {
                    *sum.terms.entry(Expression::Length(it)).or_default() += 1;
                }
                (Expression::String(text), _) if ty != Type::List => {
                    sum.constant += text.chars().count() as i128;
                }
                _ => sum.constant += 1,
            }
        }
        sum.expression()
    }

    fn condition(&self, condition: &Condition) -> Condition {
        let each = |parts: &[Condition]| parts.iter().map(|it| self.condition(it)).collect();
        match *condition {
            Condition::HasType(variable, ty) => self.has_type(&(self.value)(variable), ty),
            Condition::Edge(source, target, ref label) => {
                let label = label.as_ref().map(|label| RuleLabel {
                    list: self.list(&label.list),
                    mark: label.mark,
                });
                Condition::Edge((self.node)(source), (self.node)(target), label)
            }
            Condition::Path(from, to) => Condition::Path((self.node)(from), (self.node)(to)),
            Condition::Equal(ref a, ref b) => Condition::Equal(self.list(a), self.list(b)),
            Condition::Compare(inequality, ref a, ref b) => {
                Condition::Compare(inequality, self.atom(a), self.atom(b))
            }
            Condition::Not(ref inner) => Condition::Not(self.condition(inner).into()),
            Condition::And(ref parts) => Condition::And(each(parts)),
            Condition::Or(ref parts) => Condition::Or(each(parts)),
        }
    }

    fn has_type(&self, value: &[Expression], wanted: Type) -> Condition {
        let is_one = |ty| Condition::Equal(vec![self.length(ty, value)], vec![Expression::Int(1)]);
        let mut atoms = value.iter().filter(|it| it.ty(self.new) != Type::List);
        match (value, atoms.next()) {
            (&[Expression::Variable(variable)], _) => Condition::HasType(variable, wanted),
            ([atom], _) if wanted.includes(atom.ty(self.new)) => Condition::all(Vec::new()),
            ([atom], _) if atom.ty(self.new).includes(wanted) => is_one(Type::String),
            ([_], _) | (_, None) => Condition::any(Vec::new()),
            (_, Some(atom)) => {
                let of_atom = self.has_type(std::slice::from_ref(atom), wanted);
                Condition::And(vec![is_one(Type::List), of_atom])
            }
        }
    }
}

/// Some strings joined by `.`, with no two constants side by side.
fn concatenation(parts: Vec<Expression>) -> Expression {
    let mut pieces = Vec::new();
    let each = parts.into_iter().flat_map(|part| match part {
        Expression::Concat(pieces) => pieces,
        _ => vec![part],
    });
    for piece in each {
        match (pieces.last_mut(), piece) {
            (_, Expression::String(text)) if text.is_empty() => {}
            (Some(Expression::String(last)), Expression::String(text)) => *last += &text,
            (_, piece) => pieces.push(piece),
        }
    }
    match pieces.len() {
        0 => Expression::String(String::new()),
        1 => pieces.remove(0),
        _ => Expression::Concat(pieces),
    }
}
