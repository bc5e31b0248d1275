//! Finds rules whose result holds their left side again, in the place where they were applied.
//!
//! That is so if the rule has no condition, keeps every node and every root, and gives each left
//! item a label that its pattern takes again: the same one, or any value for a variable that
//! nothing else constrains. The test is sufficient, not necessary.

use cranelift_entity::SecondaryMap;

use crate::{
    Edge, Expression, LeftNode, Pattern, Piece, RightNode, Rule, RuleLabel, Type, VariableId,
};

/// Whether applying the rule always leaves a match for it.
pub(super) fn renews_its_match(rule: &Rule) -> bool {
    if rule.condition.is_some() || rule.interface.len() < rule.left_nodes.len() {
        return false;
    }
    let renewal = Renewal::new(rule);
    let node_fits = |&(left, right): &(LeftNode, RightNode)| {
        let (left, right) = (&rule.left_nodes[left], &rule.right_nodes[right]);
        left.root == right.root && renewal.label_fits(&left.label, &right.label)
    };
    let mut unused: Vec<_> = rule.right_edges.values().collect();
    let take_edge = |left| {
        let place = unused
            .iter()
            .position(|right| renewal.edge_fits(left, right));
        place.map(|place| unused.swap_remove(place)).is_some()
    };
    rule.interface.iter().all(node_fits) && rule.left_edges.values().all(take_edge)
}

struct Renewal<'a> {
    rule: &'a Rule,
    kept_as: SecondaryMap<LeftNode, Option<RightNode>>,
    /// How often the left side names each variable.
    uses: SecondaryMap<VariableId, usize>,
}

impl<'a> Renewal<'a> {
    fn new(rule: &'a Rule) -> Self {
        let mut uses = SecondaryMap::new();
        let node_lists = rule.left_nodes.values().flat_map(|node| &node.label.list);
        for pattern in node_lists.chain(rule.left_edges.values().flat_map(|edge| &edge.label.list))
        {
            match pattern {
                Pattern::Variable(variable) => uses[*variable] += 1,
                Pattern::Concat(pieces) => {
                    for piece in pieces {
                        if let Piece::Variable(variable) = piece {
                            uses[*variable] += 1;
                        }
                    }
                }
                Pattern::Int(_) | Pattern::String(_) => {}
            }
        }
        let kept_as = rule
            .interface
            .iter()
            .map(|&(left, right)| (left, Some(right)))
            .collect();
        Self {
            rule,
            kept_as,
            uses,
        }
    }

    fn edge_fits(
        &self,
        left: &Edge<LeftNode, Pattern>,
        right: &Edge<RightNode, Expression>,
    ) -> bool {
        let ends = (self.kept_as[left.source], self.kept_as[left.target]);
        let (source, target) = (Some(right.source), Some(right.target));
        let joins = if left.bidirectional {
            ends == (source, target) || ends == (target, source)
        } else {
            ends == (source, target) && !right.bidirectional
        };
        joins && self.label_fits(&left.label, &right.label)
    }

    fn label_fits(&self, left: &RuleLabel<Pattern>, right: &RuleLabel<Expression>) -> bool {
        use crate::RuleMark;
        let mark_fits =
            left.mark == right.mark || left.mark == RuleMark::Any && right.mark != RuleMark::NONE;
        let list_fits = match &left.list[..] {
            [only] if self.is_free(only, Type::List) => true,
            patterns => {
                let mut items = patterns.iter().zip(&right.list);
                patterns.len() == right.list.len()
                    && items.all(|(pattern, item)| self.item_fits(pattern, item))
            }
        };
        mark_fits && list_fits
    }

    fn item_fits(&self, pattern: &Pattern, item: &Expression) -> bool {
        match (pattern, item) {
            (Pattern::Int(left), Expression::Int(right)) => left == right,
            (Pattern::String(left), Expression::String(right)) => left == right,
            (Pattern::Variable(left), Expression::Variable(right)) => left == right,
            (_, Expression::Int(_) | Expression::Arithmetic(..)) => {
                self.is_free(pattern, Type::Int)
            }
            (_, Expression::String(_) | Expression::Concat(_)) => {
                self.is_free(pattern, Type::String)
            }
            _ => false,
        }
    }

    /// Whether the pattern takes every value of this type, whatever the other labels are.
    fn is_free(&self, pattern: &Pattern, ty: Type) -> bool {
        matches!(*pattern, Pattern::Variable(id) if self.rule.variables[id].ty == ty && self.uses[id] == 1)
    }
}
