//! Moves into the pattern whatever a condition says that a left side could have said.
//!
//! ```text
//! (a, i) (b, x)  where i = x          (a, i) (b, i)
//! (a, x)  where int(x)                (a, x), with x of type int
//! (a, x) (b, y)  where edge(a, b, 0)  (a, x) (b, y), and a witness edge from a to b labelled 0
//! ```

use gp2_syntax::{Condition, Expression, LeftNode, RuleLabel, Span, Type, Variable, VariableId};

use super::substitution::Substitution;
use super::{Clause, Edge, Marks, NormalRule, Pattern, Role, State};

/// Each round goes through the whole rule, so a very long condition keeps its later equations.
const MOST_ROUNDS: usize = 64;
/// A value is copied to each use of its variable, so it may have only this many parts.
const LONGEST_VALUE: usize = 16;

pub(super) fn simplify(rule: &mut NormalRule) {
    for _ in 0..MOST_ROUNDS {
        let mut clauses = std::mem::take(&mut rule.clauses);
        add_witnesses(rule, &mut clauses, Role::Witness);
        rule.clauses = clauses;
        let old = rule.variables.clone();
        let Some((solved, value)) = next_solution(rule) else {
            return;
        };
        let substitution = Substitution {
            old: &old,
            new: &rule.variables.clone(),
            value: &|it| match it == solved {
                true => value.clone(),
                false => vec![Expression::Variable(it)],
            },
            node: &|node| node,
        };
        substitution.apply(rule);
    }
}

/// What a clause tells of a variable.
enum Fact {
    Value(Vec<Expression>),
    Type(Type),
}

/// A variable and what can stand for it, which may be a new variable of a narrower type.
fn next_solution(rule: &mut NormalRule) -> Option<(VariableId, Vec<Expression>)> {
    let (variable, fact) = rule.clauses.iter().find_map(|it| fact_in(rule, it))?;
    let value = match fact {
        Fact::Value(value) => value,
        Fact::Type(ty) => {
            let old = rule.variables[variable].clone();
            vec![Expression::Variable(
                rule.variables.push(Variable { ty, ..old }),
            )]
        }
    };
    Some((variable, value))
}

fn fact_in(rule: &NormalRule, clause: &Clause) -> Option<(VariableId, Fact)> {
    let (left, right) = match clause {
        &Clause::Literal(Condition::HasType(variable, ty), true) => {
            return Some((variable, Fact::Type(ty)));
        }
        Clause::Literal(_, true) | Clause::Range(..)
            if let Condition::Equal(left, right) = clause.condition() =>
        {
            (left, right)
        }
        _ => return None,
    };
    let solve = |side: &[Expression], value: &[Expression]| {
        let [unknown @ Expression::Variable(variable)] = side else {
            return None;
        };
        let (own, ty) = (rule.type_of(unknown), type_of_list(rule, value));
        let is_circular = value
            .iter()
            .flat_map(Expression::parts)
            .any(|it| it == unknown);
        let is_value = is_pattern(rule, value) && value.len() <= LONGEST_VALUE && !is_circular;
        match own.includes(ty) {
            true if is_value => Some((*variable, Fact::Value(value.to_vec()))),
            true if own != ty => Some((*variable, Fact::Type(ty))),
            _ => None,
        }
    };
    solve(&left, &right).or_else(|| solve(&right, &left))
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

/// Makes an edge of the query for each of these clauses that only asks for one.
///
/// A search meets a match once for each parallel witness, which would give that several draws. And
/// a test that a drawn edge may pass stays a test, so that no rewrite changes a witness.
pub(super) fn add_witnesses(rule: &mut NormalRule, clauses: &mut Vec<Clause>, role: Role) {
    for clause in std::mem::take(clauses) {
        let Some(Wanted {
            ends,
            is_bidirectional,
            label,
        }) = edge_asked_for(&clause)
        else {
            clauses.push(clause);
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
        let mut drawn = rule.edges.values().filter(|it| it.role == Role::Drawn);
        if rule.matches_by_chance() || drawn.any(|it| rule.edges_overlap(it, &edge)) {
            clauses.push(clause);
            continue;
        }
        if !is_pattern(rule, &edge.pattern.list) {
            let list = std::mem::replace(&mut edge.pattern.list, anything.clone());
            clauses.push(Clause::again(rule, &Condition::Equal(anything, list), true));
        }
        rule.edges.push(edge);
    }
}

/// An edge that a clause wants.
#[derive(PartialEq)]
struct Wanted<'a> {
    ends: [LeftNode; 2],
    is_bidirectional: bool,
    label: Option<&'a RuleLabel<Expression>>,
}

fn edge_asked_for(clause: &Clause) -> Option<Wanted<'_>> {
    match clause {
        Clause::Literal(Condition::Edge(a, b, label), true) => Some(Wanted {
            ends: [*a, *b],
            is_bidirectional: false,
            label: label.as_ref(),
        }),
        Clause::Any(parts) if let [there, back] = &parts[..] => {
            let Wanted { ends, label, .. } = edge_asked_for(there)?;
            let wanted = |ends, is_bidirectional| Wanted {
                ends,
                is_bidirectional,
                label,
            };
            (edge_asked_for(back)? == wanted([ends[1], ends[0]], false)).then(|| wanted(ends, true))
        }
        _ => None,
    }
}
