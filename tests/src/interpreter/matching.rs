//! Finds every match of a left side, by trying every host item for every left item.

use std::collections::BTreeMap;

use gp2_syntax::{
    self as syntax, LeftEdge, LeftNode, Pattern, Piece, Rule, RuleMark, Type, VariableId,
};

use super::{Budget, GaveUp};
use crate::graph::{Atom, Graph, HostLabel, Mark};

/// Where a left side lies in the host, and what its variables stand for.
#[derive(Clone, Default)]
pub(super) struct Match {
    pub(super) nodes: BTreeMap<LeftNode, usize>,
    pub(super) edges: BTreeMap<LeftEdge, usize>,
    pub(super) values: BTreeMap<VariableId, Vec<Atom>>,
}

/// Every match that meets all demands but the rule's `where` clause.
pub(super) fn matches(
    rule: &Rule,
    host: &Graph,
    root_reflecting: bool,
    budget: &mut Budget,
) -> Result<Vec<Match>, GaveUp> {
    let matcher = Matcher {
        rule,
        host,
        root_reflecting,
    };
    let mut found = vec![Match::default()];
    for node in rule.left_nodes.keys() {
        budget.spend(found.len() * host.nodes.len())?;
        found = extend(&found, host.nodes.len(), |so_far, image| {
            matcher.with_node(so_far, node, image)
        });
        let completed =
            (rule.left_edges.iter()).filter(|(_, edge)| edge.source.max(edge.target) == node);
        for (edge, _) in completed {
            budget.spend(found.len() * host.edges.len())?;
            found = extend(&found, host.edges.len(), |so_far, image| {
                matcher.with_edge(so_far, edge, image)
            });
        }
    }
    found.retain(|whole| !matcher.dangles(whole));
    Ok(found)
}

fn extend(
    partial: &[Match],
    candidates: usize,
    add: impl Fn(&Match, usize) -> Option<Match>,
) -> Vec<Match> {
    let pairs = partial
        .iter()
        .flat_map(|so_far| (0..candidates).map(move |image| (so_far, image)));
    pairs
        .filter_map(|(so_far, image)| add(so_far, image))
        .collect()
}

pub(super) fn mark_agrees(wanted: RuleMark, actual: Mark) -> bool {
    wanted == RuleMark::Is(actual) || (wanted == RuleMark::Any && actual != Mark::Unmarked)
}

pub(super) fn has_type(value: &[Atom], ty: Type) -> bool {
    match (ty, value) {
        (Type::Char, [Atom::String(text)]) => text.chars().count() == 1,
        (Type::List, _)
        | (Type::Atom, [_])
        | (Type::Int, [Atom::Int(_)])
        | (Type::String, [Atom::String(_)]) => true,
        _ => false,
    }
}

struct Matcher<'a> {
    rule: &'a Rule,
    host: &'a Graph,
    root_reflecting: bool,
}

impl Matcher<'_> {
    fn with_node(&self, so_far: &Match, node: LeftNode, image: usize) -> Option<Match> {
        let (wanted, actual) = (&self.rule.left_nodes[node], &self.host.nodes[image]);
        let roots_agree = wanted.root == actual.root || (actual.root && !self.root_reflecting);
        if !roots_agree || so_far.nodes.values().any(|&taken| taken == image) {
            return None;
        }
        let mut next = self.with_label(so_far, &wanted.label, &actual.label)?;
        next.nodes.insert(node, image);
        Some(next)
    }

    fn with_edge(&self, so_far: &Match, edge: LeftEdge, image: usize) -> Option<Match> {
        let (wanted, actual) = (&self.rule.left_edges[edge], &self.host.edges[image]);
        let ends = (so_far.nodes[&wanted.source], so_far.nodes[&wanted.target]);
        let ends_agree = ends == (actual.source, actual.target)
            || (wanted.bidirectional && ends == (actual.target, actual.source));
        if !ends_agree || so_far.edges.values().any(|&taken| taken == image) {
            return None;
        }
        let mut next = self.with_label(so_far, &wanted.label, &actual.label)?;
        next.edges.insert(edge, image);
        Some(next)
    }

    fn with_label(
        &self,
        so_far: &Match,
        wanted: &syntax::RuleLabel<Pattern>,
        actual: &HostLabel,
    ) -> Option<Match> {
        if !mark_agrees(wanted.mark, actual.mark) {
            return None;
        }
        let widths = wanted.list.iter().map(|pattern| match pattern {
            Pattern::Variable(variable) if self.type_of(*variable) == Type::List => None,
            _ => Some(1),
        });
        let parts = share_out(&actual.list, widths.collect())?;
        let mut next = so_far.clone();
        let mut pairs = wanted.list.iter().zip(parts);
        pairs
            .all(|(pattern, part)| self.unify(&mut next, pattern, part))
            .then_some(next)
    }

    fn unify(&self, found: &mut Match, pattern: &Pattern, part: &[Atom]) -> bool {
        match (pattern, part) {
            (Pattern::Int(wanted), [Atom::Int(actual)]) => wanted == actual,
            (Pattern::String(wanted), [Atom::String(actual)]) => wanted == actual,
            (Pattern::Concat(pieces), [Atom::String(text)]) => {
                self.unify_string(found, pieces, text)
            }
            (Pattern::Variable(variable), _) => self.bind(found, *variable, part),
            _ => false,
        }
    }

    fn unify_string(&self, found: &mut Match, pieces: &[Piece], text: &str) -> bool {
        let widths = pieces.iter().map(|piece| match piece {
            Piece::Text(text) => Some(text.chars().count()),
            Piece::Variable(variable) => (self.type_of(*variable) == Type::Char).then_some(1),
        });
        let chars: Vec<_> = text.chars().collect();
        let Some(parts) = share_out(&chars, widths.collect()) else {
            return false;
        };
        pieces.iter().zip(parts).all(|(piece, part)| {
            let part = String::from_iter(part);
            match piece {
                Piece::Text(wanted) => *wanted == part,
                Piece::Variable(variable) => self.bind(found, *variable, &[Atom::String(part)]),
            }
        })
    }

    fn bind(&self, found: &mut Match, variable: VariableId, value: &[Atom]) -> bool {
        has_type(value, self.type_of(variable))
            && found
                .values
                .entry(variable)
                .or_insert_with(|| value.to_vec())
                == value
    }

    fn type_of(&self, variable: VariableId) -> Type {
        self.rule.variables[variable].ty
    }

    fn dangles(&self, whole: &Match) -> bool {
        let is_matched = |edge| whole.edges.values().any(|&matched| matched == edge);
        (whole.deleted_nodes(self.rule))
            .any(|node| self.host.incident(node).any(|(edge, _)| !is_matched(edge)))
    }
}

impl Match {
    /// The host nodes matched by left nodes outside the interface.
    pub(super) fn deleted_nodes(&self, rule: &Rule) -> impl Iterator<Item = usize> {
        let is_kept = |node| rule.interface.iter().any(|&(left, _)| left == node);
        (self.nodes.iter()).filter_map(move |(&node, &image)| (!is_kept(node)).then_some(image))
    }
}

/// Cuts all of `items` into parts of these widths. The one without a width takes what is left.
fn share_out<T>(mut items: &[T], widths: Vec<Option<usize>>) -> Option<Vec<&[T]>> {
    let spare = items.len().checked_sub(widths.iter().flatten().sum())?;
    let parts = widths
        .iter()
        .map(|width| items.split_off(..width.unwrap_or(spare)));
    let parts = parts.collect::<Option<_>>()?;
    items.is_empty().then_some(parts)
}
