//! Whether a rule is *fast*, as Bak and Plump define that.
//!
//! Such a rule is matched in constant time on hosts of bounded degree with a bounded number of
//! roots. The definition is about the rule's text, so this reads the rule as it is written.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::report::{all_of, quote};
use crate::{Condition, Expression, LeftNode, Pattern, Piece, Rule, Type, VariableId};

impl Rule {
    /// Each reason why it is not fast, as a clause. A fast rule has none.
    pub fn why_not_fast(&self) -> Vec<String> {
        let left = (self.left_nodes.values().map(|it| &it.label))
            .chain(self.left_edges.values().map(|it| &it.label))
            .flat_map(|label| &label.list)
            .flat_map(variables_of_pattern);
        let right = (self.right_nodes.values().map(|it| &it.label))
            .chain(self.right_edges.values().map(|it| &it.label))
            .flat_map(|label| variables_of(&label.list));
        let mut reasons = Vec::from_iter(self.unrooted_nodes());
        reasons.extend(self.repeats(left, "left"));
        reasons.extend(self.repeats(right, "right"));
        for test in self.condition.iter().flat_map(Condition::tests) {
            reasons.extend(self.slow_test(test).filter(|it| !reasons.contains(it)));
        }
        reasons
    }

    /// Whether its values can be of any length.
    fn is_unbounded(&self, variable: VariableId) -> bool {
        matches!(
            self.variables[variable].ty,
            Type::List | Type::String | Type::Atom
        )
    }

    fn unrooted_nodes(&self) -> Option<String> {
        let mut neighbours = SecondaryMap::<LeftNode, Vec<LeftNode>>::new();
        for edge in self.left_edges.values() {
            neighbours[edge.source].push(edge.target);
            neighbours[edge.target].push(edge.source);
        }
        let nodes = || self.left_nodes.keys();
        let mut pending = Vec::from_iter(nodes().filter(|&it| self.left_nodes[it].root));
        let mut reached = EntitySet::new();
        while let Some(node) = pending.pop() {
            if reached.insert(node) {
                pending.extend(&neighbours[node]);
            }
        }
        let apart = nodes().filter(|&node| !reached.contains(node));
        let names = Vec::from_iter(apart.map(|node| quote(&self.left_nodes[node].name)));
        match names.len() {
            0 => None,
            1 => Some(format!("the node {} is not joined to a root", names[0])),
            _ => Some(format!(
                "the nodes {} are not joined to a root",
                all_of(&names)
            )),
        }
    }

    fn repeats(&self, uses: impl Iterator<Item = VariableId>, side: &str) -> Vec<String> {
        let mut counts = SecondaryMap::<VariableId, usize>::new();
        uses.for_each(|variable| counts[variable] += 1);
        let repeated = (self.variables.iter())
            .filter(|&(variable, _)| counts[variable] > 1 && self.is_unbounded(variable));
        let say = |name| {
            format!(
                "the variable {} is repeated on the {side} side",
                quote(name)
            )
        };
        repeated.map(|(_, it)| say(&it.name)).collect()
    }

    fn slow_test(&self, test: &Condition) -> Option<String> {
        match test {
            Condition::Edge(..) => Some("the condition has `edge`".to_owned()),
            Condition::Path(..) => Some("the condition has `path`".to_owned()),
            Condition::Equal(left, right) => {
                let name = |side| {
                    let variable = variables_of(side).find(|&it| self.is_unbounded(it))?;
                    Some(quote(&self.variables[variable].name))
                };
                let (left, right) = (name(left)?, name(right)?);
                Some(format!(
                    "the condition has an equation with {left} on one side and {right} on the other"
                ))
            }
            _ => None,
        }
    }
}

fn variables_of_pattern(pattern: &Pattern) -> Vec<VariableId> {
    let of_piece = |piece: &Piece| match *piece {
        Piece::Variable(variable) => Some(variable),
        Piece::Text(_) => None,
    };
    match pattern {
        Pattern::Variable(variable) => vec![*variable],
        Pattern::Concat(pieces) => pieces.iter().filter_map(of_piece).collect(),
        Pattern::Int(_) | Pattern::String(_) => Vec::new(),
    }
}

fn variables_of(list: &[Expression]) -> impl Iterator<Item = VariableId> {
    let parts = list.iter().flat_map(Expression::parts);
    parts.filter_map(|part| match *part {
        Expression::Variable(variable) | Expression::Length(variable) => Some(variable),
        _ => None,
    })
}
