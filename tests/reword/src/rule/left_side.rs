//! Takes an edge, a constant or a shared variable out of the left side, and tests for it instead.

use std::collections::{HashMap, HashSet};

use gp2_syntax::{
    Condition, Edge, Expression, LeftEdge, Pattern, RightEdge, RightNode, Rule, RuleLabel,
    RuleMark, Type, Variable,
};

use super::condition::{conjunction, conjuncts};
use super::kept_as;
use crate::Way;
use crate::choices::Choices;
use crate::names::Names;

pub(super) fn ask_for_edges(rule: &mut Rule, choices: &mut Choices) {
    let (mut asked, mut twins, mut tests) = (Vec::new(), Vec::new(), Vec::new());
    for (id, edge) in rule.left_edges.iter() {
        if let Some(twin) = unchanged_as(rule, id)
            && choices.uses(Way::Ask)
        {
            let label = rule.right_edges[twin].label.clone();
            tests.push(Condition::Edge(edge.source, edge.target, Some(label)));
            asked.push(id);
            twins.push(twin);
        }
    }
    rule.left_edges = all_but(rule.left_edges.iter(), &asked).collect();
    rule.right_edges = all_but(rule.right_edges.iter(), &twins).collect();
    // The edges have new indexes. From here on, their ids say which continues which.
    rule.continued.clear();
    require(rule, tests);
}

/// The right edge that puts this one back, if a test for it would find just what a match does.
fn unchanged_as(rule: &Rule, id: LeftEdge) -> Option<RightEdge> {
    let edge = &rule.left_edges[id];
    // A test could be met by an edge that another part of the match has taken.
    let ends = [(edge.source, edge.target), (edge.target, edge.source)];
    let parallel = rule
        .left_edges
        .values()
        .filter(|it| ends.contains(&(it.source, it.target)));
    if edge.bidirectional || edge.label.mark == RuleMark::Any || parallel.count() > 1 {
        return None;
    }
    let label = RuleLabel {
        list: edge
            .label
            .list
            .iter()
            .map(constant)
            .collect::<Option<_>>()?,
        mark: edge.label.mark,
    };
    let ends = (kept_as(rule, edge.source)?, kept_as(rule, edge.target)?);
    let is_twin =
        |it: &Edge<RightNode, Expression>| (it.source, it.target) == ends && it.label == label;
    rule.right_edges
        .keys()
        .find(|&right| is_twin(&rule.right_edges[right]))
}

fn all_but<'a, Id: PartialEq, Item: Clone + 'a>(
    items: impl Iterator<Item = (Id, &'a Item)>,
    dropped: &[Id],
) -> impl Iterator<Item = Item> {
    let kept = items.filter(|(id, _)| !dropped.contains(id));
    kept.map(|(_, item)| item.clone())
}

/// Puts new variables for constants, and for variables that have been met before.
pub(super) fn equate_labels(rule: &mut Rule, choices: &mut Choices) {
    let mut names: Names = rule.variables.values().map(|it| it.name.clone()).collect();
    let types: HashMap<_, _> = rule.variables.iter().map(|(id, it)| (id, it.ty)).collect();
    let (mut seen, mut tests) = (HashSet::new(), Vec::new());
    let mut stand_in = |ty, value: Option<Expression>| {
        let (name, span) = (names.claim("same"), rule.origin.span);
        let variable = rule.variables.push(Variable { name, span, ty });
        let value = value.into_iter().collect();
        tests.push(Condition::Equal(
            vec![Expression::Variable(variable)],
            value,
        ));
        Pattern::Variable(variable)
    };
    let lists = (rule.left_nodes.values_mut().map(|it| &mut it.label.list))
        .chain(rule.left_edges.values_mut().map(|it| &mut it.label.list));
    for list in lists {
        for pattern in &mut *list {
            *pattern = match *pattern {
                Pattern::Variable(id) if !seen.insert(id) && choices.uses(Way::Unshare) => {
                    stand_in(types[&id], Some(Expression::Variable(id)))
                }
                Pattern::Int(_) if choices.uses(Way::Constant) => {
                    stand_in(Type::Int, constant(pattern))
                }
                Pattern::String(_) if choices.uses(Way::Constant) => {
                    stand_in(Type::String, constant(pattern))
                }
                _ => continue,
            };
        }
        if list.is_empty() && choices.uses(Way::Constant) {
            list.push(stand_in(Type::List, None));
        }
    }
    require(rule, tests);
}

fn constant(pattern: &Pattern) -> Option<Expression> {
    match pattern {
        Pattern::Int(value) => Some(Expression::Int(*value)),
        Pattern::String(text) => Some(Expression::String(text.clone())),
        Pattern::Variable(_) | Pattern::Concat(_) => None,
    }
}

fn require(rule: &mut Rule, mut tests: Vec<Condition>) {
    tests.extend_from_slice(conjuncts(rule));
    rule.condition = conjunction(tests);
}
