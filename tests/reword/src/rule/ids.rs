//! The names inside a rule.

use std::collections::HashMap;

use gp2_syntax::Rule;

use crate::choices::Choices;
use crate::names::Names;

/// Gives each left edge an id of its own, and the right edges that continue it the same one.
/// Where ids repeat, written order says which edge continues which, and that order may change.
pub(super) fn name_continued_edges(rule: &mut Rule) {
    let mut names = Names::default();
    for edge in rule.left_edges.values_mut() {
        edge.name = names.claim(&edge.name);
    }
    for &(left, right) in &rule.continued {
        rule.right_edges[right].name = rule.left_edges[left].name.clone();
    }
}

/// Things that had one name still have one name.
pub(super) fn rename(rule: &mut Rule, choices: &mut Choices) {
    let names = (rule.variables.values_mut().map(|it| &mut it.name))
        .chain(rule.left_nodes.values_mut().map(|it| &mut it.name))
        .chain(rule.left_edges.values_mut().map(|it| &mut it.name))
        .chain(rule.right_nodes.values_mut().map(|it| &mut it.name))
        .chain(rule.right_edges.values_mut().map(|it| &mut it.name));
    let mut numbers = HashMap::new();
    for name in choices.shuffled(names) {
        let next = numbers.len();
        *name = format!("v{}", numbers.entry(name.clone()).or_insert(next));
    }
}
