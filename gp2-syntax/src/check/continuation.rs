//! Ties each `any` and `(B)` on the right of a rule to the left item whose mark or direction it keeps.

use std::collections::HashSet;

use cranelift_entity::{EntityRef, EntitySet};

use super::context::Context;
use crate::report::{Reported, quote};
use crate::{
    Edge, Expression, LeftEdge, LeftNode, RightEdge, RightNode, Rule, RuleMark, Span, ast,
};

/// Checks `any` and `(B)` throughout a rule, and gives the pairs for [`Rule::continued`].
pub(super) fn continued_edges(
    rule: &Rule,
    syntax: &ast::Rule,
    context: &mut Context,
) -> Vec<(LeftEdge, RightEdge)> {
    check_any_nodes(rule, &syntax.right, context);
    check_parallel_bidirectional(rule.left_edges.values(), &syntax.left, context);
    check_parallel_bidirectional(rule.right_edges.values(), &syntax.right, context);
    let mut continued = Vec::new();
    let mut taken = EntitySet::new();
    for ((id, edge), written) in rule.right_edges.iter().zip(&syntax.right.edges) {
        if let Some(span) = any_mark(&written.label).or(written.bidirectional)
            && let Ok(left) = continued_edge(rule, edge, span, &taken, context)
        {
            taken.insert(left);
            continued.push((left, id));
        }
    }
    continued
}

fn any_mark(label: &ast::LabelSyntax) -> Option<Span> {
    label
        .mark
        .and_then(|(mark, span)| (mark == RuleMark::Any).then_some(span))
}

fn kept_from(rule: &Rule, node: RightNode) -> Option<LeftNode> {
    rule.interface
        .iter()
        .find(|&&(_, right)| right == node)
        .map(|&(left, _)| left)
}

fn check_any_nodes(rule: &Rule, right: &ast::Graph, context: &mut Context) {
    for ((id, node), written) in rule.right_nodes.iter().zip(&right.nodes) {
        let Some(span) = any_mark(&written.label) else {
            continue;
        };
        let hint = match kept_from(rule, id) {
            Some(left) if rule.left_nodes[left].label.mark == RuleMark::Any => continue,
            Some(_) => format!("{} must be `any` on the left too", quote(&node.name)),
            None => format!(
                "{} is a new node, as it is not in the interface",
                quote(&node.name)
            ),
        };
        context.error(span, "this `any` has no mark to keep", Some(&hint));
    }
}

fn check_parallel_bidirectional<'a, N: EntityRef + 'a, Item: 'a>(
    edges: impl Iterator<Item = &'a Edge<N, Item>>,
    side: &ast::Graph,
    context: &mut Context,
) {
    let mut joined = HashSet::new();
    for (edge, written) in edges.zip(&side.edges) {
        let (source, target) = (edge.source.index(), edge.target.index());
        if let Some(span) = written.bidirectional
            && !joined.insert((source.min(target), source.max(target)))
        {
            context.error(
                span,
                "these nodes already have a `(B)` edge between them",
                None,
            );
        }
    }
}

/// The left edge that `edge` continues, given those that are `taken` by earlier right edges.
fn continued_edge(
    rule: &Rule,
    edge: &Edge<RightNode, Expression>,
    span: Span,
    taken: &EntitySet<LeftEdge>,
    context: &mut Context,
) -> Result<LeftEdge, Reported> {
    let is_any = edge.label.mark == RuleMark::Any;
    let (kind, direction) = match (is_any, edge.bidirectional) {
        (true, true) => ("`(B)` and `any`", ""),
        (true, false) => ("`any`", ", in the same direction or `(B)`"),
        (false, _) => ("`(B)`", ""),
    };
    let nothing = format!("this edge is {kind} but continues no edge of the left side");
    let Some(ends) = kept_from(rule, edge.source).zip(kept_from(rule, edge.target)) else {
        return Err(context.error(
            span,
            &nothing,
            Some("both its nodes must be in the interface"),
        ));
    };
    let fits = |&left: &LeftEdge| {
        let left = &rule.left_edges[left];
        let joins = (left.source, left.target) == ends
            || left.bidirectional && (left.target, left.source) == ends;
        joins
            && (!is_any || left.label.mark == RuleMark::Any)
            && (!edge.bidirectional || left.bidirectional)
    };
    let candidates: Vec<_> = rule.left_edges.keys().filter(fits).collect();
    match candidates[..] {
        [] => {
            let hint = format!("it needs one that is {kind}, between the same nodes{direction}");
            Err(context.error(span, &nothing, Some(&hint)))
        }
        [only] => Ok(only),
        _ => {
            // Ids may repeat, and then namesakes pair up in written order.
            let namesakes = candidates
                .into_iter()
                .filter(|&left| rule.left_edges[left].name == edge.name);

            namesakes
                .min_by_key(|&left| taken.contains(left))
                .ok_or_else(|| {
                    let message = "several edges of the left side could give this edge its mark";
                    context.error(
                        span,
                        message,
                        Some("give it the id of the one that it continues"),
                    )
                })
        }
    }
}
