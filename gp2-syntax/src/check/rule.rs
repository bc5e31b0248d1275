//! Checks the structure of a rule: its variables, its two graphs and its interface.

use std::collections::HashMap;

use cranelift_entity::{EntityRef, EntitySet, PrimaryMap};

use super::context::{Context, all};
use super::continuation::continued_edges;
use super::term::Terms;
use crate::report::{Report, Reported, quote};
use crate::{
    Diagnostic, Edge, LeftNode, Mark, Node, Origin, RightNode, Rule, RuleLabel, RuleMark, Span,
    ast, limits,
};

/// The nodes of one side, by their ids.
type Ids<'a, N> = HashMap<&'a str, N>;

/// Checks a rule. If it reports an error, the result may lack parts.
pub(super) fn check_rule(origin: Origin, syntax: &ast::Rule, report: &mut Report) -> Rule {
    let source = origin.source.clone();
    let mut context = Context {
        source: &source,
        report,
    };
    let mut rule = Rule {
        origin,
        variables: PrimaryMap::new(),
        weight: syntax.weight.map_or(1.0, |span| weight(span, &mut context)),
        left_nodes: PrimaryMap::new(),
        left_edges: PrimaryMap::new(),
        right_nodes: PrimaryMap::new(),
        right_edges: PrimaryMap::new(),
        interface: Vec::new(),
        continued: Vec::new(),
        condition: None,
    };
    if check_size(syntax, &mut context).is_err() {
        return rule;
    }
    let left_ids = node_ids(&syntax.left, &mut context);
    let right_ids = node_ids(&syntax.right, &mut context);
    rule.interface = interface(syntax, &left_ids, &right_ids, &mut context);

    let mut terms = Terms::new(syntax, &left_ids, context);
    rule.left_nodes = nodes(&syntax.left, &mut terms, Terms::left_label);
    let left_edges = edges(&syntax.left, &left_ids, &mut terms, Terms::left_label);
    rule.right_nodes = nodes(&syntax.right, &mut terms, Terms::right_label);
    let right_edges = edges(&syntax.right, &right_ids, &mut terms, Terms::right_label);
    rule.condition = syntax
        .condition
        .as_ref()
        .and_then(|test| terms.condition(test).ok());
    (rule.variables, context) = terms.finish();

    if let (Ok(left_edges), Ok(right_edges)) = (left_edges, right_edges) {
        (rule.left_edges, rule.right_edges) = (left_edges, right_edges);
        rule.continued = continued_edges(&rule, syntax, &mut context);
    }
    rule
}

fn weight(span: Span, context: &mut Context) -> f64 {
    let weight = context.text(span).parse().unwrap_or(0.0);
    if weight == f64::INFINITY {
        context.error(span, "this weight is too large", None);
    } else if weight <= 0.0 {
        let hint = "to keep a rule out of a draw, leave its name out of the brackets";
        context.error(span, "a weight must be greater than 0", Some(hint));
    }
    weight
}

fn check_size(syntax: &ast::Rule, context: &mut Context) -> Result<(), Reported> {
    let mut variables = syntax.variables.iter().flat_map(|(names, _)| names);
    if let Some(&extra) = variables.nth(limits::RULE_VARIABLES) {
        return Err(context.refuse(
            extra,
            "too many variables in a rule",
            limits::RULE_VARIABLES,
        ));
    }
    for side in [&syntax.left, &syntax.right] {
        if let Some(extra) = side.nodes.get(limits::RULE_NODES) {
            return Err(context.refuse(extra.id, "too many nodes on one side", limits::RULE_NODES));
        }
        if let Some(extra) = side.edges.get(limits::RULE_EDGES) {
            return Err(context.refuse(extra.id, "too many edges on one side", limits::RULE_EDGES));
        }
    }
    Ok(())
}

fn node_ids<'a, N: EntityRef>(side: &ast::Graph, context: &mut Context<'a>) -> Ids<'a, N> {
    let mut ids = Ids::with_capacity(side.nodes.len());
    for (index, node) in side.nodes.iter().enumerate() {
        let id = context.id(node.id);
        if ids.insert(id, N::new(index)).is_some() {
            context.error(
                node.id,
                &format!("this side already has a node {}", quote(id)),
                None,
            );
        }
    }
    ids
}

fn interface(
    syntax: &ast::Rule,
    left: &Ids<LeftNode>,
    right: &Ids<RightNode>,
    context: &mut Context,
) -> Vec<(LeftNode, RightNode)> {
    let mut kept = Vec::new();
    let mut is_kept = EntitySet::new();
    for &span in &syntax.interface {
        let id = context.id(span);
        let (side, hint) = match (left.get(id), right.get(id)) {
            (Some(&left), Some(_)) if is_kept.contains(left) => {
                let message = format!("{} is in the interface twice", quote(id));
                context
                    .report
                    .warn(Diagnostic::warning(context.source, span, message));
                continue;
            }
            (Some(&left), Some(&right)) => {
                is_kept.insert(left);
                kept.push((left, right));
                continue;
            }
            (Some(_), None) => (
                "the right side",
                Some("to delete a node, leave it out of the interface".into()),
            ),
            (None, Some(_)) => (
                "the left side",
                Some("to create a node, leave it out of the interface".into()),
            ),
            (None, None) => ("both sides", context.guess_node(span, &syntax.left)),
        };
        let message = format!("the interface node {} is missing from {side}", quote(id));
        context.error_with(span, &message, hint);
    }
    kept
}

fn nodes<'a, N: EntityRef, Item>(
    side: &ast::Graph,
    terms: &mut Terms<'a>,
    label: fn(&mut Terms<'a>, &ast::LabelSyntax) -> RuleLabel<Item>,
) -> PrimaryMap<N, Node<Item>> {
    let check = |node: &ast::Node| {
        let context = &mut terms.context;
        if let Some((RuleMark::Is(Mark::Dashed), span)) = node.label.mark {
            let hint = "the marks of nodes are `red`, `green`, `blue` and `grey`";
            context.error(span, "only edges can be dashed", Some(hint));
        }
        let position = node.position.as_ref();
        Node {
            name: context.id(node.id).to_owned(),
            span: node.id,
            root: node.root,
            position: position.map(|(x, y)| (coordinate(x, context), coordinate(y, context))),
            label: label(terms, &node.label),
        }
    };
    side.nodes.iter().map(check).collect()
}

/// A position has no effect on a run, so one out of range is clamped rather than refused.
fn coordinate(syntax: &ast::Coordinate, context: &Context) -> f64 {
    let digits = context.text(syntax.digits);
    let size = digits
        .parse::<f64>()
        .expect("the lexer's numbers are Rust's too")
        .min(f64::MAX);
    if syntax.negative { -size } else { size }
}

fn edges<'a, E: EntityRef, N: EntityRef, Item>(
    side: &ast::Graph,
    ids: &Ids<N>,
    terms: &mut Terms<'a>,
    label: fn(&mut Terms<'a>, &ast::LabelSyntax) -> RuleLabel<Item>,
) -> Result<PrimaryMap<E, Edge<N, Item>>, Reported> {
    let check = |edge: &ast::Edge| {
        let source = end_node(edge.source, side, ids, &mut terms.context);
        let target = end_node(edge.target, side, ids, &mut terms.context);
        let label = label(terms, &edge.label);
        Ok(Edge {
            name: terms.context.id(edge.id).to_owned(),
            bidirectional: edge.bidirectional.is_some(),
            source: source?,
            target: target?,
            label,
        })
    };
    all(side.edges.iter().map(check)).map(PrimaryMap::from)
}

fn end_node<N: Copy>(
    span: Span,
    side: &ast::Graph,
    ids: &Ids<N>,
    context: &mut Context,
) -> Result<N, Reported> {
    let id = context.id(span);
    ids.get(id).copied().ok_or_else(|| {
        let message = format!("this side has no node {}", quote(id));
        context.error_with(span, &message, context.guess_node(span, side))
    })
}
