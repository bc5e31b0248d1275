//! Writes a rule. Only here do its items have an order, so this is where that may change.

use gp2_syntax::{Edge, Node, Notation, Rule, RuleLabel, RuleMark};

use crate::Way;
use crate::choices::Choices;

pub(crate) fn print(name: &str, rule: &Rule, choices: &mut Choices) -> String {
    let mut join =
        |items: Vec<String>, separator| choices.ordered(Way::Inequality, items).join(separator);
    let variables = rule
        .variables
        .values()
        .map(|it| format!("{}: {}", it.name, it.ty));
    let variables = join(variables.collect(), "; ");
    let left = Side {
        node_name: &|node| &rule.left_nodes[node].name,
        show_list: &|list| rule.show_patterns(list),
    };
    let right = Side {
        node_name: &|node| &rule.right_nodes[node].name,
        show_list: &|list| rule.show_expressions(list),
    };
    let [left_nodes, left_edges, right_nodes, right_edges] = [
        rule.left_nodes.values().map(|it| left.node(it)).collect(),
        rule.left_edges.values().map(|it| left.edge(it)).collect(),
        rule.right_nodes.values().map(|it| right.node(it)).collect(),
        rule.right_edges.values().map(|it| right.edge(it)).collect(),
    ]
    .map(|items| join(items, ""));
    let interface = rule
        .interface
        .iter()
        .map(|&(node, _)| rule.left_nodes[node].name.clone());
    let interface = join(interface.collect(), ", ");
    let weight = match rule.weight {
        1.0 => String::new(),
        weight => format!(" [{weight}]"),
    };
    let condition = match &rule.condition {
        Some(condition) => format!("where {}\n", rule.show_condition(condition)),
        None => String::new(),
    };
    format!(
        "{name}({variables}){weight}\n\
         [ {left_nodes}| {left_edges}]\n\
         => [ {right_nodes}| {right_edges}]\n\
         interface = {{{interface}}}\n\
         {condition}"
    )
}

/// Writes the items of one side, each with a space after it.
struct Side<'a, End, Item> {
    node_name: &'a dyn Fn(End) -> &'a str,
    show_list: &'a dyn Fn(&[Item]) -> String,
}

impl<End: Copy, Item> Side<'_, End, Item> {
    fn node(&self, node: &Node<Item>) -> String {
        let flag = if node.root { "(R)" } else { "" };
        format!("({}{flag}, {}) ", node.name, self.label(&node.label))
    }

    fn edge(&self, edge: &Edge<End, Item>) -> String {
        let flag = if edge.bidirectional { "(B)" } else { "" };
        let [source, target] = [edge.source, edge.target].map(self.node_name);
        let label = self.label(&edge.label);
        format!("({}{flag}, {source}, {target}, {label}) ", edge.name)
    }

    fn label(&self, label: &RuleLabel<Item>) -> String {
        let list = (self.show_list)(&label.list);
        match label.mark {
            RuleMark::NONE => list,
            mark => format!("{list} # {mark}"),
        }
    }
}
