//! Puts the findings into sentences, in the names that the program and the host use.

use gp2_rt::{Atom, Direction, Handle};
use gp2_syntax::{Condition, Expression, Item, LeftEdge, LeftNode, Notation, RuleMark, Type};

use super::near_match::{Misfit, NearMatch, Obstacle};
use super::search::{Findings, Subject};
use crate::Label;

/// A label or a part of a condition is cut off after this many characters.
const LONGEST_QUOTE: usize = 100;
/// No list of nodes, obstacles or values has more parts than this.
const LONGEST_LIST: usize = 8;

pub(super) fn describe(subject: Subject<'_>, findings: &Findings<'_>) -> String {
    let name = &subject.rule.origin.path;
    let [wanted, found] = [
        subject.rule.left_nodes.len(),
        subject.graph.store.node_count(),
    ];
    let opening = match findings.has_match {
        Some(true) => format!("{name} has a match"),
        Some(false) => format!("{name} has no match."),
        None => format!("No match of {name} was found."),
    };
    let finding = match &findings.nearest {
        Some(at) => Wording { subject, at }.finding(),
        None if found == 0 => " The graph has no nodes.".to_owned(),
        None if found < wanted => {
            format!(" It needs {wanted} nodes, and the graph has only {found}.")
        }
        None => String::new(),
    };
    let doubt = match (findings.gave_up, findings.has_match, &findings.nearest) {
        (false, ..) | (_, Some(true), _) => "",
        (_, None, _) => " The search gave up before it had looked everywhere, so there may be one.",
        (_, _, Some(_)) => " The search gave up before it had looked everywhere for a nearer miss.",
        (_, _, None) => " The search for the reason gave up.",
    };
    opening + &finding + doubt
}

struct Wording<'a> {
    subject: Subject<'a>,
    at: &'a NearMatch<'a>,
}

impl Wording<'_> {
    fn finding(&self) -> String {
        let nodes = self.subject.rule.left_nodes.iter();
        let place = listed(
            nodes.map(|(id, node)| format!("{} = {}", node.name, self.place(id))),
            ", ",
        );
        let obstacles = listed(
            self.at.obstacles.iter().map(|it| self.obstacle(it)),
            "; and ",
        );
        let error = if self.at.is_undefined {
            ", at which its condition divides by zero and is undefined, which is an error"
        } else {
            ""
        };
        match (place.is_empty(), obstacles.is_empty()) {
            (true, true) => format!("{error}."),
            (false, true) => format!(": {place}{error}."),
            (true, false) => format!(" Its left side is empty, but {obstacles}."),
            (false, false) => format!(" Nearest: {place}, but {obstacles}."),
        }
    }

    /// A node that a rule has made has no id until the run ends.
    fn place(&self, node: LeftNode) -> String {
        let image = self.at.nodes[node];
        match self.subject.graph.name(image) {
            Some(name) => format!("node {name}"),
            None => format!("a new node labelled {}", self.list_of(image)),
        }
    }

    fn node(&self, node: LeftNode) -> String {
        match self.subject.graph.name(self.at.nodes[node]) {
            Some(name) => format!("node {name}"),
            None => format!("the node for {}", self.name(Item::Node(node))),
        }
    }

    fn edge(&self, edge: Handle) -> String {
        let graph = self.subject.graph;
        let end = |node| {
            graph
                .name(node)
                .map_or_else(|| "(new)".to_owned(), |it| it.to_string())
        };
        let [source, target] = graph.store.ends(edge).map(end);
        format!("the edge {source} -> {target}")
    }

    fn image(&self, item: Item) -> String {
        match item {
            Item::Node(node) => self.node(node),
            Item::Edge(edge) => self.edge(self.at.edges[edge]),
        }
    }

    fn name(&self, item: Item) -> &str {
        item.name(self.subject.rule)
    }

    fn list_of(&self, item: Handle) -> String {
        let graph = self.subject.graph;
        shown(&graph.labels.to_list(graph.store.word(item).label()))
    }

    fn obstacle(&self, obstacle: &Obstacle<'_>) -> String {
        let rule = self.subject.rule;
        match *obstacle {
            Obstacle::Mark(item) => self.mark(item),
            Obstacle::Chance => "its condition depends on what `rand_int` gives".to_owned(),
            Obstacle::Root(id) => {
                let (node, name) = (self.node(id), self.name(Item::Node(id)));
                match rule.left_nodes[id].root {
                    true => format!("{node} is not a root, while {name} must be one"),
                    false => format!("{node} is a root, while {name} must not be one"),
                }
            }
            Obstacle::Label(item, ref misfit) => self.label(item, misfit),
            Obstacle::MissingEdge {
                edge,
                is_taken,
                is_reversed,
            } => self.missing_edge(edge, is_taken, is_reversed),
            Obstacle::Dangling(node, edge) => {
                let node = if rule.left_nodes.len() == 1 {
                    "it".to_owned()
                } else {
                    self.node(node)
                };
                format!("deleting {node} would leave {} dangling", self.edge(edge))
            }
            Obstacle::Condition(part) => self.condition(part),
        }
    }

    fn mark(&self, item: Item) -> String {
        let found = match self.subject.graph.store.word(self.at.image(item)).mark() {
            gp2_rt::Mark::Unmarked => "unmarked".to_owned(),
            mark => mark.to_string(),
        };
        let wanted = match item.label(self.subject.rule).mark {
            RuleMark::NONE => "unmarked".to_owned(),
            RuleMark::Any => "marked".to_owned(),
            mark => mark.to_string(),
        };
        format!(
            "{} is {found}, while {} must be {wanted}",
            self.image(item),
            self.name(item)
        )
    }

    fn label(&self, item: Item, misfit: &Misfit) -> String {
        let (rule, found) = (self.subject.rule, self.list_of(self.at.image(item)));
        let pattern = cut(rule.show_patterns(&item.label(self.subject.rule).list));
        let reason = match *misfit {
            Misfit::Shape => String::new(),
            Misfit::Type(id) => {
                let variable = &rule.variables[id];
                let article = if matches!(variable.ty, Type::Int | Type::Atom) {
                    "an"
                } else {
                    "a"
                };
                format!(", as {} must be {article} {}", variable.name, variable.ty)
            }
            Misfit::Value(id, ref value) => format!(
                ", as {} is {} already",
                rule.variables[id].name,
                shown(value)
            ),
        };
        format!(
            "{} has the label {found}, which does not fit `{pattern}`{reason}",
            self.image(item)
        )
    }

    fn missing_edge(&self, id: LeftEdge, is_taken: bool, is_reversed: bool) -> String {
        let edge = &self.subject.rule.left_edges[id];
        let [source, target] = [edge.source, edge.target].map(|end| self.node(end));
        let way = match edge.bidirectional {
            true => format!("between {source} and {target}"),
            false => format!("from {source} to {target}"),
        };
        let further = if is_taken { "further " } else { "" };
        let aside = if is_reversed {
            ", only one the other way"
        } else {
            ""
        };
        format!(
            "{} needs an edge {way}, and there is no {further}such edge{aside}",
            edge.name
        )
    }

    fn condition(&self, part: &Condition) -> String {
        let rule = self.subject.rule;
        let mut read = Vec::new();
        gather_condition(part, &mut read);
        let value = |expression: &Expression| {
            let degree = |node, side| {
                self.subject
                    .graph
                    .store
                    .degree(self.at.nodes[node], side)
                    .to_string()
            };
            let value = match *expression {
                Expression::Variable(variable) => shown(self.at.values[variable].as_deref()?),
                Expression::InDegree(node) => degree(node, Direction::In),
                Expression::OutDegree(node) => degree(node, Direction::Out),
                _ => return None,
            };
            Some(format!(
                "{} = {value}",
                rule.show_expressions(std::slice::from_ref(expression))
            ))
        };
        let (quote, values) = (
            cut(rule.show_condition(part)),
            listed(read.iter().filter_map(value), ", "),
        );
        let with = if values.is_empty() { "" } else { ", with " };
        format!("`{quote}` is false{with}{values}")
    }
}

/// Adds the variables and degrees that a condition reads, each once.
fn gather_condition(condition: &Condition, read: &mut Vec<Expression>) {
    match condition {
        Condition::HasType(variable, _) => gather(&Expression::Variable(*variable), read),
        Condition::Path(..) => {}
        Condition::Edge(_, _, label) => label
            .iter()
            .flat_map(|it| &it.list)
            .for_each(|it| gather(it, read)),
        Condition::Equal(left, right) => left.iter().chain(right).for_each(|it| gather(it, read)),
        Condition::Compare(_, left, right) => {
            [left, right].into_iter().for_each(|it| gather(it, read))
        }
        Condition::Not(inner) => gather_condition(inner, read),
        Condition::And(operands) | Condition::Or(operands) => {
            operands.iter().for_each(|it| gather_condition(it, read))
        }
    }
}

fn gather(expression: &Expression, read: &mut Vec<Expression>) {
    match expression {
        Expression::Int(_) | Expression::String(_) => {}
        Expression::Length(variable) => gather(&Expression::Variable(*variable), read),
        Expression::Arithmetic(_, left, right, _) => {
            [left, right].into_iter().for_each(|it| gather(it, read))
        }
        Expression::Concat(pieces) => pieces.iter().for_each(|it| gather(it, read)),
        Expression::Bound(arguments) => arguments.iter().for_each(|it| gather(it, read)),
        Expression::Random(range, _) => range.iter().for_each(|it| gather(it, read)),
        _ if read.contains(expression) => {}
        _ => read.push(expression.clone()),
    }
}

fn shown(list: &[Atom]) -> String {
    let list = list.iter().take(LONGEST_QUOTE).cloned().collect();
    cut(Label {
        list,
        ..Label::default()
    }
    .to_string())
}

fn cut(text: String) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

fn listed(mut parts: impl Iterator<Item = String>, separator: &str) -> String {
    let mut listed = Vec::from_iter(parts.by_ref().take(LONGEST_LIST));
    listed.extend(parts.next().map(|_| "…".to_owned()));
    listed.join(separator)
}
