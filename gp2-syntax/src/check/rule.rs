//! Checks the structure of a rule: its variables, its two graphs and its interface.

use std::collections::HashMap;

use cranelift_entity::{EntityRef, EntitySet, PrimaryMap};

use super::continuation::continued_edges;
use super::term::Terms;
use crate::report::{Report, Reported, beyond_limit, closest, did_you_mean, quote};
use crate::{
    Diagnostic, Edge, LeftNode, Mark, Node, Origin, RightNode, Rule, RuleLabel, Source, Span, ast,
    limits,
};

/// The nodes of one side, by their ids.
type Ids<'a, N> = HashMap<&'a str, N>;

/// The source of a rule, and where its errors go.
pub(super) struct Context<'a> {
    pub source: &'a Source,
    pub report: &'a mut Report,
}

impl<'a> Context<'a> {
    pub(super) fn text(&self, span: Span) -> &'a str {
        self.source.slice(span)
    }

    /// The id of a node or an edge. `01` and `1` are the same.
    pub(super) fn id(&self, span: Span) -> &'a str {
        let text = self.text(span);
        let digits = text.trim_start_matches('0');
        if digits.is_empty() { "0" } else { digits }
    }

    pub(super) fn error(&mut self, span: Span, message: &str, hint: Option<&str>) -> Reported {
        let error = Diagnostic::error(self.source, span, message);
        self.report
            .error(hint.into_iter().fold(error, Diagnostic::with_hint))
    }

    pub(super) fn refuse(&mut self, span: Span, what: &str, limit: usize) -> Reported {
        self.report
            .error(beyond_limit(self.source, span, what, limit))
    }

    /// A hint with the name that `word` may misspell.
    pub(super) fn guess<'n>(
        &self,
        word: &str,
        names: impl Iterator<Item = &'n str>,
    ) -> Option<String> {
        if !self.report.wants_hints() {
            return None;
        }
        closest(word, names).map(did_you_mean)
    }
}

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
    rule.interface = interface(&syntax.interface, &left_ids, &right_ids, &mut context);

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
    listed: &[Span],
    left: &Ids<LeftNode>,
    right: &Ids<RightNode>,
    context: &mut Context,
) -> Vec<(LeftNode, RightNode)> {
    let mut kept = Vec::new();
    let mut is_kept = EntitySet::new();
    for &span in listed {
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
            (None, None) => ("both sides", context.guess(id, left.keys().copied())),
        };
        let message = format!("the interface node {} is missing from {side}", quote(id));
        context.error(span, &message, hint.as_deref());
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
        if let Some((Mark::Dashed, span)) = node.label.mark {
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
        let source = end_node(edge.source, ids, &mut terms.context);
        let target = end_node(edge.target, ids, &mut terms.context);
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

fn end_node<N: Copy>(span: Span, ids: &Ids<N>, context: &mut Context) -> Result<N, Reported> {
    let id = context.id(span);
    ids.get(id).copied().ok_or_else(|| {
        let hint = context.guess(id, ids.keys().copied());
        context.error(
            span,
            &format!("this side has no node {}", quote(id)),
            hint.as_deref(),
        )
    })
}

/// Collects results, going on after an error so that later ones are reported too.
pub(super) fn all<T>(
    results: impl Iterator<Item = Result<T, Reported>>,
) -> Result<Vec<T>, Reported> {
    let mut failure = None;
    let values = results.filter_map(|result| result.map_err(|error| failure = Some(error)).ok());
    let values = values.collect();
    failure.map_or(Ok(values), Err)
}
