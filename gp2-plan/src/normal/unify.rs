//! Moves into the pattern whatever a condition says that a left side could have said.
//!
//! ```text
//! (a, i) (b, x)  where i = x          (a, i) (b, i)
//! (a, x)  where int(x)                (a, x), with x of type int
//! (a, x) (b, y)  where edge(a, b, 0)  (a, x) (b, y), and a witness edge from a to b labelled 0
//! ```

use gp2_syntax::{Condition, Expression, Span, Type, Variable, VariableId};
use itertools::Itertools;

use super::{
    Clause, Edge, EdgeTest, LARGEST_INLINED, Marks, NormalRule, Pattern, Role, State, substitution,
};

/// Each round goes through the whole rule, so a very long condition keeps its later equations.
const MOST_ROUNDS: usize = 64;

pub(super) fn simplify(rule: &mut NormalRule) {
    for _ in 0..MOST_ROUNDS {
        let clauses = std::mem::take(&mut rule.clauses);
        rule.clauses = add_witnesses(rule, clauses, Role::Witness);
        let Some((solved, solution)) = rule.clauses.iter().find_map(|it| solve(rule, it)) else {
            return;
        };
        let mut variables = rule.variables.clone();
        let value = match solution {
            Solution::Value(value) => value,
            Solution::Type(ty) => {
                let old = variables[solved].clone();
                vec![Expression::Variable(variables.push(Variable { ty, ..old }))]
            }
        };
        let value = |it| match it == solved {
            true => value.clone(),
            false => vec![Expression::Variable(it)],
        };
        substitution::apply(rule, variables, &value, &|node| node);
    }
}

/// What can stand for a variable.
enum Solution {
    Value(Vec<Expression>),
    /// A new variable of this narrower type.
    Type(Type),
}

fn solve(rule: &NormalRule, clause: &Clause) -> Option<(VariableId, Solution)> {
    let (left, right) = match clause {
        &Clause::Literal(Condition::HasType(variable, ty), true) => {
            return Some((variable, Solution::Type(ty)));
        }
        Clause::Literal(_, true) | Clause::Range(..)
            if let Condition::Equal(left, right) = clause.condition() =>
        {
            (left, right)
        }
        _ => return None,
    };
    let solve_for = |side: &[Expression], value: &[Expression]| {
        let [unknown @ Expression::Variable(variable)] = side else {
            return None;
        };
        let (own, ty) = (rule.type_of(unknown), type_of_list(rule, value));
        let is_circular = value.iter().flat_map(Expression::parts).contains(unknown);
        let is_value = is_pattern(rule, value) && value.len() <= LARGEST_INLINED && !is_circular;
        match own.includes(ty) {
            true if is_value => Some((*variable, Solution::Value(value.to_vec()))),
            true if own != ty => Some((*variable, Solution::Type(ty))),
            _ => None,
        }
    };
    solve_for(&left, &right).or_else(|| solve_for(&right, &left))
}

fn type_of_list(rule: &NormalRule, list: &[Expression]) -> Type {
    match list {
        [Expression::String(text)] if text.chars().count() == 1 => Type::Char,
        [only] => rule.type_of(only),
        _ => Type::List,
    }
}

/// Whether a left side could have this list.
fn is_pattern(rule: &NormalRule, list: &[Expression]) -> bool {
    let at_most_one = |parts: &[Expression], ty| {
        let is_open = |it: &&Expression| !it.is_constant() && rule.type_of(it) == ty;
        parts.iter().filter(is_open).count() <= 1
    };
    let is_part = |part: &Expression| match part {
        Expression::Concat(pieces) => at_most_one(pieces, Type::String),
        _ => part.is_constant() || matches!(part, Expression::Variable(_)),
    };
    at_most_one(list, Type::List) && list.iter().all(is_part)
}

/// Makes an edge of the query for each of these clauses that only asks for one, and returns the rest.
///
/// A search meets a match once for each parallel witness, which would give that several draws. And
/// a test that a drawn edge may pass stays a test, so that no rewrite changes a witness. So does a
/// second one for the same ends, or a search would try every combination of their parallel edges.
pub(super) fn add_witnesses(
    rule: &mut NormalRule,
    clauses: Vec<Clause>,
    role: Role,
) -> Vec<Clause> {
    let (mut rest, first) = (Vec::new(), rule.edges.next_key());
    for clause in clauses {
        let Some((EdgeTest { ends, label, .. }, is_bidirectional)) = edge_asked_for(&clause) else {
            rest.push(clause);
            continue;
        };
        let anything = vec![Expression::Variable(rule.variables.push(Variable {
            name: "_".to_owned(),
            span: Span::default(),
            ty: Type::List,
        }))];
        let marks = label.map_or(Marks::ALL, |label| label.mark.into());
        let mut edge = Edge {
            pattern: Pattern {
                name: format!("edge({}, {})", rule.name(ends[0]), rule.name(ends[1])),
                state: State { marks, root: None },
                list: label.map_or(&anything, |label| &label.list).clone(),
            },
            ends,
            is_bidirectional,
            role,
        };
        let is_rival = |(id, other): (_, &Edge)| match other.role {
            Role::Drawn => rule.edges_overlap(&edge, id),
            Role::WitnessOfCase if id < first => false,
            _ => other.ends == ends,
        };
        if rule.matches_by_chance() || rule.edges.iter().any(is_rival) {
            rest.push(clause);
            continue;
        }
        if !is_pattern(rule, &edge.pattern.list) {
            let list = std::mem::replace(&mut edge.pattern.list, anything.clone());
            rest.push(Clause::again(rule, &Condition::Equal(anything, list)));
        }
        rule.edges.push(edge);
    }
    rest
}

/// The edge that a clause wants, and whether that may point either way.
fn edge_asked_for(clause: &Clause) -> Option<(EdgeTest<'_>, bool)> {
    let wanted = |it| Clause::as_edge_test(it).filter(|test| test.is_wanted);
    match clause {
        Clause::Any(parts) if let [there, back] = &parts[..] => {
            let (there, mut back) = (wanted(there)?, wanted(back)?);
            back.ends.reverse();
            (there == back).then_some((there, true))
        }
        _ => Some((wanted(clause)?, false)),
    }
}
