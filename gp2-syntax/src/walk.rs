//! Questions about the expressions and conditions of a checked rule.

use std::iter::from_fn;

use cranelift_entity::PrimaryMap;

use crate::{Condition, Expression, Type, Variable, VariableId};

impl Type {
    /// Whether every value of the other type is one of this.
    pub fn includes(self, other: Self) -> bool {
        match self {
            Self::List => true,
            Self::Atom => other != Self::List,
            Self::String => matches!(other, Self::String | Self::Char),
            Self::Int | Self::Char => self == other,
        }
    }
}

impl Expression {
    /// Its type, in a rule with these variables.
    pub fn ty(&self, variables: &PrimaryMap<VariableId, Variable>) -> Type {
        match *self {
            Self::Variable(variable) => variables[variable].ty,
            Self::String(_) | Self::Concat(_) => Type::String,
            _ => Type::Int,
        }
    }

    /// Whether it is written as one integer or one string.
    pub fn is_constant(&self) -> bool {
        matches!(self, Self::Int(_) | Self::String(_))
    }

    /// Whether it is a degree or a length.
    pub fn is_count(&self) -> bool {
        matches!(
            self,
            Self::InDegree(_) | Self::OutDegree(_) | Self::Length(_)
        )
    }

    /// The arguments of `bound` or `rand_int`, or the pieces of a string.
    pub fn operands(&self) -> &[Self] {
        match self {
            Self::Bound(arguments) => &arguments[..],
            Self::Random(range, _) => &range[..],
            Self::Concat(pieces) => pieces,
            _ => &[],
        }
    }

    /// Itself, and every expression inside it.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let (mut next, mut waiting) = (Some(self), Vec::new());
        from_fn(move || {
            let part = next.take().or_else(|| waiting.pop())?;
            match part {
                Self::Arithmetic(_, left, right, _) => waiting.extend([&**right, &**left]),
                _ => waiting.extend(part.operands()),
            }
            Some(part)
        })
    }

    /// Whether it has a `rand_int`.
    pub fn draws(&self) -> bool {
        self.parts().any(|it| matches!(it, Self::Random(..)))
    }
}

impl Condition {
    /// Holds if all of these do.
    pub fn all(mut parts: Vec<Self>) -> Self {
        match parts.len() {
            0 => Self::Equal(Vec::new(), Vec::new()),
            1 => parts.remove(0),
            _ => Self::And(parts),
        }
    }

    /// Holds if any of these does.
    pub fn any(mut parts: Vec<Self>) -> Self {
        match parts.len() {
            0 => Self::Not(Self::all(parts).into()),
            1 => parts.remove(0),
            _ => Self::Or(parts),
        }
    }

    /// Its parts that are not made with `not`, `and` or `or`.
    pub fn tests(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        from_fn(move || {
            loop {
                match waiting.pop()? {
                    Self::Not(inner) => waiting.push(inner),
                    Self::And(parts) | Self::Or(parts) => waiting.extend(parts.iter().rev()),
                    test => return Some(test),
                }
            }
        })
    }

    /// Every expression in it, at any depth.
    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        let sides = self.tests().flat_map(|test| -> [&[Expression]; 2] {
            match test {
                Self::Edge(.., Some(label)) => [&label.list, &[]],
                Self::Equal(left, right) => [left, right],
                Self::Compare(_, left, right) => [left, right].map(std::slice::from_ref),
                _ => [&[], &[]],
            }
        });
        sides.flatten().flat_map(Expression::parts)
    }

    /// Whether it has a `rand_int`.
    pub fn draws(&self) -> bool {
        self.expressions()
            .any(|it| matches!(it, Expression::Random(..)))
    }

    /// Whether it can change when only edges come or go.
    pub fn reads_edges(&self) -> bool {
        let is_degree =
            |it: &Expression| matches!(it, Expression::InDegree(_) | Expression::OutDegree(_));
        self.tests()
            .any(|it| matches!(it, Self::Edge(..) | Self::Path(..)))
            || self.expressions().any(is_degree)
    }

    /// Whether it has a `path`.
    pub fn asks_for_paths(&self) -> bool {
        self.tests().any(|it| matches!(it, Self::Path(..)))
    }
}
