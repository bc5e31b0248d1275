//! Puts the findings into sentences, in the names that the program and the host use.

use gp2_rt::{Atom, Direction, Graph, Handle};
use gp2_syntax::{Condition, Expression, Item, LeftEdge, LeftNode, Notation, Rule, RuleMark, Type};

use super::near_match::{Misfit, NearMatch, Obstacle};
use super::search::{Findings, Subject};
use crate::Label;

/// A label or a part of a condition is cut off after this many characters.
const LONGEST_QUOTE: usize = 100;
/// No list of nodes, obstacles or values has more parts than this.
const LONGEST_LIST: usize = 8;
/// An error leaves out the values in a label that takes more bytes than this.
const LARGEST_LABEL: usize = 1 << 24;

/// Stands on both sides of each id, so that a trace can change it later. No quotation holds it.
pub(super) const ID_MARK: &str = "\u{fdd0}";

/// Gives the id of a node, if it has one.
pub(super) type Namer<'a> = &'a dyn Fn(Handle) -> Option<String>;

/// Where a rule has met an error, such as `, at n = node 7, with i = 0`. `items` are the nodes and
/// then the edges of the match. Ids are told only of a graph that `has_ids`.
pub fn describe_match(rule: &Rule, graph: &Graph, items: &[Handle], has_ids: bool) -> String {
    let place = |(node, &image): (&gp2_syntax::Node<_>, &Handle)| match graph
        .name_in_run(image, graph.store.word(image))
    {
        Some(id) => format!("{} = node {id}", node.name),
        None => format!("{} = a new node", node.name),
    };
    let list = |&item: &Handle| {
        let label = graph.store.word(item).label();
        (graph.labels.copy_bytes(label) <= LARGEST_LABEL).then(|| graph.labels.to_list(label))
    };
    let nodes = rule.left_nodes.values().zip(items).filter(|_| has_ids);
    let values = super::values(rule, items.iter().map(list));
    let values = values
        .iter()
        .map(|it| format!("{} = {}", it.0, shown(&it.1)));
    [
        ("at", Vec::from_iter(nodes.map(place))),
        ("with", values.collect()),
    ]
    .iter()
    .filter(|(_, parts)| !parts.is_empty())
    .map(|(word, parts)| format!(", {word} {}", parts.join(", ")))
    .collect()
}

pub(super) fn describe(subject: Subject<'_>, findings: &Findings<'_>, id: Namer<'_>) -> String {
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
        Some(at) => Wording { subject, at, id }.finding(),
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
    id: Namer<'a>,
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

    /// Outside a trace, a node that a rule has made has no id until the run ends.
    fn id(&self, node: Handle) -> Option<String> {
        (self.id)(node).map(|id| format!("{ID_MARK}{id}{ID_MARK}"))
    }

    fn place(&self, node: LeftNode) -> String {
        let image = self.at.nodes[node];
        match self.id(image) {
            Some(id) => format!("node {id}"),
            None => format!("a new node labelled {}", self.list_of(image)),
        }
    }

    fn node(&self, node: LeftNode) -> String {
        self.host_node(self.at.nodes[node])
    }

    fn host_node(&self, node: Handle) -> String {
        let mut left = self.subject.rule.left_nodes.iter();
        match (self.id(node), left.find(|it| self.at.nodes[it.0] == node)) {
            (Some(id), _) => format!("node {id}"),
            (None, Some((_, left))) => format!("the node for {}", left.name),
            (None, None) => format!("a new node labelled {}", self.list_of(node)),
        }
    }

    fn edge(&self, edge: Handle) -> String {
        let ends = self.subject.graph.store.ends(edge);
        if let [Some(source), Some(target)] = ends.map(|end| self.id(end)) {
            return format!("the edge {source} -> {target}");
        }
        let [source, target] = ends.map(|end| self.host_node(end));
        format!("the edge from {source} to {target}")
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
    let text = text.replace(ID_MARK, "\u{fffd}");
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
